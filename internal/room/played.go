package room

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/room/delivery"
)

// lateWord is how long reports after a set's end are gathered for one line in the record.
const lateWord = 250 * time.Millisecond

// played is what the devices have given of the session's newest set.
type played struct {
	*delivery.Set // nil if there is none
	stalls        []delivery.Stall
	unrecorded    bool
	recordAt      clock.Local

	bare      plan.ZoneSet // zones in which no device has an output left
	bareSince clock.Local
}

// lacks returns the zones that a device holds and cannot give.
func (d *device) lacks() plan.ZoneSet {
	if d.page == nil || !d.page.Ready {
		return 0
	}
	return d.page.Lacks & d.zones
}

func (r *Room) reports(d *device) bool {
	return r.member(d).Reports || d.page != nil && d.page.Reports
}

// hearPlayed brings the counts up to date.
func (r *Room) hearPlayed() {
	p := &r.played
	for _, d := range r.devices {
		m := r.member(d)
		if !p.Has(d.id) && (!m.InSet || r.set.last != nil) {
			continue
		}
		heard := delivery.Device{ID: d.id, Run: d.boot, Zones: d.zones, Reports: r.reports(d), RoundTrip: m.RoundTrip}
		if d.page != nil {
			heard.Account, heard.Excuse = d.page.Account(), d.page.Excuse()
		} else {
			heard.Account = delivery.OfUnit(m.Delivery)
		}
		if p.Hear(heard) {
			r.audience.stale = true
			if r.set.last != nil && !p.unrecorded {
				p.unrecorded, p.recordAt = true, r.now.Add(lateWord)
			}
		}
	}
}

// watchPlayed tells the therapist of a side that is not getting its pulses.
func (r *Room) watchPlayed() {
	p := &r.played
	if p.Set == nil {
		return
	}
	r.hearPlayed()
	if p.unrecorded && r.passed(p.recordAt) {
		r.recordPlayed()
	}
	stalls, wake := p.Stalls(clock.Shared(r.now))
	if r.passed(clock.Local(wake)); !slices.Equal(stalls, p.stalls) {
		p.stalls = stalls
		r.alertStalls()
	}
	if r.set.last == nil {
		r.watchOutputs()
	}
}

func (r *Room) alertStalls() {
	r.audience.withdrawAll(NotDelivered)
	if r.set.last != nil && r.set.last.Ended == ZoneLost {
		return // that notice says it
	}
	zones := map[string][]string{}
	for _, stall := range r.played.stalls {
		zones[stall.Device] = append(zones[stall.Device], stall.Zone.String())
		n := r.notify(NotDelivered, r.withID(stall.Device), fmt.Sprintf("no pulse is reported on the %s (%s); check the device, or stop the set",
			strings.Join(zones[stall.Device], " and "), stall.Cause))
		n.Zones, n.Cause = zones[stall.Device], stall.Cause
	}
}

// watchOutputs ends a set in which a side has lost its last output. A unit leaves the set by itself.
func (r *Room) watchOutputs() {
	p, bare := &r.played, plan.AllZones(r.set.plan.Settings.Zones)
	for _, d := range r.devices {
		if r.member(d).InSet {
			bare &^= d.zones &^ d.lacks()
		}
	}
	if p.bare&bare == 0 {
		p.bareSince = r.now
	}
	if p.bare = bare; bare != 0 && r.passed(p.bareSince.Add(peer.OutputPatience)) {
		r.stop(wire.OutputFault, r.find(func(d *device) bool { return d.lacks()&bare != 0 }))
	}
}

// lossOf returns the zones that a device has left without pulses, and why, if that is known.
func (r *Room) lossOf(d *device) (zones []string, cause string) {
	switch {
	case d == nil:
		return nil, ""
	case d.lacks() != 0:
		return d.lacks().Names(), d.page.Excuse()
	case r.member(d).Delivery.Cause == wire.CauseOutput:
		cause = wire.CauseOutput.String()
	}
	return d.zones.Names(), cause
}

func (r *Room) recordPlayed() {
	r.played.unrecorded = false
	r.journal.Played(r.now, r.played.Played(clock.Shared(r.now)))
}

// forgetPlayed parts with a set, after writing what has been reported of it since its end.
func (r *Room) forgetPlayed() {
	if r.played.unrecorded {
		r.recordPlayed()
	}
	r.played = played{}
	for _, d := range r.devices {
		d.absence = nil
	}
	r.audience.withdrawAll(NotDelivered)
}
