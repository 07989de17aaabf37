package room_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// played returns the newest set as "left given/planned, right given/planned".
func (s *stage) played() string { return counts(s.State().Set.Counts) }

func counts(p delivery.Counts) string {
	return fmt.Sprintf("%d/%d, %d/%d", p.Played["left"], p.Planned["left"], p.Played["right"], p.Planned["right"])
}

func (s *stage) notice(code room.NoticeCode) string {
	for _, n := range s.State().Notices {
		if n.Code == code {
			return fmt.Sprint(n.Name, " ", n.Zones, " ", n.Cause)
		}
	}
	return ""
}

// recorded ends the session, and returns the journal's last word on its last set.
func (s *stage) recorded() (played delivery.Counts) {
	s.Helper()
	s.EndSession(false)
	s.must(s.Locked(func(room.Moment) error {
		played = s.journal.played
		return nil
	}))
	return played
}

func TestTheCountFollowsWhatPagesAndUnitsGive(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		s.newUnit("R", plan.Right)
		s.admit("R")
		s.must(s.start(`{"passes":10}`))
		equal(s, "phase", s.State().Phase, room.Starting)
		for len(s.pulses()) < 7 {
			s.wait(50 * time.Millisecond)
		}
		s.wait(250 * time.Millisecond)
		equal(s, "mid-set", s.played(), "4/4, 3/3")
		s.wait(10 * time.Second)
		equal(s, "at the end", s.played(), "10/10, 10/10")
		equal(s, "notices", s.notices(), "")
		recorded := s.recorded()
		equal(s, "recorded", counts(recorded), "10/10, 10/10")
		equal(s, "outputs and causes", fmt.Sprint(recorded.Outputs, recorded.Causes), "[unit vibration] []")
	})
}

func TestADeviceThatDoesNotReportIsNotCountedAndRaisesNoAlarm(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		old := s.newPhone("R")
		old.Mute = true
		old.admit()
		s.must(s.start(`{"passes":6}`))
		s.wait(8 * time.Second)
		equal(s, "played", s.played(), "6/6, 0/6")
		equal(s, "unreported", strings.Join(s.State().Set.Unreported, ""), "right")
		equal(s, "it reports", old.state().Reports, false)
		equal(s, "notices", s.notices(), "")
	})
}

func TestASideThatGetsNoPulsesIsToldWithinThreeSeconds(t *testing.T) {
	for _, hz := range []float64{0.25, 1, 2} {
		for cause, fail := range map[string]func(*phone, bool){
			"late":   func(p *phone, on bool) { p.Fail(map[bool]string{true: "late"}[on], false) },
			"silent": (*phone).jam,
		} {
			play(t, func(s *stage) {
				_, right := s.pair()
				s.must(s.start(fmt.Sprintf(`{"hz":%g,"passes":0}`, hz)))
				period := time.Duration(float64(time.Second) / hz)
				for len(right.Pulses()) < 2 {
					s.wait(10 * time.Millisecond)
				}
				s.wait(period - 50*time.Millisecond) // just before its next pulse
				fail(right, true)
				s.wait(3 * time.Second)
				equal(s, "notice", s.notice(room.NotDelivered), "R [right] "+cause)
				equal(s, "stalled", strings.Join(s.State().Set.Stalled, ""), "right")
				fail(right, false)
				s.wait(period + time.Second)
				equal(s, "notices once it plays again", s.notices(), "")
				equal(s, "phase", s.State().Phase, room.Playing)
			})
		}
	}
}

