package standin

import (
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
)

// works are shared, since each is large and in use only during one call.
var works = sync.Pool{New: func() any { return peer.NewWork() }}

// follower speaks to the leader for a page.
//
// The leader takes each frame as the device's own word: that it makes way for a
// plan, that it is silent, that it is still there. So a frame is held back until
// the page has acknowledged a list that keeps that word.
type follower struct {
	*peer.Follower
	wake clock.Local
	held []byte // its newest frame; each says all that the earlier ones did

	state     clock.State // what it was last told of the page
	fitAt     clock.Local // when the page was last heard while able to play
	renewedAt clock.Local
}

// Hear takes in the leader's frame.
func (p *Page) Hear(now clock.Local, frame []byte) {
	if f := p.follower; f != nil {
		f.do(func(w *peer.Work) { f.Receive(now, now, frame, w) })
	}
}

func (f *follower) do(input func(*peer.Work)) {
	w := works.Get().(*peer.Work)
	defer works.Put(w)
	w.Clear()
	input(w)
	f.wake = w.Wake
	if n := len(w.Packets); n > 0 {
		f.held = append(f.held[:0], w.Packets[n-1].Frame()...)
	}
}

// speak keeps the page's list and the leader's knowledge in step with the follower.
func (p *Page) speak() {
	state := p.fitness()
	if p.follower == nil && p.place.Leader != 0 && state == clock.Synced {
		p.follower = &follower{Follower: peer.NewFollower(peer.FollowerConfig{Boot: p.boot, Leader: p.place.Leader, SameClock: true})}
		p.follower.fitAt, p.lists.fresh = p.now, true
	}
	f := p.follower
	if f == nil {
		p.sendList()
		return
	}
	p.tell(f, state)
	p.leaveIfUnfit(f)
	p.sendList()
	switch {
	case len(f.held) == 0 || p.lists.open():
	case p.answered:
		p.work.Frame, f.held = f.held, nil
	case p.socket != nil:
		p.lists.sent = nil // the answer to one more list will show that the page is there
		p.sendList()
	}
	p.passed(f.wake)
}

// fitness is clock.Synced only for a page that can play.
func (p *Page) fitness() clock.State {
	state := p.State(p.now)
	if state == clock.Synced && !p.Ready {
		return clock.Connected
	}
	return state
}

// tell gives the follower the page's state. Only an answer from the page renews its lease.
func (p *Page) tell(f *follower, state clock.State) {
	if p.now >= f.wake {
		f.do(func(w *peer.Work) { f.Tick(p.now, w) })
	}
	// The end of a burst is the best moment, as the new list gets the tightest bound.
	every := min(peer.RenewEvery(p.place.Holdover), 10*time.Second)
	if p.clock.prober.Resting() {
		every /= 2
	}
	renew := p.answered && (state != f.state || p.now >= f.renewedAt.Add(every))
	if renew || state != f.state {
		f.state = state
		// Changes are agreed four round trips ahead, so this gives a page that plays early the time that it needs.
		roundTrip := p.clock.roundTrip + p.ahead/3
		f.do(func(w *peer.Work) { f.SetState(p.now, state, p.Quality(p.now).Bound, roundTrip, w) })
	}
	if renew {
		f.renewedAt = p.now
		f.do(func(w *peer.Work) { f.Renew(p.now, w) })
	}
	if p.answered && state == clock.Synced {
		f.fitAt = p.now
	}
}

// leaveIfUnfit gives a page that cannot play, as after a sleep, the holdover to
// recover. A set does not begin without it, though.
func (p *Page) leaveIfUnfit(f *follower) {
	agenda, _, _ := f.Agenda()
	if agenda.Empty() || f.state == clock.Synced || f.state == clock.DriftDetected && p.takesCues() {
		return
	}
	if agenda.Newest().Version == 0 || p.passed(f.fitAt.Add(p.place.Holdover)) {
		f.do(func(w *peer.Work) { f.Leave(p.now, wire.LinkLost, w) })
	}
}
