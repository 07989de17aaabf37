package room

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
)

// Visit is one connection of a page.
type Visit struct {
	room   *Room
	device *entry
	conn   *browser.Connection
}

// Room returns the ID of the room that is visited.
func (v *Visit) Room() string { return v.room.ID() }

// Receive takes in a message that arrived no later than at.
func (v *Visit) Receive(m standin.Message, at clock.Local) {
	r := v.room
	r.enter()
	defer r.leave()
	switch {
	case m.Type == "stop":
		v.takeStop(m.N)
	case v.conn.Current():
		if m.Type == "echo" && !v.conn.Synced(r.now) {
			r.checkSleep() // or it could rejoin a set out of step with the pages that played on
		}
		v.conn.Receive(r.now, at.Add(r.cfg.Step), m)
		r.changed = r.changed || m.Type == "report"
	}
}

// takeStop goes straight to the leader: a stop waits for no acknowledgement.
// It counts even on a connection that another has just replaced.
func (v *Visit) takeStop(n int) {
	r, d := v.room, v.device
	notice := 0
	if d.admitted && slices.Contains(r.devices.all, d) {
		r.set.stop(wire.Stopped, d)
		if !d.Traits().Console {
			notice = r.notices.clientStop(d).ID
		}
	}
	v.conn.AnswerStop(n, notice)
}

// End says that the connection is over. Unless the page has promised that it
// is silent, it plays on to the end of its list.
func (v *Visit) End(silent bool) {
	r, d := v.room, v.device
	r.enter()
	defer r.leave()
	current := v.conn.Current()
	if current {
		v.conn.End(silent)
	}
	if current && silent {
		r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, d.run, d.run, w) })
	}
	if silent && (current || v.conn.Run() != d.run) { // the same load may have a list from a newer connection
		r.silent(v.conn.Run())
	}
}
