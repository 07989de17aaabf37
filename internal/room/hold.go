package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/room/standin"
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
	errStopHolds   = Refuse(Held, "the client has pressed Stop; acknowledge that first")
	errNoticeHolds = Refuse(Held, "the last set did not end as planned; acknowledge that first")
)

// refuseIfHeld returns why a browser may not make anything play now, or nil.
// What is not a client's Stop holds only while a console is there to show it.
func (r *Room) refuseIfHeld() *Refusal {
	switch {
	case r.running():
		return nil // that is for the gate to refuse
	case r.audience.has(ClientStop):
		return errStopHolds
	case slices.ContainsFunc(r.audience.notices, func(n Notice) bool { return n.Holds }) && r.attended():
		return errNoticeHolds
	}
	return nil
}

func (r *Room) refuseIfResting() *Refusal {
	if r.restLeft() == 0 {
		return nil
	}
	refusal := Refuse(Resting, "a set has only just ended; press Start again in a moment")
	refusal.RetryMS = r.restLeft().Milliseconds() + 1
	return refusal
}

func (r *Room) restLeft() time.Duration {
	if r.running() || r.now >= r.set.restUntil {
		return 0
	}
	return r.set.restUntil.Sub(r.now)
}

func (r *Room) rest(ended NoticeCode) {
	if r.set.restUntil = r.now.Add(restAfterEnd); ended == Stopped {
		r.set.restUntil = r.now.Add(restAfterStop)
	}
}

// holdsButtons reports whether a device's button may only stop. With no console, nobody could acknowledge.
func (r *Room) holdsButtons() bool {
	return r.audience.has(ClientStop) && !r.running() && r.cfg.Board.attended(r.now, r.options.Holdover())
}

// acknowledge removes notices on the therapist's word. Whoever gives that knows that the set is over, and needs no pause.
func (r *Room) acknowledge(which func(Notice) bool) {
	for _, n := range r.audience.notices {
		if which(n) && n.Holds {
			r.set.restUntil = -clock.Never
			r.tell(n.ID)
		}
	}
	r.audience.withdraw(which)
}

// pageStop is the newest stop of one load of a page.
type pageStop struct {
	n      int // as the page counts them
	notice int // 0 if it raised none
	told   bool
}

// tell lets a page know that the therapist has been shown the notice of its stop.
func (r *Room) tell(notice int) {
	for _, d := range r.devices {
		if p := d.page; p != nil && p.stop.notice == notice && !p.stop.told {
			p.stop.told = true
			p.repeatTold()
		}
	}
}

func (p *page) repeatTold() {
	if p.stop.told && p.visit != nil {
		p.visit.socket.Send(standin.Stopped(p.stop.n, true))
	}
}
