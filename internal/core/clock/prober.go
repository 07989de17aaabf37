package clock

import (
	"math"
	"time"
)

const (
	shortestInterval = 5 * time.Second
	longestInterval  = 80 * time.Second

	firstBurst   = 32
	largestBurst = 16
	// Each exchange of a burst is paid for by this much of the pause before it,
	// which keeps the average under one a second.
	pausePerExchange = 1100 * time.Millisecond

	// Random waits keep a reply from always meeting a radio's schedule at the same phase.
	longestWait = 50 * time.Millisecond

	// The interval doubles after a burst that corrects the prediction by less
	// than goodPrediction, and shrinks in proportion after one over poorPrediction.
	goodPrediction = 250 * time.Microsecond
	poorPrediction = 500 * time.Microsecond

	longestPatience = time.Second
	hastyTries      = 4
)

// Prober decides when a follower asks for a beacon. One request is open at a time.
//
// Exchanges come in bursts, because only the quickest of several says much.
type Prober struct {
	estimator *Estimator
	random    uint64

	interval time.Duration
	paused   time.Duration // before this burst
	left     int           // exchanges left in this burst
	forecast Mapping       // as known before this burst

	sent  Local         // the last request
	hold  time.Duration // that it asked for
	tries int           // requests since the last answer
	next  Local         // the next request of this burst
	early time.Duration // by which the next burst begins, at random

	// lead is about the least time in which a message has caught a connection event.
	lead time.Duration
}

// NewProber returns a prober that follows e's prediction error. The seed varies its waits.
func NewProber(e *Estimator, seed uint64) *Prober {
	p := &Prober{estimator: e, random: seed}
	p.Restart(-Never)
	return p
}

// Restart begins again with quick probing, as after connecting.
func (p *Prober) Restart(now Local) {
	*p = Prober{
		estimator: p.estimator, random: p.random,
		interval: shortestInterval, left: firstBurst, sent: now, next: now, lead: longestPatience,
	}
}

// Pace limits how long a follower may go without an exchange.
type Pace struct {
	// MaxInterval is the longest pause that the holdover allows.
	MaxInterval time.Duration
	// Room is how wide each side of the bound may grow before pulses get trimmed.
	// It never makes a pause shorter than 5 s.
	Room time.Duration
}

// Due returns when to send the next request. It may lie in the past.
func (p *Prober) Due(pace Pace) Local {
	if p.left > 0 {
		return p.next
	}
	pause := min(p.interval, max(p.timeToOutgrow(pace.Room), shortestInterval), pace.MaxInterval)
	return p.sent.Add(pause - min(p.early, pause/2))
}

// timeToOutgrow returns how long the bound stays within room of the guess, less
// the time for one more try.
func (p *Prober) timeToOutgrow(room time.Duration) time.Duration {
	m := &p.forecast
	if m.DriftLimit == 0 {
		return 0
	}
	spare := room - max(m.High-m.Offset, m.Offset-m.Low)
	return duration(spare.Seconds()/(m.DriftLimit+math.Abs(m.Rate))) - longestPatience
}

// Sent notes a request, and returns how long the leader is to hold its answer.
func (p *Prober) Sent(now Local) (hold time.Duration) {
	if p.left == 0 {
		p.paused = now.Sub(p.sent)
		p.left = int(min(max(p.paused/pausePerExchange, 1), largestBurst))
	}
	p.sent, p.hold = now, 0 // a second try replaces the first, so holding each could starve them all
	if p.tries++; p.tries == 1 {
		p.hold = p.wait()
	}
	return p.hold
}

// Answered notes the exchange that completed a request, after the estimator has observed it.
func (p *Prober) Answered(x Exchange) { p.AnsweredAt(x, x.T2) }

// AnsweredAt is Answered for an exchange that the leader began. The answer arrived then, on the follower's clock.
func (p *Prober) AnsweredAt(x Exchange, arrived Local) {
	p.tries = 0
	m, synced := p.estimator.Mapping(x.T2)
	if synced {
		// The lead creeps up, so that it recovers when the link gets slower.
		p.lead = min(p.lead+p.lead/32, m.HalfWidth(x.T2))
	}
	p.next = arrived.Add(p.wait())
	if p.left == 0 || (p.left == 1 && !synced) {
		return
	}
	if p.left--; p.left == 0 {
		p.adapt(m)
		p.forecast, p.early = m, p.upTo(longestWait)
	}
}

// adapt sets the interval by how far the burst that led to m corrected the forecast.
func (p *Prober) adapt(m Mapping) {
	if p.paused == 0 {
		return
	}
	miss := m.ToShared(m.At).Sub(p.forecast.ToShared(m.At)).Abs() - p.estimator.bound.resolution
	switch {
	case miss > poorPrediction:
		p.interval = max(p.interval/(miss/poorPrediction+1), shortestInterval)
	case miss < goodPrediction && p.paused > p.interval*3/4: // a pause cut short proves little
		p.interval = min(2*p.interval, longestInterval)
	}
}

// wait returns the time from one message's arrival to the next one's sending.
// An arrival marks a connection event, so where there are events, most messages
// are aimed just ahead of the next. The rest go on exploring.
func (p *Prober) wait() time.Duration {
	interval := duration(p.estimator.events.interval())
	if interval == 0 {
		return p.upTo(longestWait)
	}
	if p.upTo(4) == 0 {
		return p.upTo(interval)
	}
	lead := p.lead*3/5 + p.upTo(p.lead)
	return (interval - lead%interval) % interval
}

// upTo returns a random duration below limit, by the SplitMix64 generator.
func (p *Prober) upTo(limit time.Duration) time.Duration {
	p.random += 0x9e3779b97f4a7c15
	z := (p.random ^ p.random>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return time.Duration((z ^ z>>31) % uint64(max(limit, 1)))
}

// Patience returns how long to wait for an answer before asking again: 1 s at
// most. It is less while someone is waiting for the first synchronisation.
func (p *Prober) Patience() time.Duration {
	if p.estimator.Synced() || p.tries > hastyTries {
		return longestPatience
	}
	usual := duration(min(p.estimator.events.roundTrips.median(), 1))
	return min(p.hold+max(2*usual, 100*time.Millisecond)<<max(p.tries-2, 0), longestPatience)
}

// Resting reports whether a burst is over and the pause before the next has begun.
func (p *Prober) Resting() bool { return p.left == 0 }

// Interval returns the present pause between bursts, before any Pace shortens it.
func (p *Prober) Interval() time.Duration { return p.interval }
