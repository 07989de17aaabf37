package peer

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/wire"
)

// Gate returns why no set can start now, whatever its settings, or wire.Accepted.
// Every start passes here, from a console, a script, a button or a terminal.
func (l *Leader) Gate(now clock.Local) wire.Refusal {
	// A pair lets a start follow its own stop at once: the confirm step waits for the answer to both.
	which := lost
	if l.cfg.Room {
		which = unconfirmed
	}
	switch {
	case !l.agenda.Empty():
		return wire.ErrPlaying
	case l.silentBy(now, which) > now:
		return wire.ErrBusy
	case l.SessionOver(now):
		return wire.ErrSessionOver
	}
	return wire.Accepted
}

// SessionOver reports whether a room's session is open with no time left for a set.
func (l *Leader) SessionOver(now clock.Local) bool {
	_, ends, open := l.Session()
	return l.cfg.Room && open && l.agenda.Empty() && now >= ends.Add(-LastStart)
}

// doubt selects among the runs that may be playing when they should be silent.
type doubt uint8

const (
	unconfirmed doubt = iota // all of them
	lost                     // those that cannot be asked
	seenLost                 // and of these, what is not hearsay, which passed on would echo for ever
)

func (l *Leader) doubts(e *ledger.Entry, which doubt) bool {
	m := l.member(e.Run)
	switch {
	case l.cfg.Sabotage.NoLedger && (e.Hearsay || m == nil):
		return false
	case e.Hearsay:
		return which != seenLost
	case m == nil:
		return true
	case m.inSet && m.leasedIn == l.set.id, m.test.Until != 0 && e.Until <= clock.Local(m.test.Until):
		return false // it plays what it should
	}
	return which == unconfirmed || !m.ready()
}

func (l *Leader) silentBy(now clock.Local, which doubt) clock.Local {
	entries := l.ledger.Entries()
	for i := range entries {
		if e := &entries[i]; e.Until > now && l.doubts(e, which) {
			now = e.Until
		}
	}
	return now
}

// SilentBy returns when all that should be silent surely is, which is now if it is.
func (l *Leader) SilentBy(now clock.Local) clock.Local { return l.silentBy(now, unconfirmed) }

// Lease returns until when a run may be playing, and whether it should be silent by now.
func (l *Leader) Lease(now clock.Local, run wire.Boot) (until clock.Local, overdue bool) {
	e := ledger.Entry{Run: run, Until: l.ledger.Until(run)}
	return e.Until, e.Until > now && l.doubts(&e, unconfirmed)
}

// wait returns how long runs other than a follower's leader may be playing. A follower
// confirms no start meanwhile, so it is a gate even to a leader that knows of nothing.
func (f *Follower) wait(now clock.Local, hearsay bool) (wait time.Duration) {
	if f.ledger == nil || f.noLedger {
		return 0
	}
	for _, e := range f.ledger.Entries() {
		if e.Hearsay && hearsay || !e.Hearsay && e.Run != f.account {
			wait = max(wait, e.Until.Sub(now))
		}
	}
	return wait
}

// succeed takes a device's word that its earlier runs are over. What those knew of
// others, the device has stored and will tell again.
func succeed(now clock.Local, l *ledger.Ledger, h *wire.Hello) {
	for _, run := range h.Former {
		l.Settle(now, run)
		l.Hear(now, run, 0)
	}
}
