// Package room is one person's live session: a leader, its devices and its sets.
//
// A room runs the same peer.Leader as a unit does, and knows each of its followers as a
// device.Device. Who may still be playing is for the leader's ledger to know, not the room.
//
// A room has no goroutine. Each method takes the lock, gives one input to the
// state machines, and lets them settle; one timer does the same when something
// falls due. Nothing under the lock waits for a disk or a device.
package room

import (
	"cmp"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/native"
	"antiphase/internal/host/problem"
)

// maxRounds limits one settling. A start, the longest, needs about four.
const maxRounds = 32

// Config describes a room.
type Config struct {
	ID   string
	Kept // valid
	// Lobby says that people only wait here, at a link that they share, to be passed to rooms of their own.
	Lobby bool
	// UsualMinutes, if set, returns the session length that the therapist last chose in a console, or 0. It must not block.
	UsualMinutes func() int
	Now          func() clock.Local
	Step         time.Duration // how far Now moves at a time
	Slept        func() bool   // reports whether the machine has slept since the last call
	// Journal, if set, makes the room's journal.
	Journal func(Names) Journal
	Seed    uint64 // random, and new at every start
	// Recalled is the ledger of the run before. Save stores the ledger, and must not
	// block; it calls saved later, whether or not it could.
	Recalled ledger.Note
	Save     func(note ledger.Note, saved func())
	// Memo is that of the run before. Remember, if set, stores a new one and must not block.
	Memo     Memo
	Remember func(Memo)
	// Keep, if set, stores the office's devices before a change to them is made. It is called without the lock.
	Keep     func([]Belonging) error
	Discreet bool // as for Moment.BeDiscreet
	// Board is the therapist's. With none the room has one of its own.
	Board *Board
	// TunnelDown, if set, reports whether the way by which remote pages come is broken. It must not block.
	TunnelDown func() bool
	// Crowded, if set, reports whether the server has so many rooms that they should wake together. It must not block.
	Crowded func() bool
}

// Room is safe for concurrent use.
type Room struct {
	mu sync.Mutex
	*driver
	closed *problem.Problem

	// The parts. Each knows only some of those above it, and none knows the room.
	devices  *deviceList
	notices  *notices
	audience *audience
	tests    *testPulses
	set      *set
	played   *played
	session  *session
	gate     *gate
	outcomes *outcomes
	memory   *memory

	pages pages
	links native.Links

	timerAt clock.Local
	timer   *time.Timer
}

// New returns a room with no devices.
func New(cfg Config) *Room {
	cfg.Board = cmp.Or(cfg.Board, &Board{})
	r := &Room{links: native.Links{}, timerAt: clock.Never}
	dr := newDriver(cfg, r.carryOut)
	r.driver, r.devices, r.notices = dr, &deviceList{driver: dr}, &notices{driver: dr}
	r.audience, r.tests = &audience{driver: dr, notices: r.notices}, &testPulses{driver: dr}
	r.set = &set{driver: dr, tests: r.tests, audience: r.audience, stoppedAt: -clock.Never, endedAt: -clock.Never, restUntil: -clock.Never}
	r.set.usual = valueOr(cfg.Settings, Settings{}).Kind.stored()
	r.played = &played{driver: dr, devices: r.devices, notices: r.notices, set: r.set}
	r.session = &session{
		driver: dr, notices: r.notices, set: r.set, played: r.played, joinableUntil: -clock.Never, length: cfg.session(),
		chosen: cfg.Chosen || cfg.SessionMinutes != DefaultOptions().SessionMinutes,
		visit:  device.Visit{Room: cfg.ID, Run: dr.leaderBoot, Number: cfg.Memo.Visits},
	}
	if cfg.Lobby {
		r.session.visit.Room = ""
	}
	r.gate = &gate{driver: dr, devices: r.devices, notices: r.notices, audience: r.audience, set: r.set, played: r.played, session: r.session}
	r.outcomes = &outcomes{driver: dr, devices: r.devices, notices: r.notices, audience: r.audience, set: r.set, played: r.played}
	r.memory = &memory{driver: dr, notices: r.notices, session: r.session}
	r.timer = time.AfterFunc(time.Hour, r.tick)
	if cfg.Journal != nil {
		r.journal = cfg.Journal(r.devices.nameOf)
	}
	r.memory.recall(cfg.Memo)
	r.tick()
	return r
}

