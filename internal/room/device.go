package room

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// keepLostFor is how long a lost device keeps its place and its zone.
const keepLostFor = 30 * time.Minute

type kind string

const (
	localPage  kind = "local"
	joinedPage kind = "page"
	nativeUnit kind = "unit"
)

// device is a place in the room. It outlasts reconnections, reloads and restarts of what fills it.
type device struct {
	id       string
	name     string
	kind     kind
	admitted bool
	choice   ZoneChoice
	wish     plan.ZoneSet // the zone that it says it has
	zones    plan.ZoneSet // what it plays
	plays    []string     // its kinds of output, or nil for what the scene says
	assigned assignment   // what the leader was last told

	side side // what the room has dealt it, while its choice is automatic

	boot   wire.Boot   // its present run, or load of the page
	former []wire.Boot // earlier ones whose leases still ran when they were replaced

	page  *page      // nil for a unit
	hello wire.Hello // a unit's

	absence      *absence
	shown        outline
	leftAt       clock.Local // when it was last seen to disconnect
	onsetErrorMS *float64
	skipped      int
}

func (r *Room) newDevice(k kind, name string) *device {
	r.numbered++
	d := &device{id: fmt.Sprint("d", r.numbered), kind: k, choice: ZoneChoice{auto: true}, leftAt: r.now}
	d.name = cmp.Or(fmt.Sprintf("%.*s", MaxName, TidyName(name)), fmt.Sprint("Device ", r.numbered))
	// Two phones of one make must be told apart, on the screen and in the record.
	for base, n := d.name, 2; r.find(func(other *device) bool { return other.name == d.name }) != nil; n++ {
		d.name = fmt.Sprintf("%.*s %d", MaxName-3, base, n)
	}
	r.devices = append(r.devices, d)
	return d
}

func (r *Room) find(match func(*device) bool) *device {
	if i := slices.IndexFunc(r.devices, match); i >= 0 {
		return r.devices[i]
	}
	return nil
}

func (r *Room) withBoot(boot wire.Boot) *device {
	return r.find(func(d *device) bool { return boot != 0 && d.boot == boot })
}

func (r *Room) withID(id string) *device {
	return r.find(func(d *device) bool { return d.id == id })
}

func (r *Room) count(admitted bool) (n int) {
	for _, d := range r.devices {
		if d.admitted == admitted {
			n++
		}
	}
	return n
}

// member returns what the leader knows of a device, which may be nothing.
func (r *Room) member(d *device) peer.Member {
	m, known := r.leader.Member(d.boot)
	if !known {
		m.Battery, m.State = wire.BatteryUnknown, clock.Disconnected
	}
	return m
}

// silentBy reports whether a device may be playing a set that it should have left, and until when.
func (r *Room) silentBy(d *device) (by clock.Local, unconfirmed bool) {
	by = -clock.Never
	for _, boot := range append(d.former, d.boot) {
		if until, overdue := r.leader.Lease(r.now, boot); overdue {
			by, unconfirmed = max(by, until), true
		}
	}
	return by, unconfirmed
}

// succeed makes another run the device's own. The old one keeps its lease, as it may be a clone's or a duplicated tab's.
func (r *Room) succeed(d *device, boot wire.Boot) {
	d.former = slices.DeleteFunc(append(d.former, d.boot), func(old wire.Boot) bool {
		until, _ := r.leader.Lease(r.now, old)
		return until <= r.now || old == boot
	})
	d.boot, r.audience.stale = boot, true
}

var errNoDevice = Refuse(NotFound, "there is no such device; it may have left")

