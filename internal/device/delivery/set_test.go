package delivery_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/device/delivery"
)

const (
	ms    = time.Millisecond
	setID = 7
)

var left, right, both = plan.Only(plan.Left), plan.Only(plan.Right), plan.AllZones(2)

// at returns the instant that long after the first pulse begins.
func at(d time.Duration) clock.Shared { return clock.Shared(time.Hour + d) }

var frame = plan.Frame{SetBegan: at(0), SessionBegan: at(0)}

// rhythm has a pulse of 125 ms every 500 ms, unless its settings are changed. With no passes it has no end.
func rhythm(passes int, changes ...func(*plan.Settings)) plan.Plan {
	s := plan.Default()
	s.Ending.Passes = passes
	for _, change := range changes {
		change(&s)
	}
	return plan.Begin(1, s, at(-time.Second), frame)
}

// device returns one that reports having given those slots of a set with two zones.
func device(id string, zones plan.ZoneSet, slots ...plan.Slot) delivery.Device {
	d := delivery.Device{ID: id, Run: 1, Zones: zones, Reports: true, Account: delivery.Account{Set: setID}}
	for _, slot := range slots {
		d.Account.Give(plan.Zone(slot%2), slot, []string{"sound"}, "")
	}
	return d
}

func setWith(first plan.Plan, devices ...delivery.Device) *delivery.Set {
	s := delivery.New(setID, first)
	for _, d := range devices {
		s.Hear(at(0), d)
	}
	return s
}

// counts gives played/planned for each zone.
func counts(s *delivery.Set, after time.Duration) string {
	p := s.Played(at(after))
	return fmt.Sprintf("%d/%d %d/%d", p.Played["left"], p.Planned["left"], p.Played["right"], p.Planned["right"])
}

func stalls(s *delivery.Set, after time.Duration) string {
	found, _ := s.Stalls(at(after))
	var words []string
	for _, stall := range found {
		words = append(words, fmt.Sprint(stall.Zone, " ", stall.Device, " ", stall.Cause))
	}
	return strings.Join(words, ", ")
}

// stallsFrom checks the very instant from which a set is stalled, and that it asks to be woken then.
func stallsFrom(t *testing.T, s *delivery.Set, from time.Duration, want string) {
	t.Helper()
	_, wake := s.Stalls(at(from - 1))
	equal(t, "woken after", wake.Sub(at(0)), from)
	equal(t, "stalls just before", stalls(s, from-1), "")
	equal(t, "stalls", stalls(s, from), want)
}

func TestAnotherSetsPulsesAreNotCounted(t *testing.T) {
	for _, other := range []uint32{0, setID - 1, setID + 1} {
		s, stale := setWith(rhythm(0)), device("A", both, 0, 1, 2, 3)
		stale.Account.Set = other
		stale.Account.Miss(plan.Left, 4, "hidden")
		equal(t, "changed", s.Hear(at(0), stale), delivery.Nothing)
		equal(t, "counts", counts(s, 1900*ms), "0/2 0/2")
		equal(t, "words", fmt.Sprint(s.Played(at(0)).Outputs, s.Played(at(0)).Causes), "[] []")
		equal(t, "stalls", stalls(s, 2*time.Second), "left A silent")

		s.Hear(at(0), device("A", both, 0))
		s.Hear(at(0), stale)
		equal(t, "counts once it has reported of this set too", counts(s, 1900*ms), "1/2 0/2")
	}
}

func TestOnlyNewsCountsAsAChange(t *testing.T) {
	s, d := setWith(rhythm(0)), device("A", left)
	equal(t, "it has taken part before it is heard of", s.Has("A"), false)
	equal(t, "an empty account", s.Hear(at(0), d), delivery.Nothing)
	equal(t, "it has taken part", s.Has("A") && !s.Has("B"), true)
	for _, step := range []struct {
		what string
		do   func()
	}{
		{"a pulse", func() { d.Account.Give(plan.Left, 0, nil, "") }},
		{"a miss", func() { d.Account.Miss(plan.Left, 4, "late") }},
		{"another for the same cause", func() { d.Account.Miss(plan.Left, 6, "late") }},
		{"an earlier one for a new cause", func() { d.Account.Miss(plan.Left, 2, "hidden") }},
	} {
		step.do()
		equal(t, step.what, s.Hear(at(0), d), delivery.News)
		equal(t, step.what+", repeated", s.Hear(at(0), d), delivery.Nothing)
	}
}