// ID names the room in the API.
func (r *Room) ID() string { return r.cfg.ID }

// enter takes the lock for one input; leave must follow.
func (r *Room) enter() {
	r.mu.Lock()
	r.now = r.cfg.Now()
}

func (r *Room) leave() {
	defer r.mu.Unlock()
	if r.closed == nil {
		r.settle()
	}
}

// command runs something that a therapist asked for, on a room that is up to date.
func (r *Room) command(do func() error) error {
	r.enter()
	defer r.leave()
	if r.closed != nil {
		return r.closed.Under(problem.NotFound)
	}
	r.settle()
	r.changed = true
	return do()
}

func (r *Room) tick() {
	r.enter()
	defer r.leave()
	r.timerAt = clock.Never
}

// settle does all that is due, tells the consoles, and sets the timer.
func (r *Room) settle() {
	r.unsettled = true
	for round := 0; r.unsettled && round < maxRounds; round++ {
		r.unsettled, r.wake = false, clock.Never
		if r.passed(r.leaderWake) {
			r.lead(func(w *peer.Work) { r.leader.Tick(r.now, w) })
		}
		r.played.chooseReactor()
		for _, d := range r.devices.all {
			r.advance(d)
		}
		r.set.watchConsoles()
		r.played.watch()
		r.set.vary(r.gate)
		r.session.watch()
		r.devices.restorePlaces()
		if d := r.devices.overdue(); d != nil {
			r.discard(d, nil)
		}
		r.arrange()
		r.tests.advance()
	}
	if r.unsettled {
		r.wake = r.now.Add(time.Millisecond)
	}
	r.tellConsoles()
	if r.wake < r.timerAt { // a timer that is early costs less than moving it for every message
		r.timerAt = r.wake
		r.timer.Reset(max(r.wake.Sub(r.now), r.cfg.Step/8)) // or it would spin until a coarse clock moves
	}
}

// advance does all that is due for a device, and passes on its word.
func (r *Room) advance(d *entry) {
	d.reviewLight(r.session.visit)
	place := device.Place{
		Zones: d.zones, Purpose: d.purpose, Office: d.office != "", Settings: r.set.settings(), Holdover: r.options.Holdover(),
		Running: r.running(), Over: r.session.over && !r.session.lenient, Scene: r.played.sceneFor(d), Visit: r.session.visit,
		Question: r.session.questionFor(d), AskName: r.cfg.Lobby, LightAgreed: d.lightAgreed(), Grid: r.grid(),
	}
	if d.admitted {
		place.Leader = r.leaderBoot
	}
	work := d.Advance(r.now, place)
	r.passed(work.Wake)
	if work.Silent {
		r.silent(d.run)
		r.silent(work.Alias)
	}
	if work.Down {
		r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, d.run, w) })
	}
	if work.Frame != nil {
		r.lead(func(w *peer.Work) { r.leader.Receive(r.now, r.now, work.Frame, w) })
	}
	for i := range work.Events {
		r.observe(&work.Events[i])
	}
}

// tellConsoles wakes them if there is something new to show.
func (r *Room) tellConsoles() {
	for _, d := range r.devices.all {
		d.review()
	}
	r.audience.watchSilence()
	if r.changed {
		r.changed = false
		r.audience.postStops(r)
		r.memory.remember()
		r.audience.wake()
	}
}

// carryOut does the leader's work.
func (r *Room) carryOut(w *peer.Work) {
	if w.Save {
		r.save(r.leader.Note())
	}
	for i := range w.Packets {
		p := &w.Packets[i]
		if d := r.devices.withBoot(p.To); d == nil || !d.Hear(r.now, p.Frame()) {
			r.links.Send(p.To, p.Frame())
		}
	}
	for i := range w.Events {
		r.observe(&w.Events[i])
	}
}

