package record

import (
	"maps"
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/delivery"
)

// Played is what the devices report of one set. A unit's own record has only its own zones.
type Played delivery.Counts

// Zones returns the zones that p speaks of, in the order of a pass.
func (p Played) Zones() []string {
	named := slices.Concat(slices.Collect(maps.Keys(p.Planned)), slices.Collect(maps.Keys(p.Played)), p.Unreported)
	var zones []string
	for zone := range plan.Zone(plan.MaxZones) {
		if slices.Contains(named, zone.String()) {
			zones = append(zones, zone.String())
		}
	}
	return zones
}

// Reported says whether a device in that zone reports its pulses. If none does, its count means nothing.
func (p Played) Reported(zone string) bool {
	return slices.Contains(p.Zones(), zone) && !slices.Contains(p.Unreported, zone)
}

// Pulses adds up the zones that report.
func (p Played) Pulses() Pulses {
	var sum Pulses
	for _, zone := range p.Zones() {
		if p.Reported(zone) {
			sum.add(Pulses{Planned: p.Planned[zone], Played: p.Played[zone], Shortened: p.Shortened[zone]})
		}
	}
	return sum
}

// Covers reports whether every zone of a set with so many zones has reported.
func (p Played) Covers(zones int) bool {
	return len(p.Unreported) == 0 && len(p.Zones()) >= max(zones, 1)
}

// whole keeps counts from a damaged line out of the sums.
func (p Played) whole() bool {
	const most = 1 << 20 // far more than a set has
	for _, counts := range []map[string]int{p.Planned, p.Played, p.Shortened} {
		for _, n := range counts {
			if n < 0 || n > most {
				return false
			}
		}
	}
	return p.Reactions.Possible()
}

// Pulses counts only where a device reports, so that planned and played can be compared.
type Pulses struct {
	Planned   int `json:"planned"`
	Played    int `json:"played"`
	Shortened int `json:"shortened"` // of those played
}

func (p *Pulses) add(q Pulses) {
	p.Planned, p.Played, p.Shortened = p.Planned+q.Planned, p.Played+q.Played, p.Shortened+q.Shortened
}

// Delivery is what the devices report of a whole session.
type Delivery struct {
	Pulses         *Pulses  `json:"pulses"`          // nil if no device reported
	UnreportedSets int      `json:"unreported_sets"` // sets in which some zone, or every one, has no report
	Outputs        []string `json:"outputs"`
	Paths, Tasks   []string `json:"-"`

	Reactions   delivery.Reactions `json:"reactions,omitzero"`
	LightAgreed bool               `json:"-"`
}

// PlayedBySet returns the last report on each set, by the set's number.
func (r *Record) PlayedBySet() map[int]*Played {
	last := map[int]*Played{}
	for _, e := range r.Entries {
		if e.Kind == KindPlayed {
			last[e.Set] = e.Played
		}
	}
	return last
}

func (r *Record) delivered() Delivery {
	var d Delivery
	var sum Pulses
	reports := r.PlayedBySet()
	for _, e := range r.Entries {
		if e.Kind != KindSetStart {
			continue
		}
		p := reports[e.Set]
		if p == nil || !p.Covers(e.Settings.Zones) {
			d.UnreportedSets++
		}
		if p != nil && slices.ContainsFunc(p.Zones(), p.Reported) {
			sum.add(p.Pulses())
			d.Pulses, d.Outputs = &sum, append(d.Outputs, p.Outputs...)
			d.Paths, d.Tasks = append(d.Paths, p.Paths...), append(d.Tasks, p.Tasks...)
			d.Reactions, d.LightAgreed = d.Reactions.Plus(p.Reactions), d.LightAgreed || p.LightAgreed
		}
	}
	for _, words := range []*[]string{&d.Outputs, &d.Paths, &d.Tasks} {
		slices.Sort(*words)
		*words = slices.Compact(*words)
	}
	return d
}
