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

func zonesIn(set plan.ZoneSet) []plan.Zone {
	var zones []plan.Zone
	for z := range plan.Zone(plan.MaxZones) {
		if set.Has(z) {
			zones = append(zones, z)
		}
	}
	return zones
}

func zoneNames(set plan.ZoneSet) []string {
	names := []string{}
	for _, z := range zonesIn(set) {
		names = append(names, z.String())
	}
	return names
}

// mirror swaps each left zone with the right one beside it.
func mirror(set plan.ZoneSet) plan.ZoneSet {
	left := plan.Only(plan.Left) | plan.Only(plan.Left2)
	return set&left<<1 | set>>1&left
}

// layout returns each device's zones in a set with that many. The zones that
// the therapist has given to nobody are dealt out among the automatic devices,
// and go to the console's own computer only if there are none.
func (r *Room) layout(count int) []plan.ZoneSet {
	all := plan.AllZones(count)
	free, layout := all, make([]plan.ZoneSet, len(r.devices))
	var takers, local []int
	for i, d := range r.devices {
		switch {
		case !d.admitted:
		case !d.choice.auto:
			layout[i] = d.choice.zones & all
			if d.kind != localPage { // it plays beside the others, not in their place
				free &^= layout[i]
			}
		case d.kind == localPage:
			local = append(local, i)
		default:
			layout[i] = all // if none is left for it
			takers = append(takers, i)
		}
	}
	if takers == nil {
		takers = local
	}
	turn := 0
	for z := range plan.Zone(count) {
		zone := plan.Only(z)
		if r.mirrored {
			zone = mirror(zone)
		}
		if free&zone == 0 || takers == nil {
			continue
		}
		if turn < len(takers) {
			layout[takers[turn]] = 0
		}
		layout[takers[turn%len(takers)]] |= zone
		turn++
	}
	return layout
}

// assignment is what a follower plays, and may ask for.
type assignment struct {
	zones  plan.ZoneSet
	rights peer.Rights
}

// arrange brings the leader up to date with the layout. Zones stand still during a set.
func (r *Room) arrange() {
	var layout []plan.ZoneSet
	if !r.running() {
		layout = r.layout(r.settings().Zones)
	}
	// A unit's start goes straight to the leader, so the room's objections must be there first.
	mayCommand := r.passed(r.holdUntil) && !r.sessionOver()
	for i, d := range r.devices {
		next := assignment{zones: d.assigned.zones}
		if layout != nil {
			next.zones = layout[i]
		}
		switch {
		case d.admitted && d.kind == nativeUnit && mayCommand:
			next.rights = peer.MayCommand
		case d.admitted:
			next.rights = peer.MayStop
		}
		if next != d.assigned && d.boot != 0 {
			d.assigned, r.audience.stale = next, true
			r.lead(func(w *peer.Work) { _ = r.leader.Assign(r.now, d.boot, next.zones, next.rights, w) }) // it is a member, and keeps its zones in a set
		}
	}
}

// Swap exchanges left and right.
func (r *Room) Swap() error {
	return r.command(func() error {
		if r.running() {
			return errSetRunning
		}
		r.mirrored = !r.mirrored
		for _, d := range r.devices {
			d.choice.zones = mirror(d.choice.zones)
		}
		return nil
	})
}
