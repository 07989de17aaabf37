package clock

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const (
	us = time.Microsecond
	ms = time.Millisecond
)

// rig is a follower whose true offset is known.
type rig struct {
	*Estimator
	now    time.Duration // the leader's clock
	offset time.Duration // when that read zero
	ppm    float64
	random *rand.Rand
}

func newRig(cfg Config, ppm float64) *rig {
	return &rig{Estimator: NewEstimator(cfg), offset: -3 * time.Hour, ppm: ppm, random: rand.New(rand.NewPCG(1, 2))}
}

func (r *rig) truth() time.Duration { return r.offset + time.Duration(r.ppm*float64(r.now)/1e6) }

func (r *rig) local() Local { return Local(r.now + r.truth()) }

// exchange lets a request go up, be held, and its answer come down.
func (r *rig) exchange(up, hold, down time.Duration) (x Exchange) {
	x.T3 = r.local()
	r.now += up
	x.T4, x.T1 = Shared(r.now), Shared(r.now+hold)
	r.now += hold + down
	x.T2 = r.local()
	return x
}

// delay is like Wi-Fi's.
func (r *rig) delay() time.Duration { return ms + duration(1.5e-3*math.Exp(r.random.NormFloat64())) }

// follow makes an exchange each second.
func (r *rig) follow(length time.Duration) {
	for end := r.now + length; r.now < end; r.now += time.Second {
		r.Observe(r.exchange(r.delay(), 0, r.delay()))
	}
}

func (r *rig) miss() time.Duration {
	guess, _, _, _ := r.Guess(r.local())
	return (guess - r.truth()).Abs()
}

func TestNothingIsKnownUntilThreeExchanges(t *testing.T) {
	r := newRig(Config{}, 0)
	for n := range 4 {
		if _, synced := r.Mapping(r.local()); synced != (n == 3) {
			t.Errorf("after %d exchanges, synced is %v", n, synced)
		}
		r.Observe(r.exchange(ms, 0, ms))
	}
}

func TestAnyTimeMayPassBetweenTheTwoMessages(t *testing.T) {
	r := newRig(Config{}, 169)
	for range 200 {
		r.Observe(r.exchange(ms, 5*time.Second, ms))
	}
	if r.miss() > 20*us {
		t.Errorf("the guess is off by %v", r.miss())
	}
}

func TestTheRateIsLearntAndCarriesTheGuessThroughAGap(t *testing.T) {
	for _, ppm := range []float64{-290, 20, 169} {
		r := newRig(Config{}, ppm)
		r.follow(10 * time.Minute)
		r.now += 2 * time.Minute
		if q := r.Quality(r.local()); math.Abs(q.DriftPPM-ppm) > 1 || r.miss() > 200*us {
			t.Errorf("%v ppm: off by %v after the gap, with %+v", ppm, r.miss(), q)
		}
	}
}

func TestASlowMessageIsNoDriftAndMovesNothing(t *testing.T) {
	r := newRig(Config{}, 169)
	r.follow(time.Minute)
	x := r.exchange(ms, 0, 950*ms)
	before, _ := r.Mapping(x.T2)
	verdict := r.Observe(x)
	if after, _ := r.Mapping(x.T2); verdict != Consistent || (after.Offset-before.Offset).Abs() > 200*us {
		t.Errorf("verdict %v, and the estimate moved by %v", verdict, after.Offset-before.Offset)
	}
}

func TestAnEstimateThatMovesByOver50msIsRemarked(t *testing.T) {
	r := newRig(Config{}, 0)
	for range 20 {
		r.Observe(r.exchange(ms, 0, 300*ms))
	}
	verdict := r.Observe(r.exchange(ms, 0, ms))
	if m, _ := r.Mapping(r.local()); verdict != Moved || (m.Offset-r.truth()).Abs() > 2*ms {
		t.Errorf("when a lopsided link cleared: verdict %v, off by %v", verdict, m.Offset-r.truth())
	}
	if r.follow(30 * time.Second); r.miss() > ms {
		t.Errorf("half a minute later the guess is off by %v", r.miss())
	}
}

