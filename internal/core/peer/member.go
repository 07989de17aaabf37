package peer

import (
	"errors"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// The reasons why a leader's followers cannot be changed as asked.
var (
	ErrFull    = errors.New("a leader can have 16 devices at most; remove one first")
	ErrUnknown = errors.New("no such device")
)

// Rights are what a follower may ask of its leader.
type Rights uint8

// The rights, each of which includes those before it.
const (
	NoRights   Rights = iota // it waits to be admitted
	MayStop                  // a browser page
	MayCommand               // a native unit
)

// member is a leader's knowledge of one follower.
type member struct {
	boot     wire.Boot // 0 marks a free place
	zones    plan.ZoneSet
	rights   Rights
	holdover time.Duration
	dropped  bool // it is kept only until it is surely silent

	status  wire.Status // its newest
	header  wire.Header // of that status
	heardAt clock.Local
	down    bool
	quality clock.Quality

	inSet bool
	lease clock.Shared // the longest that it has been sent in this set
	// It may be playing the set exposedIn until exposedUntil, whatever happens
	// to the link from now on. Safety rests on these two.
	exposedIn    uint32
	exposedUntil clock.Shared
	owesStop     bool // it has not confirmed a stop

	stop, order uint32       // the newest of its stops and commands that was acted on
	refusal     wire.Refusal // the answer to that command
	barredAt    uint32       // the leader's revision after the newest stop from elsewhere

	test wire.Test
	post post
}

func newMember(now clock.Local, boot wire.Boot, holdover time.Duration) member {
	return member{
		boot: boot, holdover: holdover, heardAt: now,
		exposedUntil: -clock.Never, status: wire.Status{Battery: wire.BatteryUnknown},
	}
}

func (m *member) state() clock.State {
	switch {
	case m.down || m.dropped:
		return clock.Disconnected
	case m.header.From == 0 || m.status.State == clock.Disconnected:
		return clock.Connected
	}
	return m.status.State
}

func (m *member) ready() bool { return m.state() == clock.Synced }

func (m *member) playing() bool { return m.inSet }

// Member is what a leader knows of one follower.
type Member struct {
	Zones     plan.ZoneSet
	State     clock.State
	Battery   wire.Battery
	Bound     time.Duration // half its width, self-reported
	RoundTrip time.Duration
	Quality   clock.Quality
	InSet     bool // it plays in the present set
	// Unconfirmed says that it may still be playing a set that it should have
	// left. It is silent by SilentBy, whatever happens.
	Unconfirmed bool
	SilentBy    clock.Local
}

// Member returns what is known of a follower, dropped ones included.
func (l *Leader) Member(now clock.Local, boot wire.Boot) (Member, bool) {
	m := l.member(boot)
	if m == nil {
		return Member{}, false
	}
	return Member{
		Zones: m.zones, State: m.state(), Battery: m.status.Battery, Bound: m.status.Bound,
		RoundTrip: m.status.RoundTrip, Quality: m.quality, InSet: m.inSet,
		Unconfirmed: m.exposedUntil > clock.Shared(now) && (!m.inSet || m.exposedIn != l.set.id),
		SilentBy:    clock.Local(m.exposedUntil),
	}, true
}

// Add takes on a follower with no zones and no rights. Its holdover is the given
// one or the leader's, whichever is shorter. Adding a follower twice does nothing.
func (l *Leader) Add(now clock.Local, boot wire.Boot, holdover time.Duration, w *Work) error {
	defer l.Tick(now, w)
	live := 0
	var free *member
	for i := range l.members {
		switch m := &l.members[i]; {
		case m.boot == 0:
			free = m
		case !m.dropped:
			live++
		}
	}
	known := l.member(boot)
	switch {
	case known != nil && !known.dropped:
	case live == MaxFollowers || (known == nil && free == nil):
		return ErrFull
	case known != nil:
		known.dropped = false
	default:
		*free = newMember(now, boot, min(holdover, l.cfg.Holdover))
	}
	return nil
}

// Assign gives a follower its zones and rights. It plays from the next set on.
// The zones of a follower that is in a set cannot change.
func (l *Leader) Assign(now clock.Local, boot wire.Boot, zones plan.ZoneSet, rights Rights, w *Work) error {
	defer l.Tick(now, w)
	m := l.member(boot)
	switch {
	case m == nil || m.dropped:
		return ErrUnknown
	case m.inSet && zones != m.zones:
		return wire.ErrZonesMidSet
	}
	m.zones, m.rights = zones, rights
	l.revision++
	return nil
}

// Drop parts with a follower that may still be playing. Until its lease runs
// out, no other plan can be committed.
func (l *Leader) Drop(now clock.Local, boot wire.Boot, w *Work) {
	if m := l.member(boot); m != nil {
		m.dropped, m.inSet = true, false
	}
	l.Tick(now, w)
}

// Remove parts with a follower that is known to be off, by the therapist's word
// or because it has restarted. If it is not off, zones can overlap.
func (l *Leader) Remove(now clock.Local, boot wire.Boot, w *Work) {
	if m := l.member(boot); m != nil {
		*m = member{}
	}
	l.Tick(now, w)
}

// LinkDown marks a follower as disconnected until it is heard again. It keeps its lease.
func (l *Leader) LinkDown(now clock.Local, boot wire.Boot, w *Work) {
	if m := l.member(boot); m != nil {
		m.markDown(now, w)
	}
	l.Tick(now, w)
}

// SetHoldover changes the holdover of the leader and every follower, between sets.
func (l *Leader) SetHoldover(now clock.Local, holdover time.Duration, w *Work) error {
	defer l.Tick(now, w)
	if !l.agenda.Empty() {
		return wire.ErrPlaying
	}
	l.cfg.Holdover = holdover
	for i := range l.members {
		l.members[i].holdover = holdover
	}
	l.revision++
	return nil
}

func (m *member) markDown(now clock.Local, w *Work) {
	if !m.down && !m.dropped {
		w.emit(Event{Kind: SyncChanged, At: now, Peer: m.boot, State: clock.Disconnected})
	}
	m.down = true
}

func (l *Leader) member(boot wire.Boot) *member {
	for i := range l.members {
		if m := &l.members[i]; m.boot == boot && boot != 0 {
			return m
		}
	}
	return nil
}

// covered reports whether each of n zones has the leader itself or a follower that is fit.
func (l *Leader) covered(n int, fit func(*member) bool) bool {
	zones := l.cfg.Zones
	for i := range l.members {
		if m := &l.members[i]; m.boot != 0 && fit(m) {
			zones |= m.zones
		}
	}
	return zones&plan.AllZones(n) == plan.AllZones(n)
}

// watchMembers acts on the silence of followers.
func (l *Leader) watchMembers(now clock.Local, w *Work) {
	for i := range l.members {
		m := &l.members[i]
		if m.boot == 0 {
			continue
		}
		if !m.down && passed(now, m.heardAt.Add(RenewEvery(m.holdover)+linkTimeout), w) {
			m.markDown(now, w)
		}
		if m.inSet && passed(now, clock.Local(m.lease), w) {
			l.dropOut(now, m, wire.LinkLost, w)
		}
		if m.owesStop && passed(now, clock.Local(m.exposedUntil), w) {
			m.owesStop = false
			w.emit(Event{Kind: StopConfirmed, At: now, Peer: m.boot})
		}
		if m.dropped && passed(now, clock.Local(m.exposedUntil.Add(plan.DeadTime)), w) {
			*m = member{}
		}
	}
}

// dropOut takes a follower out of the set, which ends if that empties a zone.
func (l *Leader) dropOut(now clock.Local, m *member, why wire.Reason, w *Work) {
	m.inSet = false
	l.revision++
	w.emit(Event{Kind: LeftSet, At: now, Peer: m.boot, Reason: why})
	if !l.covered(l.set.zones, (*member).playing) {
		l.failSet(now, m.boot, why, w)
	}
}

// passed reports whether t has come, and otherwise asks to be woken then.
func passed(now, t clock.Local, w *Work) bool {
	if now < t {
		w.wakeBy(t)
	}
	return now >= t
}
