package office

import (
	"maps"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/device"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/link"
	"antiphase/internal/room"
)

// Admit is the room's. A device that is to be the office's brings the others.
func (r *Room) Admit(id string, c room.DeviceChange) error {
	return r.changeDevices(c, func() error { return r.Room.Admit(id, c) })
}

// Edit is the room's, likewise.
func (r *Room) Edit(id string, c room.DeviceChange) error {
	return r.changeDevices(c, func() error { return r.Room.Edit(id, c) })
}

// Remove is the room's.
func (r *Room) Remove(id string, off bool) error {
	return r.changeDevices(room.DeviceChange{}, func() error { return r.Room.Remove(id, off) })
}

// Swap is the room's.
func (r *Room) Swap() error { return r.changeDevices(room.DeviceChange{}, r.Room.Swap) }

// changeDevices keeps a change from crossing with a move.
func (r *Room) changeDevices(c room.DeviceChange, change func() error) error {
	d := r.office.Dock
	d.changing.Lock()
	defer d.changing.Unlock()
	defer d.catchUp()
	if c.Office != nil && *c.Office {
		if err := d.bring(r); err != nil {
			return err
		}
	}
	return change()
}

// joinDock lets in a page that is some office's own. It returns nothing for any other.
func (d *Directory) joinDock(hello standin.Message, s browser.Socket) (*room.Visit, error) {
	key := room.OfficeKey(hello)
	if key == "" {
		return nil, nil
	}
	fingerprint := device.Fingerprint(key)
	for _, o := range d.allOffices() {
		if known := o.Dock.stored.Load(); known != nil && slices.ContainsFunc(known.Devices, func(b room.Belonging) bool { return b.Fingerprint == fingerprint }) {
			return o.Dock.join(hello, s)
		}
	}
	return nil, nil
}

func (d *Directory) allOffices() []*Office {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Collect(maps.Values(d.offices))
}

func (d *Dock) join(hello standin.Message, s browser.Socket) (*room.Visit, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.room()
	if err != nil {
		return nil, errReopening
	}
	return r.JoinOffice(hello, s)
}

// Up takes a native unit's new connection.
func (d *Dock) Up(c link.Conn) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.room()
	if err != nil {
		d.office.directory.cfg.Log.Warn("native units have no room to join", "cause", err)
		c.Close()
		return
	}
	d.units[c] = r
}

// Frame passes a frame on.
func (d *Dock) Frame(c link.Conn, frame []byte, at clock.Local) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r := d.units[c]; r != nil {
		r.Frame(c, frame, at)
	}
}

// Down says that a connection has ended.
func (d *Dock) Down(c link.Conn, _ error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r := d.units[c]; r != nil {
		r.Down(c)
	}
	delete(d.units, c)
}

// Trouble tells the therapist why a unit cannot connect.
func (d *Dock) Trouble(trouble error) {
	d.office.directory.cfg.Log.Warn(trouble.Error())
	if r, err := d.present(); err == nil {
		r.Trouble(trouble)
	}
}
