package room_test

import (
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func (s *stage) sides() string {
	var all []string
	for _, d := range s.State().Devices {
		all = append(all, d.Name+":"+strings.Join(d.Zones, "+"))
	}
	return strings.Join(all, " ")
}

func (s *stage) give(name, zones string) {
	s.Helper()
	s.must(s.Edit(s.device(name).ID, decoded[room.DeviceChange](s, `{"zones":"`+zones+`"}`)))
}

func TestANewcomerTakesTheLostSideAndNoOtherSideChanges(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		left.leave()
		s.newPhone("N").admit()
		equal(s, "once it is admitted", s.sides(), "L:left R:right N:left")
		s.must(s.Remove(left.state().ID, false))
		equal(s, "once the lost one is removed", s.sides(), "R:right N:left")
		s.must(s.start(`{"passes":2}`))
		s.wait(3 * time.Second)
		equal(s, "pulses", s.alternating(2), 4)
	})
}

func TestSidesStayWhenALostDeviceIsForgottenOrAnotherIsMoved(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.newPhone("screen").admit()
		left.leave()
		s.wait(31 * time.Minute)
		equal(s, "half an hour later", s.sides(), "R:right screen:left+right")
		s.newPhone("N").admit()
		s.give("R", "left")
		equal(s, "sides", s.sides(), "R:left screen:left+right N:left")
	})
}

func TestALoneDeviceThatComesBackSharesWithItsReplacement(t *testing.T) {
	play(t, func(s *stage) {
		first := s.newPhone("A").admit()
		first.drop()
		s.newPhone("B").admit()
		equal(s, "meanwhile", s.sides(), "A:left+right B:left+right")
		first.connect(nil)
		s.wait(time.Second)
		equal(s, "with both there", s.sides(), "A:left B:right")
	})
}

func TestFourZonesAreSharedOutWithNoDeviceChangingSide(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.Swap())
		s.newPhone("C").admit()
		s.must(s.change(`{"zones":4}`))
		equal(s, "three devices", s.sides(), "L:right R:left+left2 C:right2")
		s.newPhone("D").admit()
		equal(s, "four", s.sides(), "L:right R:left C:right2 D:left2")
		s.must(s.change(`{"zones":2}`))
		equal(s, "on two zones again", s.sides(), "L:right R:left C:right D:left")
	})
}

func TestABrowserGetsBackThePlaceOfATabThatItClosedBeforeThatOfOneThatIsOpen(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		earlier := testroom.Fields{"earlier": []string{right.Heard().Key, left.Heard().Key}}
		left.leave()
		again := s.newPhone("again").connect(earlier)
		s.wait(2 * time.Second)
		equal(s, "its key", again.Heard().Key, left.Heard().Key)
		equal(s, "status", left.state().Status, room.Ready)
		equal(s, "sides", s.sides(), "L:left R:right")
	})
}

func TestARestartedUnitKeepsItsPlaceAndACloneDoesNotTakeIt(t *testing.T) {
	play(t, func(s *stage) {
		u := s.newUnit("U", plan.Right)
		s.admit("U")
		u = u.restart()
		s.wait(2 * time.Second)
		equal(s, "after a restart", s.sides(), "U:right")
		u.clone("2")
		s.wait(10 * time.Second)
		equal(s, "beside a clone", s.sides(), "U:right U2:")
		u.switchOff()
		s.wait(10 * time.Second)
		equal(s, "with only the clone left", s.sides(), "U:right")
		equal(s, "status", s.device("U").Status, room.Ready)
	})
}
