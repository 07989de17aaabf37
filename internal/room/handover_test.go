package room_test

import (
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// nextDoor returns another room on the same clock. The caller closes it.
func (s *stage) nextDoor() (other *stage, closeIt func()) {
	other = &stage{T: s.T, cfg: s.cfg, random: s.random, born: s.born}
	other.cfg.ID = "other"
	other.boot(&disk{})
	return other, func() {
		other.Close(errOver)
		other.cut()
	}
}

func (s *stage) handTo(other *stage) error {
	handover, err := s.HandOver(other.Room)
	if err != nil {
		return err
	}
	return handover.Complete()
}

func (s *stage) unitPair() (left, right *unit) {
	s.Helper()
	left, right = s.newUnit("A", plan.Left), s.newUnit("B", plan.Right)
	s.admit("A")
	s.admit("B")
	return left, right
}

func TestUnitsAreHandedToAnotherRoomOnlyOnceTheyAreKnownToBeSilent(t *testing.T) {
	play(t, func(s *stage) {
		other, closeIt := s.nextDoor()
		defer closeIt()
		stay := func(why problem.Code) {
			s.Helper()
			s.refused(s.handTo(other), why)
			equal(s, "devices here", len(s.State().Devices), 2)
			equal(s, "devices there", len(other.State().Devices), 0)
		}
		_, lost := s.unitPair()
		s.must(s.start(`{"passes":0}`))
		stay(problem.SetRunning)
		s.wait(2 * time.Second)
		stay(problem.SetRunning)

		lost.disconnect()
		s.Stop()
		s.wait(time.Second)
		stay(problem.NotSilent)

		s.wait(10 * time.Second)
		s.must(s.handTo(other))
		equal(s, "devices here", len(s.State().Devices), 0)
		equal(s, "devices there", len(other.State().Devices), 2)
	})
}

func TestUnitsAreNotHandedToARoomInWhichASetIsRunning(t *testing.T) {
	play(t, func(s *stage) {
		other, closeIt := s.nextDoor()
		defer closeIt()
		s.unitPair()
		other.pair()
		other.must(other.start(`{"passes":0}`))
		s.wait(time.Second)
		s.refused(s.handTo(other), problem.SetRunning)
		equal(s, "devices here", len(s.State().Devices), 2)
	})
}

func TestOnlyAdmittedUnitsArriveInTheOtherRoomAndTheyKeepTheirNamesAndSides(t *testing.T) {
	play(t, func(s *stage) {
		other, closeIt := s.nextDoor()
		defer closeIt()
		a, b := s.unitPair()
		s.give("A", "right")
		s.give("B", "left")
		s.newUnit("W", plan.Left)
		s.newPhone("page").connect(nil)
		s.wait(time.Second)
		s.must(s.handTo(other))
		equal(s, "devices here", len(s.State().Devices), 1)
		equal(s, "devices there", len(other.State().Devices), 2)

		for _, u := range []*unit{a, b} {
			u.linkMu.Lock()
			u.conn = &conn{u, other.Room}
			u.linkMu.Unlock()
		}
		s.wait(15 * time.Second)
		other.must(other.start(`{"passes":2}`))
		s.wait(3 * time.Second)
		equal(s, "pulses", s.alternating(2), 4)
		equal(s, "the first to play", s.pulses()[0].Device, "B")
	})
}

func TestNothingPlaysInEitherRoomWhileAMoveIsBeingStored(t *testing.T) {
	play(t, func(s *stage) {
		other, closeIt := s.nextDoor()
		defer closeIt()
		a, _ := s.unitPair()
		other.pair()
		s.must(s.Test(s.device("A").ID))
		s.wait(100 * time.Millisecond)
		s.refused(s.handTo(other), problem.NotSilent)
		s.wait(2 * time.Second)
		before := len(s.pulses())

		handover, err := s.HandOver(other.Room)
		s.must(err)
		s.refused(s.start(`{}`), problem.NotReady)
		s.refused(other.start(`{}`), problem.NotReady)
		s.refused(s.Test(s.device("A").ID), problem.NotReady)
		a.press()
		s.wait(2 * time.Second)
		equal(s, "pulses", len(s.pulses()), before)

		handover.Cancel()
		s.must(s.start(`{}`))
		s.must(other.start(`{}`))
	})
}
