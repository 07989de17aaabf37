package office

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/link"
	"antiphase/internal/room"
)

// DevicesFormat is that of the file of an office's devices.
var DevicesFormat = stored.Format{Name: "antiphase-devices", Version: 1}

const devicesName = "devices.json"

// inventory is that file. It is never changed in place.
type inventory struct {
	// At tells which room has the devices, to whoever has the list of clients.
	At      string           `json:"at,omitempty"`
	Devices []room.Belonging `json:"devices"`
}

func markOf(roomID string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte("at "+roomID))) }

// Dock keeps an office's own devices, and its native units, together in one room: the first, until they are moved.
// It is the handler of the units' link.
type Dock struct {
	office *Office
	stored atomic.Pointer[inventory] // nil until the file has been read

	changing sync.Mutex // held while devices change or move, and so across the disk

	mu    sync.Mutex // never held across a write, so that a unit's stop waits for none
	at    *Room      // nil until a room has been needed
	units map[link.Conn]*Room
}

// inventory reads the file, once. Until it has, the file is left alone, and each call tries again.
func (d *Dock) inventory() (*inventory, error) {
	if known := d.stored.Load(); known != nil {
		return known, nil
	}
	read, files := &inventory{}, d.office.files
	err := vault.Load(files, devicesName, DevicesFormat, read)
	for _, b := range read.Devices {
		if unfit := b.Validate(); err == nil && unfit != nil {
			err = stored.ErrDamaged.With(files.Path(devicesName), unfit)
		}
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return &inventory{}, problem.Of(err).Under(problem.BadFile)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.stored.CompareAndSwap(nil, read) && d.at != nil {
		d.at.Expect(read.Devices)
	}
	return d.stored.Load(), nil
}

// room returns the one that has the devices. If that has been closed, another takes them. It needs mu.
func (d *Dock) room() (*Room, error) {
	known := d.stored.Load()
	if known == nil {
		known = &inventory{}
	}
	r, err := d.find(known.At)
	if err == nil && r != d.at {
		r.Expect(known.Devices)
		d.at = r
	}
	return r, err
}

func (d *Dock) find(mark string) (*Room, error) {
	if d.at != nil {
		if r, err := d.office.Room(d.at.ID()); err == nil {
			return r, nil
		}
	}
	clients, err := d.office.Clients()
	if err != nil {
		return nil, err
	}
	for _, c := range clients {
		if markOf(c.Home) == mark {
			return d.office.Room(c.Home)
		}
	}
	return d.office.Room(clients[0].Home)
}

func (d *Dock) present() (*Room, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.room()
}

// settle gives remembered devices a room, at the start and after theirs has been closed.
func (d *Dock) settle() error {
	d.changing.Lock()
	defer d.changing.Unlock()
	known, err := d.inventory()
	if len(known.Devices) > 0 {
		_, err = d.present()
		d.catchUp()
	}
	return err
}

// store needs changing.
func (d *Dock) store(at *Room, devices []room.Belonging) error {
	known, err := d.inventory()
	next := &inventory{Devices: devices}
	if len(devices) > 0 {
		next.At = markOf(at.ID())
	}
	if next.At == known.At && slices.Equal(next.Devices, known.Devices) {
		return nil
	}
	if err == nil {
		err = vault.Save(d.office.files, devicesName, DevicesFormat, next)
	}
	if err == nil {
		d.stored.Store(next)
	}
	return err
}

// catchUp stores what nobody asked for: a side that was dealt, or the way back from a change that was stored and then refused. It needs changing.
func (d *Dock) catchUp() {
	d.mu.Lock()
	at := d.at
	d.mu.Unlock()
	if at == nil {
		return
	}
	if devices, closed := at.Belongings(); closed == nil {
		if err := d.store(at, devices); err != nil {
			d.office.directory.cfg.Log.Warn("the sides of the office's devices will not outlast a restart", "cause", err)
		}
	}
}

// Bring moves the devices to a room, once they are known to be silent.
func (d *Dock) Bring(to *Room) error {
	d.changing.Lock()
	defer d.changing.Unlock()
	return d.bring(to)
}

func (d *Dock) bring(to *Room) error {
	known, _ := d.inventory() // native units can move without it
	from, err := d.present()
	if err != nil || from == to {
		return err
	}
	handover, err := from.HandOver(to.Room)
	if err != nil {
		return err
	}
	if err := d.store(to, known.Devices); err != nil {
		handover.Cancel()
		return err
	}
	defer d.catchUp()
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := handover.Complete(); err != nil {
		return err
	}
	d.at = to
	for c := range d.units {
		d.units[c] = to
	}
	return nil
}

// Belongings is what a console shows of an office's devices, whichever room it has open.
type Belongings struct {
	Room    string             `json:"room"` // "" if there are none
	Devices []room.DeviceState `json:"devices"`
}

// Belongings returns the devices that are remembered, and where they are.
func (d *Dock) Belongings() (Belongings, error) {
	all := Belongings{Devices: []room.DeviceState{}}
	known, err := d.inventory()
	if len(known.Devices) == 0 {
		return all, err
	}
	r, err := d.present()
	if err != nil {
		return all, err
	}
	return Belongings{r.ID(), slices.DeleteFunc(r.State().Devices, func(s room.DeviceState) bool { return !s.Office })}, nil
}
