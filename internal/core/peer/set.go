package peer

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// set is a leader's newest set. It lasts while the agenda is not empty.
type set struct {
	id      uint32
	zones   int
	frame   plan.Frame
	devices int                         // that it began with, the leader included
	alone   wire.Boot                   // the newest run that has been told that it plays alone
	leased  [plan.MaxZones]clock.Shared // until when each zone has been let play
	reason  wire.Reason                 // why it will end, or has
	// An End command was committed, with this reason; it may close the session too.
	ordered       wire.Reason
	closesSession bool
}

type session struct {
	open   bool
	number uint16 // never 0 while open
	began  clock.Shared
	sets   int
}

func (l *Leader) command(now clock.Local, c wire.Command, w *Work) wire.Refusal {
	if c.Reason == wire.NoReason {
		c.Reason = wire.ByHand
	}
	if c.Verb == wire.Start {
		return l.start(now, c, w)
	}
	if !l.agenda.Empty() {
		if c.Change.Apply(l.settings).Zones != l.set.zones {
			return wire.ErrZonesMidSet
		}
		l.wish = wish{pending: true, command: l.wish.command.Then(c)}
		return wire.Accepted
	}
	switch {
	case c.Verb == wire.End || c.Extend != plan.Ending{}:
		return wire.ErrNotPlaying
	case c.Verb == wire.EndSession:
		l.endSession(now, c.Reason, w)
	}
	l.keep(now, c.Change, w)
	return wire.Accepted
}

// keep makes a change to the settings of later sets.
func (l *Leader) keep(now clock.Local, c plan.Change, w *Work) {
	if s := c.Apply(l.settings); s != l.settings {
		l.settings = s
		l.revision++
		w.emit(Event{Kind: SettingsChanged, At: now, Plan: plan.Plan{Settings: s}})
	}
}

func (l *Leader) start(now clock.Local, c wire.Command, w *Work) wire.Refusal {
	if refusal := l.Gate(now); refusal != wire.Accepted {
		return refusal
	}
	zones := c.Change.Apply(l.settings).Zones
	if !l.covered(zones, (*member).ready) {
		return wire.ErrNotReady
	}
	l.keep(now, c.Change, w)
	l.set = set{id: l.set.id + 1, zones: zones}
	l.player.beginSet(l.set.id)
	for zone := range l.set.leased {
		l.set.leased[zone] = clock.Shared(now)
		if zone >= zones || l.cfg.Zones.Has(plan.Zone(zone)) {
			l.set.leased[zone] = clock.Never
		}
	}
	if l.cfg.Zones != 0 {
		l.set.devices++
	}
	for i := range l.members {
		if m := &l.members[i]; m.boot != 0 {
			m.inSet, m.lease = m.ready() && m.zones&plan.AllZones(zones) != 0, clock.Shared(now.Add(m.holdover))
			if m.inSet {
				l.set.devices++
			}
		}
	}
	l.proposal = proposal{command: wire.Command{Verb: wire.Start}}
	l.prepareStart(now, w)
	return wire.Accepted
}

// stop is a stop from the follower by, or from the leader if that is 0.
func (l *Leader) stop(now clock.Local, by wire.Boot, why wire.Reason, w *Work) {
	l.endSet(now, by, why, w)
	l.revision++
	for i := range l.members {
		l.withdrawTest(&l.members[i])
		if m := &l.members[i]; m.boot != 0 && m.boot != by {
			m.barredAt = l.revision
			m.owesStop = l.ledger.Until(m.boot) > now
		}
	}
}

// advanceSet moves the agenda on with time and with the followers' confirmations.
func (l *Leader) advanceSet(now clock.Local, w *Work) {
	l.finishSet(now, w)
	if !l.agenda.Empty() && !l.covered(l.set.zones, (*member).playing) {
		l.failSet(now, 0, wire.LinkLost, w)
	}
	if l.agenda.Preparing() {
		l.decide(now, w)
	}
	a := &l.agenda
	if a.Committed && (a.Current.Version == 0 || passed(now, clock.Local(a.Next.Opens), w)) {
		*a = plan.Agenda{Current: a.Next}
	}
	if l.wish.pending && a.Next.Version == 0 {
		l.proposal, l.wish = proposal{command: l.wish.command}, wish{}
		l.prepareChange(now, w)
	}
	l.finishSet(now, w)
}

