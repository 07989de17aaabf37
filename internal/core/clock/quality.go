package clock

import (
	"math"
	"time"
)

// RecentSamples is how many raw samples Quality keeps.
const RecentSamples = 8

// Quality shows how well a follower is synchronised. All of it is
// self-reported: a device cannot see a constant link asymmetry.
type Quality struct {
	Samples         uint32        // exchanges taken in
	Failures        uint32        // requests that got no answer
	Outliers        uint32        // exchanges with a round trip over 200 ms
	Offset          time.Duration // the estimate
	Bound           time.Duration // half the width of the hard bound
	Deviation       time.Duration // of recent paired offsets from the estimate
	LargestSurprise time.Duration // the largest prediction error: the most that one exchange moved the estimate
	LastRoundTrip   time.Duration
	DriftPPM        float64
	Score           uint8 // 0 to 100, over the last 10 exchanges
	// Recent holds the newest raw samples, oldest first; RecentCount are in use.
	Recent      [RecentSamples]Sample
	RecentCount uint8
}

// Sample is one raw exchange.
type Sample struct {
	Residual  time.Duration // its paired offset minus the estimate
	RoundTrip time.Duration
}

const (
	outlierRoundTrip = 200 * time.Millisecond
	scoredExchanges  = 10
)

// tally keeps the running figures of a Quality.
type tally struct {
	Quality
	marks history // from 0 to 100, one for each request
}

// count notes an exchange, and the mapping that came of it.
func (t *tally) count(x Exchange, m Mapping) {
	t.Samples++
	t.LastRoundTrip = x.RoundTrip()
	if t.LastRoundTrip > outlierRoundTrip {
		t.Outliers++
	}
	if t.RecentCount == RecentSamples {
		copy(t.Recent[:], t.Recent[1:])
		t.RecentCount--
	}
	t.Recent[t.RecentCount] = Sample{Residual: x.Offset() - m.Offset, RoundTrip: t.LastRoundTrip}
	t.RecentCount++
	t.marks.add(mark(m.HalfWidth(m.At)))
}

func (t *tally) fail() {
	t.Failures++
	t.marks.add(0)
}

// mark rates what has been proved: 100 for a bound of 1 ms, 0 for 1 s, and logarithmic between.
func mark(halfWidth time.Duration) float64 {
	return max(100-100*math.Log10(max(halfWidth.Seconds()*1e3, 1))/3, 0)
}

func (t *tally) quality() Quality {
	q := t.Quality
	var squares, marks float64
	for _, s := range q.Recent[:q.RecentCount] {
		squares += square(s.Residual.Seconds()) / float64(q.RecentCount)
	}
	scored := t.marks.newest(scoredExchanges)
	for _, m := range scored {
		marks += m / float64(len(scored))
	}
	q.Deviation, q.Score = duration(math.Sqrt(squares)), uint8(math.Round(marks))
	return q
}
