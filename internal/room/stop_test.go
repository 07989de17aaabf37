package room_test

import (
	"testing"
	"time"

	"antiphase/internal/host/ledgerfile"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

func (s *stage) silentSince(t time.Time, phones ...*phone) {
	s.Helper()
	for _, p := range phones {
		if late := p.lastOff().Sub(t); late > 0 {
			s.Errorf("%s played for %v too long", p.Name, late)
		}
	}
}

func TestStopCutsAPulseShortAndNothingRestarts(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"hz":0.25,"duty":100}`))
		s.wait(time.Second)
		s.Stop()
		stopped := time.Now()
		s.wait(5 * time.Millisecond)
		state := s.State()
		equal(s, "phase", state.Phase, room.Idle)
		equal(s, "ending", state.Set.Ended, room.Stopped)
		s.wait(30 * time.Second)
		equal(s, "pulses", len(s.pulses()), 1)
		s.silentSince(stopped.Add(2*time.Millisecond), left, right)
	})
}

func TestAClientsStopEndsTheSetEverywhereAndAlertsTheTherapist(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"duty":100}`))
		s.wait(3 * time.Second)
		right.Stop()
		stopped := time.Now()
		s.wait(15 * time.Second)
		s.silentSince(stopped.Add(4*time.Millisecond), left, right)
		equal(s, "ending", s.State().Set.Ended, room.ClientStop)
		equal(s, "notices", s.notices(), "client_stop R")

		before := len(s.pulses())
		s.must(s.start(`{"passes":2}`))
		s.wait(4 * time.Second)
		equal(s, "pulses in the next set", len(s.pulses())-before, 4)
	})
}

func TestAStopPressedDuringAnOutageArrivesWithTheReconnection(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{}`))
		s.wait(3 * time.Second)
		right.drop()
		right.Stop()
		pressed := time.Now()
		s.wait(700 * time.Millisecond)
		right.connect(nil)
		s.wait(15 * time.Second)
		s.silentSince(pressed, right)
		s.silentSince(pressed.Add(710*time.Millisecond), left)
		equal(s, "notices", s.notices(), "client_stop R")
	})
}

func TestADeviceThatIsStillWaitingCannotStopASet(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{"passes":3}`))
		stranger := s.newPhone("stranger").connect(nil)
		s.wait(time.Second)
		stranger.Stop()
		s.wait(4 * time.Second)
		equal(s, "pulses", s.alternating(2), 6)
		equal(s, "its stop is answered", stranger.Heard().Stopped, 1)
	})
}

func TestAnUnconfirmedStopIsNamedWithItsTimeAndHoldsBackTheNextSet(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"duty":100}`))
		s.wait(3 * time.Second)
		right.jam(true)
		s.Stop()
		s.wait(100 * time.Millisecond)
		equal(s, "phase", s.State().Phase, room.Stopping)
		equal(s, "the left has confirmed", left.state().SilentInMS, nil)
		promised := time.Now().Add(time.Duration(*right.state().SilentInMS) * time.Millisecond)

		s.must(s.Edit(left.state().ID, decoded[room.DeviceChange](s, `{"zones":"both"}`)))
		refusal := s.refused(s.start(`{"hz":1.3}`), problem.NotSilent)
		equal(s, "who holds it back", refusal.Devices[0], right.state().ID)
		s.refused(s.Test(left.state().ID), problem.NotSilent)
		s.wait(time.Duration(refusal.RetryMS) * time.Millisecond)
		if time.Since(right.lastOff()) > 2*time.Second {
			s.Error("the right did not play on, so this shows nothing")
		}
		s.must(s.start(`{"hz":1.3}`))
		s.wait(5 * time.Second)
		s.silentSince(promised, right)
		equal(s, "phase", s.State().Phase, room.Playing)
	})
}

func TestALostDeviceIsRemovedOnlyOnTheWordThatItIsOff(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		id := right.state().ID
		s.must(s.start(`{}`))
		s.wait(2 * time.Second)
		s.refused(s.Remove(id, true), problem.SetRunning) // it evidently is not off
		right.drop()
		s.Stop()
		s.wait(100 * time.Millisecond)
		s.refused(s.Remove(id, false), problem.NotSilent)
		right.Silence()
		s.must(s.Remove(id, true))
		s.wait(100 * time.Millisecond)
		equal(s, "the one that is left", left.zones(), "left")
		s.must(s.Edit(left.state().ID, decoded[room.DeviceChange](s, `{"zones":"auto"}`)))
		equal(s, "dealt anew", left.zones(), "left+right")
		s.must(s.start(`{}`))
	})
}

func TestASetFromAConsoleStopsWhenNoConsoleHasBeenThereForTheHoldover(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.Configure(room.OptionsChange{HoldoverSeconds: new(5)}))
		leave := s.attend()
		s.must(s.start(`{"passes":0}`))
		s.wait(3 * time.Second)
		leave()
		s.wait(4 * time.Second)
		leave = s.attend() // a slow reload
		s.wait(20 * time.Second)
		leave()
		gone := time.Now()
		s.wait(4900 * time.Millisecond)
		equal(s, "phase", s.State().Phase, room.Playing)
		s.wait(10 * time.Second)
		s.silentSince(gone.Add(5010*time.Millisecond), left, right)
		equal(s, "notices", s.notices(), "console_lost")
	})
}

func TestAConsoleThatNoLongerAnswersCountsAsGone(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		_, err := s.Attend()
		s.must(err)
		s.must(s.start(`{"passes":0}`))
		s.wait(11 * time.Second)
		equal(s, "ending", s.State().Set.Ended, room.ConsoleLost)
		equal(s, "it holds Start", s.standing(room.ConsoleLost).Holds, true)
	})
}

func TestARoomThatHasLostItsLedgerWaitsForAHoldover(t *testing.T) {
	playWith(t, room.Config{Recalled: ledgerfile.Anybody(10 * time.Second)}, 1, func(s *stage) {
		born := time.Now()
		left, _ := s.pair()
		s.refused(s.Test(left.state().ID), problem.NotSilent)
		s.refused(s.Configure(room.OptionsChange{HoldoverSeconds: new(3)}), problem.NotSilent)
		s.wait(time.Duration(s.refused(s.start(`{}`), problem.NotSilent).RetryMS) * time.Millisecond)
		s.must(s.start(`{}`))
		equal(s, "the wait", time.Since(born).Round(time.Second), 10*time.Second)
	})
}

func TestAfterTheServerSleptDevicesResynchroniseAndNeedNotWait(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"hz":1.5}`))
		s.wait(3 * time.Second)
		s.suspend(0)
		s.CheckSleep()
		woke := time.Now()
		s.wait(3 * time.Second)
		s.silentSince(woke.Add(5*time.Millisecond), left, right)
		equal(s, "notices", s.notices(), "interrupted")
		equal(s, "zone", right.zones(), "right")
		equal(s, "speed", s.State().Settings.Hz, 1.5)

		before := len(s.pulses())
		s.must(s.start(`{"passes":3}`))
		s.wait(4 * time.Second)
		equal(s, "pulses in the next set", len(s.pulses())-before, 6)
	})
}

func TestAPageThatWokeWithTheServerDoesNotRejoinOutOfStep(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"duty":100}`))
		s.wait(3 * time.Second)
		left.jam(true)
		right.jam(true) // it plays on
		left.Silence()
		s.suspend(500 * time.Millisecond)
		left.Slept(500 * time.Millisecond)
		left.jam(false)
		s.wait(3 * time.Second) // and nobody has told the room to look
		equal(s, "notices", s.notices(), "interrupted")
	})
}