func TestAClockJumpContradictsTheBoundAndAllIsForgotten(t *testing.T) {
	for _, jump := range []time.Duration{-20 * ms, 20 * ms, time.Hour} {
		r := newRig(Config{}, 20)
		r.follow(time.Minute)
		r.offset += jump
		if verdict := r.Observe(r.exchange(ms, 0, ms)); verdict != Contradicted || r.Synced() {
			t.Errorf("a jump of %v: verdict %v", jump, verdict)
		}
		if r.follow(time.Minute); r.miss() > ms || !r.Synced() {
			t.Errorf("a minute after a jump of %v: off by %v", jump, r.miss())
		}
	}
}

func TestDriftJustBeyondTheLimitContradictsTheBoundWithinMinutes(t *testing.T) {
	r := newRig(Config{}, 340)
	for ; r.Observe(r.exchange(r.delay(), 0, r.delay())) != Contradicted; r.now += time.Second {
		if r.now > 3*time.Minute {
			t.Fatal("the bound is still believed")
		}
	}
}

func TestACoarseClockIsFollowedToWithinItsStep(t *testing.T) {
	for _, step := range []time.Duration{100 * us, ms, 100 * ms} {
		r := newRig(Config{Resolution: step}, 169)
		for range 600 {
			r.now += time.Duration(r.random.Int64N(int64(2 * time.Second)))
			x := r.exchange(r.delay(), 0, r.delay())
			x.T2, x.T3 = x.T2-x.T2%Local(step), x.T3-x.T3%Local(step)
			if r.Observe(x) == Contradicted {
				t.Fatalf("a step of %v contradicted the bound", step)
			}
		}
		if r.miss() > step+100*us {
			t.Errorf("a step of %v: off by %v", step, r.miss())
		}
	}
}

// The naive bound keeps every message, and takes the tightest each time it is asked.
func TestTheBoundEqualsANaiveOneAndHoldsTheTruthUnderEveryFilter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		filters := FilterKinds()
		r := newRig(Config{Filter: rapid.SampledFrom(filters[:]).Draw(t, "filter")}, rapid.Float64Range(-299, 299).Draw(t, "ppm"))
		span := func(most time.Duration) time.Duration {
			return time.Duration(rapid.Int64Range(0, int64(most)).Draw(t, "time"))
		}
		var all []Exchange
		for range rapid.IntRange(1, 60).Draw(t, "exchanges") {
			all = append(all, r.exchange(span(time.Second), span(time.Second), span(time.Second)))
			if r.Observe(all[len(all)-1]) == Contradicted {
				t.Fatal("a true exchange contradicted the bound")
			}
			r.now += span(100 * time.Second)
			now, low, high := r.local(), time.Duration(-Never), time.Duration(Never)
			for _, x := range all {
				high = min(high, Offset(x.T2, x.T1)+DefaultResolution+widening(DefaultDriftLimit, now.Sub(x.T2)))
				low = max(low, Offset(x.T3, x.T4)-DefaultResolution-widening(DefaultDriftLimit, now.Sub(x.T3)))
			}
			m := r.mapping(now)
			if (m.Low-low).Abs() > 100 || (m.High-high).Abs() > 100 { // nanoseconds of rounding
				t.Fatalf("the bound is %v to %v, and the naive one %v to %v", m.Low, m.High, low, high)
			}
			if shared := Shared(r.now); shared < m.Earliest(now) || shared > m.Latest(now) || m.Offset < m.Low || m.Offset > m.High || math.IsNaN(m.Rate) {
				t.Fatalf("the true offset is %v, and the mapping %+v", r.truth(), m)
			}
		}
	})
}

