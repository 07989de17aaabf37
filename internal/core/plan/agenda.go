package plan

import "antiphase/internal/core/clock"

// Agenda is everything that one device may play. A change passes through it in
// three steps: Next appears, which ends Current at Next.First (prepare); it is
// marked Committed once every device has seen that; then it becomes Current.
type Agenda struct {
	Current   Plan
	Next      Plan
	Committed bool
	Lease     clock.Shared // nothing may be on after this instant
}

// Empty reports whether the agenda holds no plan, not even a prepared one.
func (a *Agenda) Empty() bool { return a.Current.Version == 0 && a.Next.Version == 0 }

// Preparing reports whether Next still awaits its commit.
func (a *Agenda) Preparing() bool { return a.Next.Version != 0 && !a.Committed }

// Newest returns the newest committed plan. Its Version is 0 if there is none.
func (a *Agenda) Newest() Plan {
	if a.Next.Version != 0 && a.Committed {
		return a.Next
	}
	return a.Current
}

// InForce returns the committed plan that governs the instant t.
func (a *Agenda) InForce(t clock.Shared) Plan {
	if a.Current.Version != 0 && t < a.Next.Epoch {
		return a.Current
	}
	return a.Newest()
}

// Slots returns the slots that may be played: from first up to, not including, end.
func (a *Agenda) Slots() (first, end Slot) {
	newest := a.Newest()
	if newest.Version == 0 {
		return 0, 0
	}
	end = min(newest.End, a.InForce(a.Lease).SlotFrom(a.Lease))
	if a.Preparing() {
		end = min(end, a.Next.First)
	}
	return a.InForce(-clock.Never).First, end
}

// SlotFrom returns the first slot that begins at or after t, in the committed rhythm.
func (a *Agenda) SlotFrom(t clock.Shared) Slot {
	if p := a.InForce(t); p.Version != 0 {
		return p.SlotFrom(t)
	}
	return 0
}

// PassesAt returns how many passes of the set are complete at t.
func (a *Agenda) PassesAt(t clock.Shared) int {
	if p := a.InForce(t); p.Version != 0 {
		return p.PassesAt(t)
	}
	return 0
}

// Pulse returns the pulse in one of Slots, its window cut short by the lease.
func (a *Agenda) Pulse(s Slot) Pulse {
	p := &a.Current
	if a.Next.Version != 0 && s >= a.Next.First {
		p = &a.Next
	}
	pulse := p.Pulse(s)
	pulse.Closes = min(pulse.Closes, a.Lease)
	return pulse
}
