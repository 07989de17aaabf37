package room

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
)

// standIn is the follower that speaks to the leader for a page.
//
// The leader takes each frame as the device's own word: that it makes way for
// a plan, that it is silent, that it is still there. So a frame is held back
// until the page has acknowledged a list that keeps that word, or is known to
// hold no cues at all.
type standIn struct {
	follower *peer.Follower
	wake     clock.Local
	held     []byte // its newest frame; each says all that the earlier ones did
	down     bool   // the leader has been told that the page does not answer

	state     clock.State // what the follower was last told
	fitAt     clock.Local // when the page was last heard while able to play
	renewedAt clock.Local
}

// follow gives the follower one input, and holds back what it would send.
func (p *page) follow(input func(*peer.Follower, *peer.Work)) {
	s := &p.standIn
	w := works.Get().(*peer.Work)
	defer works.Put(w)
	w.Clear()
	input(s.follower, w)
	s.wake = w.Wake
	if n := len(w.Packets); n > 0 {
		s.held = append(s.held[:0], w.Packets[n-1].Frame()...)
	}
}

func (p *page) advanceStandIn() {
	s, r := &p.standIn, p.room
	if r.now >= s.wake {
		p.follow(func(f *peer.Follower, w *peer.Work) { f.Tick(r.now, w) })
	}
	if state := p.fitness(); state != s.state {
		p.tellState(state)
	}
	p.leaveIfUnfit()
	p.sendList()
	switch agenda, _, _ := s.follower.Agenda(); {
	case len(s.held) == 0:
	case s.state != clock.Synced && (agenda.Empty() || !p.takesCues()) && p.exposure.over(r):
		p.release()
	case p.visit != nil && !p.lists.open() && p.exposure.allows(r, p.promise()):
		p.lists.sent = nil // the answer to one more list will show that the page is there
		p.sendList()
	}
	if down := s.state == clock.Disconnected; down != s.down {
		if s.down = down; down {
			r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, p.device.boot, w) })
		}
	}
	r.passed(s.wake)
}

// fitness is clock.Synced only for a page that can play.
func (p *page) fitness() clock.State {
	state := p.syncState()
	if state == clock.Synced && !p.ready {
		return clock.Connected
	}
	return state
}

func (p *page) tellState(state clock.State) {
	r := p.room
	p.standIn.state = state
	bound := p.clock.quality(r.now).Bound
	p.follow(func(f *peer.Follower, w *peer.Work) { f.SetState(r.now, state, bound, p.clock.roundTrip, w) })
}

// leaveIfUnfit gives a page that cannot play, as after a reload, the holdover
// to recover. A set does not begin without it, though.
func (p *page) leaveIfUnfit() {
	s, r := &p.standIn, p.room
	agenda, _, _ := s.follower.Agenda()
	if agenda.Empty() || s.state == clock.Synced || s.state == clock.DriftDetected && p.takesCues() {
		return
	}
	if agenda.Newest().Version == 0 || r.passed(s.fitAt.Add(r.options.Holdover())) {
		p.follow(func(f *peer.Follower, w *peer.Work) { f.Leave(r.now, wire.LinkLost, w) })
	}
}

// heard acts on an answer from the page. Nothing else renews its lease.
func (p *page) heard() {
	s, r := &p.standIn, p.room
	if s.follower == nil {
		return
	}
	state := p.fitness()
	if state == clock.Synced {
		s.fitAt = r.now
	}
	// The end of a burst is the best moment, as the new list gets the tightest bound.
	every := min(peer.RenewEvery(r.options.Holdover()), 10*time.Second)
	if p.clock.prober.Resting() {
		every /= 2
	}
	if state != s.state || r.now >= s.renewedAt.Add(every) {
		s.renewedAt = r.now
		p.tellState(state)
		p.follow(func(f *peer.Follower, w *peer.Work) { f.Renew(r.now, w) })
	}
	p.sendList()
	if len(s.held) > 0 && !p.lists.open() && p.exposure.allows(r, p.promise()) {
		p.release()
	}
}

func (p *page) release() {
	s, r := &p.standIn, p.room
	frame := s.held
	s.held = nil
	r.lead(func(w *peer.Work) { r.leader.Receive(r.now, r.now, frame, w) })
}

// promise sums up what the follower's frames tell the leader about plans.
type promise struct {
	set      uint32
	prepared uint32 // the newest plan's version, or 0 outside a set
}

func (p *page) promise() promise {
	agenda, _, set := p.standIn.follower.Agenda()
	return promise{set: set, prepared: max(agenda.Current.Version, agenda.Next.Version)}
}

// exposure is how long a page may go on playing without another word from the room.
type exposure struct {
	until clock.Local
	kept  promise // that of the last list that it acknowledged

	// A ghost is an earlier load of the page that vanished without promising
	// silence. It may still be playing, and can confirm nothing more.
	ghost      string
	ghostUntil clock.Local
	ghostKept  promise
}

func (e *exposure) over(r *Room) bool { return r.passed(max(e.until, e.ghostUntil)) }

// allows reports whether no ghost stands in the way of a promise.
func (e *exposure) allows(r *Room, p promise) bool {
	return p == e.ghostKept || r.passed(e.ghostUntil)
}

// orphan makes a ghost of the load that is being replaced.
func (e *exposure) orphan(now clock.Local, run string) {
	switch {
	case e.until <= now:
	case e.ghostUntil <= now:
		e.ghost, e.ghostUntil, e.ghostKept = run, e.until, e.kept
	default: // two ghosts, which only time can lay
		e.ghost, e.ghostUntil, e.ghostKept = "", max(e.until, e.ghostUntil), promise{}
	}
	e.until, e.kept = -clock.Never, promise{}
}

// fellSilent takes a load's word that it has dropped every cue.
func (p *page) fellSilent(run string, current bool) {
	switch {
	case current:
		p.exposure.until = -clock.Never
	case run == p.exposure.ghost && run != p.run:
		p.exposure.ghostUntil = -clock.Never
	}
}
