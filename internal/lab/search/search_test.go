package search

import (
	"flag"
	"fmt"
	"slices"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/sim"
)

var depth = flag.Int("depth", 2, "how many faults one run may have; one fewer with a screen or a move")

const (
	ms       = time.Millisecond
	lateBy   = 400 * ms // longer than a turn, and than the first two tries at a change
	maxSteps = 3000     // several times what a run needs
)

// fault is what becomes of a message, or of a device at the moment when that is sent.
type fault uint8

const (
	none    fault = iota
	dropped       // it, and every repeat of it
	late          // likewise
	cut           // it, and all that follows on that link either way
	restart       // restart+i restarts device i; a run has one at most
)

// word is a message apart from its times. Messages carry state, so repeats say the same word.
type word struct {
	from, to             wire.Boot
	link                 int
	kind                 wire.Kind
	revision, seen, left uint32
	confirmed            uint32
	ask                  bool
}

// choice is a fault at the nth new word of a run.
type choice struct {
	nth   int
	fault fault
}

// explorer replays one world from the moment before its start.
type explorer struct {
	*sim.World
	story
	runFor       time.Duration
	rewind       func()
	onlyOverlaps bool // count as failures

	runs, states, longest int
	failure               string

	choices []choice
	words   map[word]fault
	isCut   [4]bool
	silent  time.Duration // when all must be silent, or 0
}

// story is what a run has beside a room and a unit for each side.
type story struct {
	screen bool // a third device plays both sides
	move   bool // after the stop the units go to another room, with a ledger of its own
	rashly bool // they go without being known to be silent
}

func newExplorer(t *testing.T, s story, sabotage peer.Sabotage) *explorer {
	// A lopsided link and opposite drifts put the truth near the edges of the bounds.
	devices := sim.Room(2, linkmodel.Crystal{Offset: time.Hour, DriftPPM: 148}, linkmodel.Crystal{Offset: -time.Minute, DriftPPM: -148})
	if s.screen {
		devices = append(devices, sim.DeviceConfig{Alone: true, Battery: 80, Crystal: linkmodel.Crystal{Offset: time.Minute, DriftPPM: 70}})
	}
	holdover, stopAt, runFor := 2*time.Second, 1500*ms, 4200*ms
	if s.move { // a lease must outlast the meeting with another room, and the run must outlast both
		holdover, stopAt, runFor = 4*time.Second, 700*ms, 7600*ms
	}
	e := &explorer{story: s, runFor: runFor, words: map[word]fault{}, World: sim.New(sim.Config{
		Link: linkmodel.Model{Floor: [2]time.Duration{12 * ms, 4 * ms}}, Holdover: holdover, Sabotage: sabotage,
		Devices: devices,
	})}
	if e.Run(20 * time.Second); !e.Ready() {
		t.Fatal("not ready")
	}
	e.Tamper = e.tamper
	e.After(0, func() { e.command(wire.Start, 500*ms) })
	if !s.move {
		e.After(700*ms, func() { e.command(wire.Set, 770*ms) })
	}
	e.After(stopAt, e.stop)
	for at := stopAt + 400*ms; at < runFor-time.Second; at += 400 * ms {
		e.After(at, e.carryOn)
	}
	e.rewind = snapshot(e.World)
	return e
}

func (e *explorer) command(verb wire.Verb, period time.Duration) {
	_ = e.Devices[0].Command(wire.Command{Verb: verb, Change: plan.Change{ // a refusal is one more outcome
		Fields: plan.FieldPeriod | plan.FieldDuty, To: plan.Settings{Period: period, Duty: plan.MaxDuty},
	}})
}

func (e *explorer) stop() {
	room := e.Devices[0]
	room.Stop()
	room.Do(func(now clock.Local, _ *peer.Work) { e.silent = e.Now() + room.Leader.SilentBy(now).Sub(now) + 1 })
}

// carryOn is a therapist who drops a unit that seems lost, gives both sides to the other, and starts again.
func (e *explorer) carryOn() {
	room := e.Devices[0]
	if room.Leader.Progress(room.Now()).Running {
		return
	}
	if e.move && len(e.Orphans) == 0 {
		if now := room.Now(); e.rashly || room.Leader.SilentBy(now) <= now {
			e.Spare(room, false)
		}
		return
	}
	for _, unit := range e.Devices[1:] {
		room.Do(func(now clock.Local, w *peer.Work) {
			if _, overdue := room.Leader.Lease(now, unit.Boot()); overdue {
				room.Leader.Drop(now, unit.Boot(), w)
			} else {
				_ = room.Leader.Assign(now, unit.Boot(), plan.AllZones(2), true, w) // it may be unknown since a restart
			}
		})
	}
	e.checkSilence()
	if e.command(wire.Start, 610*ms); room.Leader.Progress(room.Now()).Running {
		e.silent = 0
	}
}