// leasedUntil returns how far the set can have played in every zone.
func (s *set) leasedUntil() clock.Shared { return slices.Min(s.leased[:]) }

// finishSet ends a set that has played its last pass. It is not complete if
// its leases ran out first, as when the leader was frozen.
func (l *Leader) finishSet(now clock.Local, w *Work) {
	if p := l.agenda.Newest(); p.Version != 0 && passed(now, clock.Local(p.Finishes()), w) {
		if p.Finishes() <= l.set.leasedUntil() {
			l.endSet(now, 0, l.set.reason, w)
		} else {
			l.endSet(now, 0, wire.LinkLost, w)
		}
	}
}

// failSet ends a set that nobody asked to end. One that had not begun has no end
// to report, so its start is reported as abandoned.
func (l *Leader) failSet(now clock.Local, culprit wire.Boot, why wire.Reason, w *Work) {
	begun := l.agenda.Newest().Version != 0
	l.endSet(now, culprit, why, w)
	if !begun {
		l.tellAbandoned(now, culprit, w)
	}
}

func (l *Leader) endSet(now clock.Local, by wire.Boot, why wire.Reason, w *Work) {
	l.player.silence(now, w)
	if l.agenda.Empty() {
		return
	}
	if l.agenda.Newest().Version != 0 {
		reached := min(clock.Shared(now), l.set.leasedUntil())
		w.emit(Event{
			Kind: SetEnded, At: now, Peer: by, Set: l.session.sets, Reason: why,
			Passes: l.agenda.PassesAt(reached), Due: l.agenda.DueAt(reached), Plan: l.agenda.Newest(),
			Tally: l.player.tally, Delivery: l.player.account.Delivery, Zones: l.cfg.Zones,
		})
	}
	// What was asked for too late for this set still holds for the next.
	unmet := l.wish.command
	if l.agenda.Preparing() {
		unmet = l.proposal.command.Then(unmet)
	}
	l.agenda, l.wish, l.set.reason = plan.Agenda{}, wish{}, why
	l.revision++
	for i := range l.members {
		l.members[i].inSet = false
	}
	l.keep(now, unmet.Change, w)
	switch {
	case l.set.closesSession:
		l.endSession(now, l.set.ordered, w)
	case unmet.Verb == wire.EndSession:
		l.endSession(now, unmet.Reason, w)
	case why == wire.SessionOver && !l.cfg.Room:
		l.endSession(now, why, w)
	}
}

// Session returns when the open session began and when its time is up.
func (l *Leader) Session() (began, ends clock.Local, open bool) {
	began = clock.Local(l.session.began)
	return began, began.Add(l.settings.Session), l.session.open
}

// CountSessionFrom has the open session's length count from a later instant, so that a room's can outlast
// plan.MaxSession. It does nothing during a set, whose plans are made for the instant that it began with.
func (l *Leader) CountSessionFrom(t clock.Local) {
	if l.session.open && l.agenda.Empty() {
		l.session.began = clock.Shared(t)
	}
}

// advanceSession closes a session whose time runs out between sets. During a
// set, the plan already ends with the session.
func (l *Leader) advanceSession(now clock.Local, w *Work) {
	switch _, ends, open := l.Session(); {
	case !open || !l.agenda.Empty():
	case l.cfg.Room:
		passed(now, ends.Add(-LastStart), w) // its owner will want to know
	case passed(now, ends, w):
		l.endSession(now, wire.SessionOver, w)
	}
}

func (l *Leader) beginSession(now clock.Local, w *Work) {
	l.session = session{open: true, number: max(l.session.number+1, 1), began: l.set.frame.SessionBegan}
	w.emit(Event{Kind: SessionBegan, At: now})
}

func (l *Leader) endSession(now clock.Local, why wire.Reason, w *Work) {
	if l.session.open {
		l.session = session{number: l.session.number}
		l.set.reason = why // beacons carry one reason, for the set and the session
		l.revision++
		w.emit(Event{Kind: SessionEnded, At: now, Reason: why})
	}
}
