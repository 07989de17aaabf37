package office

import (
	"sync"

	"antiphase/internal/core/clock"
	"antiphase/internal/link"
)

// Dock passes native units to one room of an office: the first, until they are moved.
type Dock struct {
	office *Office

	mu     sync.Mutex
	chosen string // a room's ID
	rooms  map[link.Conn]*Room
}

// NewDock returns a link's handler.
func NewDock(o *Office) *Dock { return &Dock{office: o, rooms: map[link.Conn]*Room{}} }

// room needs mu.
func (d *Dock) room() (*Room, error) {
	if r, err := d.office.Room(d.chosen); err == nil {
		return r, nil
	}
	clients, err := d.office.Clients()
	if err != nil {
		d.office.directory.cfg.Log.Warn("native units have no room to join", "cause", err)
		return nil, err
	}
	return d.office.Room(clients[0].Home)
}

// MoveTo brings the units to a room, once they are known to be silent.
func (d *Dock) MoveTo(to *Room) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	from, err := d.room()
	if err == nil && from != to {
		err = from.HandUnitsTo(to.Room)
	}
	if err != nil {
		return err
	}
	d.chosen = to.ID()
	for c := range d.rooms {
		d.rooms[c] = to
	}
	return nil
}

// Up takes a new connection.
func (d *Dock) Up(c link.Conn) {
	d.mu.Lock()
	defer d.mu.Unlock()
	r, err := d.room()
	if err != nil {
		c.Close()
		return
	}
	d.rooms[c] = r
}

// Frame passes a frame on.
func (d *Dock) Frame(c link.Conn, frame []byte, at clock.Local) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r := d.rooms[c]; r != nil {
		r.Frame(c, frame, at)
	}
}

// Down says that a connection has ended.
func (d *Dock) Down(c link.Conn, _ error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if r := d.rooms[c]; r != nil {
		r.Down(c)
	}
	delete(d.rooms, c)
}

// Trouble tells the therapist why a unit cannot connect.
func (d *Dock) Trouble(trouble error) {
	d.office.directory.cfg.Log.Warn(trouble.Error())
	d.mu.Lock()
	defer d.mu.Unlock()
	if r, err := d.room(); err == nil {
		r.Trouble(trouble)
	}
}