func TestOnlyAWholePulseOfThePresentPassIsRoutine(t *testing.T) {
	for what, c := range map[string]struct {
		after   time.Duration
		report  func(*delivery.Account)
		routine bool
	}{
		"on time":        {1200 * ms, func(a *delivery.Account) { a.Give(plan.Left, 2, nil, "") }, true},
		"in a later one": {2100 * ms, func(a *delivery.Account) { a.Give(plan.Left, 2, nil, "") }, false},
		"short":          {1200 * ms, func(a *delivery.Account) { a.Give(plan.Left, 2, nil, "late") }, false},
		"missed":         {1200 * ms, func(a *delivery.Account) { a.Miss(plan.Left, 2, "late") }, false},
		"a side's first": {700 * ms, func(a *delivery.Account) { a.Give(plan.Right, 1, nil, "") }, false},
		"a reaction":     {1200 * ms, func(a *delivery.Account) { a.Reactions.Misses++ }, false},
	} {
		d := device("A", both, 0)
		s := setWith(rhythm(0), d)
		c.report(&d.Account)
		equal(t, what, s.Hear(at(c.after), d) == delivery.Routine, c.routine)
		s = setWith(rhythm(0), device("A", both, 0))
		s.End(at(c.after), 4)
		equal(t, what+", after the end", s.Hear(at(c.after), d), delivery.News)
	}
}

func TestAZoneCountsTheDeviceThatGaveMostThere(t *testing.T) {
	most := device("B", left, 0, 2)
	most.Account.Give(plan.Left, 4, []string{"dot"}, "late")
	s := setWith(rhythm(0), device("A", left, 6), most, device("C", left, 0, 2), device("R", right, 0, 2, 4, 6, 7))
	p := s.Played(at(3900 * ms))
	equal(t, "counts", counts(s, 3900*ms), "3/4 1/4")
	equal(t, "the rest", fmt.Sprint(p.Shortened, p.Outputs, p.Causes, p.Unreported), "map[left:1 right:0] [dot sound] [late] []")
}

func TestTheRunsOfOneDeviceAddUp(t *testing.T) {
	first, reloaded := device("A", left, 0), device("A", left, 6)
	first.Account.Give(plan.Left, 2, nil, "late")
	reloaded.Account.Give(plan.Left, 8, nil, "late")
	reloaded.Run++
	s := setWith(rhythm(0), first, reloaded, reloaded)
	equal(t, "counts", counts(s, 4100*ms), "4/5 0/4")
	equal(t, "shortened", s.Played(at(0)).Shortened["left"], 2)
	stallsFrom(t, s, 7*time.Second, "left A silent")
}

func TestADeviceKeepsItsZonesAndItsCountWhateverBecomesOfItLater(t *testing.T) {
	later := device("A", right, 0, 2)
	later.Reports = false
	s := setWith(rhythm(2), device("A", left, 0), later)
	equal(t, "counts", counts(s, time.Minute), "2/2 0/2")
	equal(t, "unreported", fmt.Sprint(s.Played(at(0)).Unreported), "[right]")
}

func TestAZoneWhoseDevicesDoNotReportIsUnreportedAndNeverStalls(t *testing.T) {
	mute := device("A", both)
	mute.Reports = false
	s := setWith(rhythm(0, func(s *plan.Settings) { s.Zones = 4 }), mute)
	_, wake := s.Stalls(at(0))
	equal(t, "unreported", fmt.Sprint(s.Played(at(0)).Unreported), "[left right left2 right2]")
	equal(t, "stalls", stalls(s, time.Minute), "")
	equal(t, "woken", wake, clock.Never)
}

func TestAPulseIsPlannedOnceItHasBegunAndNoneAfterTheLast(t *testing.T) {
	s := setWith(rhythm(3))
	for after, want := range map[time.Duration]string{-time.Second: "0/0 0/0", ms: "0/1 0/0", 499 * ms: "0/1 0/0", 501 * ms: "0/1 0/1", time.Hour: "0/3 0/3"} {
		equal(t, after.String(), counts(s, after), want)
	}
}

func TestAfterTheEndReportsStillCountAndOnlyWhatWasPlayedAddsToThePlan(t *testing.T) {
	s := setWith(rhythm(0), device("A", both, 0, 1))
	s.End(at(1100*ms), 3)
	equal(t, "at the end", counts(s, time.Minute), "1/2 1/1")
	s.Hear(at(0), device("A", both, 0, 1, 2, 3))
	equal(t, "with a pulse that the stop came too late for", counts(s, time.Minute), "2/2 2/2")
}

