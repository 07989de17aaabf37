package room

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/problem"
)

// A therapist who has not noticed that a set is over would start another with the press that was meant to stop it,
// or start over a client who has just said stop. So a person's Start waits. A script's does not: it cannot press by mistake.

// The pause after a set. It takes longer to notice an end that came by itself than one's own stop.
const (
	restAfterStop = 700 * time.Millisecond
	restAfterEnd  = 2 * time.Second
)

// holds reports whether a notice holds Start back until it is acknowledged.
func (c NoticeCode) holds() bool {
	return c == ClientStop || c == ZoneLost || c == ConsoleLost || c == Interrupted
}

var (
	errStopHolds   = problem.Define("gate.stopHolds", problem.Held, "the client has pressed Stop; acknowledge that first")
	errNoticeHolds = problem.Define("gate.noticeHolds", problem.Held, "the last set did not end as planned; acknowledge that first")
	errResting     = problem.Define("gate.resting", problem.Resting, "a set has only just ended; press Start again in a moment")
)

// refuseIfHeld returns why a browser may not make anything play now, or nil.
// What is not a client's Stop holds only while a console is there to show it.
func (g *gate) refuseIfHeld() *problem.Problem {
	switch {
	case g.running():
		return nil // blocked refuses that
	case g.notices.has(ClientStop):
		return errStopHolds
	case g.notices.holding() && g.audience.attended():
		return errNoticeHolds
	}
	return nil
}

func (g *gate) refuseIfResting() *problem.Problem {
	if g.set.restLeft() == 0 {
		return nil
	}
	refusal := errResting.With()
	refusal.RetryMS = g.set.restLeft().Milliseconds() + 1
	return refusal
}

func (st *set) restLeft() time.Duration {
	if st.running() || st.now >= st.restUntil {
		return 0
	}
	return st.restUntil.Sub(st.now)
}

func (st *set) rest(ended NoticeCode) {
	if st.restUntil = st.now.Add(restAfterEnd); ended == Stopped {
		st.restUntil = st.now.Add(restAfterStop)
	}
}

// holdsButtons reports whether a device's button may only stop. With no console, nobody could acknowledge.
func (g *gate) holdsButtons() bool {
	return g.notices.has(ClientStop) && !g.running() && g.cfg.Board.attended(g.now, g.options.Holdover())
}

// acknowledge removes notices on the therapist's word. Whoever gives that knows that the set is over, and needs no pause.
func (r *Room) acknowledge(which func(Notice) bool) {
	for _, n := range r.notices.all {
		if which(n) && n.Holds {
			r.set.restUntil = -clock.Never
			r.devices.stopShown(n.ID)
		}
	}
	r.notices.withdraw(which)
}
