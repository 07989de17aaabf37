package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// lateWord is how long reports after a set's end are gathered for one line in the record.
const lateWord = 250 * time.Millisecond

// played is what the devices have given of the session's newest set.
type played struct {
	*driver
	devices *deviceList
	notices *notices
	set     *set
	reactor *entry // the device that sets the reaction task, or nil
	tally
}

// tally begins anew with each set.
type tally struct {
	*delivery.Set // nil if there is none
	stalls        []delivery.Stall
	unrecorded    bool
	recordAt      clock.Local
	paths, tasks  []string
	reactors      []string // the devices that have had the reaction task
	reacted       []string // to what, as tasks
	lightAgreed   bool

	bare      plan.ZoneSet // zones in which no device has an output left
	bareSince clock.Local
}

var noticeStalled = problem.Define("notice.stalled", "", "no pulse is reported on the %v (%s); check the device, or stop the set")

// hear brings the counts up to date.
func (p *played) hear() {
	for _, d := range p.devices.all {
		p.hearFrom(d)
	}
}

func (p *played) hearFrom(d *entry) {
	m := d.Member()
	if !p.Has(d.id) && (!m.InSet && !d.isHand() || p.set.last != nil) {
		return
	}
	heard := delivery.Device{ID: d.id, Run: d.run, Zones: d.zones, Hand: d.isHand(), Reports: d.reports(), RoundTrip: m.RoundTrip}
	heard.Account, heard.Excuse = d.Account(d), d.Condition().Excuse
	if !slices.Contains(p.reactors, d.id) {
		heard.Account.Reactions = delivery.Reactions{}
	}
	switch p.Hear(clock.Shared(p.now), heard) {
	case delivery.Nothing:
		return
	case delivery.News:
		p.changed = true
	case delivery.Routine: // the next pass's state will have it
	}
	if p.set.last == nil {
		p.noteLook(d)
	} else if !p.unrecorded {
		p.unrecorded, p.recordAt = true, p.now.Add(lateWord)
	}
}

// noteLook goes by the page's own word, since its user's choices may differ from the therapist's.
func (p *played) noteLook(d *entry) {
	look := d.Details(d).Look
	if look == nil {
		return
	}
	if task := "react-" + look.Scene.React; d == p.reactor && look.Scene.React != scene.Off && !slices.Contains(p.reacted, task) {
		p.reacted = append(p.reacted, task)
	}
	p.lightAgreed = p.lightAgreed || d.lightAgreed() && look.Scene.Visual != scene.Off
	if look.Asking || look.Scene.Visual != "dot" {
		return
	}
	if !slices.Contains(p.paths, look.Scene.Path) {
		p.paths = append(p.paths, look.Scene.Path)
	}
	if task := look.Scene.NameIt; task != scene.Off && !slices.Contains(p.tasks, task) {
		p.tasks = append(p.tasks, task)
	}
}

// watch tells the therapist of a side that is not getting its pulses.
func (p *played) watch() {
	if p.Set == nil {
		return
	}
	p.hear()
	if p.unrecorded && p.passed(p.recordAt) {
		p.record()
	}
	stalls, wake := p.Stalls(clock.Shared(p.now))
	if p.passed(clock.Local(wake)); !slices.Equal(stalls, p.stalls) {
		p.stalls = stalls
		p.alertStalls()
	}
	if p.set.last == nil {
		p.watchOutputs()
	}
}

func (p *played) alertStalls() {
	p.notices.withdrawAll(NotDelivered)
	if p.set.last != nil && p.set.last.Ended == ZoneLost {
		return // that notice says it
	}
	zones := map[string][]string{}
	for _, stall := range p.stalls {
		zones[stall.Device] = append(zones[stall.Device], stall.Zone.String())
		n := p.notices.notify(NotDelivered, p.devices.withID(stall.Device), noticeStalled.With(listOf(zonesAnd, zones[stall.Device]), stall.Cause))
		n.Zones, n.Cause = zones[stall.Device], stall.Cause
	}
}

// watchOutputs ends a set in which a side has lost its last output, or its last hand. A unit leaves the set by itself.
func (p *played) watchOutputs() {
	all := plan.AllZones(p.set.plan.Settings.Zones)
	if gone := p.devices.handless(all, (*entry).inSet); gone != 0 {
		hand, why := p.devices.handIn(gone), wire.LinkLost
		if _, cause := hand.loss(); cause != "" {
			why = wire.OutputFault
		}
		p.set.stop(why, hand)
		return
	}
	bare := all
	for _, d := range p.devices.all {
		if d.Member().InSet {
			bare &^= d.zones &^ d.lacks()
		}
	}
	bare |= p.devices.handless(all, func(d *entry) bool { return d.inSet() && d.lacks() == 0 })
	if p.bare&bare == 0 {
		p.bareSince = p.now
	}
	if p.bare = bare; bare != 0 && p.passed(p.bareSince.Add(peer.OutputPatience)) {
		p.set.stop(wire.OutputFault, p.devices.find(func(d *entry) bool { return d.lacks()&bare != 0 }))
	}
}

func (p *played) record() {
	p.unrecorded = false
	counts := p.Played(clock.Shared(p.now))
	if slices.Contains(counts.Outputs, "dot") {
		counts.Paths, counts.Tasks = p.paths, p.tasks
	}
	if counts.LightAgreed = p.lightAgreed; counts.Reactions.Changes() > 0 {
		counts.Tasks = slices.Concat(counts.Tasks, p.reacted)
	}
	p.journal.Played(p.now, counts)
}

// forget parts with a set, after writing what has been reported of it since its end.
func (p *played) forget() {
	if p.unrecorded {
		p.record()
	}
	p.tally = tally{}
	for _, d := range p.devices.all {
		d.absence = nil
	}
	p.notices.withdrawAll(NotDelivered)
}
