package standin

import (
	"math/rand/v2"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
)

const (
	// maxProbeGap keeps the protocol's promise to say something every 3 s.
	maxProbeGap = 2500 * time.Millisecond
	// answerWithin is three tries of a second each, as for a unit.
	answerWithin = 3 * time.Second
	// probesKept is how many probes an echo may be behind, so that a slow link still synchronises.
	probesKept = 8
	// The ear is finer than the hand, so a page whose sound alternates with another device's
	// is probed this often, during a set and for a while after it, or after it begins to share.
	keenGap, keenFor = 100 * time.Millisecond, time.Minute
)

// pageClock is what the room knows of a page's clock. The estimator and the
// prober think in the page's time, as they would on a unit.
type pageClock struct {
	count     int // of the page's sleeps
	step      time.Duration
	estimator *clock.Estimator
	prober    *clock.Prober
	offset    time.Duration // roughly page minus room, for the prober alone
	placed    bool          // an exchange has given the offset
	roundTrip time.Duration
	keenUntil clock.Local
	shared    bool // its sound alternated with another device's, when last looked at
	jumped    bool // the last exchange moved or contradicted the estimate

	asked       int // the newest probe's number
	answered    int
	sentAt      [probesKept]clock.Local
	silentSince clock.Local // the oldest probe since the last echo
}

func newPageClock(now clock.Local, random *rand.Rand, count int, step time.Duration) pageClock {
	// Times are also rounded to a microsecond on their way to the page.
	e := clock.NewEstimator(clock.Config{Step: step, Resolution: clock.DefaultResolution + time.Microsecond})
	c := pageClock{count: count, step: step, estimator: e, prober: clock.NewProber(e, random.Uint64())}
	c.asked = random.IntN(1e6) // an echo meant for the clock before this one must match no probe
	c.restart(now)
	return c
}

func (c *pageClock) restart(now clock.Local) {
	c.prober.Restart(now.Add(c.offset))
	c.answered = c.asked
}

func (c *pageClock) waiting() bool { return c.answered != c.asked }

func (c *pageClock) mapping(now clock.Local) (clock.Mapping, bool) {
	return c.estimator.Mapping(now.Add(c.offset))
}

// Quality describes what is known of the page's clock.
func (p *Page) Quality(now clock.Local) clock.Quality {
	return p.clock.estimator.Quality(now.Add(p.clock.offset))
}

func (p *Page) forgetClock() {
	p.clock, p.lists.fresh = newPageClock(p.now, p.random, p.clock.count, p.clock.step), true
}

// answering reports whether the page is connected and keeps up with the probes.
func (p *Page) answering() bool {
	return p.socket != nil && (!p.clock.waiting() || !p.passed(p.clock.silentSince.Add(answerWithin)))
}

// State says how far the page's clock is known.
func (p *Page) State(now clock.Local) clock.State {
	switch p.now = now; {
	case !p.answering():
		return clock.Disconnected
	case p.clock.jumped:
		return clock.DriftDetected
	case p.clock.estimator.Synced():
		return clock.Synced
	}
	return clock.Connected
}

func (p *Page) probeDue() clock.Local {
	c := &p.clock
	if c.waiting() { // nothing is lost on a socket, so asking again soon would only queue
		return p.place.Grid.From(c.sentAt[c.asked%probesKept].Add(time.Second))
	}
	pace := clock.Pace{MaxInterval: min(peer.RenewEvery(p.place.Holdover)*3/4, maxProbeGap)} // always shorter than any room would ask for
	grid := p.place.Grid
	if p.sharesSound() && p.now < c.keenUntil {
		pace.MaxInterval, grid = keenGap, 0
	}
	if p.holds { // these are aimed at a radio's schedule
		grid = 0
	}
	return grid.From(c.prober.Due(pace).Add(-c.offset))
}

func (p *Page) sharesSound() bool {
	zones := p.place.Zones
	return p.Ready && zones != 0 && zones != plan.AllZones(p.place.Settings.Zones) && slices.Contains(p.Outputs, "sound")
}

func (p *Page) probe() {
	c := &p.clock
	shares := p.sharesSound()
	if shares && (p.place.Running || !c.shared) {
		c.keenUntil = p.now.Add(keenFor)
	}
	c.shared = shares
	if !p.passed(p.probeDue()) {
		return
	}
	if c.waiting() {
		c.estimator.Failed()
	} else {
		c.silentSince = p.now
	}
	probe := Numbered{Type: "probe", N: c.asked + 1}
	if hold := c.prober.Sent(p.now.Add(c.offset)); p.holds {
		probe.Hold = hold
	}
	c.asked++
	c.sentAt[c.asked%probesKept] = p.read()
	p.socket.Send(probe)
	p.passed(p.probeDue())
}

// takeEcho reports whether the echo answered an open probe.
func (p *Page) takeEcho(m Message, at clock.Local) bool {
	c := &p.clock
	if m.N <= max(c.answered, c.asked-probesKept) || m.N > c.asked {
		return false
	}
	x := clock.Exchange{
		T1: clock.Shared(c.sentAt[m.N%probesKept]), T2: clock.Local(fromMillis(m.Received)),
		T3: clock.Local(fromMillis(m.Sent)), T4: clock.Shared(at),
	}
	c.answered, c.silentSince = m.N, p.now
	verdict := c.estimator.Observe(x)
	if verdict == clock.Contradicted {
		p.forgetClock()
		p.clock.jumped = true
		return true
	}
	c.jumped = verdict == clock.Moved
	c.roundTrip = peer.TypicalRoundTrip(c.roundTrip, x.RoundTrip())
	if known, ok := c.estimator.Mapping(x.T3); ok {
		c.offset = known.Offset
	} else if !c.placed {
		c.offset, c.placed = x.Offset(), true
		c.prober.Restart(p.now.Add(c.offset))
	}
	if p.holds { // an arrival marks a connection event, and here it is the echo that arrives
		c.prober.AnsweredAt(x, at.Add(c.offset))
	} else {
		c.prober.Answered(x)
	}
	if c.prober.Resting() && p.place.Leader != 0 {
		p.emit(peer.Event{Kind: peer.Measured, Quality: p.Quality(p.now)})
	}
	return true
}
