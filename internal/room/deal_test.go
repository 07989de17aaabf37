package room

import (
	"testing"

	"antiphase/internal/core/plan"
)

func TestInNoPlacementOfThreeDoesADeviceGainAZone(t *testing.T) {
	var kinds []placement
	for zones := plan.ZoneSet(1); zones <= plan.AllZones(plan.MaxZones); zones++ {
		for _, extra := range []bool{false, true} {
			kinds = append(kinds, placement{choice: ZoneChoice{auto: true}, side: side{zones, extra}})
		}
	}
	for _, count := range []int{2, plan.MaxZones} {
		for n := range len(kinds) * len(kinds) * len(kinds) {
			before := [...]placement{kinds[n%len(kinds)], kinds[n/len(kinds)%len(kinds)], kinds[n/len(kinds)/len(kinds)]}
			after := before
			deal(after[:], count)
			for i, s := range after {
				had := before[i].side.zones
				if count == 2 {
					had |= had >> 2
				}
				if s.plays == 0 || s.plays&^had != 0 {
					t.Fatalf("in %d zones, %+v became %+v", count, before, after)
				}
			}
		}
	}
}