func (r *Room) save(note ledger.Note) {
	revision := note.Revision
	r.cfg.Save(note, func() {
		r.enter()
		defer r.leave()
		if r.closed == nil {
			r.lead(func(w *peer.Work) { r.leader.Saved(r.now, revision, w) })
		}
	})
}

// Options returns the room's options.
func (r *Room) Options() Options {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.options
}

// Configure changes the room's options, all or none.
func (r *Room) Configure(change OptionsChange) error {
	return r.command(func() error {
		was, wasChosen, options := r.options, r.session.chosen, change.Apply(r.options)
		if err := options.Validate(); err != nil {
			return err
		}
		if options.HoldoverSeconds != was.HoldoverSeconds {
			if err := r.gate.refuseUnlessSilent(); err != nil {
				return err
			}
			r.lead(func(w *peer.Work) { _ = r.leader.SetHoldover(r.now, options.Holdover(), w) }) // no set is playing
		}
		r.options, r.session.chosen = options, r.session.chosen || change.SessionMinutes != nil
		if options.SessionMinutes != was.SessionMinutes || !wasChosen && r.session.chosen {
			if !change.KeepExtension {
				r.session.extended = 0
			}
			return r.session.setLength(min(options.session()+r.session.extended, MaxSession))
		}
		return nil
	})
}

// Interrupt stops any set because its therapist is about to lose hold of it.
func (r *Room) Interrupt() {
	r.enter()
	defer r.leave()
	r.set.stop(wire.ShutDown, nil)
}

// Unsilenced says what may still be playing. It is nil if every device is known to be off.
func (r *Room) Unsilenced() *problem.Problem {
	r.enter()
	defer r.leave()
	return r.gate.refuseUnlessSilent()
}

// CheckSleep has the room look whether the server has slept.
func (r *Room) CheckSleep() {
	_ = r.command(func() error {
		r.checkSleep()
		return nil
	})
}

// checkSleep begins a new term after a sleep. The clock stood still
// meanwhile, so all that anyone knew of shared time is void.
func (r *Room) checkSleep() {
	if !r.cfg.Slept() {
		return
	}
	r.set.stop(wire.Slept, nil)
	r.session.end(wire.Slept)
	r.leaderBoot = r.newBoot()
	r.session.visit.Run = r.leaderBoot
	r.lead(func(w *peer.Work) { r.leader.Woke(r.now, r.leaderBoot, w) })
	for _, d := range r.devices.all {
		d.assigned = assignment{}
		d.Restart(r.now)
		if d.admitted {
			_ = d.enrol() // there is as much room as before
		}
	}
}

// Close stops any set, ends the session and sends everyone away.
func (r *Room) Close(why *problem.Problem) {
	_ = r.command(func() error {
		r.set.stop(wire.ShutDown, nil)
		r.session.end(wire.ShutDown)
		for _, d := range r.devices.all {
			if d.office != "" {
				d.Dismiss(why.Under(problem.Restarting)) // it is to come back, to whichever room has it then
			}
			d.Dismiss(why)
		}
		// What has just been settled is still in the ledger for its dead time, which a restart outlasts.
		r.lead(func(w *peer.Work) { r.leader.Tick(r.now.Add(plan.DeadTime+r.cfg.Step), w) })
		r.memory.remember()
		r.closed, r.devices.all = why, nil
		r.timer.Stop()
		r.audience.dismiss(r)
		return nil
	})
}

// Idle reports whether the room holds nothing that would be missed if it were closed and made anew.
func (r *Room) Idle() bool {
	r.enter()
	defer r.leave()
	return len(r.devices.all)+len(r.links)+len(r.audience.consoles) == 0 && !r.session.open() && r.gate.refuseUnlessSilent() == nil && !r.notices.holding()
}

// Closed returns why the room was closed, or nil.
func (r *Room) Closed() *problem.Problem {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}
