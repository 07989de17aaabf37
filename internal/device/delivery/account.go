// Package delivery compares what a set has planned with what its devices report having given.
package delivery

import (
	"cmp"
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// The causes that the room itself gives or acts on. docs/programmers/device-protocol.md has them all.
const (
	Link      = "link"
	Muted     = "muted"
	Silent    = "silent"
	TurnedOff = "turned_off"
)

// UnitOutput names a native unit's outputs.
const UnitOutput = "unit"

var knownCauses = []string{
	"late", Link, "hidden", "asleep", TurnedOff, "vibration_refused", "one_motor", "controller_lost",
	"sound_blocked", "sound_clock", "sound_missing", "dot_unseen", "output_fault", Muted,
}

// Known returns a device's word for a cause, or "other" if this release has no such word.
func Known(cause string) string {
	if slices.Contains(knownCauses, cause) {
		return cause
	}
	return "other"
}

// Account is what one run of a device has reported of one set.
type Account struct {
	Set     uint32
	Zones   [plan.MaxZones]wire.Given
	Missed  plan.Slot // one past the newest slot that it missed
	Cause   string    // of that
	Causes  []string  // of all that was short or missed
	Outputs []string

	Reactions Reactions
}

// OfUnit returns a native unit's word as an account.
func OfUnit(d wire.Delivery) Account {
	a := Account{Set: d.Set, Zones: d.Zones, Missed: d.Missed}
	if d.Cause != wire.NoCause {
		a.Cause = Known(d.Cause.String())
		a.Causes = []string{a.Cause}
	}
	if slices.ContainsFunc(d.Zones[:], func(g wire.Given) bool { return g.Played > 0 }) {
		a.Outputs = []string{UnitOutput}
	}
	return a
}

// Give notes a pulse that was given, and shortened if it has a cause.
func (a *Account) Give(zone plan.Zone, slot plan.Slot, outputs []string, cause string) {
	a.Zones[zone].Add(slot, cause != "")
	a.Outputs, a.Causes = union(a.Outputs, outputs...), union(a.Causes, cause)
}

// Miss notes a pulse that was not given. One that the therapist muted is no fault.
func (a *Account) Miss(zone plan.Zone, slot plan.Slot, cause string) {
	if a.Causes = union(a.Causes, cause); cause == Muted {
		a.Zones[zone].Next = max(a.Zones[zone].Next, slot+1)
	} else if slot >= a.Missed {
		a.Missed, a.Cause = slot+1, cause
	}
}

// union returns a sorted set of words, and leaves the given one as it was.
func union(set []string, words ...string) []string {
	for _, word := range words {
		if i, found := slices.BinarySearchFunc(set, word, cmp.Compare); !found && word != "" {
			set = slices.Insert(slices.Clip(set), i, word)
		}
	}
	return set
}
