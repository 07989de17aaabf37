package room_test

import (
	"fmt"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/hardware/button"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

// mixed is a page on the left and a unit on the right.
func (s *stage) mixed() (*phone, *unit) {
	u := s.newUnit("U", plan.Right)
	s.admit("U")
	return s.newPhone("L").admit(), u
}

func (s *stage) allSilentSince(t time.Time) {
	s.Helper()
	for _, p := range s.pulses() {
		if p.Off.After(t) {
			s.Fatalf("%v went on for %v too long", p, p.Off.Sub(t))
		}
	}
}

func TestACloneThatJoinsMidSetDoesNotKeepAStopFromTheOriginal(t *testing.T) {
	play(t, func(s *stage) {
		_, u := s.mixed()
		s.must(s.start(`{"duty":100}`))
		s.wait(2 * time.Second)
		u.clone("2")
		s.wait(time.Second)
		equal(s, "phase", s.State().Phase, room.Playing)
		s.Stop()
		stopped := time.Now()
		s.wait(15 * time.Second)
		s.allSilentSince(stopped.Add(50 * time.Millisecond))
	})
}

func TestTheButtonOfAUnitThatIsNotInTheSetStopsIt(t *testing.T) {
	for name, arrive := range map[string]func(*unit) *unit{
		"back from a restart": (*unit).restart,
		"not admitted":        func(u *unit) *unit { u.switchOff(); return u.stage.newUnit("W", plan.Left) },
	} {
		for _, after := range []time.Duration{0, 3 * time.Second} {
			t.Run(name+" for "+after.String(), func(t *testing.T) {
				play(t, func(s *stage) {
					_, u := s.mixed()
					s.give("L", "both")
					u.disconnect()
					s.must(s.start(`{"passes":0}`))
					s.wait(2 * time.Second)
					u = arrive(u)
					s.wait(after)
					u.press()
					s.wait(time.Second)
					equal(s, "ending", s.State().Set.Ended, room.ClientStop)
					equal(s, "a second press", u.press(), button.Stop)
				})
			})
		}
	}
}

func TestAButtonPressedJustAfterAStopStartsNothing(t *testing.T) {
	play(t, func(s *stage) {
		page, u := s.mixed()
		s.give("L", "both")
		u.disconnect()
		s.must(s.start(`{"passes":0}`))
		u.connect()
		s.wait(5 * time.Second)
		page.Stop()
		s.wait(time.Second)
		equal(s, "what the press means", u.press(), button.Stop)
	})
}

func TestAPageWithNoSideIsToldThatASetIsRunning(t *testing.T) {
	play(t, func(s *stage) {
		computer, stranger := s.computer(nil), s.newPhone("stranger").connect(nil)
		s.pair()
		s.must(s.start(`{"passes":2}`))
		s.wait(time.Second)
		equal(s, "the computer", computer.Heard().Running, true)
		equal(s, "one that waits", stranger.Heard().Running, false)
		s.wait(3 * time.Second)
		equal(s, "the computer afterwards", computer.Heard().Running, false)
	})
}

func TestASetThatAUnitStartsEndsWithTheLastConsole(t *testing.T) {
	play(t, func(s *stage) {
		_, u := s.mixed()
		leave := s.attend()
		s.must(s.change(`{"passes":0}`))
		u.command(wire.Command{Verb: wire.Start})
		s.wait(3 * time.Second)
		leave()
		s.wait(11 * time.Second)
		equal(s, "ending", s.State().Set.Ended, room.ConsoleLost)
	})
}

func TestAUnitsStartPassesTheSameGateAsTheConsoles(t *testing.T) {
	play(t, func(s *stage) {
		page, u := s.mixed()
		s.must(s.start(`{"duty":100}`))
		s.wait(3 * time.Second)
		s.crash() // the page stays away, and plays on
		u.connect()
		s.admit("U")
		s.give("U", "both")
		s.wait(time.Second)
		u.command(wire.Command{Verb: wire.Start})
		s.wait(50 * time.Millisecond)
		equal(s, "phase", s.State().Phase, room.Idle)
		if s.wait(time.Second); time.Since(page.lastOff()) > time.Second {
			s.Error("the page did not play on, so this shows nothing")
		}
		s.wait(time.Duration(s.refused(s.start(`{}`), problem.NotSilent).RetryMS+50) * time.Millisecond)
		u.command(wire.Command{Verb: wire.Start})
		s.wait(time.Second)
		equal(s, "phase once its lease is out", s.State().Phase, room.Playing)
	})
}

func TestAfterACrashTheRoomWaitsOnlyForDevicesThatMayBePlaying(t *testing.T) {
	for _, midSet := range []bool{false, true} {
		play(t, func(s *stage) {
			s.must(s.Configure(room.OptionsChange{HoldoverSeconds: new(120)}))
			page, u := s.mixed()
			s.must(s.start(`{"duty":100,"passes":0}`))
			if s.wait(3 * time.Second); !midSet {
				s.Stop()
				s.wait(time.Second)
			}
			s.crash()
			equal(s, "it waits at first", s.Unsilenced() != nil, midSet)
			page.connect(nil)
			s.wait(time.Second)
			equal(s, "it waits with one back", s.Unsilenced() != nil, midSet)
			u.connect()
			s.wait(time.Second)
			equal(s, "it waits with both back", s.Unsilenced() != nil, false)
		})
	}
}

func TestAStopThatOvertakesATestPulseIsUnconfirmed(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		right.socket.up.Jam(true)
		s.must(s.Test(right.state().ID))
		s.wait(30 * time.Millisecond)
		right.jam(true)
		s.Stop()
		s.wait(10 * time.Millisecond)
		equal(s, "phase", s.State().Phase, room.Stopping)
		promised := time.Now().Add(time.Duration(*right.state().SilentInMS) * time.Millisecond)
		s.wait(time.Second)
		equal(s, "pulses", len(right.Pulses()), 1)
		s.allSilentSince(promised)
		equal(s, "phase afterwards", s.State().Phase, room.Idle)
	})
}

// The page's link takes the newest list away, and lets only earlier answers through.
func TestOnlyTheAnswerToTheNewestListConfirmsAStop(t *testing.T) {
	for name, answer := range map[string]func(*phone){
		"an ack of the list before": func(p *phone) { p.Say("ack", testroom.Fields{"seq": p.lastSent("cues").Seq - 1}) },
		"an echo":                   func(p *phone) { p.Receive(fmt.Appendf(nil, `{"type":"probe","n":%d}`, p.lastSent("probe").N)) },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				_, right := s.pair()
				s.must(s.start(`{"duty":100}`))
				s.wait(2 * time.Second)
				right.socket.down.Jam(true)
				s.Stop()
				s.wait(2600 * time.Millisecond) // a probe is on its way by now
				answer(right)
				s.wait(100 * time.Millisecond)
				equal(s, "phase", s.State().Phase, room.Stopping)
			})
		})
	}
}

func TestADuplicatedTabHoldsUpAChangeUntilItPromisesSilence(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		s.must(s.start(`{"duty":100,"passes":0}`))
		s.wait(2 * time.Second)
		right.jam(true)
		right.successor()
		s.wait(time.Second)
		s.must(s.change(`{"hz":1.7}`))
		s.wait(4 * time.Second)
		equal(s, "notices", s.notices(), "change_failed R")
		right.leave()
		s.must(s.change(`{"hz":1.7}`))
		s.wait(time.Second)
		equal(s, "speed", s.State().Settings.Hz, 1.7)
	})
}
