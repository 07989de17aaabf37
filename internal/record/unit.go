package record

import (
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
)

// playedByUnit returns a unit's account of its own zones in a set that has ended.
func playedByUnit(e peer.Event) Played {
	p := Played{
		Planned: map[string]int{}, Played: map[string]int{}, Shortened: map[string]int{},
		Unreported: []string{}, Outputs: []string{}, Causes: []string{},
	}
	for _, zone := range e.Zones.Zones() {
		if name, given := zone.String(), e.Delivery.Zones[zone]; int(zone) < e.Plan.Settings.Zones {
			p.Planned[name] = max(zone.Turns(e.Due, e.Plan.Settings.Zones), given.Played)
			if p.Played[name], p.Shortened[name] = given.Played, given.Short; given.Played > 0 {
				p.Outputs = []string{delivery.UnitOutput}
			}
		}
	}
	if e.Delivery.Cause != wire.NoCause {
		p.Causes = []string{e.Delivery.Cause.String()}
	}
	return p
}
