package room

import (
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// A device that moves leaves its ledger behind. So it moves only while that ledger knows it to be silent, and
// no set may begin in either room from that moment until its new place is on the disk and it has arrived.
// Whenever a crash comes, the room that the disk names is then the only one in which it can be playing.

var errHanding = problem.Define("gate.handing", problem.NotReady, "the office's devices are being moved; try again in a moment")

func (d *entry) movable() bool { return d.office != "" || d.Traits().Movable }

// Handover is a move of the office's devices and the native units. Complete or Cancel must follow, and no other may begin until then.
type Handover struct{ from, to *Room }

// HandOver begins a move to another room. It is refused unless all that would move is known to be silent, and the other has no set running.
func (r *Room) HandOver(to *Room) (Handover, error) {
	h := Handover{r, to}
	return h, h.both(func() error {
		moving, taken := 0, 0
		for _, d := range to.devices.all {
			if d.admitted || d.Traits().Greets {
				taken++
			}
		}
		for _, d := range r.devices.all {
			if d.movable() && d.admitted {
				moving++
			}
		}
		switch {
		case len(r.links) == 0 && r.devices.find((*entry).movable) == nil:
			return nil
		case to.running():
			return errSetRunning
		case moving+taken > MaxDevices:
			return errFull
		}
		if refusal := r.refuseToPart(); refusal != nil {
			return refusal
		}
		r.handing, to.handing, r.tests.queue = true, true, nil
		return nil
	})
}

func (r *Room) refuseToPart() *problem.Problem {
	if refusal := r.gate.refuseUnlessSilent(); refusal != nil {
		return refusal
	}
	for _, d := range r.devices.all {
		if until, _ := r.leader.Lease(r.now, d.run); d.movable() && until > r.now { // a test pulse, which the gate lets pass
			wait := until.Sub(r.now) + plan.DeadTime
			refusal := errNotSilent.With(d.shownName(), wait.Seconds())
			refusal.Devices, refusal.RetryMS = []string{d.id}, wait.Milliseconds()
			return refusal
		}
	}
	return nil
}

// both is command for two rooms at once. Their locks are always taken in the order of their IDs.
func (h Handover) both(do func() error) error {
	first, second := h.from, h.to
	if first.ID() > second.ID() {
		first, second = second, first
	}
	return first.command(func() error { return second.command(do) })
}

// Cancel lets both rooms go on as before.
func (h Handover) Cancel() {
	for _, r := range []*Room{h.from, h.to} {
		r.enter()
		r.handing, r.changed = false, true
		r.leave()
	}
}

// Complete moves the devices. Those that were admitted keep their names, purposes and sides, and a page its connection. The units'
// frames must go to the other room from now on. Any notice stays, with the person whom it is about. It fails only if a room has been closed.
func (h Handover) Complete() error {
	defer h.Cancel()
	from, to := h.from, h.to
	return h.both(func() error {
		for _, d := range slices.Clone(from.devices.all) {
			if !d.movable() {
				continue
			}
			t := from.letGo(d)
			if !d.admitted {
				continue
			}
			s := d.setup
			s.plays, s.unused = nil, false // those were chosen for one client
			arrived := to.devices.adopt(d.Device, s)
			if t != nil {
				to.receiveTab(t, arrived, t.page.Identity())
			}
			if arrived.enrol() != nil { // a unit has come since they were counted
				arrived.Dismiss(errFull.Under(problem.Full))
			}
			to.journal.DeviceEvent(to.now, arrived.run, "admitted")
		}
		clear(from.links)
		return nil
	})
}

// letGo takes out a silent device with its connection whole. It returns its tab, if it is a page.
func (r *Room) letGo(d *entry) *tab {
	t := r.pages.of(d)
	r.unlist(d)
	return t
}

// receiveTab gives a place to a page that another room has let go. Both must be locked.
func (r *Room) receiveTab(t *tab, d *entry, key string) {
	t.entry, d.run, r.pages.tabs = d, t.page.Begin(key, r.random), append(r.pages.tabs, t)
	t.home.Store(r)
}
