package standin_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
	"antiphase/internal/testkit/judge"
)

const (
	ms       = time.Millisecond
	holdover = peer.RoomHoldover
)

var left, right, both = plan.Only(plan.Left), plan.Only(plan.Right), plan.AllZones(2)

// rig is a real leader, stand-ins and their pages, in simulated time. The leader's clock is true time.
//
// Whatever a script does, the rig checks what the safety argument needs of a stand-in: each cue keeps
// to its window and its lease, and the leader is told nothing that the page has not acknowledged.
type rig struct {
	*testing.T
	now      clock.Local
	random   *rand.Rand
	holdover time.Duration
	scene    scene.Scene
	over     bool
	visit    device.Visit
	grid     device.Grid
	tabs     []*tab

	leader  *peer.Leader
	boot    wire.Boot
	work    *peer.Work
	events  []peer.Event // the leader's and the stand-ins'
	changed bool         // the leader has run, so another round is needed
	wake    clock.Local
}

func play(t *testing.T, script func(*rig)) { playWith(t, 1, script) }

// playWith runs a script, and then checks that no two zones came within the dead time.
func playWith(t *testing.T, seed uint64, script func(*rig)) {
	t.Helper()
	r := &rig{T: t, now: clock.Local(time.Hour), random: rand.New(rand.NewPCG(seed, 0)), holdover: holdover, boot: 1, work: peer.NewWork()}
	settings := plan.Default()
	settings.Ending = plan.Ending{}
	r.leader = peer.NewLeader(peer.LeaderConfig{Boot: r.boot, Settings: settings, Holdover: r.holdover, Room: true})
	script(r)
	var all []judge.Turn
	for _, p := range r.tabs {
		for _, pulse := range p.pulses() {
			all = append(all, judge.Turn{Zone: pulse.zone, Pulse: judge.Pulse{On: time.Unix(0, int64(pulse.on)), Off: time.Unix(0, int64(pulse.off))}})
		}
	}
	for _, gap := range judge.CloserThan(plan.DeadTime, judge.Merge(all)) {
		t.Errorf("zones overlap: %v", gap)
	}
}

func equal[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func between[T ~int | ~int64 | ~float64](tb testing.TB, what string, got, least, most T) {
	tb.Helper()
	if got < least || got > most {
		tb.Errorf("%s: got %v, want from %v to %v", what, got, least, most)
	}
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

// lead gives the leader one input and carries out its work.
func (r *rig) lead(input func(*peer.Work)) {
	r.work.Clear()
	input(r.work)
	r.changed, r.events = true, append(r.events, r.work.Events...)
	for i := range r.work.Packets {
		for _, p := range r.tabs {
			if packet := &r.work.Packets[i]; packet.To == p.boot {
				p.Hear(r.now, packet.Frame())
			}
		}
	}
}

// settle does all that is due now.
func (r *rig) settle() {
	r.changed = true
	for round := 0; r.changed; round++ {
		if round == 32 {
			r.Fatal("the leader and the stand-ins do not come to rest")
		}
		r.changed, r.wake = false, clock.Never
		if r.now >= r.work.Wake {
			r.lead(func(w *peer.Work) { r.leader.Tick(r.now, w) })
		}
		for _, p := range r.tabs {
			r.advance(p)
		}
	}
	r.wake = min(r.wake, r.work.Wake)
}

func (r *rig) advance(p *tab) {
	settings, _ := r.leader.Settings()
	place := device.Place{Zones: p.zones, Settings: settings, Holdover: r.holdover, Running: r.progress().Running, Over: r.over, Scene: r.scene, Visit: r.visit, Grid: r.grid}
	if p.admitted {
		place.Leader = r.boot
	}
	work := p.Advance(r.now, place)
	r.wake, r.events = min(r.wake, work.Wake), append(r.events, work.Events...)
	if work.Silent {
		if p.silences++; p.mayPlay() {
			r.Fatal("the page is called silent while it holds cues")
		}
		r.lead(func(w *peer.Work) { r.leader.Silent(r.now, p.boot, w) })
	}
	if work.Down {
		p.downs++
		r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, p.boot, w) })
	}
	if work.Frame != nil {
		if p.frames++; p.acked != p.newest().Seq {
			r.Fatalf("the stand-in spoke for a page that has acknowledged list %d, and not the newest, %d", p.acked, p.newest().Seq)
		}
		r.lead(func(w *peer.Work) { r.leader.Receive(r.now, r.now, work.Frame, w) })
	}
}

// wait lets time pass.
func (r *rig) wait(d time.Duration) { r.waitFor(d, func() bool { return false }) }

// until lets time pass up to the first instant at which something holds.
func (r *rig) until(what string, within time.Duration, holds func() bool) {
	r.Helper()
	if !r.waitFor(within, holds) {
		r.Fatalf("waited %v for %s", within, what)
	}
}

func (r *rig) waitFor(d time.Duration, holds func() bool) bool {
	end := r.now.Add(d)
	for steps := 0; ; steps++ {
		if steps > 1000+int(d/ms) {
			r.Fatal("the stand-in is never idle")
		}
		r.settle()
		if holds() {
			return true
		}
		next := r.wake
		var first *lane
		for _, p := range r.tabs {
			for _, l := range []*lane{&p.down, &p.up} {
				if len(l.queue) > 0 && !l.jammed && l.queue[0].due <= next {
					first, next = l, l.queue[0].due
				}
			}
		}
		if next > end {
			r.now = end
			return false
		}
		if r.now = max(r.now, next); first != nil {
			arrive := first.queue[0].arrive
			first.queue = first.queue[1:]
			arrive()
		}
	}
}

func (r *rig) progress() peer.Progress { return r.leader.Progress(r.now) }

func (r *rig) playing() bool { return r.progress().Playing }

// silent reports whether the leader takes everything that should be silent to be so.
func (r *rig) silent() bool { return r.leader.SilentBy(r.now) <= r.now }

func (r *rig) count(kind peer.EventKind) (n int) {
	for _, e := range r.events {
		if e.Kind == kind {
			n++
		}
	}
	return n
}

func (r *rig) command(c wire.Command) (err error) {
	r.lead(func(w *peer.Work) { err = r.leader.Command(r.now, c, w) })
	r.settle()
	return err
}

func (r *rig) askToStart() error { return r.command(wire.Command{Verb: wire.Start}) }

// start returns when the set is committed and its first lists have arrived, before its first pulse.
func (r *rig) start() {
	r.Helper()
	r.must(r.askToStart())
	r.until("the set to start", 5*time.Second, r.playing)
	r.wait(50 * ms)
}

func (r *rig) change(fields plan.Field, to plan.Settings) {
	r.Helper()
	r.must(r.command(wire.Command{Change: plan.Change{Fields: fields, To: to}}))
}

func (r *rig) stop() {
	r.lead(func(w *peer.Work) { r.leader.Stop(r.now, wire.Stopped, w) })
	r.settle()
}

func (r *rig) setHoldover(d time.Duration) {
	r.holdover = d
	r.lead(func(w *peer.Work) { r.must(r.leader.SetHoldover(r.now, d, w)) })
}
