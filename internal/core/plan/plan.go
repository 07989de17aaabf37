package plan

import (
	"time"

	"antiphase/internal/core/clock"
)

// Slot numbers the pulses of a set from 0, across all its zones and plans.
type Slot int32

// Plan is an immutable stretch of a set with one rhythm. Every edge follows
// from Epoch by multiplication, so lateness cannot accumulate.
type Plan struct {
	Version  uint32 // rises with each plan of a leader; 0 means no plan
	Settings Settings
	First    Slot         // its first pulse
	End      Slot         // one past its last pulse, on a whole pass
	Epoch    clock.Shared // the onset of First
	Opens    clock.Shared // no window opens earlier: until then, time belongs to older plans
}

// Pulse is one zone's turn, in shared time.
type Pulse struct {
	Slot          Slot
	Zone          Zone
	Intensity     int
	On, Off       clock.Shared
	Opens, Closes clock.Shared // its window: no other zone is on within DeadTime of it
}

// Frame is what outlasts the plans of one set.
type Frame struct {
	SetBegan     clock.Shared
	SessionBegan clock.Shared
}

// Begin returns the first plan of a set. Other zones must be silent DeadTime before opens.
func Begin(version uint32, s Settings, opens clock.Shared, f Frame) Plan {
	p := Plan{Version: version, Settings: s, Epoch: f.SetBegan, Opens: opens}
	p.End = p.end(f)
	return p
}

// Successor returns the plan that takes over from p at a slot.
func (p Plan) Successor(version uint32, s Settings, at Slot, f Frame) Plan {
	next := Plan{Version: version, Settings: s, First: at, Epoch: p.Onset(at), Opens: p.Pulse(at).Opens}
	next.End = next.end(f)
	return next
}

// end applies the set's ending and the session's. A pass once begun is finished.
func (p Plan) end(f Frame) Slot {
	end := p.SessionEnd(f)
	switch e := p.Settings.Ending; {
	case e.Passes > 0:
		end = min(end, Slot(e.Passes*p.Settings.Zones))
	case e.Length > 0:
		end = min(end, p.passFrom(f.SetBegan.Add(e.Length)))
	}
	return max(end, p.WholePass(p.First))
}

// SessionEnd returns the slot at which the session's time is used up.
func (p Plan) SessionEnd(f Frame) Slot {
	return p.passFrom(f.SessionBegan.Add(p.Settings.Session))
}

// passFrom returns the first pass boundary at or after t. A microsecond per slot
// would be far more than shares lose to rounding; a millisecond in all is plenty.
func (p Plan) passFrom(t clock.Shared) Slot {
	return p.WholePass(p.SlotFrom(t.Add(-time.Millisecond)))
}

// WholePass rounds a slot up to the start of a pass.
func (p Plan) WholePass(s Slot) Slot {
	zones := Slot(p.Settings.Zones)
	return (s + zones - 1) / zones * zones
}

// Onset returns when a slot begins.
func (p Plan) Onset(s Slot) clock.Shared {
	return p.Epoch.Add(time.Duration(s-p.First) * p.Settings.Share())
}

// SlotFrom returns the first slot of p's rhythm that begins at or after t.
func (p Plan) SlotFrom(t clock.Shared) Slot {
	share := p.Settings.Share()
	elapsed := min(max(t.Sub(p.Epoch), 0), 2*MaxSession)
	return p.First + Slot((elapsed+share-1)/share)
}

// Finishes returns when the last pass of p is over.
func (p Plan) Finishes() clock.Shared { return p.Onset(p.End) }

// PassesAt returns how many passes of the set are complete at t.
func (p Plan) PassesAt(t clock.Shared) int {
	begun := min(p.SlotFrom(t+1), p.End+1)
	return int(max(begun-1, 0)) / p.Settings.Zones
}

// Pulse returns the pulse in a slot.
func (p Plan) Pulse(s Slot) Pulse {
	on, margin := p.Onset(s), p.Settings.Margin()
	off := on.Add(p.Settings.PulseLength())
	zone := Zone(int(s) % p.Settings.Zones)
	opens := on.Add(-margin)
	if s == p.First {
		opens = p.Opens
	}
	return Pulse{
		Slot: s, Zone: zone, Intensity: p.Settings.IntensityOf(zone),
		On: on, Off: off, Opens: opens, Closes: off.Add(margin),
	}
}
