package delivery_test

import (
	"fmt"
	"testing"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
)

func equal[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestADevicesCauseIsKeptOnlyIfItIsOneThatADeviceMayGive(t *testing.T) {
	for cause, want := range map[string]string{"late": "late", "muted": "muted", delivery.Silent: "other", "<b>": "other", "": "other"} {
		equal(t, cause, delivery.Known(cause), want)
	}
}

func TestAnAccountCountsEachZoneAndNamesEachCauseAndOutputOnce(t *testing.T) {
	var a delivery.Account
	a.Give(plan.Left, 4, []string{"sound", "dot"}, "")
	a.Give(plan.Left, 0, []string{"sound"}, "late")
	a.Give(plan.Right, 1, nil, "late")
	a.Miss(plan.Right, 3, "hidden")
	equal(t, "left", a.Zones[plan.Left], wire.Given{Played: 2, Short: 1, Next: 5})
	equal(t, "right", a.Zones[plan.Right], wire.Given{Played: 1, Short: 1, Next: 2})
	equal(t, "words", fmt.Sprint(a.Outputs, a.Causes), "[dot sound] [hidden late]")
}

func TestTheNewestMissGivesTheCauseAndAMutedPulseIsNoMiss(t *testing.T) {
	var a delivery.Account
	for _, step := range []struct {
		slot        plan.Slot
		cause, want string
	}{
		{0, "late", "missed 1 late, next 0"},
		{4, "hidden", "missed 5 hidden, next 0"},
		{2, "asleep", "missed 5 hidden, next 0"},
		{8, delivery.Muted, "missed 5 hidden, next 9"},
		{6, delivery.Muted, "missed 5 hidden, next 9"},
	} {
		a.Miss(plan.Left, step.slot, step.cause)
		equal(t, fmt.Sprint("after slot ", step.slot), fmt.Sprintf("missed %d %s, next %d", a.Missed, a.Cause, a.Zones[plan.Left].Next), step.want)
	}
	equal(t, "played", a.Zones[plan.Left].Played, 0)
}

func TestACopyOfAnAccountStaysAsItWas(t *testing.T) {
	var a delivery.Account
	for i, cause := range []string{"one_motor", "late", "hidden", "dot_unseen", "asleep"} {
		earlier, was := a, fmt.Sprint(a)
		a.Miss(plan.Left, plan.Slot(2*i), cause)
		equal(t, "the copy", fmt.Sprint(earlier), was)
	}
}

func TestAUnitsWordBecomesAnAccountWithAnOutputOnlyOnceItHasPlayed(t *testing.T) {
	played := [plan.MaxZones]wire.Given{plan.Right: {Played: 1, Next: 2}}
	for word, want := range map[wire.Delivery]delivery.Account{
		{Set: 7}:                {Set: 7},
		{Set: 7, Zones: played}: {Set: 7, Zones: played, Outputs: []string{delivery.UnitOutput}},
		{Set: 7, Missed: 4, Cause: wire.CauseOutput}: {Set: 7, Missed: 4, Cause: "output_fault", Causes: []string{"output_fault"}},
		{Set: 7, Cause: 200}:                         {Set: 7, Cause: "other", Causes: []string{"other"}},
	} {
		equal(t, fmt.Sprint(word), fmt.Sprint(delivery.OfUnit(word)), fmt.Sprint(want))
	}
}
