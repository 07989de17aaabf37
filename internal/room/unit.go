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
	if boot == 0 || r.withBoot(boot) != nil {
		return
	}
	d := r.find(func(d *device) bool { return d.kind == nativeUnit && d.identity == hello.Identity })
	if d != nil && slices.Contains(d.former, boot) {
		return // a late frame from before its restart
	}
	if d != nil && d.boot != 0 {
		// Two units may share an identity by mistake, so the old run keeps its lease.
		r.lead(func(w *peer.Work) { r.leader.Drop(r.now, d.boot, w) })
		d.former = slices.DeleteFunc(append(d.former, d.boot), func(b wire.Boot) bool {
			_, known := r.leader.Member(r.now, b)
			return !known
		})
		d.boot, d.assigned = 0, assignment{}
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
	d.boot, d.identity, d.wish = boot, hello.Identity, plan.Only(hello.Zone)
	r.audience.stale = true
}
