package peer

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// LeaderConfig describes a leader.
type LeaderConfig struct {
	Boot     wire.Boot     // random, and new after a restart or a sleep
	Zones    plan.ZoneSet  // what the leader plays itself; none in a room
	Settings plan.Settings // valid ones, for the first set
	Holdover time.Duration // from wire.MinHoldover to wire.MaxHoldover
	Name     wire.Name     // a room's, as units are told it
	// Room says that a therapist watches. A session then stays open when its time is
	// up, so that it can be extended, and no set starts while a stop is unconfirmed.
	Room bool
	// Recalled is the ledger as an earlier run stored it, by Born. If it is nil, none is stored.
	Recalled *ledger.Note
	Born     clock.Local
	// Step is how far the clock moves at a time, and so how far a reading can be behind.
	Step     time.Duration
	Sabotage Sabotage
}

// Leader owns shared time, which is its own clock, and decides what is played.
type Leader struct {
	cfg    LeaderConfig
	out    *sender
	in     receiver
	ledger *ledger.Ledger

	// members has room for as many dropped followers as live ones.
	members  [2 * MaxFollowers]member
	revision uint32 // of all that beacons carry, but for leases and times
	ready    bool
	waiting  bool // for a device that is out of reach to fall silent

	settings  plan.Settings
	session   session
	set       set
	agenda    plan.Agenda
	version   uint32   // of the newest plan ever prepared
	proposal  proposal // while agenda.Preparing()
	wish      wish     // waits for the proposal before it
	abandoned uint8
	testUntil clock.Shared // the end of the newest test pulse's window
	player    player
}

// NewLeader returns a leader with no followers.
func NewLeader(cfg LeaderConfig) *Leader {
	return &Leader{
		cfg: cfg, ledger: recall(cfg), out: &sender{boot: cfg.Boot}, revision: 1,
		testUntil: -clock.Never, settings: cfg.Settings, player: newPlayer(cfg.Step, cfg.Sabotage),
	}
}

func recall(cfg LeaderConfig) *ledger.Ledger {
	l := &ledger.Ledger{Step: cfg.Step}
	if cfg.Recalled != nil && !cfg.Sabotage.NoStore {
		l.Recall(cfg.Born, cfg.Recalled)
	}
	return l
}

// Tick does what has become due.
func (l *Leader) Tick(now clock.Local, w *Work) {
	w.Wake = clock.Never
	if l.player.finish(now, w); l.player.account.lost {
		l.endSet(now, 0, wire.OutputFault, w)
	}
	l.watchMembers(now, w)
	l.advanceSet(now, w)
	l.advanceSession(now, w)
	if waiting := l.silentBy(now, seenLost) > now; waiting != l.waiting {
		l.waiting = waiting
		l.revision++
	}
	if ready := l.covered(l.settings.Zones, (*member).ready) && l.silentBy(now, lost) <= now; ready != l.ready {
		l.ready = ready
		l.revision++
		w.emit(readiness(now, ready, wire.Leader))
	}
	if l.cfg.Zones != 0 {
		own := l.agenda
		own.Lease = clock.Never
		l.player.play(now, &own, l.cfg.Zones, clock.Mapping{Low: -l.cfg.Step}, w)
	}
	l.sendBeacons(now, w)
	sweep(now, l.ledger, func(run wire.Boot) bool {
		m := l.member(run)
		return m != nil && (m.inSet || !passed(now, m.testAskedUntil, w))
	}, w)
}

func sweep(now clock.Local, l *ledger.Ledger, expected func(wire.Boot) bool, w *Work) {
	w.wakeBy(l.Sweep(now, expected))
	w.Save = l.Changed() || w.Save
}

// Note returns what Work.Save asks to be stored.
func (l *Leader) Note() ledger.Note { return l.ledger.Note }

// Saved says that a Note is stored, or that it cannot be.
func (l *Leader) Saved(now clock.Local, revision uint32, w *Work) {
	l.ledger.Saved(revision)
	l.Tick(now, w)
}

// Woke says that a room has slept, and its clock stood still meanwhile. All that
// anyone knew of shared time is void, so it goes on as a new boot with no followers.
func (l *Leader) Woke(now clock.Local, boot wire.Boot, w *Work) {
	l.abdicate(now, wire.Slept, w)
	l.out.boot = boot
	l.Tick(now, w)
}

