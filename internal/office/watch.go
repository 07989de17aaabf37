package office

import (
	"slices"
	"sync"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// Watch is one console's attendance at a group. It counts as a console in each member's room.
type Watch struct {
	group   *Group
	changed chan struct{}

	mu             sync.Mutex
	seats          map[*room.Room]*seat // the lobby's and the members'; nil once it has left
	sent, answered int                  // states
}

type seat struct {
	*room.Console
	first int // the first state that had this room
	last  int
}

// Watch adds a console. It must call Leave.
func (g *Group) Watch() (*Watch, error) {
	w := &Watch{group: g, changed: make(chan struct{}, 1)}
	console, err := g.lobby.AttendAmong(w.changed)
	w.seats = map[*room.Room]*seat{g.lobby: {Console: console, first: 1}}
	return w, err
}

// Changed receives when the group's state has changed, or it has been closed.
func (w *Watch) Changed() <-chan struct{} { return w.changed }

// Closed returns why the group was closed, or nil.
func (w *Watch) Closed() *problem.Problem { return w.group.lobby.Closed() }

// Next returns the state that is about to be sent to the console, and the stops of clients outside the group.
func (w *Watch) Next() (GroupState, []room.Stop) {
	w.group.office.giveWay()
	rooms := map[string]*Room{}
	for _, m := range w.group.members() { // before the lock, since opening one waits for the disk
		rooms[m.Room], _ = w.group.office.Room(m.Room) // it may have been deleted this instant
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.sent++
	var stops []room.Stop
	next := func(r *room.Room) room.State {
		if w.seats != nil && w.seats[r] == nil {
			if console, err := r.AttendAmong(w.changed); err == nil {
				w.seats[r] = &seat{Console: console, first: w.sent}
			}
		}
		s := w.seats[r]
		if s == nil { // it has consoles enough
			return r.State()
		}
		state, others := s.Next()
		s.last = w.sent
		for _, stop := range others {
			if !slices.ContainsFunc(stops, func(known room.Stop) bool { return known.Room == stop.Room && known.Notice.ID == stop.Notice.ID }) {
				stops = append(stops, stop)
			}
		}
		return state
	}
	shown := map[*room.Room]bool{}
	state := w.group.stateFrom(next(w.group.lobby), func(id string) (room.State, bool) {
		r := rooms[id]
		if r == nil {
			return room.State{}, false
		}
		shown[r.Room] = true
		return next(r.Room), true
	})
	for r, s := range w.seats {
		if s.last != w.sent {
			s.Leave()
			delete(w.seats, r)
		}
	}
	return state, slices.DeleteFunc(stops, func(stop room.Stop) bool { return shown[stop.Room] })
}

func (w *Watch) each(do func(*seat)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, s := range w.seats {
		do(s)
	}
}

// Seen says that the console has just been heard from.
func (w *Watch) Seen() { w.each(func(s *seat) { s.Seen() }) }

// Measured gives one round trip to the console.
func (w *Watch) Measured(roundTrip time.Duration) { w.each(func(s *seat) { s.Measured(roundTrip) }) }

// Shown says that the console has shown one more state.
func (w *Watch) Shown() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.answered = min(w.answered+1, w.sent)
	for _, s := range w.seats {
		if s.first <= w.answered {
			s.Shown()
		}
	}
}

// Leave removes the console.
func (w *Watch) Leave() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, s := range w.seats {
		s.Leave()
	}
	w.seats = nil
}