func TestTheReferenceFiltersFollowTheirFormulas(t *testing.T) {
	// Paired offsets, a second apart. The last five rates are 2, 3, 40, 4 and 5 ms a second.
	offsets := []time.Duration{0, 100 * ms, 102 * ms, 105 * ms, 145 * ms, 149 * ms, 154 * ms}
	const delay = 200 * ms
	var average time.Duration
	for _, offset := range offsets {
		average += (offset - average) / 10
	}
	for name, want := range map[string]time.Duration{"rtt": 154 * ms, "predictive": 162 * ms, "ema": average + delay, "ema-paired": average} {
		kind, known := FilterByName(name)
		e := NewEstimator(Config{Filter: kind})
		for i, offset := range offsets {
			at := time.Duration(i) * time.Second
			e.Observe(Exchange{T1: Shared(at - offset - delay), T2: Local(at), T3: Local(at), T4: Shared(at - offset + delay)})
		}
		if got, _, _, _ := e.Guess(Local(8 * time.Second)); !known || (got-want).Abs() > us {
			t.Errorf("%s guesses %v, want %v", name, got, want)
		}
	}
}

func TestQualityShowsEveryFigure(t *testing.T) {
	r := newRig(Config{}, 0)
	for range 12 {
		r.Observe(r.exchange(500*us, 0, 500*us))
	}
	if q := r.Quality(r.local()); q.Score != 100 || q.Deviation > us {
		t.Errorf("on a perfect link: %+v", q)
	}
	r.Failed()
	r.Failed()
	r.Observe(r.exchange(500*us, 0, 400500*us))
	q := r.Quality(r.local())
	if q.Samples != 13 || q.Failures != 2 || q.Outliers != 1 || q.LastRoundTrip != 401*ms || q.Score != 80 ||
		(q.Offset-r.offset).Abs() > 10*us || q.LargestSurprise > 10*us || q.Bound < 500*us || q.Bound > 700*us {
		t.Errorf("after two failures and an outlier: %+v", q)
	}
	newest := q.Recent[RecentSamples-1]
	if q.RecentCount != RecentSamples || newest.RoundTrip != 401*ms || newest.Residual.Round(ms) != 200*ms || q.Deviation.Round(ms) != 71*ms {
		t.Errorf("the raw samples: %+v", q)
	}
}

func TestFollowingAllocatesNothing(t *testing.T) {
	for _, kind := range FilterKinds() {
		r := newRig(Config{Filter: kind}, 169)
		p := NewProber(r.Estimator, 1)
		allocations := testing.AllocsPerRun(1, func() {
			r.Reset()
			for range 200 {
				r.probe(p, roomy, r.eventDelay(50*ms))
				r.Quality(r.local())
			}
		})
		if allocations > 0 {
			t.Errorf("%v made %v allocations", kind, allocations)
		}
	}
}

// With no wander, a Kalman filter is a least-squares line worked out step by step.
func TestTheKalmanStepsEqualALeastSquaresLine(t *testing.T) {
	random, b := rand.New(rand.NewPCG(3, 4)), belief{cov: [quantities][quantities]float64{{1e6}, {0, 1e6}, {0, 0, 1e6}}}
	var n, sumT, sumY, sumTT, sumTY, sumHalf float64
	for at := -49.0; at <= 0; at++ {
		down, up := 3+0.2*at+5+random.NormFloat64(), 3+0.2*at-5+random.NormFloat64()
		b.advance(1, 0)
		b.measure(measurement{side: above, value: down, variance: 1})
		b.measure(measurement{side: below, value: up, variance: 1})
		y := (down + up) / 2
		n, sumT, sumY, sumTT, sumTY, sumHalf = n+1, sumT+at, sumY+y, sumTT+at*at, sumTY+at*y, sumHalf+(down-up)/2
	}
	slope := (n*sumTY - sumT*sumY) / (n*sumTT - sumT*sumT)
	want := []float64{trueOffset: (sumY - slope*sumT) / n, driftRate: slope, pathFloor: sumHalf / n}
	if !slices.EqualFunc(b.mean[:], want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
		t.Errorf("got %v, want %v", b.mean, want)
	}
}

func BenchmarkObserve(b *testing.B) {
	r := newRig(Config{}, 169)
	b.ReportAllocs()
	for b.Loop() {
		r.follow(time.Second)
	}
}
