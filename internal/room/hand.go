package room

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// To the leader a zone is covered while any device plays it. But a person who feels one hand and not the
// other is not helped by a dot that goes to both sides. So where a zone has a hand, only hands count.

var errHandMissing = problem.Define("gate.handMissing", problem.ZoneEmpty, "%v cannot play, so there is no touch on the %v; bring it back, or leave it unused")

// isHand reports whether a device is a hand that is meant to give something.
func (d *entry) isHand() bool {
	switch {
	case d.purpose != device.Hand || !d.admitted || d.unused:
		return false
	case !d.Traits().Scenes:
		return true
	case d.plays != nil:
		return len(d.plays) > 0
	}
	return d.scene == nil || d.scene.Touch != scene.Off
}

// handless returns those of the zones that have hands, of which none works.
func (l *deviceList) handless(zones plan.ZoneSet, works func(*entry) bool) plan.ZoneSet {
	var held, given plan.ZoneSet
	for _, d := range l.all {
		if !d.isHand() {
			continue
		}
		if held |= d.choice.zones; works(d) {
			given |= d.choice.zones
		}
	}
	return zones & held &^ given
}

func (d *entry) fit() bool   { return d.Member().State == clock.Synced && d.lacks() == 0 }
func (d *entry) inSet() bool { return d.Member().InSet }

func (l *deviceList) handIn(zones plan.ZoneSet) *entry {
	return l.find(func(d *entry) bool { return d.isHand() && d.choice.zones&zones != 0 })
}

func (g *gate) refuseIfHandless(count int) *problem.Problem {
	zones := g.devices.handless(plan.AllZones(count), (*entry).fit)
	if zones == 0 {
		return nil
	}
	var ids, names []string
	for _, d := range g.devices.all {
		if d.isHand() && d.choice.zones&zones != 0 {
			ids, names = append(ids, d.id), append(names, d.shownName())
		}
	}
	refusal := errHandMissing.With(listOf(namesAnd, names), listOf(zonesAnd, zones.Names()))
	refusal.Zones, refusal.Devices = zones.Names(), ids
	return refusal
}