func TestASideThatHasLostItsLastOutputEndsTheSet(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"passes":0}`))
		s.wait(3 * time.Second)
		right.Fail("controller_lost", true)
		s.wait(time.Second)
		right.Fail("", true)
		s.wait(4 * time.Second)
		equal(s, "after a moment's loss", s.State().Phase, room.Playing)

		right.Fail("controller_lost", true)
		s.wait(3 * time.Second)
		equal(s, "ended", s.State().Set.Ended, room.ZoneLost)
		equal(s, "notice", s.notice(room.ZoneLost), "R [right] controller_lost")
		equal(s, "status", right.state().Status, room.NoOutput)
		equal(s, "the left keeps its side", left.zones(), "left")
		equal(s, "the count on the right", s.State().Set.Played["right"], len(right.Pulses()))
		s.refused(s.start(`{}`), problem.ZoneEmpty)
	})
}

func TestASecondDeviceOnTheSideKeepsTheSetGoing(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		spare := s.newPhone("S").admit()
		s.must(s.Edit(spare.state().ID, decoded[room.DeviceChange](s, `{"zones":"right"}`)))
		s.wait(time.Second)
		s.must(s.start(`{"passes":10}`))
		s.wait(3 * time.Second)
		right.Fail("vibration_refused", true)
		s.wait(10 * time.Second)
		equal(s, "played", s.played(), "10/10, 10/10")
		equal(s, "ended", s.State().Set.Ended, room.Completed)
	})
}

func TestAUnitWhoseOutputFailsEndsTheSet(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		right := s.newUnit("R", plan.Right)
		s.admit("R")
		s.must(s.start(`{"passes":0}`))
		for len(right.played()) < 3 {
			s.wait(50 * time.Millisecond)
		}
		s.wait(300 * time.Millisecond)
		right.setOutput(false)
		s.wait(time.Second + peer.OutputPatience + 200*time.Millisecond)
		equal(s, "notice", s.notice(room.ZoneLost), "R [right] output_fault")
		equal(s, "given on the right", s.recorded().Played["right"], 3)
	})
}

func TestAFrozenServerRecordsOnlyWhatPlayed(t *testing.T) {
	for _, passes := range []int{0, 24} {
		play(t, func(s *stage) {
			left, right := s.pair()
			s.must(s.start(fmt.Sprintf(`{"passes":%d}`, passes)))
			s.wait(3 * time.Second)
			s.freeze(40 * time.Second)
			s.wait(5 * time.Second)
			set := s.State().Set
			if given := len(right.Pulses()); given < 10 || given > 13 || set.Passes > given || set.Ended == room.Completed {
				s.Errorf("%d passes played, and the set is %s after %d", given, set.Ended, set.Passes)
			}
			recorded := s.recorded()
			equal(s, "left", recorded.Played["left"], len(left.Pulses()))
			equal(s, "right", recorded.Played["right"], len(right.Pulses()))
		})
	}
}

func TestOnACrowdedServerAStateHoldsUntilTheGridAfterItsPass(t *testing.T) {
	playWith(t, room.Config{Crowded: func() bool { return true }}, 1, func(s *stage) {
		s.newPhone("L").admit()
		s.newPhone("R").admit()
		s.must(s.start(`{"passes":0}`))
		s.wait(2 * time.Second)
		for range 20 {
			state := s.State()
			s.wait(state.HoldsFor())
			equal(s, "off the grid by", time.Duration(s.now())%(3700*time.Microsecond), 0)
			equal(s, "passes", s.State().Set.Passes, state.Set.Passes+1)
		}
	})
}

func TestAConsoleIsWokenForNewsAndNotForEachPulse(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		s.newPhone("R").admit()
		console, err := s.Attend()
		s.must(err)
		defer console.Leave()
		wakings := func(within time.Duration) (n int) {
			for range within / (50 * time.Millisecond) {
				s.wait(50 * time.Millisecond)
				console.Seen()
				for ; len(console.Changed()) > 0; <-console.Changed() {
					n++
				}
			}
			return n
		}
		s.must(s.start(`{"passes":0}`))
		wakings(3 * time.Second)
		equal(s, "wakings in ten steady passes", wakings(10*time.Second), 0)
		equal(s, "the count moved on", s.State().Set.Played["right"] >= 12, true)
		equal(s, "a state holds for one pass at most", s.State().HoldsFor() <= 1001*time.Millisecond, true)
	})
}
