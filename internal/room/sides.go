package room

import (
	"math/bits"

	"antiphase/internal/core/plan"
)

// A client holds a device in one hand, so a side that it has been dealt stays its
// own, whoever else comes or goes. The one exception is the step from one device to
// two: a device with several zones gives some up to another. It never gains any.

// side is what an automatic device has been dealt. The zero value is a newcomer's.
type side struct {
	zones plan.ZoneSet // of four; with two, left2 counts as left
	extra bool         // every zone had a device already, so it plays them all beside those
}

// placement is one device as deal sees it. The zero value is one that is not admitted.
type placement struct {
	choice      ZoneChoice
	side        side
	local, lost bool

	plays plan.ZoneSet // the result, with the new side
}

var bothSides = plan.AllZones(2)

// mirror swaps each left zone with the right one beside it.
func mirror(set plan.ZoneSet) plan.ZoneSet {
	left := plan.Only(plan.Left) | plan.Only(plan.Left2)
	return set&left<<1 | set>>1&left
}

func size(set plan.ZoneSet) int { return bits.OnesCount8(uint8(set)) }

func (s *placement) dealt() bool { return s.choice.auto && !s.local }

// give sets what a placement plays in a set with that many zones.
func (s *placement) give(zones plan.ZoneSet, count int) {
	s.plays, s.side = zones, side{zones: zones}
	if count == 2 {
		s.side.zones |= zones << 2
	}
}

// deal fills in what each placement plays in a set with that many zones.
func deal(placements []placement, count int) {
	all := plan.AllZones(count)
	for i := range placements {
		s := &placements[i]
		if s.plays = s.choice.zones & all; s.dealt() {
			s.plays = s.side.zones
			if count == 2 {
				s.plays = (s.plays | s.plays>>2) & bothSides
			}
		}
	}
	for i := range placements {
		if s := &placements[i]; s.dealt() && s.plays == 0 { // a newcomer takes what has no device, or has lost it
			open := all &^ heldByFewer(placements, count)
			if s.give(open, count); open == 0 {
				s.give(all, count)
				s.side.extra = true
			}
		}
	}
	for i := range placements {
		if s := &placements[i]; s.dealt() && !s.lost {
			share(s, placements, count)
		}
	}
	coverWithComputer(placements, all)
}

// heldByFewer returns the zones of the devices in reach that have fewer than that many.
func heldByFewer(placements []placement, than int) (held plan.ZoneSet) {
	for _, s := range placements {
		if !s.local && !s.lost && size(s.plays) < than {
			held |= s.plays
		}
	}
	return held
}

// share is the step from one device to two, and on to four.
func share(s *placement, placements []placement, count int) {
	if rest := s.plays &^ heldByFewer(placements, size(s.plays)); !s.side.extra && rest != s.plays {
		if rest == 0 {
			s.side.extra = size(s.plays) == count
			return
		}
		s.give(rest, count)
	}
	for i := range placements {
		other := &placements[i]
		if other == s || !other.dealt() || other.lost || s.side.extra || size(s.plays) < 2 {
			continue
		}
		// One that was an extra in two zones may lack some of four, and must not gain them.
		spare := other.side.extra && size(s.plays) < count && s.plays&^other.plays == 0
		if other.plays == s.plays && !other.side.extra || spare {
			keeps := firstHalf(s.plays)
			other.give(s.plays&^keeps, count)
			s.give(keeps, count)
		}
	}
}

// firstHalf returns the left zones of a set that has both sides, and otherwise its first zone.
func firstHalf(set plan.ZoneSet) plan.ZoneSet {
	if left := set & (plan.Only(plan.Left) | plan.Only(plan.Left2)); left != 0 && left != set {
		return left
	}
	return set & -set
}

// coverWithComputer gives an automatic console the zones that no other device has,
// unless there are automatic devices, which take its place.
func coverWithComputer(placements []placement, free plan.ZoneSet) {
	for _, s := range placements {
		switch {
		case s.dealt():
			return
		case !s.local:
			free &^= s.plays
		}
	}
	for i := range placements {
		if s := &placements[i]; s.local && s.choice.auto {
			s.plays = free
		}
	}
}
