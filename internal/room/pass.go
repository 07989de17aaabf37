package room

import (
	"slices"

	"antiphase/internal/device"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// MaxInLobby is how many pages can wait at a link that several people have.
const MaxInLobby = 96

// lobbyPrefix begins the key of a page that waits there. A lobby's own ID would be something that its people share.
const lobbyPrefix = "waiting"

var (
	errLobbyCrowded = problem.Define("join.lobbyCrowded", problem.Full, "there is no place just now; try again soon")
	errNotWaiting   = problem.Define("device.notWaiting", problem.OutOfRange, "only a page that waits can be admitted as somebody else's").In("person")
)

// Arrival returns a page that waits.
func (r *Room) Arrival(id string) (state DeviceState, err error) {
	err = r.withDevice(id, func(d *entry) error {
		if state = d.state(""); !d.waitingGuest() {
			return errNotWaiting
		}
		return nil
	})
	return state, err
}

// Pass admits a waiting page to another room, on the connection that it has. It has never had a cue from this one.
// With neither purpose nor zones it takes that room's proposal.
func (r *Room) Pass(id string, to *Room, c DeviceChange) error {
	c.Proposed = c.Proposed || c.Purpose == nil && c.Zones == nil
	return Handover{r, to}.both(func() error {
		d := r.devices.withID(id)
		switch {
		case d == nil:
			return errNoDevice
		case !d.waitingGuest() || valueOr(c.Office, false):
			return errNotWaiting
		case to.devices.count(true) >= MaxDevices:
			return errFull
		}
		arrived := to.devices.add(d.Device, r.pages.of(d).ownName)
		arrived.wish = d.wish
		changes, err := to.resolve(arrived, c, true)
		if err != nil {
			to.devices.remove(arrived)
			return err
		}
		t := r.letGo(d)
		t.passed = true
		to.receiveTab(t, arrived, browser.NewKey(to.cfg.ID))
		r.restoreLoner()
		if err = to.admit(arrived); err == nil {
			changes.apply()
		}
		return err
	})
}

// restoreLoner lets a device do everything again, if it was given less only for company that has turned out to be somebody else's.
func (r *Room) restoreLoner() {
	left := slices.DeleteFunc(slices.Clone(r.devices.all), func(d *entry) bool { return d.Traits().Console && d.purpose == device.NoPurpose })
	if len(left) == 1 && left[0].proposed && left[0].guest() && !r.running() {
		left[0].setup = left[0].with(device.Everything, 0)
	}
}

// Passed reports whether a page, or another tab of its browser, was passed to this room. Its link leads elsewhere, so it needs Reclaim.
func (r *Room) Passed(hello standin.Message) bool {
	r.enter()
	defer r.mu.Unlock()
	t := r.pages.placeOf(hello)
	return t != nil && t.passed || slices.Contains(r.pages.released, hello.Key)
}

// Reclaim gives a page that was passed to this room its place back.
func (r *Room) Reclaim(hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) {
		if t := r.pages.placeOf(hello); t != nil && t.passed {
			return t, nil
		}
		return nil, ErrBadLink
	})
}
