package room

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/problem"
)

// Console is one console's attendance at a room.
type Console struct {
	room       *Room
	changed    chan struct{}
	seenAt     clock.Local
	roundTrips []time.Duration // the newest few
	gone       bool
	shared     bool // changed is not its alone

	mu             sync.Mutex
	sent, answered int             // states
	showing        map[stopKey]int // for each stop, the first state that held it
}

type stopKey struct {
	room   *Room
	notice int
}

var errTooManyConsoles = problem.Define("console.tooMany", problem.Limit, "a room can have %d consoles; close one first").With(maxConsoles)

// Attend adds a console. It must call Leave.
func (r *Room) Attend() (*Console, error) {
	return r.attend(&Console{room: r, changed: make(chan struct{}, 1)})
}

// AttendAmong is Attend for a console that shows several rooms, and hears of them all on one channel. That must have a buffer, and is never closed.
func (r *Room) AttendAmong(changed chan struct{}) (*Console, error) {
	return r.attend(&Console{room: r, changed: changed, shared: true})
}

func (r *Room) attend(c *Console) (*Console, error) {
	return c, r.command(func() error {
		if len(r.audience.consoles) >= maxConsoles {
			return errTooManyConsoles
		}
		r.audience.consoles = append(r.audience.consoles, c)
		c.see(r.now)
		return nil
	})
}

// Changed receives when the room's state has changed, and is closed with the room.
func (c *Console) Changed() <-chan struct{} { return c.changed }

// Seen says that the console has just been heard from.
func (c *Console) Seen() {
	r := c.room
	r.mu.Lock()
	defer r.mu.Unlock()
	if !c.gone {
		c.see(r.cfg.Now())
	}
}

func (c *Console) see(now clock.Local) {
	c.seenAt, c.room.audience.seenAt = now, now
	c.room.cfg.Board.see(c, now)
}

// Next returns the state that is about to be sent to the console, and the stops in the therapist's other rooms.
func (c *Console) Next() (State, []Stop) {
	state, others := c.room.State(), c.room.cfg.Board.besides(c.room)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sent++
	was := c.showing
	c.showing = nil
	show := func(key stopKey) {
		if c.showing == nil {
			c.showing = map[stopKey]int{}
		}
		c.showing[key] = cmp.Or(was[key], c.sent)
	}
	for _, n := range state.Notices {
		if n.Code == ClientStop {
			show(stopKey{c.room, n.ID})
		}
	}
	for _, s := range others {
		show(stopKey{s.Room, s.Notice.ID})
	}
	return state, others
}

// Shown says that the console has shown one more state. Only then is a client told that their Stop has reached the therapist.
func (c *Console) Shown() {
	var shown []stopKey
	c.mu.Lock()
	c.answered = min(c.answered+1, c.sent)
	for key, first := range c.showing {
		if first == c.answered {
			shown = append(shown, key)
		}
	}
	c.mu.Unlock()
	for _, key := range shown {
		key.room.enter()
		key.room.devices.stopShown(key.notice)
		key.room.leave()
	}
}

func (c *Console) wake() {
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

// Measured gives one round trip to the console.
func (c *Console) Measured(roundTrip time.Duration) {
	const kept = 8
	c.room.mu.Lock()
	defer c.room.mu.Unlock()
	c.roundTrips = append(c.roundTrips[max(len(c.roundTrips)+1-kept, 0):], roundTrip)
}

// Leave removes the console.
func (c *Console) Leave() {
	r := c.room
	r.enter()
	defer r.leave()
	r.audience.consoles = slices.DeleteFunc(r.audience.consoles, func(other *Console) bool { return other == c })
	c.gone = true
	r.cfg.Board.forget(c)
	if r.now.Sub(c.seenAt) < MinHoldover { // it was connected until now, not merely found dead now
		r.audience.seenAt = r.now
	}
}
