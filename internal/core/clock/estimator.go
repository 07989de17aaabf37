package clock

import "time"

const (
	// DefaultDriftLimit is the largest relative drift, in seconds per second,
	// under which the bound holds.
	DefaultDriftLimit = 300e-6
	// DefaultResolution covers the step and the reading error of two native clocks.
	DefaultResolution = 2 * time.Microsecond

	// maxMove is how far one exchange may move a synced estimate unremarked.
	maxMove = 50 * time.Millisecond
)

// Config describes a follower's clock. Its zero value gives the defaults.
type Config struct {
	Filter     FilterKind
	DriftLimit float64       // seconds per second
	Resolution time.Duration // the most by which a timestamp can be wrong
}

// Verdict is what a message showed about the clocks.
type Verdict uint8

const (
	// Consistent means that the message fits what was known. A slow message does.
	Consistent Verdict = iota
	// Moved means that a synced estimate moved by over 50 ms. The bound still holds.
	Moved
	// Contradicted means that a clock has jumped or outrun the drift limit. The
	// estimator has forgotten everything; the device must fall silent.
	Contradicted
)

// Estimator is what a follower knows of its leader's clock.
type Estimator struct {
	bound   bound
	filter  filter
	quality Quality
}

// NewEstimator returns an estimator that knows nothing yet.
func NewEstimator(cfg Config) *Estimator {
	if cfg.DriftLimit == 0 {
		cfg.DriftLimit = DefaultDriftLimit
	}
	if cfg.Resolution == 0 {
		cfg.Resolution = DefaultResolution
	}
	return &Estimator{
		bound:  bound{driftLimit: cfg.DriftLimit, resolution: cfg.Resolution},
		filter: newFilter(cfg.Filter),
	}
}

// Reset forgets the leader's clock.
func (e *Estimator) Reset() {
	e.bound.reset()
	e.filter.reset()
	e.quality = Quality{}
}

// Observe takes in one exchange.
func (e *Estimator) Observe(x Exchange) Verdict {
	before, synced := e.Mapping(x.T2)
	e.bound.down(x.T1, x.T2)
	e.bound.up(x.T3, x.T4)
	if e.bound.crossed() {
		e.Reset()
		return Contradicted
	}
	e.filter.observe(x)
	e.quality.Samples++
	e.quality.LastRoundTrip = x.RoundTrip()
	after, _ := e.Mapping(x.T2)
	if synced && (after.Offset-before.Offset).Abs() > maxMove {
		return Moved
	}
	return Consistent
}

// ObserveDown takes in a leader's message that answers no request.
func (e *Estimator) ObserveDown(t1 Shared, t2 Local) Verdict {
	e.bound.down(t1, t2)
	if e.bound.crossed() {
		e.Reset()
		return Contradicted
	}
	return Consistent
}

// Failed counts a request that got no answer.
func (e *Estimator) Failed() { e.quality.Failures++ }

// Synced reports whether the estimate is good enough to start a set.
func (e *Estimator) Synced() bool { return e.quality.Samples >= 8 }

// Mapping returns the conversion as known at now, or false if the clocks are not
// synchronised yet.
func (e *Estimator) Mapping(now Local) (Mapping, bool) {
	if !e.Synced() {
		return Mapping{}, false
	}
	offset, rate := e.filter.estimate(now)
	low, high, drift := e.bound.lowAt(now), e.bound.highAt(now), e.bound.driftLimit
	return Mapping{
		At: now, Offset: min(max(offset, low), high), Low: low, High: high,
		Rate: min(max(rate, -drift), drift), DriftLimit: drift,
	}, true
}

// Quality returns the figures that show how well the clocks agree at now.
func (e *Estimator) Quality(now Local) Quality {
	q := e.quality
	if m, ok := e.Mapping(now); ok {
		q.Offset, q.Bound, q.DriftPPM = m.Offset, m.HalfWidth(now), m.Rate*1e6
	}
	return q
}
