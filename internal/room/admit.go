package room

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/device/browser"
	"antiphase/internal/host/problem"
)

var (
	errNoDevice     = problem.Define("device.none", problem.NotFound, "there is no such device; it may have left")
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

// Edit changes a device.
func (r *Room) Edit(id string, c DeviceChange) error { return r.edit(id, c, false) }

// Admit lets a waiting device play from the next set on.
func (r *Room) Admit(id string, c DeviceChange) error { return r.edit(id, c, true) }

func (r *Room) edit(id string, c DeviceChange, admitting bool) error {
	officeKey := browser.NewKey(officePrefix)
	return r.revise(func() (revision, func() error, error) {
		d := r.devices.withID(id)
		if d == nil {
			return nil, nil, errNoDevice
		}
		changes, err := r.resolve(d, c, admitting)
		if err == nil && c.Office != nil {
			err = r.resolveOwner(d, changes, *c.Office, admitting, officeKey)
		}
		return changes, func() error {
			if admitting && !d.admitted {
				if err := r.admit(d); err != nil {
					return err
				}
			}
			if changes[d].office != d.office {
				r.rekey(d, officeKey)
			}
			return nil
		}, err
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

// Remove declines or removes a device, and forgets one of the office's. One that may still be playing goes only
// on the therapist's word that it is off.
func (r *Room) Remove(id string, off bool) error {
	return r.revise(func() (revision, func() error, error) {
		d := r.devices.withID(id)
		if d == nil {
			return nil, nil, errNoDevice
		}
		gone := d.setup
		gone.office = ""
		return revision{d: gone}, func() error {
			r.links.Decline(d.run)
			r.discard(d, errRemoved)
			for _, boot := range append(d.former, d.run) {
				r.lead(func(w *peer.Work) { r.leader.Remove(r.now, boot, w) })
			}
			return nil
		}, d.refuseIfPlaying(off)
	})
}

func (d *entry) refuseIfPlaying(off bool) error {
	m := d.Member()
	by, unconfirmed := d.silentBy()
	lease, _ := d.leader.Lease(d.now, d.run)
	switch {
	case m.InSet && d.connected():
		return errSetRunning
	case (m.InSet || unconfirmed) && !off:
		refusal := errMayBePlaying.With(d.shownName())
		refusal.Devices, refusal.RetryMS = []string{d.id}, max(max(by, lease).Sub(d.now), 0).Milliseconds()
		return refusal
	}
	return nil
}

// discard takes a device out of the room. The ledger keeps any lease that it has.
func (r *Room) discard(d *entry, why *problem.Problem) {
	d.Dismiss(why)
	r.unlist(d)
}

func (r *Room) unlist(d *entry) {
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
