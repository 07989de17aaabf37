package clock

import "math"

// The tempers of a crystal.
const (
	steady = iota
	wandering
	warming
	tempers
)

// tracker runs one Kalman filter for each temper of crystal, and trusts each as
// far as it has predicted well (the interacting multiple model method).
type tracker struct {
	at      Local
	beliefs [tempers]belief
	trust   [tempers]float64
	overall belief
}

// newTracker knows the offset and the floor to within the variance, and nothing of the rate.
func newTracker(at Local, offset, floor, variance float64) tracker {
	t := tracker{at: at, trust: [tempers]float64{0.5, 0.45, 0.05}}
	t.overall.mean = [quantities]float64{trueOffset: offset, pathFloor: floor}
	t.beliefs = [tempers]belief{t.overall, t.overall, t.overall}
	t.doubt(trueOffset, variance)
	t.doubt(pathFloor, variance)
	t.doubt(driftRate, square(DefaultDriftLimit/2))
	return t
}

func (t *tracker) advance(to Local) {
	// For each temper: how fast the rate's variance grows, and how often a crystal falls into it, both per second.
	wander := [tempers]float64{1e-15, 1.5e-14, 1e-12}
	onset := [tempers]float64{4e-3, 2e-4, 1.5e-5}

	dt := to.Sub(t.at).Seconds()
	t.at = to
	lasting := min(math.Abs(dt), 600)
	for i := range tempers {
		arriving := lasting*onset[i] + 1e-12
		t.trust[i] += arriving
		t.beliefs[i].blend(&t.overall, arriving/t.trust[i])
		t.beliefs[i].advance(dt, wander[i])
	}
	t.combine()
}

func (t *tracker) measure(m measurement) {
	for i := range tempers {
		t.trust[i] = t.trust[i]*t.beliefs[i].measure(m) + 1e-300
	}
	t.combine()
}

// combine sums the tempers up, and scales their trust to a total of one.
func (t *tracker) combine() {
	t.overall = t.beliefs[0]
	total := t.trust[0]
	for i := 1; i < tempers; i++ {
		total += t.trust[i]
		t.overall.blend(&t.beliefs[i], t.trust[i]/total)
	}
	for i := range tempers {
		t.trust[i] /= total
	}
}

// doubt adds variance to one quantity.
func (t *tracker) doubt(quantity int, variance float64) {
	t.overall.cov[quantity][quantity] += variance
	for i := range tempers {
		t.beliefs[i].cov[quantity][quantity] += variance
	}
}

// shift moves one quantity.
func (t *tracker) shift(quantity int, by float64) {
	t.overall.mean[quantity] += by
	for i := range tempers {
		t.beliefs[i].mean[quantity] += by
	}
}

func (t *tracker) offsetAt(at Local) float64 {
	return t.overall.mean[trueOffset] + t.rate()*at.Sub(t.at).Seconds()
}

func (t *tracker) rate() float64 { return t.overall.mean[driftRate] }

// rateDoubt returns the standard deviation of the rate.
func (t *tracker) rateDoubt() float64 { return math.Sqrt(max(t.overall.cov[driftRate][driftRate], 0)) }

// measureRate gives a new tracker a rate that was found elsewhere.
func (t *tracker) measureRate(rate, variance float64) {
	t.shift(driftRate, rate-t.rate())
	t.doubt(driftRate, min(variance-t.overall.cov[driftRate][driftRate], 0))
}

// adopt takes a better tracker's offset, plus a correction, and its rate. The floor stays.
func (t *tracker) adopt(better *tracker, correction float64) {
	floor, variance := t.overall.mean[pathFloor], t.overall.cov[pathFloor][pathFloor]
	*t = *better
	t.shift(trueOffset, correction)
	t.shift(pathFloor, floor)
	t.doubt(pathFloor, variance)
}
