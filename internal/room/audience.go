package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
)

const (
	maxConsoles   = 16
	maxUsualDelay = 2500 * time.Millisecond
)

// audience is a room's consoles, and what they have been told.
type audience struct {
	*driver
	notices *notices

	consoles   []*Console
	seenAt     clock.Local // when one was last known to be connected
	unsilenced bool        // they were last told that a device may still be playing
	posted     []Notice    // the stops, as the board has them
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

// attended reports whether a console is connected and still answers.
func (a *audience) attended() bool {
	return slices.ContainsFunc(a.consoles, func(c *Console) bool { return a.now.Sub(c.seenAt) < a.options.Holdover() })
}

func (a *audience) watchSilence() {
	if unsilenced := !a.passed(a.leader.SilentBy(a.now)); unsilenced != a.unsilenced {
		a.unsilenced, a.changed = unsilenced, true
	}
}

func (a *audience) wake() {
	for _, c := range a.consoles {
		c.wake()
	}
}

func (a *audience) postStops(of *Room) {
	var stops []Notice
	for _, n := range a.notices.all {
		if n.Code == ClientStop {
			stops = append(stops, n)
		}
	}
	if !slices.EqualFunc(stops, a.posted, sameNotice) {
		a.posted = stops
		a.cfg.Board.post(of, stops)
	}
}

func sameNotice(a, b Notice) bool { return a.ID == b.ID }

func (a *audience) dismiss(of *Room) {
	for _, c := range a.consoles {
		c.gone = true
		a.cfg.Board.forget(c)
		if c.shared {
			c.wake()
		} else {
			close(c.changed)
		}
	}
	if a.consoles = nil; a.posted != nil {
		a.cfg.Board.post(of, nil)
	}
}
