package room_test

import (
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func TestTheComputerPlaysAloneUntilPhonesTakeTheZones(t *testing.T) {
	play(t, func(s *stage) {
		computer := s.computer(nil)
		equal(s, "alone", computer.zones(), "left+right")
		left := s.newPhone("L").admit()
		equal(s, "one phone", left.zones()+" / "+computer.zones(), "left+right / ")
		s.must(s.Edit(left.state().ID, decoded[room.DeviceChange](s, `{"zones":["left"]}`)))
		equal(s, "one phone on the left", computer.zones(), "right")
		right := s.newPhone("R").admit()
		s.must(s.Swap())
		equal(s, "two phones, swapped", left.zones()+" / "+right.zones()+" / "+computer.zones(), "right / left / ")
		s.must(s.start(`{"passes":2}`))
		s.refused(s.Swap(), problem.SetRunning)
		s.wait(3 * time.Second)
		equal(s, "pulses", s.alternating(2), 4)
		equal(s, "who began", s.pulses()[0].Device, "R")
	})
}

func TestASecondConsoleTabPlaysOnlyIfItTakesOver(t *testing.T) {
	play(t, func(s *stage) {
		first := s.computer(nil)
		equal(s, "the second tab", s.computer(nil).Heard().Bye, "in_use")
		equal(s, "the third", s.computer(testroom.Fields{"take": true}).Heard().Admitted, true)
		equal(s, "the first", first.Heard().Bye, "replaced")
		equal(s, "devices", len(s.State().Devices), 1)
	})
}

func TestAReloadedPageKeepsItsZoneAndRejoinsAtAWholePulse(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		s.must(s.start(`{"duty":80,"passes":12}`))
		s.wait(3 * time.Second)
		right.leave()
		s.wait(2 * time.Second)
		equal(s, "status", right.state().Status, room.Lost)
		reloaded := right.successor()
		s.wait(9 * time.Second)
		equal(s, "ending", s.State().Set.Ended, room.Completed)
		pulses := reloaded.Pulses()
		if len(pulses) < 5 || pulses[0].Zone != "right" || pulses[0].Off.Sub(pulses[0].On) < 395*time.Millisecond {
			s.Errorf("after the reload it played %+v", pulses)
		}
	})
}

func TestAShortOutageLosesNoPulseAndALongOneEndsTheSetForAll(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		s.must(s.start(`{"passes":0}`))
		s.wait(2 * time.Second)
		right.drop()
		s.wait(4 * time.Second)
		right.connect(nil)
		s.wait(14100 * time.Millisecond)
		equal(s, "pulses", s.alternating(2), 40)

		right.drop()
		lost := time.Now()
		s.wait(12 * time.Second)
		right.connect(nil)
		s.wait(10 * time.Second)
		s.silentSince(lost.Add(10*time.Second), left, right)
		equal(s, "notices", s.notices(), "zone_lost R")
		equal(s, "status", right.state().Status, room.Ready)
	})
}

func TestAPageThatSleptResynchronisesBeforeItPlaysAgain(t *testing.T) {
	play(t, func(s *stage) {
		_, right := s.pair()
		s.must(s.start(`{"duty":100,"passes":20}`))
		s.wait(3 * time.Second)
		right.Slept(10*time.Minute + 500*time.Millisecond) // by its old clock it would now be on with the left
		s.wait(20 * time.Second)
		equal(s, "ending", s.State().Set.Ended, room.Completed)
		if n := len(right.Pulses()); n < 17 {
			s.Errorf("it played only %d pulses", n)
		}
	})
}

func TestADevicesStatusFollowsWhatItCanDo(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("L").admit()
		status := func(want room.Status) {
			s.Helper()
			s.wait(7 * time.Second)
			equal(s, "status", p.state().Status, want)
		}
		p.SetReady(false)
		status(room.NeedsTap)
		s.refused(s.start(`{}`), problem.ZoneEmpty)
		p.Say("report", testroom.Fields{"ready": true, "hidden": true, "battery": 41.6, "outputs": []string{"sound", "smell"}})
		status(room.Hidden)
		equal(s, "battery", *p.state().Battery, 42)
		equal(s, "outputs", strings.Join(p.state().Outputs, " "), "sound")
		p.jam(true)
		status(room.Asleep)
		p.jam(false)
		p.SetReady(true)
		status(room.Ready)
		p.drop()
		status(room.Lost)
		s.wait(30 * time.Minute)
		equal(s, "devices after half an hour", len(s.State().Devices), 0)
	})
}

func TestNamesAreTidiedAndToldApart(t *testing.T) {
	play(t, func(s *stage) {
		for _, name := range []string{"Phone", " Phone\n", "\u202e<b>", "", strings.Repeat("é", 60)} {
			s.newPhone(name).connect(nil)
			s.wait(time.Second)
		}
		var names []string
		for _, d := range s.State().Devices {
			names = append(names, d.Name)
		}
		equal(s, "names", strings.Join(names, "|"), "Phone|Phone 2|<b>|Device 4|"+strings.Repeat("é", room.MaxName))
	})
}

func TestATestPulseVisitsEachZoneAndASetWaitsForIt(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("L").admit()
		s.must(s.Test(p.state().ID))
		s.wait(2 * time.Second)
		equal(s, "pulses", s.alternating(2), 2)

		right := s.newPhone("R").admit()
		s.must(s.Test(right.state().ID))
		s.wait(50 * time.Millisecond)
		s.must(s.start(`{"duty":100,"passes":1}`))
		s.wait(3 * time.Second)
		equal(s, "pulses", len(s.pulses()), 5)
	})
}

func TestANativeUnitPlaysBesideAPageAndItsStopAlertsTheTherapist(t *testing.T) {
	play(t, func(s *stage) {
		u := s.newUnit("U", plan.Right)
		s.wait(2 * time.Second)
		page := s.newPhone("L").admit()
		u.command(wire.Command{Verb: wire.Start})
		s.wait(2 * time.Second)
		equal(s, "pulses while it waits to be admitted", len(s.pulses()), 0)

		s.admit("U")
		u.lose(0.1)
		s.must(s.start(`{"duty":100}`))
		s.wait(10 * time.Second)
		u.stop()
		pressed := time.Now()
		s.wait(5 * time.Second)
		s.silentSince(pressed.Add(time.Second), page)
		equal(s, "notices", s.notices(), "client_stop U")
		if len(u.played()) < 8 || u.played()[0].Zone != "right" {
			s.Errorf("the unit played %+v", u.played())
		}
	})
}

func TestASetEndsWithTheSessionWhichCanBeExtended(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.Configure(room.OptionsChange{SessionMinutes: new(1)}))
		s.must(s.start(`{"passes":0}`))
		s.wait(70 * time.Second)
		equal(s, "pulses", s.alternating(2), 120)
		equal(s, "ending", s.State().Set.Ended, room.OutOfTime)
		s.refused(s.start(`{}`), problem.SessionOver)
		record := s.Notes().Record

		s.must(s.ExtendSession(2))
		s.must(s.start(`{"passes":2}`))
		s.wait(3 * time.Second)
		equal(s, "set", s.State().Set.Number, 2)
		equal(s, "record", s.Notes().Record, record)

		s.wait(35 * time.Minute)
		equal(s, "the session, long after", s.State().Session, nil)
		s.must(s.start(`{}`))
		s.wait(time.Second)
		equal(s, "the next session's length", s.State().Session.LengthMS, 60_000)
	})
}
