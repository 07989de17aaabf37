package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
)

// entry is a device's place in the room. It outlasts reconnections, reloads and restarts of what fills it.
type entry struct {
	*driver
	device.Device

	id       string
	admitted bool
	setup
	was      string       // the room whose key it came with
	wish     plan.ZoneSet // the zone that it says it has
	zones    plan.ZoneSet // what it plays
	assigned assignment   // what the leader was last told

	run    wire.Boot   // its present run, or load of the page
	former []wire.Boot // earlier ones whose leases still ran when they were replaced

	absence      *absence
	shown        outline
	leftAt       clock.Local // when it was last seen to disconnect
	onsetErrorMS *float64
	skipped      int

	lightAgreedIn device.Visit // the zero value for none
}

// Member returns what the leader knows of a device, which may be nothing.
func (d *entry) Member() peer.Member {
	m, known := d.leader.Member(d.run)
	if !known {
		m.Battery, m.State = wire.BatteryUnknown, clock.Disconnected
	}
	return m
}

// silentBy reports whether a device may be playing a set that it should have left, and until when.
func (d *entry) silentBy() (by clock.Local, unconfirmed bool) {
	by = -clock.Never
	for _, boot := range append(d.former, d.run) {
		if until, overdue := d.leader.Lease(d.now, boot); overdue {
			by, unconfirmed = max(by, until), true
		}
	}
	return by, unconfirmed
}

// beginRun makes another run the device's own. The old one keeps its lease, as it may be a clone's or a duplicated tab's.
func (d *entry) beginRun(boot wire.Boot) {
	d.former = slices.DeleteFunc(append(d.former, d.run), func(old wire.Boot) bool {
		until, _ := d.leader.Lease(d.now, old)
		return until <= d.now || old == boot
	})
	d.run, d.changed = boot, true
}

// enrol has the leader take on a device that does not ask for that itself.
func (d *entry) enrol() (err error) {
	if d.Traits().Greets {
		return nil
	}
	d.lead(func(w *peer.Work) { err = d.leader.Add(d.now, d.run, wire.MaxHoldover, w) })
	return err
}

// drop has the leader part with the present run. The ledger keeps any lease that it has.
func (d *entry) drop() {
	d.lead(func(w *peer.Work) { d.leader.Drop(d.now, d.run, w) })
}

func (d *entry) connected() bool { return d.Connected(d.now, d) }

// bound returns the most by which a device's clock can be wrong.
func (d *entry) bound() time.Duration { return d.Clock(d.now, d).Bound }

// lacks returns the zones that a device holds and cannot give.
func (d *entry) lacks() plan.ZoneSet {
	if c := d.Condition(); !c.NeedsTap {
		return c.Lacks & d.zones
	}
	return 0
}

func (d *entry) reports() bool { return d.Member().Reports || d.Condition().Reports }

// guest reports whether a device is the client's.
func (d *entry) guest() bool { return d.Traits().Guest && d.office == "" }

func (d *entry) waitingGuest() bool { return !d.admitted && d.guest() }

// loss returns the zones that a device has left without pulses, and why, if that is known.
func (d *entry) loss() (zones []string, cause string) {
	switch {
	case d == nil:
		return nil, ""
	case d.lacks() != 0:
		return d.lacks().Names(), d.Condition().Excuse
	case d.Member().Delivery.Cause == wire.CauseOutput:
		cause = wire.CauseOutput.String()
	}
	return d.zones.Names(), cause
}

// sceneToPlay returns the zero value if a device is to have none. One that waits learns nothing.
func (d *entry) sceneToPlay() scene.Scene {
	narrowed := d.plays == nil && (d.purpose == device.Screen || d.purpose == device.Hand)
	if d.scene == nil && !narrowed || !d.admitted || !d.Traits().Scenes {
		return scene.Scene{}
	}
	s := valueOr(d.scene, scene.Default()).For(d.plays)
	if narrowed {
		s = d.purpose.Narrow(s)
	}
	s.Vary = 0 // that is the room's to do
	return s
}
