// Package release_test has the binaries of earlier releases play with today's, and judges their real pulses.
package release_test

import (
	"fmt"
	"net"
	"slices"
	"testing"
	"time"

	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
	"antiphase/internal/testkit/testunit"
)

// At 1 Hz this duty leaves the machine's own stalls a quarter of a second between two zones.
const duty = 50

// eitherWay runs a test with each release in the lead, and with today's program in the lead.
func eitherWay(t *testing.T, test func(t *testing.T, leads, follows string)) {
	t.Parallel()
	first, second, today := testkit.FirstRelease(t), testkit.SecondRelease(t), testkit.Binary(t)
	for name, binaries := range map[string][2]string{
		"0.1.0 leads": {first, today}, "0.1.0 follows": {today, first}, "0.2.0 leads": {second, today}, "0.2.0 follows": {today, second},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, binaries[0], binaries[1])
		})
	}
}

func startUnit(t *testing.T, binary, zone, key string, flags ...string) *testunit.Unit {
	return testunit.Start(t, append([]string{binary, "unit", "--zone", zone, "--key", key, "--listen", "127.0.0.1:0"}, flags...)...)
}

func TestAPairOfBothVersionsPlays(t *testing.T) {
	eitherWay(t, func(t *testing.T, leads, follows string) {
		key := testunit.NewKey(t)
		left := startUnit(t, leads, "left", key, "--battery", "90")
		right := startUnit(t, follows, "right", key, "--battery", "60", "--peer", left.Await("listening")["address"].(string))
		if l, r := left.Await("ready")["role"], right.Await("ready")["role"]; l != "leader" || r != "follower" {
			t.Fatalf("the fuller unit is the %v and the other the %v", l, r)
		}
		play(t, rig{
			left: left, right: right,
			start: func(passes int) {
				left.Until("a set to be possible", func() bool { return left.Status()["ready"] == true })
				right.Say(fmt.Sprintf("start hz=1 duty=%d passes=%d", duty, passes))
			},
			slowDown: func() { right.Say("set hz=0.5") },
		})
	})
}

// The room has a unit of each version, so its follower of the other version plays beside one of its own.
func TestARoomPlaysWithUnitsOfBothVersions(t *testing.T) {
	eitherWay(t, func(t *testing.T, leads, follows string) {
		free, err := net.ListenPacket("udp", "127.0.0.1:0")
		testkit.Check(t, err)
		free.Close()
		key, address := testunit.NewKey(t), free.LocalAddr().String()
		r := testroom.Serve(t, leads, "--units", address, "--key", key).Room()
		left := startUnit(t, leads, "left", key, "--peer", address)
		r.Admit("left")
		right := startUnit(t, follows, "right", key, "--peer", address)
		r.Admit("right")
		play(t, rig{
			left: left, right: right,
			start:    func(passes int) { r.Start(testroom.Fields{"hz": 1, "duty": duty, "passes": passes}) },
			slowDown: func() { r.Do("PATCH", "/settings", testroom.Fields{"hz": 0.5}) },
			stops:    []func(){func() { r.Do("POST", "/stop", nil) }},
		})
		r.Await("the room to know that all are silent", func(s testroom.State) bool { return s.Phase == room.Idle })
	})
}

// rig is two units and whatever controls them.
type rig struct {
	left, right *testunit.Unit
	start       func(passes int)
	slowDown    func()   // to 0.5 Hz
	stops       []func() // beside those typed into the units
}

func (r rig) units() []*testunit.Unit { return []*testunit.Unit{r.left, r.right} }

func (r rig) turns() []judge.Turn {
	return judge.Merge(r.left.Lines.Turns("left"), r.right.Lines.Turns("right"))
}

// awaitPulses waits until each unit has begun a new pulse that is longer than that.
func (r rig) awaitPulses(longer time.Duration) {
	for _, u := range r.units() {
		before := len(u.Lines.Pulses())
		u.Until(fmt.Sprint("a pulse of over ", longer), func() bool {
			return slices.ContainsFunc(u.Lines.Pulses()[before:], func(p testunit.Pulse) bool { return p.Announced > longer })
		})
	}
}

// awaitEnd returns how many pulses the units say that they skipped.
func (r rig) awaitEnd(t *testing.T, reason string) (skipped int) {
	t.Helper()
	for _, u := range r.units() {
		ended := u.Await("ended")
		if ended["reason"] != reason {
			t.Fatalf("the set ended as %v, not %s:\n%s", ended["reason"], reason, u.Log())
		}
		u.Until("the output to go off", func() bool { return !u.Lines.On() })
		skipped += int(ended["skipped"].(float64))
	}
	return skipped
}

// play goes through a whole set, and then through a change and a stop from each side.
func play(t *testing.T, r rig) {
	const passes = 4
	r.start(passes)
	skipped, turns := r.awaitEnd(t, "passes"), r.turns()
	if len(turns)+skipped != 2*passes || skipped > 1 { // a stalled machine may cost one
		t.Fatalf("%d pulses were skipped, and these played: %v", skipped, turns)
	}
	misses := judge.PhaseErrors(turns, 500*time.Millisecond)
	if len(misses) < passes || judge.Quantile(misses, 0.5) > 50*time.Millisecond || skipped == 0 && turns[0].Zone != "left" {
		t.Errorf("the sides did not take turns half a second apart, from the left: %v", turns)
	}

	for i, stop := range append(r.stops, func() { r.left.Say("stop") }, func() { r.right.Say("stop") }) {
		r.start(100)
		r.awaitPulses(0)
		if i == 0 {
			r.slowDown()
			r.awaitPulses(300 * time.Millisecond)
		}
		stop()
		r.awaitEnd(t, "stop")
		ended := time.Now()
		time.Sleep(1500 * time.Millisecond) // long enough for either side's next pulse
		if turns := r.turns(); turns[len(turns)-1].On.After(ended.Add(250 * time.Millisecond)) {
			t.Errorf("a pulse followed the stop: %v", turns[len(turns)-1])
		}
	}
	for _, overlap := range judge.Overlaps(r.turns()) {
		t.Errorf("overlap: %v", overlap)
	}
}
