package room

import (
	"cmp"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/link"
)

// connection is what a room knows of one native unit's link.
type connection struct {
	boot     wire.Boot // of the last frame's sender
	declined bool      // the therapist removed it; it may ask again once it reconnects
}

// Frame takes in a native unit's frame that arrived no later than at.
func (r *Room) Frame(conn link.Conn, frame []byte, at clock.Local) {
	r.enter()
	defer r.leave()
	if r.closed != nil {
		conn.Close()
		return
	}
	if r.conns[conn] == nil {
		r.conns[conn] = &connection{}
	}
	if r.audience.has(ClientStop) {
		r.arrange() // a console may have come or gone in another room
	}
	if c := r.conns[conn]; !c.declined {
		// The answer is sent only after this function has learnt where to.
		r.lead(func(w *peer.Work) { c.boot = r.leader.Receive(r.now, at, frame, w) })
	}
}

// Down says that a native unit's connection has ended. The unit keeps its lease.
func (r *Room) Down(conn link.Conn) {
	r.enter()
	defer r.leave()
	c := r.conns[conn]
	delete(r.conns, conn)
	if c == nil {
		return
	}
	for _, other := range r.conns {
		if other.boot == c.boot {
			return // it has reconnected already
		}
	}
	r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, c.boot, w) })
}

// Trouble tells the therapist why a native unit cannot connect.
func (r *Room) Trouble(err error) {
	r.enter()
	defer r.leave()
	r.notify(LinkTrouble, nil, err.Error())
}

// greetUnit has the leader take on a unit, which synchronises while it waits to be admitted.
func (r *Room) greetUnit(boot wire.Boot, hello wire.Hello) {
	over := func(d *device) bool { return slices.Contains(d.hello.Former[:], boot) }
	if _, known := r.leader.Member(boot); known || r.find(over) != nil {
		return // it repeats itself, or this is a late frame from before a restart
	}
	d := cmp.Or(r.withBoot(boot), r.placeOf(hello))
	if d != nil {
		r.lead(func(w *peer.Work) { r.leader.Drop(r.now, d.boot, w) })
	}
	var err error
	if r.lead(func(w *peer.Work) { err = r.leader.Add(r.now, boot, hello.Holdover, w) }); err != nil {
		if !slices.ContainsFunc(r.audience.notices, func(n Notice) bool { return n.Message == err.Error() }) {
			r.notify(LinkTrouble, nil, err.Error())
		}
		return
	}
	if d == nil {
		d = r.newDevice(nativeUnit, cmp.Or(hello.Name.String(), "Unit"))
	}
	r.audience.withdrawAll(LinkTrouble) // one that still cannot connect says so again
	r.succeed(d, boot)
	d.hello, d.wish, d.assigned = hello, plan.Only(hello.Zone), assignment{}
}

// placeOf returns the device that a unit was before it restarted. Two units may share
// an identity, as cloned cards do, so that alone gives only a place that is vacant.
func (r *Room) placeOf(hello wire.Hello) *device {
	same := func(d *device) bool { return d.kind == nativeUnit && d.hello.Identity == hello.Identity }
	return cmp.Or(
		r.find(func(d *device) bool { return same(d) && slices.Contains(hello.Former[:], d.boot) }),
		r.find(func(d *device) bool { return same(d) && d.admitted && !r.connected(d) && !r.member(d).InSet }),
	)
}

// reunite gives a waiting unit its place once that has turned out to be vacant.
func (r *Room) reunite() {
	for _, waiting := range r.devices {
		if waiting.admitted || waiting.kind != nativeUnit || r.member(waiting).State != clock.Synced {
			continue
		}
		if d := r.placeOf(waiting.hello); d != nil {
			r.devices = slices.DeleteFunc(r.devices, func(other *device) bool { return other == waiting })
			r.lead(func(w *peer.Work) { r.leader.Drop(r.now, d.boot, w) })
			r.succeed(d, waiting.boot)
			d.hello, d.assigned = waiting.hello, assignment{}
			return
		}
	}
}

// HandUnitsTo moves the native units to another room, where those that were admitted keep
// their names and sides. Their frames must go there from now on. No set may be playing in either.
func (r *Room) HandUnitsTo(other *Room) error {
	if refusal := other.Unsilenced(); refusal != nil && refusal.Code == SetRunning {
		return refusal
	}
	var units []device
	if err := r.command(func() error {
		if refusal := r.refuseUnlessSilent(); refusal != nil {
			return refusal
		}
		for _, d := range slices.Clone(r.devices) {
			if d.kind == nativeUnit {
				units = append(units, *d)
				r.discard(d, nil)
			}
		}
		clear(r.conns)
		return nil
	}); err != nil {
		return err
	}
	return other.command(func() error {
		for _, unit := range units {
			if unit.admitted {
				d := other.newDevice(nativeUnit, unit.name)
				d.admitted, d.boot, d.hello, d.choice, d.side = true, other.newBoot(), unit.hello, unit.choice, unit.side
			}
		}
		return nil
	})
}
