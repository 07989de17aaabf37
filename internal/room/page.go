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
	tab  *tab
	conn *browser.Connection
}

// enter is Room.enter for the room in which the page is now.
func (v *Visit) enter() *Room {
	for {
		r := v.tab.home.Load()
		if r.enter(); v.tab.home.Load() == r {
			return r
		}
		r.mu.Unlock()
	}
}

// HasRemote reports whether any page is connected by the client's side.
func (r *Room) HasRemote() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.devices.find(func(d *entry) bool { return d.Condition().Remote && d.Condition().Attached }) != nil
}

// Receive takes in a message that arrived no later than at.
func (v *Visit) Receive(m standin.Message, at clock.Local) {
	r := v.enter()
	if m.Type == "pulses" && v.takePulses(r, m, at) {
		r.mu.Unlock()
		return
	}
	defer r.leave()
	switch {
	case m.Type == "pulses":
	case m.Type == "stop":
		v.takeStop(r, m.N)
	case m.Type == "answer" && v.conn.Current():
		r.session.takeAnswer(v.tab.entry, m)
	case v.conn.Current():
		if m.Type == "echo" && !v.conn.Synced(r.now) {
			r.checkSleep() // or it could rejoin a set out of step with the pages that played on
		}
		v.conn.Receive(r.now, at.Add(r.cfg.Step), m)
		r.changed = r.changed || m.Type == "report" || m.Type == "name"
	}
}

// takePulses reports whether they were routine, and so need no settling: they only put a stall further off.
func (v *Visit) takePulses(r *Room, m standin.Message, at clock.Local) (routine bool) {
	if !v.conn.Current() {
		return false
	}
	v.conn.Receive(r.now, at.Add(r.cfg.Step), m)
	if r.played.Set == nil || len(r.played.stalls) > 0 {
		return false
	}
	r.played.hearFrom(v.tab.entry)
	return !r.changed
}

// takeStop goes straight to the leader: a stop waits for no acknowledgement.
// It counts even on a connection that another has just replaced.
func (v *Visit) takeStop(r *Room, n int) {
	d, notice := v.tab.entry, 0
	if d.admitted && slices.Contains(r.devices.all, d) {
		inSet := r.running()
		r.set.stop(wire.Stopped, d)
		if !d.Traits().Console {
			r.journal.ClientStopped(r.now, inSet)
			notice = r.notices.clientStop(d).ID
		}
	}
	v.conn.AnswerStop(n, notice)
}

// End says that the connection is over. Unless the page has promised that it
// is silent, it plays on to the end of its list.
func (v *Visit) End(silent bool) {
	r := v.enter()
	defer r.leave()
	d, current := v.tab.entry, v.conn.Current()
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
