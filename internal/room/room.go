// Package room is a leader, its devices and its sets.
//
// A room runs the same peer.Leader as a unit does. Native units follow it
// directly. Each page has a stand-in, from package standin, that follows for it.
// Who may still be playing is for the leader's ledger to know, not the room.
//
// A room has no goroutine. Each method takes the lock, gives one input to the
// state machines, and lets them settle; one timer does the same when something
// falls due. Nothing under the lock waits for a disk or a device.
package room

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/link"
	"antiphase/internal/room/scene"
	"antiphase/internal/room/standin"
)

// maxRounds limits one settling. A start, the longest, needs about four.
const maxRounds = 32

// works are shared between rooms, since each is large and in use only under a lock.
var works = sync.Pool{New: func() any { return peer.NewWork() }}

// Config describes a room.
type Config struct {
	ID   string
	Kept // valid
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
	// Board is the therapist's. With none the room has one of its own.
	Board *Board
	// TunnelDown, if set, reports whether the way by which remote pages come is broken. It must not block.
	TunnelDown func() bool
}

// Room is safe for concurrent use.
type Room struct {
	cfg Config

	mu      sync.Mutex
	now     clock.Local // read once for each input
	random  *rand.Rand
	options Options
	chosen  bool         // the session's length
	scene   *scene.Scene // nil until one is set; never changed in place
	closed  *Refusal

	leader     *peer.Leader
	boot       wire.Boot
	leaderWake clock.Local

	devices  []*device // in order of admission, or of arrival while waiting
	numbered int       // devices so far
	released []string  // the keys of pages that were out of reach when their session ended
	conns    map[link.Conn]*connection
	tests    tests

	set           set
	played        played
	varying       varying
	session       session
	past          *PastSession // nil until one has ended
	visit         standin.Visit
	memo          Memo // as last stored
	journal       Journal
	joinableUntil clock.Local // a rating belongs to the last session until then
	audience      audience

	stirred bool // the leader has run, so another round is needed
	wake    clock.Local
	timerAt clock.Local
	timer   *time.Timer
}

// New returns a room with no devices.
func New(cfg Config) *Room {
	r := &Room{cfg: cfg, now: cfg.Now(), options: cfg.Options, conns: map[link.Conn]*connection{}, timerAt: clock.Never}
	r.random = rand.New(rand.NewPCG(cfg.Seed, 0))
	r.set.stoppedAt, r.set.endedAt, r.set.restUntil, r.joinableUntil = -clock.Never, -clock.Never, -clock.Never, -clock.Never
	r.cfg.Board = cmp.Or(cfg.Board, &Board{})
	r.scene, r.chosen = cfg.Scene, cfg.Chosen || cfg.SessionMinutes != DefaultOptions().SessionMinutes
	settings, _ := cfg.settings()
	r.boot, r.leaderWake = r.newBoot(), r.now
	r.leader = peer.NewLeader(peer.LeaderConfig{
		Boot: r.boot, Settings: settings, Holdover: r.options.Holdover(), Name: wire.NameOf("room"),
		Room: true, Recalled: &cfg.Recalled, Born: r.now, Step: cfg.Step,
	})
	r.timer = time.AfterFunc(time.Hour, r.tick)
	r.visit = standin.Visit{Room: cfg.ID, Run: r.boot, Number: cfg.Memo.Visits}
	if r.journal = (unwritten{}); cfg.Journal != nil {
		r.journal = cfg.Journal(r.nameOf)
	}
	r.recall(cfg.Memo)
	r.tick()
	return r
}

func (r *Room) newBoot() wire.Boot { return wire.Boot(max(r.random.Uint32(), 1)) }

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
		return Refuse(NotFound, "%v", r.closed)
	}
	r.settle()
	r.audience.stale = true
	return do()
}

func (r *Room) tick() {
	r.enter()
	defer r.leave()
	r.timerAt = clock.Never
}

