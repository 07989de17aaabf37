package room

import (
	"cmp"
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/device"
)

// Proposal is the likeliest use of a waiting device.
type Proposal struct {
	Use
	// Also has the admitted devices that would then be put to another use.
	Also []Use `json:"also"`
}

// Use is a purpose for a device, with its zones.
type Use struct {
	Device  string         `json:"device"`
	Purpose device.Purpose `json:"purpose"`
	Zones   []string       `json:"zones"`
}

type use struct {
	purpose device.Purpose
	side    plan.ZoneSet // of a hand
}

// holdable reports whether a device would do as a buzzer in one hand.
func (d *entry) holdable() bool {
	details := d.Details(d)
	return details.Form != device.Computer && details.Form != device.Tablet && slices.Contains(details.Can, device.Touch)
}

// open reports whether a proposal may say what a device is for: it waits, or did everything while it was the only one.
func (d *entry) open() bool {
	return !d.admitted || d.purpose == device.Everything && d.guest()
}

// heldSides returns the sides that have a device of their own within reach, but for one.
func (l *deviceList) heldSides(besides *entry) (held plan.ZoneSet) {
	for _, d := range l.all {
		if d != besides && !d.Traits().Console && size(d.zones) == 1 && d.connected() {
			held |= d.zones
		}
	}
	return held
}

// likelySide returns the side for a hand that has been given none.
func (l *deviceList) likelySide(d *entry, count int) plan.ZoneSet {
	all := plan.AllZones(count)
	if size(d.zones) == 1 {
		return d.zones
	}
	free := all &^ l.heldSides(d)
	return cmp.Or(d.wish&all, free&-free, plan.Only(plan.Left))
}

// propose returns the use of a waiting device, and of the admitted ones whose use would change with it. It takes all the
// devices that are there to be one person's, so the result does not depend on the order in which they are admitted.
func (l *deviceList) propose(newcomer *entry) map[*entry]use {
	var open, holdable []*entry
	company, pulsers := 0, false // they come in pairs, so the first leaves no hand for a phone
	for _, d := range l.all {
		if d != newcomer && (!d.connected() || d.unused || d.Traits().Console && d.purpose == device.NoPurpose) {
			continue
		}
		pulsers = pulsers || d.Traits().Kind == device.Pulser
		if company++; d.open() {
			open = append(open, d)
		}
	}
	for _, d := range open {
		if d.holdable() && (company > 1 && !pulsers || d.Details(d).Form == device.Buzzer) {
			holdable = append(holdable, d)
		}
	}
	uses, free := map[*entry]use{}, bothSides&^l.heldSides(nil)
	for _, wishing := range []bool{true, false} {
		for _, d := range holdable {
			side := free & -free
			if wishing {
				side = free & d.wish
			}
			if uses[d].side == 0 && side != 0 {
				uses[d], free = use{device.Hand, side}, free&^side
			}
		}
	}
	for _, d := range open {
		switch {
		case uses[d].side != 0:
		case d.Details(d).Form == device.Buzzer:
			uses[d] = use{device.Hand, cmp.Or(d.wish&bothSides, plan.Only(plan.Left))}
		case free == bothSides:
			uses[d] = use{purpose: device.Everything}
		default:
			uses[d] = use{purpose: device.Screen}
		}
		if d != newcomer && (!d.admitted || uses[d].purpose == d.purpose) {
			delete(uses, d)
		}
	}
	return uses
}

// proposal returns nil for a device that has been admitted.
func (l *deviceList) proposal(newcomer *entry, count int) *Proposal {
	if newcomer.admitted {
		return nil
	}
	p, uses := &Proposal{Also: []Use{}}, l.propose(newcomer)
	for _, d := range l.all {
		u, proposed := uses[d]
		if shown := (Use{d.id, u.purpose, cmp.Or(u.side, plan.AllZones(count)).Names()}); d == newcomer {
			p.Use = shown
		} else if proposed {
			p.Also = append(p.Also, shown)
		}
	}
	return p
}
