package room

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/host/problem"
)

var (
	errNoDevice     = problem.Define("device.none", problem.NotFound, "there is no such device; it may have left")
	errUnnamed      = problem.Define("device.unnamed", problem.OutOfRange, "a device needs a name").In("name")
	errTwoZones     = problem.Define("device.twoZones", problem.OutOfRange, "the room has two zones, left and right; choose four zones first").In("zones")
	errMayBePlaying = problem.Define("device.mayBePlaying", problem.NotSilent, "%s may still be playing; wait until it is silent, or switch it off and say so")
	errRemoved      = problem.Define("device.removed", problem.Removed, "the therapist removed this device")
)

// withDevice runs a therapist's command on one device.
func (r *Room) withDevice(id string, do func(*entry) error) error {
	return r.command(func() error {
		d := r.devices.withID(id)
		if d == nil {
			return errNoDevice
		}
		return do(d)
	})
}

// DeviceChange gives a device a new name or new zones.
type DeviceChange struct {
	Name  *string     `json:"name"`
	Zones *ZoneChoice `json:"zones"`
}

func (c DeviceChange) check(st *set) error {
	if c.Name != nil && TidyName(*c.Name) == "" {
		return errUnnamed
	}
	if c.Zones != nil && st.running() {
		return errSetRunning
	}
	if c.Zones != nil && !c.Zones.fits(st.settings().Zones) {
		return errTwoZones
	}
	return CheckName(TidyName(valueOr(c.Name, "")))
}

func (d *entry) apply(c DeviceChange) {
	d.name, d.choice = TidyName(valueOr(c.Name, d.name)), valueOr(c.Zones, d.choice)
	if c.Zones != nil {
		d.side = side{}
	}
}

// Edit renames a device or changes its zones.
func (r *Room) Edit(id string, c DeviceChange) error {
	return r.withDevice(id, func(d *entry) error {
		if err := c.check(r.set); err != nil {
			return err
		}
		d.apply(c)
		return nil
	})
}

// Admit lets a waiting device play from the next set on.
func (r *Room) Admit(id string, c DeviceChange) error {
	return r.withDevice(id, func(d *entry) error {
		if r.running() {
			return errSetRunning
		}
		if err := c.check(r.set); err != nil {
			return err
		}
		newcomer := !d.admitted
		if newcomer {
			if err := r.admit(d); err != nil {
				return err
			}
		}
		d.apply(c)
		if wish := (ZoneChoice{zones: d.wish}); newcomer && d.choice.auto && d.wish != 0 && wish.fits(r.set.settings().Zones) {
			d.choice = wish
		}
		return nil
	})
}

func (r *Room) admit(d *entry) error {
	if d.enrol() != nil {
		return errFull
	}
	if d.admitted = true; d.Traits().Guest {
		r.session.joinableUntil = -clock.Never // it may be the next client
	}
	r.journal.DeviceEvent(r.now, d.run, "admitted")
	r.devices.remove(d)
	r.devices.all = append(r.devices.all, d)
	return nil
}

// Remove declines or removes a device. One that may still be playing goes only
// on the therapist's word that it is off.
func (r *Room) Remove(id string, off bool) error {
	return r.withDevice(id, func(d *entry) error {
		m := d.Member()
		by, unconfirmed := d.silentBy()
		lease, _ := r.leader.Lease(r.now, d.run)
		switch {
		case m.InSet && d.connected():
			return errSetRunning
		case (m.InSet || unconfirmed) && !off:
			refusal := errMayBePlaying.With(d.name)
			refusal.Devices, refusal.RetryMS = []string{d.id}, max(max(by, lease).Sub(r.now), 0).Milliseconds()
			return refusal
		}
		r.links.Decline(d.run)
		r.discard(d, errRemoved)
		for _, boot := range append(d.former, d.run) {
			r.lead(func(w *peer.Work) { r.leader.Remove(r.now, boot, w) })
		}
		return nil
	})
}

// discard takes a device out of the room. The ledger keeps any lease that it has.
func (r *Room) discard(d *entry, why *problem.Problem) {
	d.Dismiss(why)
	if d.admitted {
		r.journal.DeviceEvent(r.now, d.run, "removed")
	}
	d.drop()
	r.devices.remove(d)
	r.pages.forget(d)
	r.changed = true
}

// TurnAwayWaiting sends away the pages that came by a link that has been revoked.
func (r *Room) TurnAwayWaiting() {
	r.enter()
	defer r.leave()
	for _, d := range slices.Clone(r.devices.all) {
		if d.waitingGuest() {
			r.discard(d, ErrBadLink)
		}
	}
	r.notices.withdrawAll(Crowded)
}

// Waiting counts the pages that wait to be admitted.
func (r *Room) Waiting() (n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, d := range r.devices.all {
		if d.waitingGuest() {
			n++
		}
	}
	return n
}
