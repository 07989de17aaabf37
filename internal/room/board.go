package room

import (
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/clock"
)

// Stop is a client's Stop that nobody has acknowledged.
type Stop struct {
	Room   *Room
	Notice Notice
}

// Board is shared by all the rooms of one therapist, so that each of their consoles shows a Stop in any of them.
// The zero value is ready for use. A room may take its lock under its own, and never the other way round.
type Board struct {
	mu       sync.Mutex
	stops    []Stop // oldest first
	consoles map[*Console]clock.Local
}

// post replaces a room's stops, and wakes every console.
func (b *Board) post(r *Room, stops []Notice) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stops = slices.DeleteFunc(b.stops, func(s Stop) bool { return s.Room == r })
	for _, n := range stops {
		b.stops = append(b.stops, Stop{r, n})
	}
	for c := range b.consoles {
		c.wake()
	}
}

// besides returns the oldest stops in rooms other than r.
func (b *Board) besides(r *Room) (stops []Stop) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, s := range b.stops {
		if s.Room != r && len(stops) < maxNotices {
			stops = append(stops, s)
		}
	}
	return stops
}

func (b *Board) see(c *Console, now clock.Local) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.consoles == nil {
		b.consoles = map[*Console]clock.Local{}
	}
	b.consoles[c] = now
}

func (b *Board) forget(c *Console) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.consoles, c)
}

// attended reports whether any console has answered within that time.
func (b *Board) attended(now clock.Local, within time.Duration) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, seenAt := range b.consoles {
		if now.Sub(seenAt) < within {
			return true
		}
	}
	return false
}
