package room_test

import (
	"cmp"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

func TestTheEndOfAConsolesSessionOnlyReminds(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		defer s.attend()()
		s.must(s.Configure(room.OptionsChange{SessionMinutes: new(1)}))
		s.must(s.Start(room.Command{Passes: new(80), FromConsole: true}))
		s.wait(70 * time.Second)
		equal(s, "past its end", [2]any{s.State().Phase, s.State().Session.Over}, [2]any{room.Playing, true})
		s.wait(25 * time.Minute)
		equal(s, "ending", s.State().Set.Ended, room.Completed)
		s.refused(s.start(`{}`), problem.SessionOver)
		equal(s, "what a script is shown", s.State().Blocked.Code, problem.SessionOver)

		s.must(s.Start(room.Command{Passes: new(2), FromConsole: true}))
		s.wait(25 * time.Minute)
		equal(s, "pulses", s.alternating(2), 164)
		equal(s, "sets in the one session", s.State().Session.Sets, 2)
		s.wait(6 * time.Minute)
		equal(s, "the session, once it is left alone", s.State().Session, nil)
	})
}

func TestASessionLastsEightHoursAndNoLonger(t *testing.T) {
	for _, fromConsole := range []bool{false, true} {
		play(t, func(s *stage) {
			left, right := s.pair()
			s.refused(s.Configure(room.OptionsChange{SessionMinutes: new(481)}), problem.OutOfRange)
			s.must(s.Configure(room.OptionsChange{SessionMinutes: new(480)}))
			for range 2 {
				s.must(s.Start(room.Command{Passes: new(2), FromConsole: fromConsole}))
				s.wait(3 * time.Second)
				equal(s, "ending", s.State().Set.Ended, room.Completed)
				left.leave() // or the hours would be spent on probes
				right.leave()
				s.must(cmp.Or(s.Remove(left.state().ID, true), s.Remove(right.state().ID, true)))
				s.wait(4*time.Hour - 20*time.Second)
				s.phones = nil
				left, right = s.pair()
			}
			defer s.attend()()
			s.must(s.Start(room.Command{Passes: new(0), FromConsole: fromConsole}))
			s.wait(time.Minute)
			equal(s, "the third set", [2]any{s.State().Set.Number, s.State().Set.Ended}, [2]any{3, room.OutOfTime})
			s.refused(s.Start(room.Command{FromConsole: fromConsole}), problem.SessionOver)
			s.refused(s.ExtendSession(1), problem.OutOfRange)
		})
	}
}