// Receive takes in a frame that arrived no later than at, and returns its sender,
// or 0 if the frame was dropped.
func (l *Leader) Receive(now, at clock.Local, frame []byte, w *Work) wire.Boot {
	var msg wire.Message
	switch l.in.decode(now, frame, &msg, w) {
	case decoded:
		if !l.receive(now, at, &msg, w) {
			l.greet(now, &msg, w)
		}
	case newVersion:
		l.greet(now, &msg, w) // so that the sender can name both versions too
	case undecodable:
	}
	l.Tick(now, w)
	return msg.From
}

// receive reports whether the message was a follower's word to this leader.
func (l *Leader) receive(now, at clock.Local, msg *wire.Message, w *Work) bool {
	m := l.member(msg.From)
	if m == nil || msg.To != l.out.boot {
		return false
	}
	switch msg.Kind {
	case wire.KindStatus:
		l.receiveStatus(now, at, m, msg, w)
	case wire.KindActivation:
		w.emit(Event{Kind: Activated, At: now, Peer: m.boot, Activation: msg.Activation})
	case wire.KindQuality:
		m.quality = msg.Quality
		w.emit(Event{Kind: Measured, At: now, Peer: m.boot, Quality: msg.Quality})
	default:
		return false
	}
	return true
}

// greet is a room's side of the election, which needs no state: a room always leads.
func (l *Leader) greet(now clock.Local, msg *wire.Message, w *Work) {
	isHello := msg.Kind == wire.KindHello
	if isHello && msg.Hello.Room {
		return
	}
	if isHello {
		succeed(now, l.ledger, &msg.Hello)
		w.emit(Event{Kind: Greeted, At: now, Peer: msg.From, Hello: msg.Hello})
	}
	if !isHello || msg.Hello.Ask {
		answer := wire.Message{Header: wire.Header{Kind: wire.KindHello}, Hello: wire.Hello{
			Echo: msg.Hello.Challenge, Ask: !isHello, Room: true, Role: wire.Leader,
			Battery: wire.Mains, Holdover: l.cfg.Holdover, Name: l.cfg.Name,
		}}
		l.out.send(now, msg.From, &answer, w)
	}
}

// Stop ends any set at once, and goes on telling every follower until it confirms.
func (l *Leader) Stop(now clock.Local, why wire.Reason, w *Work) {
	l.stop(now, 0, why, w)
	l.Tick(now, w)
}

// Command carries out c, or returns why not. A start or change that is accepted
// leads to a SetStarted, SetChanged or Abandoned event, unless the set ends first.
func (l *Leader) Command(now clock.Local, c wire.Command, w *Work) error {
	if err := c.Validate(); err != nil {
		return err
	}
	l.watchMembers(now, w)
	l.advanceSet(now, w)
	l.advanceSession(now, w)
	refusal := l.command(now, c, w)
	l.Tick(now, w)
	if refusal != wire.Accepted {
		return refusal
	}
	return nil
}

// Progress returns the state of the session.
func (l *Leader) Progress(now clock.Local) Progress {
	p := progressOf(&l.agenda, clock.Shared(now))
	p.Ready, p.Set, p.Tally = l.ready, l.session.sets, l.player.tally
	p.Settings, p.Changing = l.Settings()
	return p
}

// Settings returns that part of Progress alone, which costs far less.
func (l *Leader) Settings() (s plan.Settings, changing bool) {
	return l.settings, l.wish.pending || l.agenda.Preparing() && l.agenda.Newest().Version != 0
}

// Agenda returns the set's plans. Their lease is each follower's own, and so left out.
func (l *Leader) Agenda() plan.Agenda { return l.agenda }

// Dropped counts the frames that could not be decoded.
func (l *Leader) Dropped() uint64 { return l.in.dropped }

// abdicate ends the term. The counters run on, so that nothing from this term
// can be mistaken for something of a later one. So does the ledger.
func (l *Leader) abdicate(now clock.Local, why wire.Reason, w *Work) {
	l.endSet(now, 0, why, w)
	l.endSession(now, why, w)
	l.members = [len(l.members)]member{}
	if l.ready {
		l.ready = false
		w.emit(readiness(now, false, wire.Leader))
	}
}
