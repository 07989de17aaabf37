package room

import (
	"cmp"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/native"
	"antiphase/internal/host/problem"
)

// Frame takes in a native unit's frame that arrived no later than at.
func (r *Room) Frame(conn native.Conn, frame []byte, at clock.Local) {
	r.enter()
	defer r.leave()
	if r.closed != nil {
		conn.Close()
		return
	}
	link := r.links.Of(conn)
	if r.notices.has(ClientStop) {
		r.arrange() // a console may have come or gone in another room
	}
	if !link.Declined {
		// The answer is sent only after this function has learnt where to.
		r.lead(func(w *peer.Work) { link.Run = r.leader.Receive(r.now, at, frame, w) })
	}
}

// Down says that a native unit's connection has ended. The unit keeps its lease.
func (r *Room) Down(conn native.Conn) {
	r.enter()
	defer r.leave()
	if run, last := r.links.Remove(conn); last {
		r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, run, w) })
	}
}

// Trouble tells the therapist why a native unit cannot connect.
func (r *Room) Trouble(err error) {
	r.enter()
	defer r.leave()
	r.notices.notify(LinkTrouble, nil, problem.Of(err))
}

// greetUnit has the leader take on a unit, which synchronises while it waits to be admitted.
func (r *Room) greetUnit(boot wire.Boot, hello wire.Hello) {
	over := func(d *entry) bool { return d.Replaces(boot) }
	if _, known := r.leader.Member(boot); known || r.devices.find(over) != nil {
		return // it repeats itself, or this is a late frame from before a restart
	}
	unit := native.New(hello)
	d := cmp.Or(r.devices.withBoot(boot), r.devices.placeOf(unit))
	if d != nil {
		d.drop()
	}
	var err error
	if r.lead(func(w *peer.Work) { err = r.leader.Add(r.now, boot, hello.Holdover, w) }); err != nil {
		if !slices.ContainsFunc(r.notices.all, func(n Notice) bool { return n.Key == errFull.Key }) {
			r.notices.notify(LinkTrouble, nil, errFull)
		}
		return
	}
	if d == nil {
		d = r.devices.add(unit, cmp.Or(hello.Name.String(), "Unit"))
	}
	r.notices.withdrawAll(LinkTrouble) // one that still cannot connect says so again
	d.beginRun(boot)
	d.Device, d.wish, d.assigned = unit, plan.Only(hello.Zone), assignment{}
}
