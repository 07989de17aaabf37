package link

import (
	"encoding/binary"
	"time"

	"antiphase/internal/core/plan"
)

// offer is what each side says while pairing.
type offer struct {
	room    bool
	hasZone bool          // the unit was started with a zone
	zone    plan.Zone     // that zone; from a room, the one for a unit that has none
	waited  time.Duration // since the unit's window opened, in whole milliseconds
	key     Key           // a room's
}

const (
	offerLen     = 6 + len(Key{})
	offerRoom    = 1
	offerHasZone = 2
)

func (o offer) marshal() []byte {
	var flags byte
	if o.room {
		flags |= offerRoom
	}
	if o.hasZone {
		flags |= offerHasZone
	}
	b := binary.BigEndian.AppendUint32([]byte{flags, byte(o.zone)}, uint32(o.waited.Milliseconds()))
	return append(b, o.key[:]...)
}

func parseOffer(b []byte) (offer, bool) {
	if len(b) != offerLen || b[0] > offerRoom|offerHasZone || b[1] >= plan.MaxZones {
		return offer{}, false
	}
	return offer{
		room: b[0]&offerRoom != 0, hasZone: b[0]&offerHasZone != 0, zone: plan.Zone(b[1]),
		waited: time.Duration(binary.BigEndian.Uint32(b[2:])) * time.Millisecond, key: Key(b[6:]),
	}, true
}

// settleZone returns this unit's zone or, in a room, the joining unit's. Both
// sides work from the same two offers, so they agree. Of two units with no
// zone, the one pressed first is left.
func settleZone(mine, theirs offer, dialed bool) (plan.Zone, error) {
	switch {
	case mine.room && theirs.room:
		return 0, errTwoRooms
	case mine.hasZone && theirs.hasZone && mine.zone == theirs.zone:
		return 0, errSameZone.With(mine.zone)
	case mine.hasZone, mine.room && !theirs.hasZone:
		return mine.zone, nil
	case mine.room, theirs.room:
		return theirs.zone, nil
	case theirs.hasZone:
		return theirs.zone ^ 1, nil // the opposite side
	case mine.waited > theirs.waited, mine.waited == theirs.waited && dialed:
		return plan.Left, nil
	}
	return plan.Right, nil
}