// withDevice runs a therapist's command on one device.
func (r *Room) withDevice(id string, do func(*device) error) error {
	return r.command(func() error {
		d := r.withID(id)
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

func (r *Room) check(c DeviceChange) error {
	if c.Name != nil && TidyName(*c.Name) == "" {
		return outOfRange("name", "a device needs a name")
	}
	if c.Zones != nil && r.running() {
		return errSetRunning
	}
	if c.Zones != nil && !c.Zones.fits(r.settings().Zones) {
		return outOfRange("zones", "the room has two zones, left and right; choose four zones first")
	}
	return CheckName(TidyName(given(c.Name, "")))
}

func (d *device) apply(c DeviceChange) {
	d.name, d.choice = TidyName(given(c.Name, d.name)), given(c.Zones, d.choice)
	if c.Zones != nil {
		d.side = side{}
	}
}

// Edit renames a device or changes its zones.
func (r *Room) Edit(id string, c DeviceChange) error {
	return r.withDevice(id, func(d *device) error {
		if err := r.check(c); err != nil {
			return err
		}
		d.apply(c)
		return nil
	})
}

// Admit lets a waiting device play from the next set on.
func (r *Room) Admit(id string, c DeviceChange) error {
	return r.withDevice(id, func(d *device) error {
		if r.running() {
			return errSetRunning
		}
		if err := r.check(c); err != nil {
			return err
		}
		newcomer := !d.admitted
		if newcomer {
			if err := r.admit(d); err != nil {
				return err
			}
		}
		d.apply(c)
		if wish := (ZoneChoice{zones: d.wish}); newcomer && d.choice.auto && d.wish != 0 && wish.fits(r.settings().Zones) {
			d.choice = wish
		}
		return nil
	})
}

func (r *Room) admit(d *device) error {
	if d.page != nil && r.seat(d) != nil {
		return Refuse(Limit, "%v", peer.ErrFull)
	}
	if d.admitted = true; d.kind == joinedPage {
		r.joinableUntil = -clock.Never // it may be the next client
	}
	r.journal.DeviceEvent(r.now, d.boot, "admitted")
	r.devices = append(slices.DeleteFunc(r.devices, func(other *device) bool { return other == d }), d)
	return nil
}

// seat has the leader take on a page.
func (r *Room) seat(d *device) (err error) {
	r.lead(func(w *peer.Work) { err = r.leader.Add(r.now, d.boot, wire.MaxHoldover, w) })
	return err
}

// Remove declines or removes a device. One that may still be playing goes only
// on the therapist's word that it is off.
func (r *Room) Remove(id string, off bool) error {
	return r.withDevice(id, func(d *device) error {
		m := r.member(d)
		by, unconfirmed := r.silentBy(d)
		lease, _ := r.leader.Lease(r.now, d.boot)
		switch {
		case m.InSet && r.connected(d):
			return errSetRunning
		case (m.InSet || unconfirmed) && !off:
			refusal := Refuse(NotSilent, "%s may still be playing; wait until it is silent, or switch it off and say so", d.name)
			refusal.Devices, refusal.RetryMS = []string{d.id}, max(max(by, lease).Sub(r.now), 0).Milliseconds()
			return refusal
		}
		for _, c := range r.conns {
			c.declined = c.declined || c.boot == d.boot
		}
		r.discard(d, Refuse(Removed, "the therapist removed this device"))
		for _, boot := range append(d.former, d.boot) {
			r.lead(func(w *peer.Work) { r.leader.Remove(r.now, boot, w) })
		}
		return nil
	})
}

// discard takes a device out of the room. The ledger keeps any lease that it has.
func (r *Room) discard(d *device, why *Refusal) {
	if d.page != nil {
		d.page.dismiss(why)
	}
	if d.admitted {
		r.journal.DeviceEvent(r.now, d.boot, "removed")
	}
	r.lead(func(w *peer.Work) { r.leader.Drop(r.now, d.boot, w) })
	r.devices = slices.DeleteFunc(r.devices, func(other *device) bool { return other == d })
	r.audience.stale = true
}

// TurnAwayWaiting sends away the pages that came by a link that has been revoked.
func (r *Room) TurnAwayWaiting() {
	r.enter()
	defer r.leave()
	for _, d := range slices.Clone(r.devices) {
		if d.page != nil && !d.admitted {
			r.discard(d, ErrBadLink)
		}
	}
	r.audience.withdrawAll(Crowded)
}

// Waiting counts the pages that wait to be admitted.
func (r *Room) Waiting() (n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, d := range r.devices {
		if d.page != nil && !d.admitted {
			n++
		}
	}
	return n
}

// forgetLost discards one device that has been gone for too long, if there is one.
func (r *Room) forgetLost() {
	for _, d := range r.devices {
		if d.shown.connected || r.connected(d) {
			continue
		}
		patience := keepLostFor
		switch {
		case !d.admitted:
			patience = 0
		case d.kind == localPage: // long enough for a reload
			patience = r.options.Holdover()
		}
		_, unconfirmed := r.silentBy(d)
		if r.passed(d.leftAt.Add(patience)) && !unconfirmed && !r.member(d).InSet && (d.page == nil || d.page.visit == nil) {
			r.discard(d, nil)
			return
		}
	}
}
