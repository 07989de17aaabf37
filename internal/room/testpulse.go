package room

import (
	"errors"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
)

// tests are the test pulses still to come, all for one device.
type tests struct {
	device *device
	queue  []plan.Zone
	free   clock.Local // when the last one's window has closed
}

// Test has a device play one pulse in each of its zones, in turn.
func (r *Room) Test(id string) error { return r.test(id, false) }

// TestFromConsole is Test for a person, who must acknowledge what holds Start first.
func (r *Room) TestFromConsole(id string) error { return r.test(id, true) }

func (r *Room) test(id string, fromConsole bool) error {
	return r.withDevice(id, func(d *device) error {
		if held := r.refuseIfHeld(); held != nil && fromConsole {
			return held
		}
		if refusal := r.refuseUnlessSilent(); refusal != nil {
			return refusal
		}
		if !d.admitted || r.member(d).State != clock.Synced {
			return Refuse(NotReady, "%s cannot play yet; admit it and tap its screen first", d.name)
		}
		r.tests.device, r.tests.queue, d.absence = d, d.zones.Zones(), nil
		if r.tests.queue == nil {
			r.tests.queue = []plan.Zone{plan.Left, plan.Right}
		}
		// A stop that was confirmed just now still needs its dead time.
		r.tests.free = max(r.tests.free, r.now.Add(2*plan.DeadTime))
		return nil
	})
}

// advanceTests has the leader reserve a window for the next pulse, which no set can enter.
func (r *Room) advanceTests() {
	t := &r.tests
	if len(t.queue) == 0 || !r.passed(t.free) {
		return
	}
	d, zone, stirred := t.device, t.queue[0], r.stirred
	var until clock.Shared
	var err error
	r.lead(func(w *peer.Work) { until, err = r.leader.Test(r.now, d.boot, zone, w) })
	switch {
	case errors.Is(err, peer.ErrSaving):
		r.stirred = stirred // nothing more happens until the ledger is saved
	case err != nil: // the device has gone, or a set has begun
		t.queue = nil
	default:
		t.queue, t.free = t.queue[1:], clock.Local(until.Add(2*plan.DeadTime))
	}
}
