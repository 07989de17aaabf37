package room

import (
	"encoding/json"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
)

// ZoneChoice is the therapist's word on a device's zones: in JSON, "auto",
// "both", a zone's name or a list of them.
type ZoneChoice struct {
	auto  bool
	zones plan.ZoneSet
}

var everyZone = plan.AllZones(plan.MaxZones)

// UnmarshalJSON returns a *Refusal for anything else.
func (c *ZoneChoice) UnmarshalJSON(data []byte) error {
	var word string
	var names []string
	if json.Unmarshal(data, &word) == nil {
		names = []string{word}
	} else if json.Unmarshal(data, &names) != nil {
		names = []string{""}
	}
	zones, known := zonesNamed(names)
	switch {
	case word == "auto":
		*c = ZoneChoice{auto: true}
	case word == "both":
		*c = ZoneChoice{zones: everyZone}
	case known:
		*c = ZoneChoice{zones: zones}
	default:
		return outOfRange("zones", `zones must be "auto", "both", or a list of left, right, left2 and right2`)
	}
	return nil
}

func (c ZoneChoice) fits(count int) bool {
	return c.zones == everyZone || c.zones&^plan.AllZones(count) == 0
}

func zonesNamed(names []string) (zones plan.ZoneSet, known bool) {
	for _, name := range names {
		zone, ok := plan.ZoneByName(name)
		if !ok {
			return 0, false
		}
		zones |= plan.Only(zone)
	}
	return zones, true
}

// layout returns each device's seat in a set with that many zones.
func (r *Room) layout(count int) []seat {
	seats := make([]seat, len(r.devices))
	for i, d := range r.devices {
		if d.admitted {
			seats[i] = seat{choice: d.choice, side: d.side, local: d.kind == localPage, lost: !r.connected(d)}
		}
	}
	deal(seats, count)
	return seats
}

// assignment is what a follower plays, and may ask for.
type assignment struct {
	zones      plan.ZoneSet
	mayCommand bool
}

// arrange brings the leader up to date with the layout. Zones stand still during a set.
func (r *Room) arrange() {
	var layout []seat
	if !r.running() {
		layout = r.layout(r.settings().Zones)
	}
	held := r.holdsButtons()
	for i, d := range r.devices {
		if layout != nil {
			r.audience.stale = r.audience.stale || d.zones != layout[i].plays
			d.zones, d.side = layout[i].plays, layout[i].side
		}
		next := assignment{zones: d.zones, mayCommand: d.admitted && d.kind == nativeUnit && !held}
		if _, seated := r.leader.Member(d.boot); seated && next != d.assigned {
			d.assigned = next
			r.lead(func(w *peer.Work) { _ = r.leader.Assign(r.now, d.boot, next.zones, next.mayCommand, w) }) // it is a member, and keeps its zones in a set
		}
	}
}

// Swap exchanges left and right.
func (r *Room) Swap() error {
	return r.command(func() error {
		if r.running() {
			return errSetRunning
		}
		for _, d := range r.devices {
			d.choice.zones, d.side.zones = mirror(d.choice.zones), mirror(d.side.zones)
		}
		return nil
	})
}
