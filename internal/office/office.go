// Package office has the rooms that are in use. It joins each to the practice, which keeps
// what outlasts it: a room knows nobody's name, and a practice plays no sets.
package office

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// unusedAfter is how long an idle room stays open. It is longer than any request takes,
// and than a rating can join the session that has just ended.
const unusedAfter = 15 * time.Minute

// Office is one therapist's. It is safe for concurrent use.
type Office struct {
	Practice *practice.Practice
	Dock     *Dock
	Groups   *Groups

	directory *Directory
	files     vault.Folder
	board     room.Board
	rooms     []*Room                   // those in use, under directory.mu
	used      atomic.Int64              // when the therapist last did something, in Unix milliseconds
	stopping  atomic.Pointer[time.Time] // until when a group's stop has the processors to itself
	unsaved   atomic.Bool               // the therapist has been told that the disk refuses their settings

	opening   sync.Mutex // held while a room's ledger is read or left, so that it has one writer
	changing  sync.Mutex // held from changing a client until their room knows
	admitting sync.Mutex // held from making a room for somebody in a group until they are in it
	noting    sync.Mutex // held while a rating with a key is looked for and saved
}

// resume opens the rooms whose devices may still be playing, or in which something waits to be acknowledged.
func (o *Office) resume() error {
	clients, err := o.Practice.Clients()
	for _, c := range clients {
		if past := o.directory.recall(c, false); past.unfinished() {
			_, _ = o.Room(c.Home) // it has just been listed
		}
	}
	o.settleDevices()
	if _, err := o.Groups.All(); err != nil {
		o.directory.cfg.Log.Error("a therapist's groups cannot be opened", "cause", err)
	}
	return err
}

func (o *Office) settleDevices() {
	if err := o.Dock.settle(); err != nil {
		o.directory.cfg.Log.Error("the office's devices cannot come back", "cause", err)
	}
}

// Rooms returns those that are in use.
func (o *Office) Rooms() []*Room {
	o.directory.mu.RLock()
	defer o.directory.mu.RUnlock()
	return slices.Clone(o.rooms)
}

// inUse returns nil for a room that is not. One that it returns stays open for a while.
func (o *Office) inUse(id string) *Room {
	d := o.directory
	d.mu.RLock()
	defer d.mu.RUnlock()
	if r := d.rooms[id]; r != nil && r.office == o {
		r.used.Store(int64(d.cfg.Now()))
		return r
	}
	return nil
}

// Room returns a client's room, and opens it if need be. For one that is in use it waits for no disk.
func (o *Office) Room(id string) (*Room, error) { return o.open(id, false) }

// open takes a room that is new to have no devices from before.
func (o *Office) open(id string, isNew bool) (*Room, error) {
	if r := o.inUse(id); r != nil {
		return r, nil
	}
	o.opening.Lock()
	defer o.opening.Unlock()
	if r := o.inUse(id); r != nil {
		return r, nil
	}
	c, err := o.Practice.Client(id)
	if err != nil {
		return nil, err
	}
	d := o.directory
	r := o.newRoom(c, d.recall(c, isNew))
	d.mu.Lock()
	closed := d.closed
	d.rooms[id], o.rooms = r, append(o.rooms, r)
	d.crowded.Store(len(d.rooms) >= crowd)
	d.mu.Unlock()
	if closed {
		r.Close(errShuttingDown)
	}
	return r, nil
}

// unlist needs directory.mu.
func (o *Office) unlist(r *Room) {
	delete(o.directory.rooms, r.ID())
	o.directory.crowded.Store(len(o.directory.rooms) >= crowd)
	o.rooms = slices.DeleteFunc(o.rooms, func(other *Room) bool { return other == r })
}

// close needs opening.
func (o *Office) close(r *Room, why *problem.Problem) {
	o.directory.mu.Lock()
	o.unlist(r)
	o.directory.mu.Unlock()
	r.Close(why)
	r.flushAll(context.Background())
}

var errReopening = problem.Define("room.reopening", problem.Restarting, "the room is being opened anew")

func (o *Office) closeIfUnused(r *Room) {
	d := o.directory
	o.opening.Lock()
	defer o.opening.Unlock()
	if !r.Idle() {
		r.used.Store(int64(d.cfg.Now()))
		return
	}
	d.mu.Lock()
	unused := d.rooms[r.ID()] == r && r.unusedFor() >= unusedAfter && !d.closed
	if unused {
		o.unlist(r) // in the same step, so that nobody is handed it now
	}
	d.mu.Unlock()
	if unused {
		o.close(r, errReopening)
	}
}

// Clients returns them all, oldest first. A therapist who has none is given a room for anybody.
func (o *Office) Clients() ([]practice.Client, error) {
	made, err := o.Practice.EnsureRoom()
	if made != "" {
		_, err = o.open(made, true)
	}
	if err != nil {
		return nil, err
	}
	return o.Practice.Clients()
}

// States returns that of every client's room, and opens none for it.
func (o *Office) States() ([]State, error) {
	clients, err := o.Clients()
	states := make([]State, len(clients))
	for i, c := range clients {
		if r := o.directory.InUse(c.Home); r != nil {
			states[i] = r.State()
		} else {
			states[i] = o.stateAtRest(c)
		}
	}
	return states, err
}

// Listing is a client in a few words, for a list of hundreds.
type Listing struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	Waiting   int    `json:"waiting"`
	InSession bool   `json:"in_session,omitempty"`
	*practice.Attendance
}

// List returns every client, and with attendance how often each has been seen.
func (o *Office) List(attendance bool) ([]Listing, error) {
	clients, err := o.Clients()
	var seen map[string]practice.Attendance
	if err == nil && attendance {
		seen, err = o.Practice.Attendances()
	}
	list := make([]Listing, len(clients))
	for i, c := range clients {
		if list[i] = (Listing{ID: c.Home, Name: c.Name}); attendance {
			list[i].Attendance = new(seen[c.Home])
		}
		if r := o.directory.InUse(c.Home); r != nil {
			list[i].Waiting, list[i].InSession = r.Waiting(), r.InSession()
		}
	}
	return list, err
}

// Arrivals returns the rooms, other than that one, in which somebody waits.
func (o *Office) Arrivals(besides *Room) (list []Listing) {
	for _, r := range o.Rooms() {
		if waiting := r.Waiting(); waiting > 0 && r != besides {
			list = append(list, Listing{ID: r.ID(), Name: r.Name(), Waiting: waiting})
		}
	}
	return list
}