func (e *explorer) checkSilence() {
	for _, p := range e.Judge.Pulses {
		if !e.onlyOverlaps && e.silent != 0 && min(p.Off, e.Now()) > e.silent {
			e.fail(fmt.Sprintf("%v was on after the room said that all was silent", p.Device))
		}
	}
}

func (e *explorer) fail(what string) {
	if e.failure == "" {
		e.failure = fmt.Sprintf("%s, with the faults %v", what, e.choices)
	}
}

func (e *explorer) tamper(f *sim.Flight) {
	m, link := f.Message(), max(f.From.Index, f.To.Index)
	if f.Lost = e.isCut[link]; f.Lost || m.Kind > wire.KindStatus { // reports change nothing
		return
	}
	w := word{
		from: m.From, to: m.To, link: link, kind: m.Kind, revision: m.Beacon.Revision + m.Status.Revision,
		seen: m.Status.Seen, left: m.Status.Left, confirmed: m.Status.Confirmed, ask: m.Hello.Ask,
	}
	fate, known := e.words[w]
	if !known {
		for _, c := range e.choices {
			switch {
			case c.nth != len(e.words):
			case c.fault >= restart:
				e.After(0, func() { e.Devices[c.fault-restart].Reboot(50 * ms) })
			default:
				fate = c.fault
			}
		}
		e.words[w] = fate
	}
	e.isCut[link] = fate == cut
	if f.Lost = fate == dropped || fate == cut; fate == late {
		f.Delay += lateBy
	}
}

// explore plays the run with these faults, and then each that has one more, later on.
func (e *explorer) explore(choices []choice, depth int) {
	e.rewind()
	clear(e.words)
	e.choices, e.isCut, e.silent = choices, [4]bool{}, 0
	from := -1
	if len(choices) > 0 {
		from = choices[len(choices)-1].nth
	}
	steps := 0
	for end := e.Now() + e.runFor; e.Step(end); steps++ {
		if len(e.words) > from { // before that it repeats an earlier run
			e.states++
		}
	}
	e.runs, e.longest = e.runs+1, max(e.longest, steps)
	if steps > maxSteps {
		e.fail(fmt.Sprintf("a storm of %d steps", steps))
	}
	for _, clash := range e.Judge.Clashes {
		if clash.Overlaps() || !e.onlyOverlaps {
			e.fail(clash.String())
		}
	}
	e.checkSilence()

	last, words := restart+fault(len(e.Devices)-1), len(e.words)
	if slices.ContainsFunc(choices, func(c choice) bool { return c.fault >= restart }) {
		last = cut
	}
	for nth := from + 1; nth < words && depth > 0; nth++ {
		for f := dropped; f <= last && e.failure == ""; f++ {
			e.explore(append(slices.Clip(choices), choice{nth, f}), depth-1)
		}
	}
}

func TestNoFewFaultsMakeZonesOverlapOrOutlastAStop(t *testing.T) {
	for name, s := range map[string]story{"two hands": {}, "a screen and two hands": {screen: true}, "a move": {move: true}} {
		t.Run(name, func(t *testing.T) { search(t, s) })
	}
}

func search(t *testing.T, s story) {
	t.Parallel()
	e := newExplorer(t, s, peer.Sabotage{})
	if e.explore(nil, 0); len(e.Judge.Pulses) < 12 || s.move != (len(e.Orphans) == 1) {
		t.Fatalf("the run with no fault has %d pulses and %d moves", len(e.Judge.Pulses), len(e.Orphans))
	}
	words, states := len(e.words), e.states
	if e.explore(nil, 0); e.states != 2*states {
		t.Fatal("a run does not repeat itself")
	}
	e.runs, e.states = 0, 0
	deep := *depth
	if s != (story{}) { // with their many more messages, the same depth takes minutes
		deep--
	}
	if testing.Short() {
		deep = 1
	}
	if e.explore(nil, deep); e.failure != "" {
		t.Error(e.failure)
	}
	t.Logf("up to %d faults among %d messages: %d runs of up to %d steps, %d states", deep, words, e.runs, e.longest, e.states)
}

func TestTheSearchFindsAnOverlapWithoutEachSafeguard(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs two faults, which takes many minutes under the race detector")
	}
	t.Parallel()
	for name, e := range map[string]*explorer{
		"confirm step off":                 newExplorer(t, story{}, peer.Sabotage{NoConfirm: true}),
		"ledger off":                       newExplorer(t, story{}, peer.Sabotage{NoLedger: true}),
		"ledger not stored":                newExplorer(t, story{}, peer.Sabotage{NoStore: true}),
		"a move that waits for no silence": newExplorer(t, story{move: true, rashly: true}, peer.Sabotage{}),
	} {
		e.onlyOverlaps = true
		if e.explore(nil, 2); e.failure == "" {
			t.Errorf("%s: no overlap in %d runs", name, e.runs)
		}
		t.Logf("%s: %s", name, e.failure)
	}
}
