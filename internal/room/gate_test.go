package room_test

import (
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

func TestAcknowledgingAClientsStopTellsTheClientAndEndsThePause(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.must(s.start(`{"passes":0}`))
		s.wait(2 * time.Second)
		left.Stop()
		s.wait(100 * time.Millisecond)
		equal(s, "told before", left.was(`"told":true`), false)
		s.acknowledge(s.standing(room.ClientStop))
		equal(s, "told", left.was(`"told":true`), true)
		s.must(s.press())
	})
}

func TestASetThatEndedBadlyHoldsNoStartWhileNoConsoleCouldShowThat(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.stopped(left.leave)
		s.wait(10 * time.Second)
		left.successor()
		s.wait(5 * time.Second)
		s.standing(room.ZoneLost)
		s.must(s.press())
	})
}

func TestAButtonStillChangesASetThatItStartedOverAStopOnceAConsoleIsBack(t *testing.T) {
	playWith(t, room.Config{Board: &room.Board{}}, 1, func(s *stage) {
		left, _ := s.unitPair()
		s.stopped(left.stop)
		left.press()
		s.wait(2 * time.Second)
		defer s.attend()()
		s.wait(2 * time.Second)
		left.command(wire.Command{Change: plan.Change{Fields: plan.FieldDuty, To: plan.Settings{Duty: 50}}})
		s.wait(2 * time.Second)
		equal(s, "duty", s.State().Settings.Duty, 50)
	})
}

func TestASessionIsNotOverWhileItsLastSetPlays(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.Configure(room.OptionsChange{SessionMinutes: new(1)}))
		s.must(s.start(`{"passes":0}`))
		s.wait(59800 * time.Millisecond)
		equal(s, "phase", s.State().Phase, room.Playing)
		equal(s, "over", s.State().Session.Over, false)
		s.wait(2 * time.Second)
		s.refused(s.start(`{}`), problem.SessionOver)
	})
}

func TestARefusedStartAndTestNameTheDeviceThatMayStillBePlaying(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.stopped(func() { right.drop(); s.Stop() })
		for _, err := range []error{s.start(`{}`), s.Test(left.state().ID)} {
			message := s.refused(err, problem.NotSilent).Message
			equal(s, message, strings.HasPrefix(message, "R may still be playing"), true)
		}
	})
}

func TestATestPulseIsGivenOnlyOnTheDevicesOwnSide(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		s.must(s.Test(right.state().ID))
		s.wait(3 * time.Second)
		if pulses := s.pulses(); len(pulses) != 1 || pulses[0].Zone != "right" {
			s.Errorf("got %v, want one pulse on the right", pulses)
		}
	})
}

func TestATestThatLostItsDeviceDoesNotGoOnWhenThatComesBack(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("L").admit()
		s.must(s.Test(p.state().ID))
		s.wait(200 * time.Millisecond)
		p.drop()
		s.wait(time.Second)
		p.connect(nil)
		s.wait(3 * time.Second)
		equal(s, "pulses", len(s.pulses()), 1)
	})
}

func TestNoPauseIsShownDuringASetThatAScriptStartedWithinIt(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{}`))
		s.wait(time.Second)
		s.Stop()
		s.wait(100 * time.Millisecond)
		equal(s, "a pause is shown before", s.State().RestMS > 0, true)
		s.must(s.start(`{}`))
		equal(s, "ms of pause", s.State().RestMS, 0)
	})
}
