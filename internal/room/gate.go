package room

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// gate says why nothing may play now. It adds the room's reasons to those of the leader's own gate.
type gate struct {
	*driver
	devices  *deviceList
	notices  *notices
	audience *audience
	set      *set
	played   *played
	session  *session
}

var (
	errSetRunning       = problem.Define("gate.setRunning", problem.SetRunning, "that cannot be done during a set; stop it first")
	errZoneEmpty        = problem.Define("gate.zoneEmpty", problem.ZoneEmpty, "no device is ready on the %v; admit one, or give one both sides")
	errNotSilent        = problem.Define("gate.notSilent", problem.NotSilent, "%v may still be playing, for %.1f s at most; wait until then")
	errEarlierNotSilent = problem.Define("gate.earlierNotSilent", problem.NotSilent, "a device from before the interruption may still be playing, for %.1f s at most; wait until then")
)

// blocked returns why a set with those settings cannot start, or nil.
func (g *gate) blocked(s plan.Settings, fromConsole bool) *problem.Problem {
	if verdict := g.leader.Gate(g.now); verdict != wire.Accepted && verdict != wire.ErrSessionOver {
		return g.refuseUnlessSilent()
	}
	if g.session.spent(fromConsole) {
		return errSessionOver
	}
	if g.handing {
		return errHanding
	}
	if refusal := g.refuseIfHandless(s.Zones); refusal != nil {
		return refusal
	}
	empty := plan.AllZones(s.Zones)
	for i, placement := range g.devices.layout(s.Zones) {
		if d := g.devices.all[i]; d.Member().State == clock.Synced {
			empty &^= placement.plays &^ d.lacks()
		}
	}
	if empty == 0 {
		return g.refuseIfTooSlow(s)
	}
	names := empty.Names()
	refusal := errZoneEmpty.With(listOf(zonesAnd, names))
	refusal.Zones = names
	return refusal
}

// refuseUnlessSilent returns nil only if nothing is playing, and nothing may be.
func (g *gate) refuseUnlessSilent() *problem.Problem {
	if g.running() {
		return errSetRunning
	}
	var ids, names []string
	until := g.leader.SilentBy(g.now)
	for _, d := range g.devices.all {
		if _, unconfirmed := d.silentBy(); unconfirmed {
			ids, names = append(ids, d.id), append(names, d.shownName())
		}
	}
	if until <= g.now {
		return nil
	}
	wait := until.Sub(g.now) + 2*plan.DeadTime
	refusal := errEarlierNotSilent.With(wait.Seconds())
	if ids != nil {
		refusal = errNotSilent.With(listOf(namesAnd, names), wait.Seconds())
	}
	refusal.Devices, refusal.RetryMS = ids, wait.Milliseconds()
	return refusal
}
