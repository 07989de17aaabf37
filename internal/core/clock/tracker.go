package clock

import "math"

// The quantities that a tracker follows, in seconds and seconds per second.
const (
	trueOffset = iota
	driftRate
	pathBias // what a lopsided change of path adds to every measured offset
	quantities
)

// belief is a Gaussian over the quantities.
type belief struct {
	mean [quantities]float64
	cov  [quantities][quantities]float64
}

// advance moves on by dt seconds, in which the rate's variance grows by wander a second.
func (b *belief) advance(dt, wander float64) {
	b.mean[trueOffset] += dt * b.mean[driftRate]
	for i := range quantities {
		b.cov[trueOffset][i] += dt * b.cov[driftRate][i]
	}
	for i := range quantities {
		b.cov[i][trueOffset] += dt * b.cov[i][driftRate]
	}
	grown := wander * math.Abs(dt)
	b.cov[trueOffset][trueOffset] += grown * dt * dt / 3
	b.cov[trueOffset][driftRate] += grown * dt / 2
	b.cov[driftRate][trueOffset] += grown * dt / 2
	b.cov[driftRate][driftRate] += grown
}

// measure is the Kalman update for a measurement of offset plus bias. It returns its likelihood.
func (b *belief) measure(value, variance float64) float64 {
	var shared [quantities]float64
	for i := range quantities {
		shared[i] = b.cov[i][trueOffset] + b.cov[i][pathBias]
	}
	surprise := value - b.mean[trueOffset] - b.mean[pathBias]
	spread := max(shared[trueOffset]+shared[pathBias], 0) + variance
	for i := range quantities {
		b.mean[i] += shared[i] / spread * surprise
		for j := range quantities {
			b.cov[i][j] -= shared[i] * shared[j] / spread
		}
	}
	// Student's t, whose heavy tails keep one odd measurement from deciding everything.
	return math.Pow(1+surprise*surprise/spread/Tune[0], -(Tune[0]+1)/2) / math.Sqrt(spread)
}

// blend returns the Gaussian nearest to a mixture of b and a share of other.
func (b belief) blend(other *belief, share float64) belief {
	var apart [quantities]float64
	for i := range quantities {
		apart[i] = other.mean[i] - b.mean[i]
	}
	for i := range quantities {
		b.mean[i] += share * apart[i]
		for j := range quantities {
			b.cov[i][j] += share * (other.cov[i][j] - b.cov[i][j] + (1-share)*apart[i]*apart[j])
		}
	}
	return b
}

const tempers = 3

// tracker runs one Kalman filter for each temper of crystal, from steady to
// warming fast, and trusts each as far as it has predicted well (the
// interacting multiple model method).
type tracker struct {
	beliefs [tempers]belief
	trust   [tempers]float64
	overall belief
}

func newTracker(offset, variance float64) tracker {
	t := tracker{trust: [tempers]float64{0.9, 0.08, 0.02}}
	t.overall.mean[trueOffset] = offset
	t.overall.cov[trueOffset][trueOffset] = variance
	t.overall.cov[driftRate][driftRate] = square(DefaultDriftLimit / 2)
	for i := range tempers {
		t.beliefs[i] = t.overall
	}
	return t
}

func (t *tracker) advance(dt float64) {
	wander := [tempers]float64{Tune[1], Tune[2], Tune[3]}
	usual := [tempers]float64{1, Tune[4], Tune[5]}
	change := min(math.Abs(dt)/Tune[6], 0.5)
	for i := range tempers {
		arriving := change*usual[i] + 1e-12
		t.trust[i] = t.trust[i]*(1-change) + arriving
		t.beliefs[i] = t.beliefs[i].blend(&t.overall, arriving/t.trust[i])
		t.beliefs[i].advance(dt, wander[i])
	}
}

// doubt adds variance to one quantity.
func (t *tracker) doubt(quantity int, variance float64) {
	for i := range tempers {
		t.beliefs[i].cov[quantity][quantity] += variance
	}
}

// dropBias takes what is measured for the true offset again.
func (t *tracker) dropBias() {
	for i := range tempers {
		b := &t.beliefs[i]
		b.mean[trueOffset] += b.mean[pathBias]
		b.mean[pathBias] = 0
		for j := range quantities {
			b.cov[trueOffset][j] += b.cov[pathBias][j]
			b.cov[pathBias][j] = 0
		}
		for j := range quantities {
			b.cov[j][trueOffset] += b.cov[j][pathBias]
			b.cov[j][pathBias] = 0
		}
	}
}

func (t *tracker) measure(value, variance float64) {
	total := 0.0
	for i := range tempers {
		t.trust[i] = t.trust[i]*t.beliefs[i].measure(value, variance) + 1e-300
		total += t.trust[i]
		t.overall = t.overall.blend(&t.beliefs[i], t.trust[i]/total)
	}
	for i := range tempers {
		t.trust[i] /= total
	}
}
