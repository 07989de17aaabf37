package room_test

import (
	"slices"
	"strings"
	"time"

	"antiphase/internal/device"
	"antiphase/internal/room"
)

// promise is what a console was shown: that a device is silent from then on,
// until the next start.
type promise struct {
	tests  bool   // it covers test pulses too
	device string // "" for all
	from   time.Time
}

// look notes what the state promises.
func (h *history) look() {
	state := h.State()
	h.checkSides(state)
	h.checkCount(state)
	if state.Phase == room.Playing || state.Phase == room.Starting {
		return
	}
	from := time.Now()
	if state.Blocked != nil {
		from = from.Add(time.Duration(state.Blocked.RetryMS) * time.Millisecond)
	}
	h.promises = append(h.promises, promise{from: from, tests: !h.testing})
	if state.Blocked != nil && state.Blocked.RetryMS > 0 && h.interrupted {
		return // it cannot speak for single devices of an earlier leader
	}
	for _, d := range state.Devices {
		p := promise{device: d.Name, from: time.Now(), tests: !h.testing}
		if d.SilentInMS != nil {
			p.from = p.from.Add(time.Duration(*d.SilentInMS) * time.Millisecond)
		}
		// A page that was reloaded before it had its key is there twice, as B and B 2.
		twin := func(other room.DeviceState) bool { return strings.HasPrefix(other.Name, d.Name+" ") }
		if d.Admitted && !slices.ContainsFunc(state.Devices, twin) {
			h.promises = append(h.promises, p)
		}
	}
}

// checkSides lets a device give up some of its zones, and nothing else.
func (h *history) checkSides(state room.State) {
	was := h.sides
	h.sides = map[string][]string{}
	for _, d := range state.Devices {
		h.sides[d.ID] = d.Zones
		gained := slices.ContainsFunc(d.Zones, func(zone string) bool { return !slices.Contains(was[d.ID], zone) })
		if len(was[d.ID]) > 0 && (gained || len(d.Zones) == 0) {
			h.Fatalf("%s went from %v to %v", d.Name, was[d.ID], d.Zones)
		}
	}
}

// checkPromises ends them too.
func (h *history) checkPromises() {
	for _, pulse := range h.pulses() {
		for _, p := range h.promises {
			if (p.tests || !pulse.Test) && (p.device == "" || p.device == pulse.Device) && pulse.Off.After(p.from) && time.Now().After(p.from) {
				h.Fatalf("%q was to be silent from %v, and played %+v", p.device, p.from, pulse)
			}
		}
	}
	h.promises = nil
}

// checkCount holds each zone's count to the pulses since the set began, and wants a cause for any shortfall.
func (h *history) checkCount(state room.State) {
	set := state.Set
	if set == nil || state.Phase == room.Starting {
		return
	}
	if state.Phase == room.Playing {
		h.began = time.Now().Add(-time.Duration(set.ElapsedMS)*time.Millisecond - time.Second)
	}
	given, last := map[string]int{}, map[string]time.Time{}
	for _, p := range h.pulses() {
		if !p.Test && p.On.After(h.began) {
			given[p.Zone], last[p.Zone] = given[p.Zone]+1, p.On
		}
	}
	for zone, counted := range set.Played {
		if counted > given[zone] || set.Shortened[zone] > 0 && len(set.Causes) == 0 {
			h.Fatalf("the %s was given %d pulses, and the room says %+v", zone, given[zone], set.Played)
		}
		// Whatever the speed, a pulse has then been due for 3 s.
		const overdue = 7 * time.Second
		if state.Phase == room.Playing && min(time.Since(h.began), time.Since(last[zone])) > overdue+time.Second && !slices.Contains(set.Stalled, zone) {
			h.Fatalf("the %s has had no pulse for %v, and nobody is told", zone, overdue)
		}
	}
}

// checkHands takes the state in which a start has just been accepted.
func (h *history) checkHands(state room.State) {
	works := map[string]bool{}
	for _, d := range state.Devices {
		if d.Purpose == device.Hand && len(d.Zones) == 1 && (state.Scene == nil || state.Scene.Touch == "on") {
			works[d.Zones[0]] = works[d.Zones[0]] || d.Connected && d.Status != room.NeedsTap
		}
	}
	for zone, ok := range works {
		if !ok {
			h.Fatalf("a set started with no working hand on the %s", zone)
		}
	}
}
