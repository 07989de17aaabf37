package office

import (
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/room"
)

// JoinPulser lets in a pulser that the therapist has connected. One that is new becomes an office device.
func (d *Dock) JoinPulser(id string, hello standin.Message, s browser.Socket) (*room.Visit, error) {
	d.changing.Lock()
	defer d.changing.Unlock()
	if _, err := d.inventory(); err != nil {
		return nil, err
	}
	r, err := d.present()
	if err == nil {
		err = r.AdoptPulser(id, hello)
	}
	if err != nil {
		return nil, err
	}
	return r.JoinPulser(id, hello, s)
}

// Playing reports whether a set is running in the room that has the devices.
func (d *Dock) Playing() bool {
	r, err := d.present()
	return err == nil && r.Running()
}
