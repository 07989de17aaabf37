package office

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/held"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/link"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

const (
	// silentFile is left by release 0.1.0, which kept no ledgers, if it saw all its devices fall silent.
	silentFile = "silent"
	// ConfirmWithin is how long devices get to confirm a stop that comes before a parting.
	ConfirmWithin = time.Second
	// crowd is how many rooms in use make waking for each by itself cost more than their work.
	crowd = 200
)

// Config describes a Directory.
type Config struct {
	Folder   string // the data folder, which the caller has locked
	FolderOf func(therapist string) vault.Folder
	MaxRooms int // 0 means practice.DefaultMaxRooms
	Now      func() clock.Local
	Log      *slog.Logger
	// TunnelDown, if set, is as for a room.
	TunnelDown func() bool
}

// Directory is all the offices of one server. It is safe for concurrent use.
type Directory struct {
	cfg       Config
	practices *practice.Directory
	started   clock.Local
	crashed   bool           // the run before may have left devices playing
	filing    sync.WaitGroup // drafts on their way to the disk
	crowded   atomic.Bool

	mu      sync.RWMutex // never held across a disk access, so that a stop waits for none
	offices map[*practice.Practice]*Office
	rooms   map[string]*Room // those in use
	closed  bool
}

// Open reads the therapists' lists of clients, and opens each room that has unfinished business from the run before.
func Open(cfg Config, therapists []string) (*Directory, error) {
	d := &Directory{cfg: cfg, started: cfg.Now(), offices: map[*practice.Practice]*Office{}, rooms: map[string]*Room{}}
	d.crashed = held.Remove(filepath.Join(cfg.Folder, silentFile)) != nil
	d.practices = practice.NewDirectory(practice.Config{FolderOf: cfg.FolderOf, MaxRooms: cfg.MaxRooms, Saved: d.saved})
	for _, therapist := range therapists {
		if err := d.Of(therapist).resume(); len(therapists) == 1 && errors.Is(err, stored.ErrNewer) {
			return nil, err // the whole folder is a later release's
		} else if err != nil {
			cfg.Log.Error("a therapist's rooms cannot be opened; the others' can", "cause", err)
		}
	}
	return d, nil
}

// Of returns a therapist's office.
func (d *Directory) Of(therapist string) *Office { return d.officeOf(d.practices.Of(therapist)) }

func (d *Directory) officeOf(p *practice.Practice) *Office {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.offices[p] == nil {
		o := &Office{Practice: p, directory: d, files: p.Files()}
		o.Groups, p.Records.GiveWay = &Groups{office: o}, o.giveWay
		o.Dock, d.offices[p] = &Dock{office: o, units: map[link.Conn]*Room{}}, o
	}
	return d.offices[p]
}

var errNotKept = problem.Define("office.notKept", problem.NotSaved, "the settings will not outlast a restart: %w")

// saved tells a therapist whether what they changed mid-set has reached the disk.
func (d *Directory) saved(p *practice.Practice, err error) {
	o := d.officeOf(p)
	if was := o.unsaved.Swap(err != nil); was == (err != nil) {
		return
	}
	if err != nil {
		d.cfg.Log.Warn("a room's settings will not outlast a restart", "cause", err)
		err = errNotKept.With(err)
	} else {
		o.Groups.saveSoon() // the disk will have refused theirs too
	}
	for _, r := range o.Rooms() {
		r.Warn(room.NotKept, err)
	}
}

// MaxRooms returns the limit for all therapists together.
func (d *Directory) MaxRooms() int { return d.practices.MaxRooms() }

// Count returns how many rooms there are, in use or not.
func (d *Directory) Count() int { return d.practices.Count() }

// Therapists counts the practices.
func (d *Directory) Therapists() int { return len(d.practices.All()) }

// Rooms returns every room that is in use.
func (d *Directory) Rooms() []*Room {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Collect(maps.Values(d.rooms))
}

// InUse returns the room with that ID if it is in use, or nil.
func (d *Directory) InUse(id string) *Room {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.rooms[id]
}

// Invited returns the room that a link's code leads to, or nil.
func (d *Directory) Invited(code string) *Room {
	p, c, found := d.practices.Invited(code)
	if !found {
		return nil
	}
	r, _ := d.officeOf(p).Room(c.Home) // it may have been deleted this instant
	return r
}

// Sessions counts the open sessions.
func (d *Directory) Sessions() (count int) {
	for _, r := range d.Rooms() {
		if r.InSession() {
			count++
		}
	}
	return count
}

// Run closes the rooms and locks the practices that have fallen out of use, until ctx ends.
func (d *Directory) Run(ctx context.Context) {
	for _, p := range d.practices.All() {
		_, _ = p.Records.Find(nil) // which spares the first list the wait for thousands of files; that will say what is wrong
	}
	locking, closing := time.NewTicker(time.Second), time.NewTicker(time.Minute)
	defer locking.Stop()
	defer closing.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-locking.C:
			for _, o := range d.allOffices() {
				o.lockIfUnused()
			}
		case <-closing.C:
			for _, r := range d.Rooms() {
				r.office.closeIfUnused(r)
			}
		}
	}
}

var errShuttingDown = problem.Define("server.shuttingDown", problem.Restarting, "the server is shutting down")

// Close stops every set and sends everyone away. Flush must follow.
func (d *Directory) Close() {
	d.mu.Lock()
	d.closed = true
	d.mu.Unlock()
	rooms := d.Rooms()
	_ = Silence(rooms...) // the ledgers keep whoever does not confirm
	for _, r := range rooms {
		r.Close(errShuttingDown)
	}
	for _, o := range d.allOffices() {
		for _, g := range o.Groups.known() {
			g.lobby.Close(errShuttingDown)
		}
	}
}

// Flush waits, for some seconds at most, until all that the rooms have left is on the disk.
func (d *Directory) Flush() {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	for _, r := range d.Rooms() {
		r.flushAll(ctx)
	}
	d.filing.Wait()
	d.practices.Close()
	d.filing.Wait() // for the groups, which follow a practice's last write
}

// Silence stops rooms, and gives their devices a moment to confirm it.
func Silence(rooms ...*Room) error {
	for _, r := range rooms {
		r.Interrupt()
	}
	deadline := time.Now().Add(ConfirmWithin)
	for _, r := range rooms {
		for refusal := r.Unsilenced(); refusal != nil; refusal = r.Unsilenced() {
			if time.Now().After(deadline) {
				return refusal
			}
			time.Sleep(10 * time.Millisecond)
		}
	}
	return nil
}
