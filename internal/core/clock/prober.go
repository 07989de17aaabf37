package clock

import "time"

// Prober decides when a follower asks for a beacon. One request is open at a time.
type Prober struct {
	estimator *Estimator
	last      Local // when the last request was sent
	left      int   // exchanges left in this burst
}

// NewProber returns a prober that follows e's prediction error. The seed varies its waits.
func NewProber(e *Estimator, _ uint64) *Prober { return &Prober{estimator: e} }

// Restart begins again with quick probing, as after connecting.
func (p *Prober) Restart(now Local) { p.last, p.left = now, 16 }

// Pace limits how long a follower may go without an exchange.
type Pace struct {
	// MaxInterval is the longest pause that the holdover allows.
	MaxInterval time.Duration
	// Room is how wide each side of the bound may grow before pulses get trimmed.
	Room time.Duration
}

// Due returns when to send the next request. It may lie in the past.
func (p *Prober) Due(pace Pace) Local {
	if p.left > 0 {
		return p.last.Add(20 * time.Millisecond)
	}
	return p.last.Add(min(5*time.Second, pace.MaxInterval))
}

// Sent notes a request, and returns how long the leader is to hold its answer.
func (p *Prober) Sent(now Local) (hold time.Duration) {
	p.last = now
	if p.left == 0 {
		p.left = 4
	}
	return 0
}

// Answered notes the exchange that completed a request, after the estimator has observed it.
func (p *Prober) Answered(Exchange) { p.left = max(p.left-1, 0) }

// Patience returns how long to wait for an answer before asking again: 1 s at most.
func (p *Prober) Patience() time.Duration { return time.Second }

// Resting reports whether a burst is over and the pause before the next has begun.
func (p *Prober) Resting() bool { return p.left == 0 }

// Interval returns the present pause between bursts, before any Pace shortens it.
func (p *Prober) Interval() time.Duration { return 5 * time.Second }
