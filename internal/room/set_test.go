package room_test

import (
	"fmt"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/room"
)

func TestTwoPagesPlayEveryPassInTurn(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{}`))
		s.wait(10800 * time.Millisecond)
		state := s.State()
		equal(s, "phase", state.Phase, room.Playing)
		equal(s, "passes so far", state.Set.Passes, 10)
		s.wait(20 * time.Second)

		equal(s, "pulses", s.alternating(2), 48)
		pulses := s.pulses()
		for i, p := range pulses[1:] {
			if off := p.On.Sub(pulses[i].On) - 500*time.Millisecond; off.Abs() > 3*time.Millisecond {
				s.Errorf("pulse %d is %v out of phase", i+1, off)
			}
		}
		state = s.State()
		equal(s, "phase", state.Phase, room.Idle)
		equal(s, "ending", state.Set.Ended, room.Completed)
		equal(s, "passes", state.Set.Passes, 24)
		equal(s, "notices", s.notices(), "")
	})
}

func TestFullDutyOnALopsidedLinkIsTrimmedAndNeverOverlaps(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.newPhone("L"), s.newPhone("R")
		left.down, right.up = 45*time.Millisecond, 45*time.Millisecond
		left.admit()
		right.admit()
		s.must(s.start(`{"hz":2,"duty":100,"passes":60}`))
		s.wait(40 * time.Second)
		equal(s, "pulses", s.alternating(2), 120)
	})
}

func TestFourZonesPlayInTurnOnTwoPages(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.must(s.start(`{"zones":4,"duty":100,"passes":5}`))
		s.wait(time.Second)
		equal(s, "zones", left.zones(), "left+left2")
		s.refused(s.change(`{"zones":2}`), problem.SetRunning)
		s.wait(6 * time.Second)
		equal(s, "pulses", s.alternating(4), 20)
	})
}

func TestADraggedSliderLosesNoPulseAndItsLastValueWins(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{"duty":100,"passes":20}`))
		s.wait(2 * time.Second)
		for i := range 41 {
			hz := 1 + float64(i)/40
			s.must(s.change(fmt.Sprintf(`{"hz":%g}`, hz)))
			equal(s, "the speed shown meanwhile", s.State().Settings.Hz, hz)
			s.wait(50 * time.Millisecond)
		}
		s.wait(20 * time.Second)
		equal(s, "pulses", s.alternating(2), 40)
		last := s.pulses()[38:]
		equal(s, "the last turn", last[1].On.Sub(last[0].On).Round(10*time.Millisecond), 250*time.Millisecond)
	})
}

func TestAChangeWhoseAcknowledgementIsLostIsAbandonedAndTold(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"duty":100,"passes":0}`))
		s.wait(2 * time.Second)
		right.jam(true)
		s.must(s.change(`{"hz":1.7}`))
		s.wait(5 * time.Second)
		equal(s, "notices", s.notices(), "change_failed R, not_delivered R")
		equal(s, "speed", s.State().Settings.Hz, 1)
		right.jam(false)
		s.wait(15 * time.Second)
		equal(s, "phase", s.State().Phase, room.Playing)
		for _, p := range []*phone{left, right} {
			if quiet := time.Since(p.lastOff()); quiet > time.Second {
				s.Errorf("%s has been silent for %v", p.Name, quiet)
			}
		}
	})
}

func TestASetDoesNotBeginWithAPageThatHasSilentlyGone(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		right.jam(true)
		s.must(s.start(`{}`))
		s.wait(8 * time.Second)
		equal(s, "pulses", len(s.pulses()), 0)
		equal(s, "notices", s.notices(), "interrupted R")
		equal(s, "empty zone", s.refused(s.start(`{}`), problem.ZoneEmpty).Zones[0], "right")
	})
}

func TestAStartThatLosesItsDeviceAtOnceIsNotLostInSilence(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		right.jam(true)
		s.must(s.start(`{}`))
		right.drop()
		s.wait(time.Second)
		equal(s, "pulses", len(s.pulses()), 0)
		equal(s, "notices", s.notices(), "interrupted R")
	})
}

func TestExtendingLengthensOnlyTheRunningSet(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.refused(s.Extend(room.Extension{Passes: 3}), problem.NoSet)
		s.must(s.start(`{"passes":4}`))
		s.wait(time.Second)
		s.must(s.Extend(room.Extension{Passes: 3}))
		s.wait(time.Second)
		equal(s, "total", *s.State().Set.TotalPasses, 7)
		s.wait(10 * time.Second)
		equal(s, "pulses", s.alternating(2), 14)
		equal(s, "the next set's passes", s.State().Settings.Passes, 4)
	})
}

func TestASetEndsBySecondsOnAWholePass(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{"hz":0.5,"seconds":5}`))
		s.wait(10 * time.Second)
		equal(s, "pulses", s.alternating(2), 6)
		equal(s, "passes setting", s.State().Settings.Passes, 0)
	})
}

func TestValuesOutOfRangeNameTheirFieldAndChangeNothing(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		before := s.State().Settings
		for settings, field := range map[string]string{
			`{"hz":2.1}`: "hz", `{"hz":0}`: "hz", `{"hz":2,"duty":9}`: "duty", `{"intensity":101}`: "intensity",
			`{"balance":-101}`: "balance", `{"zones":3}`: "zones", `{"passes":-1}`: "passes",
			`{"seconds":18446744075}`: "seconds", `{"passes":3,"seconds":3}`: "seconds",
		} {
			equal(s, settings, s.refused(s.start(settings), problem.OutOfRange).Field, field)
		}
		equal(s, "settings", s.State().Settings, before)
	})
}

func TestAStaleStartIsDroppedAndSoIsOneThatCrossedAStop(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		issued := fmt.Sprintf(`{"at":%f}`, s.State().NowMS)
		s.wait(100 * time.Millisecond)
		s.Stop()
		s.refused(s.start(issued), problem.Stale)
		s.must(s.change(issued))
		s.wait(450 * time.Millisecond)
		s.refused(s.change(issued), problem.Stale)
		s.must(s.start(fmt.Sprintf(`{"at":%f}`, s.State().NowMS)))
	})
}

func TestOnOrdinaryLinksSetsStartAndChangeAndFewPulsesAreLost(t *testing.T) {
	const sets = 15
	for _, model := range []linkmodel.Model{linkmodel.WiFi(), linkmodel.PowerSave(), linkmodel.Internet()} {
		play(t, func(s *stage) {
			s.must(s.Configure(room.OptionsChange{SessionMinutes: new(180)}))
			for _, name := range []string{"L", "R"} {
				p := s.newPhone(name)
				p.model = &model
				p.admit()
			}
			for range sets {
				s.must(s.start(`{"hz":1,"passes":10}`))
				s.wait(4*time.Second + time.Duration(s.random.Int64N(1e9)))
				s.must(s.change(`{"hz":1.5}`))
				s.wait(10 * time.Second)
			}
			equal(s, "notices on "+model.Name, s.notices(), "")
			if n := len(s.pulses()); n < sets*20*99/100 {
				s.Errorf("%s: %d of %d pulses were played", model.Name, n, sets*20)
			}
		})
	}
}
