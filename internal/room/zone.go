package room

import (
	"encoding/json"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// ZoneChoice is the therapist's word on a device's zones: in JSON, "auto",
// "both", a zone's name or a list of them.
type ZoneChoice struct {
	auto  bool
	zones plan.ZoneSet
}

var everyZone = plan.AllZones(plan.MaxZones)

var errZoneChoice = problem.Define("device.zones", problem.OutOfRange, `zones must be "auto", "both", or a list of left, right, left2 and right2`).In("zones")

// UnmarshalJSON returns a problem for anything else.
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
		return errZoneChoice
	}
	return nil
}

// MarshalJSON writes what UnmarshalJSON reads.
func (c ZoneChoice) MarshalJSON() ([]byte, error) {
	switch {
	case c.auto:
		return json.Marshal("auto")
	case c.zones == everyZone:
		return json.Marshal("both")
	}
	return json.Marshal(c.zones.Names())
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

// layout returns each device's placement in a set with that many zones.
func (l *deviceList) layout(count int) []placement {
	placements := make([]placement, len(l.all))
	for i, d := range l.all {
		if d.admitted && !d.unused {
			placements[i] = placement{choice: d.choice, side: d.side, local: d.Traits().Console, lost: !d.connected()}
		}
	}
	deal(placements, count)
	return placements
}

// assignment is what a follower plays, and may ask for.
type assignment struct {
	zones      plan.ZoneSet
	mayCommand bool
}

// arrange brings the leader up to date with the layout. Zones stand still during a set.
func (r *Room) arrange() {
	var layout []placement
	if !r.running() {
		layout = r.devices.layout(r.set.settings().Zones)
	}
	// A button's start passes only the leader's gate, which knows nothing of hands.
	held := r.handing || r.gate.holdsButtons() || layout != nil && r.devices.handless(plan.AllZones(r.set.settings().Zones), (*entry).fit) != 0
	for i, d := range r.devices.all {
		if layout != nil {
			r.changed = r.changed || d.zones != layout[i].plays
			if d.zones = layout[i].plays; !d.unused {
				d.side = layout[i].side
			}
		}
		next := assignment{zones: d.zones, mayCommand: d.admitted && d.Traits().Commands && !held}
		if _, enrolled := r.leader.Member(d.run); enrolled && next != d.assigned {
			d.assigned = next
			r.lead(func(w *peer.Work) { _ = r.leader.Assign(r.now, d.run, next.zones, next.mayCommand, w) }) // it is a member, and keeps its zones in a set
		}
	}
}

// Swap exchanges left and right.
func (r *Room) Swap() error {
	return r.revise(func() (revision, func() error, error) {
		if r.running() {
			return nil, nil, errSetRunning
		}
		changes := revision{}
		for _, d := range r.devices.all {
			s := d.setup
			s.choice.zones, s.side.zones = mirror(s.choice.zones), mirror(s.side.zones)
			changes[d] = s
		}
		return changes, func() error { return nil }, nil
	})
}