// settle does all that is due, tells the consoles, and sets the timer.
func (r *Room) settle() {
	r.stirred = true
	for round := 0; r.stirred && round < maxRounds; round++ {
		r.stirred, r.wake = false, clock.Never
		if r.passed(r.leaderWake) {
			r.lead(func(w *peer.Work) { r.leader.Tick(r.now, w) })
		}
		for _, d := range r.devices {
			if d.page != nil {
				r.advance(d)
			}
		}
		r.watchConsoles()
		r.watchPlayed()
		r.vary()
		r.watchSession()
		r.reunite()
		r.forgetLost()
		r.arrange()
		r.advanceTests()
	}
	if r.stirred {
		r.wake = r.now.Add(time.Millisecond)
	}
	r.publish()
	if r.wake < r.timerAt { // a timer that is early costs less than moving it for every message
		r.timerAt = r.wake
		r.timer.Reset(max(r.wake.Sub(r.now), r.cfg.Step/8)) // or it would spin until a coarse clock moves
	}
}

// passed reports whether t has come, and otherwise asks to be woken then.
func (r *Room) passed(t clock.Local) bool {
	if r.now < t {
		r.wake = min(r.wake, t)
	}
	return r.now >= t
}

// lead gives the leader one input and carries out its work.
func (r *Room) lead(input func(*peer.Work)) {
	w := works.Get().(*peer.Work)
	defer works.Put(w)
	w.Clear()
	w.Wake = r.leaderWake
	input(w)
	r.leaderWake, r.stirred = w.Wake, true
	if w.Save {
		r.save(r.leader.Note())
	}
	for i := range w.Packets {
		r.deliver(&w.Packets[i])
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

func (r *Room) deliver(p *peer.Packet) {
	if d := r.withBoot(p.To); d != nil && d.page != nil {
		d.page.Hear(r.now, p.Frame())
		return
	}
	for conn, c := range r.conns {
		if c.boot == p.To {
			conn.Send(p.Frame())
		}
	}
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
		was, wasChosen, options := r.options, r.chosen, change.Apply(r.options)
		if err := options.Validate(); err != nil {
			return err
		}
		if options.HoldoverSeconds != was.HoldoverSeconds {
			if err := r.refuseUnlessSilent(); err != nil {
				return err
			}
			r.lead(func(w *peer.Work) { _ = r.leader.SetHoldover(r.now, options.Holdover(), w) }) // no set is playing
		}
		r.options, r.chosen = options, r.chosen || change.SessionMinutes != nil
		if options.SessionMinutes != was.SessionMinutes || !wasChosen && r.chosen {
			if !change.KeepExtension {
				r.session.extended = 0
			}
			return r.setSessionLength(min(options.session()+r.session.extended, plan.MaxSession))
		}
		return nil
	})
}

// Interrupt stops any set because its therapist is about to lose hold of it.
func (r *Room) Interrupt() {
	r.enter()
	defer r.leave()
	r.stop(wire.ShutDown, nil)
}

// Unsilenced says what may still be playing. It is nil if every device is known to be off.
func (r *Room) Unsilenced() *Refusal {
	r.enter()
	defer r.leave()
	return r.refuseUnlessSilent()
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
	r.stop(wire.Slept, nil)
	r.endSession(wire.Slept)
	r.boot = r.newBoot()
	r.visit.Run = r.boot
	r.lead(func(w *peer.Work) { r.leader.Woke(r.now, r.boot, w) })
	for _, d := range r.devices {
		d.assigned = assignment{}
		if d.page != nil {
			d.page.Restart(r.now)
		}
		if d.page != nil && d.admitted {
			_ = r.seat(d) // there is as much room as before
		}
	}
}

// Close stops any set, ends the session and sends everyone away.
func (r *Room) Close(why *Refusal) {
	_ = r.command(func() error {
		r.stop(wire.ShutDown, nil)
		r.endSession(wire.ShutDown)
		for _, d := range r.devices {
			if d.page != nil {
				d.page.dismiss(why)
			}
		}
		// What has just been settled is still in the ledger for its dead time, which a restart outlasts.
		r.lead(func(w *peer.Work) { r.leader.Tick(r.now.Add(plan.DeadTime+r.cfg.Step), w) })
		r.remember()
		r.closed, r.devices = why, nil
		r.timer.Stop()
		r.dismissConsoles()
		return nil
	})
}

// Idle reports whether the room holds nothing that would be missed if it were closed and made anew.
func (r *Room) Idle() bool {
	r.enter()
	defer r.leave()
	a := &r.audience
	return len(r.devices)+len(r.conns)+len(a.consoles) == 0 && !r.inSession() && r.refuseUnlessSilent() == nil &&
		!slices.ContainsFunc(a.notices, func(n Notice) bool { return n.Holds })
}

// Closed returns why the room was closed, or nil.
func (r *Room) Closed() *Refusal {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.closed
}
