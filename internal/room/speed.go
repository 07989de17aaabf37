package room

import (
	"math"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// With several devices, each keeps clear of the others by its clock's bound, which is
// about half of its round trip. On a slow link that eats the pulses.

var (
	errTooSlow       = problem.Define("gate.tooSlow", problem.TooSlow, "the link to %v is too slow for this speed; choose %g Hz or less, or give one device both sides")
	errAlwaysTooSlow = problem.Define("gate.alwaysTooSlow", problem.TooSlow, "the link to %v is too slow for several devices at any speed; give one device both sides")
)

// clearance returns how much of each window a device's bound takes.
func (d *entry) clearance() time.Duration { return 2*d.bound() + plan.DeadTime }

// leastPulse returns what must be left of a pulse. Over half of its turn, a gap is felt as no loss.
func leastPulse(s plan.Settings) time.Duration { return min(s.PulseLength(), s.Share()/2) }

// tooSlow returns the devices that would lose more than a fifth of that.
func (g *gate) tooSlow(s plan.Settings) []*entry {
	return slices.DeleteFunc(g.players(s), func(d *entry) bool { return s.Share()-d.clearance() >= leastPulse(s)*4/5 })
}

// players returns the devices of a set with those settings, or none if one would play alone.
func (g *gate) players(s plan.Settings) (devices []*entry) {
	running := g.running()
	for i, placement := range g.devices.layout(s.Zones) {
		m := g.devices.all[i].Member()
		if running && g.played.Set != nil && g.played.Has(g.devices.all[i].id) || !running && placement.plays != 0 && m.State == clock.Synced {
			devices = append(devices, g.devices.all[i])
		}
	}
	if len(devices) == 1 {
		return nil
	}
	return slices.DeleteFunc(devices, func(d *entry) bool { return running && !d.Member().InSet })
}

// maxHz returns the fastest speed, in steps of 0.05 Hz, at which every device keeps its least
// pulse, and the devices that allow no more. It is nil if the links set no limit, and 0 if no speed fits.
func (g *gate) maxHz(s plan.Settings) (hz *float64, slow []*entry) {
	const steps = 20
	s.Period = plan.MinPeriod
	slow = slices.DeleteFunc(g.players(s), func(d *entry) bool { return s.Share()-d.clearance() >= leastPulse(s) })
	if len(slow) == 0 {
		return nil, nil
	}
	var widest time.Duration
	for _, d := range slow {
		widest = max(widest, d.clearance())
	}
	share := widest.Seconds() / (1 - leastPulse(s).Seconds()/s.Share().Seconds())
	fastest := math.Floor(steps/(share*float64(s.Zones))) / steps
	if s.Period = plan.MaxPeriod; fastest < plan.MinHz {
		if fastest = 0; len(g.tooSlow(s)) == 0 {
			fastest = plan.MinHz
		}
	}
	return &fastest, slow
}

func (g *gate) refuseIfTooSlow(s plan.Settings) *problem.Problem {
	slow := g.tooSlow(s)
	if len(slow) == 0 {
		return nil
	}
	var names []string
	for _, d := range slow {
		names = append(names, d.shownName())
	}
	refusal := errAlwaysTooSlow.With(listOf(namesAnd, names))
	if hz, _ := g.maxHz(s); hz != nil && *hz > 0 {
		refusal = errTooSlow.With(listOf(namesAnd, names), *hz)
		refusal.MaxHz = *hz
	}
	refusal.Devices = idsOf(slow)
	return refusal
}

func idsOf(devices []*entry) []string {
	ids := []string{}
	for _, d := range devices {
		ids = append(ids, d.id)
	}
	return ids
}