func TestAZoneStallsWhenItsNextPulseIsOverdue(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*delivery.Device)
		from  time.Duration // its next pulse is from 1.5 s to 1.625 s
		cause string
	}{
		"it says nothing":   {func(*delivery.Device) {}, 3500 * ms, "silent"},
		"it has an excuse":  {func(d *delivery.Device) { d.Excuse = "hidden" }, 3500 * ms, "hidden"},
		"its link is slow":  {func(d *delivery.Device) { d.RoundTrip = 2 * time.Second }, 4125 * ms, "silent"},
		"it reports a miss": {func(d *delivery.Device) { d.RoundTrip = 2 * time.Second; d.Account.Miss(plan.Right, 3, "late") }, 3500 * ms, "late"},
		"it missed earlier": {func(d *delivery.Device) { d.Account.Miss(plan.Left, 2, "late") }, 3500 * ms, "silent"},
		"a pulse was muted": {func(d *delivery.Device) { d.Account.Miss(plan.Right, 3, delivery.Muted) }, 4500 * ms, "silent"},
	} {
		t.Run(name, func(t *testing.T) {
			d := device("R", right, 1)
			c.spoil(&d)
			s := setWith(rhythm(0), device("L", left, 20), d)
			stallsFrom(t, s, c.from, "right R "+c.cause)
			equal(t, "it is among the causes", strings.Contains(fmt.Sprint(s.Played(at(c.from)).Causes), c.cause), true)
		})
	}
}

func TestAZoneIsNotStalledWhileAnyOfItsDevicesGivesPulses(t *testing.T) {
	s := setWith(rhythm(0), device("A", left, 0, 2, 4), device("B", left, 10), device("C", left, 6))
	stallsFrom(t, s, 8*time.Second, "left B silent")
}

func TestAStallThatHasPassedLeavesNoCause(t *testing.T) {
	s := setWith(rhythm(0), device("A", left))
	equal(t, "causes", fmt.Sprint(s.Played(at(3*time.Second)).Causes), "[silent]")
	s.Hear(at(0), device("A", left, 0, 2, 4))
	equal(t, "causes once the reports have come", fmt.Sprint(s.Played(at(3*time.Second)).Causes), "[]")
}

func TestNoPulseIsAwaitedAfterTheLast(t *testing.T) {
	s := setWith(rhythm(2), device("A", both, 0, 1, 2))
	equal(t, "stalls", stalls(s, time.Minute), "right A silent")

	s = setWith(rhythm(0), device("A", both, 0, 1))
	s.End(at(time.Minute), 3)
	equal(t, "stalls in a set that was cut off", stalls(s, time.Hour), "left A silent")
}

func TestAnEndedSetIsJudgedAsOfItsEnd(t *testing.T) {
	s := setWith(rhythm(0), device("A", both))
	s.End(at(2100*ms), 5)
	_, wake := s.Stalls(at(time.Minute))
	equal(t, "stalls", stalls(s, time.Minute), "left A silent")
	equal(t, "woken", wake, clock.Never)
}

func TestAChangeMovesWhatIsDueFromItsFirstPulseOn(t *testing.T) {
	first := rhythm(3)
	slower := first.Settings
	slower.Period, slower.Ending.Passes = 4*time.Second, 5
	s := setWith(first)
	s.Change(at(500*ms), first.Successor(2, slower, 4, frame))
	equal(t, "before it", counts(s, 600*ms), "0/1 0/1")
	equal(t, "after it", counts(s, 4100*ms), "0/3 0/3")
	equal(t, "at its end", counts(s, time.Minute), "0/5 0/5")
	s.Hear(at(0), device("A", right, 1))
	stallsFrom(t, s, 3500*ms, "right A silent")
	s.Hear(at(0), device("A", right, 1, 3, 5))
	stallsFrom(t, s, 10*time.Second, "right A silent")
}

// The naive version lists every pulse of every plan, and counts.
func TestThroughAnyChangesTheCountsAndTheStallAgreeWithAListOfEveryPulse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		current := rhythm(0)
		s, d := setWith(current), device("A", both)
		var onsets []clock.Shared
		for range rapid.IntRange(1, 12).Draw(t, "changes") {
			for range rapid.IntRange(1, 40).Draw(t, "pulses") {
				onsets = append(onsets, current.Onset(plan.Slot(len(onsets))))
			}
			settings := current.Settings
			settings.Period = time.Duration(rapid.IntRange(500, 4000).Draw(t, "period")) * ms
			current = current.Successor(current.Version+1, settings, plan.Slot(len(onsets)), frame)
			s.Change(onsets[len(onsets)-1], current)
		}
		now, reported := onsets[len(onsets)-1]+1, max(len(onsets)-rapid.IntRange(1, 20).Draw(t, "unreported"), 0)
		var planned, played [2]int
		for slot := range onsets {
			if planned[slot%2]++; slot < reported {
				played[slot%2]++
				d.Account.Give(plan.Zone(slot%2), plan.Slot(slot), nil, "")
			}
		}
		s.Hear(at(0), d)
		if got, want := counts(s, now.Sub(at(0))), fmt.Sprintf("%d/%d %d/%d", played[0], planned[0], played[1], planned[1]); got != want {
			t.Errorf("counts: got %s, want %s", got, want)
		}
		if got, want := stalls(s, now.Sub(at(0))), now.Sub(onsets[reported]) >= 2*time.Second; (got != "") != want {
			t.Errorf("a pulse has been due for %v, and the stalls are %q", now.Sub(onsets[reported]), got)
		}
	})
}
