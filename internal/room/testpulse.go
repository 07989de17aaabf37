package room

import (
	"errors"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// testPulses are the test pulses still to come, all for one device.
type testPulses struct {
	*driver
	device *entry
	queue  []plan.Zone
	free   clock.Local // when the last one's window has closed
}

var errCannotPlay = problem.Define("test.notReady", problem.NotReady, "%s cannot play yet; admit it and tap its screen first")

// Test has a device play one pulse in each of its zones, in turn.
func (r *Room) Test(id string) error { return r.test(id, false) }

// TestFromConsole is Test for a person, who must acknowledge what holds Start first.
func (r *Room) TestFromConsole(id string) error { return r.test(id, true) }

func (r *Room) test(id string, fromConsole bool) error {
	return r.withDevice(id, func(d *entry) error {
		if held := r.gate.refuseIfHeld(); held != nil && fromConsole {
			return held
		}
		if refusal := r.gate.refuseUnlessSilent(); refusal != nil {
			return refusal
		}
		if r.handing {
			return errHanding
		}
		if !d.admitted || d.Member().State != clock.Synced {
			return errCannotPlay.With(d.shownName())
		}
		r.tests.begin(d)
		return nil
	})
}

func (t *testPulses) begin(d *entry) {
	t.device, t.queue, d.absence = d, d.zones.Zones(), nil
	if t.queue == nil {
		t.queue = []plan.Zone{plan.Left, plan.Right}
	}
	// A stop that was confirmed just now still needs its dead time.
	t.free = max(t.free, t.now.Add(2*plan.DeadTime))
}

// advance has the leader reserve a window for the next pulse, which no set can enter.
func (t *testPulses) advance() {
	if len(t.queue) == 0 || !t.passed(t.free) {
		return
	}
	d, zone, unsettled := t.device, t.queue[0], t.unsettled
	var until clock.Shared
	var err error
	t.lead(func(w *peer.Work) { until, err = t.leader.Test(t.now, d.run, zone, w) })
	switch {
	case errors.Is(err, peer.ErrSaving):
		t.unsettled = unsettled // nothing more happens until the ledger is saved
	case err != nil: // the device has gone, or a set has begun
		t.queue = nil
	default:
		t.queue, t.free = t.queue[1:], clock.Local(until.Add(2*plan.DeadTime))
	}
}
