package room

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
)

const (
	maxConsoles   = 16
	maxUsualDelay = 2500 * time.Millisecond
)

// audience is a room's consoles, and what they are being told.
type audience struct {
	consoles []*Console
	seenAt   clock.Local // when one was last known to be connected
	stale    bool        // they have not been told of a change
	holding  bool        // they were last told that a device may still be playing
	notices  []Notice
	noticed  int
	posted   []Notice // the stops, as the board has them
}

// Console is one console's attendance at a room.
type Console struct {
	room       *Room
	changed    chan struct{}
	seenAt     clock.Local
	roundTrips []time.Duration // the newest few
	gone       bool

	mu             sync.Mutex
	sent, answered int             // states
	showing        map[stopKey]int // for each stop, the first state that held it
}

type stopKey struct {
	room   *Room
	notice int
}

// Attend adds a console. It must call Leave.
func (r *Room) Attend() (*Console, error) {
	c := &Console{room: r, changed: make(chan struct{}, 1)}
	return c, r.command(func() error {
		if len(r.audience.consoles) >= maxConsoles {
			return Refuse(Limit, "a room can have %d consoles; close one first", maxConsoles)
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
		key.room.tell(key.notice)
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

// usualDelay returns the slowest console's usual round trip. A command seems that old when it is on time.
func (a *audience) usualDelay() (delay time.Duration) {
	for _, c := range a.consoles {
		if len(c.roundTrips) > 0 {
			delay = max(delay, slices.Min(c.roundTrips))
		}
	}
	return min(delay, maxUsualDelay)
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

// attended reports whether a console is connected and still answers.
func (r *Room) attended() bool {
	return slices.ContainsFunc(r.audience.consoles, func(c *Console) bool { return r.now.Sub(c.seenAt) < r.options.Holdover() })
}

func (r *Room) watchConsoles() {
	if running := r.running(); running != r.set.underWay { // wherever the start came from
		r.set.underWay, r.set.watched = running, running && (r.set.watched || r.attended())
	}
	if r.set.watched && r.passed(r.audience.seenAt.Add(r.options.Holdover())) {
		r.stop(wire.NoConsole, nil)
	}
}

// publish wakes the consoles if there is something new to show.
func (r *Room) publish() {
	a := &r.audience
	for _, d := range r.devices {
		r.review(d)
	}
	if holding := !r.passed(r.leader.SilentBy(r.now)); holding != a.holding {
		a.holding, a.stale = holding, true
	}
	if !a.stale {
		return
	}
	a.stale = false
	r.postStops()
	r.remember()
	for _, c := range a.consoles {
		c.wake()
	}
}

func (r *Room) postStops() {
	var stops []Notice
	for _, n := range r.audience.notices {
		if n.Code == ClientStop {
			stops = append(stops, n)
		}
	}
	if !slices.EqualFunc(stops, r.audience.posted, sameNotice) {
		r.audience.posted = stops
		r.cfg.Board.post(r, stops)
	}
}

func sameNotice(a, b Notice) bool { return a.ID == b.ID }

func (r *Room) dismissConsoles() {
	for _, c := range r.audience.consoles {
		c.gone = true
		r.cfg.Board.forget(c)
		close(c.changed)
	}
	if r.audience.consoles = nil; r.audience.posted != nil {
		r.cfg.Board.post(r, nil)
	}
}
