package office

import (
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/room"
)

// Join lets a page into the room that its key or its link proves a right to. The codes are its link's, each way that it can be read.
func (d *Directory) Join(hello standin.Message, s browser.Socket, codes ...string) (*room.Visit, error) {
	if visit, err := d.joinDock(hello, s); visit != nil || err != nil {
		return visit, err
	}
	for _, key := range append([]string{hello.Key}, hello.Earlier...) {
		if r := d.InUse(room.IDInKey(key)); r != nil && r.Passed(hello) {
			return r.Reclaim(hello, s)
		}
	}
	for _, code := range codes {
		if r := d.Invited(code); r != nil {
			return r.Join(hello, s)
		}
		for _, o := range d.allOffices() {
			if g := o.Groups.invited(code); g != nil {
				return g.lobby.Join(hello, s)
			}
		}
	}
	if r := d.InUse(room.IDInKey(hello.Key)); r != nil {
		return r.Rejoin(hello, s)
	}
	return nil, room.ErrBadLink
}
