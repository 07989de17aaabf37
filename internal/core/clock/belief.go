package clock

import "math"

// The quantities that a tracker follows, in seconds and seconds per second.
const (
	trueOffset = iota
	driftRate
	pathFloor // the delay of a quick message, taken to be the same both ways
	quantities
)

// A side says how the floor enters a measurement of the offset.
const (
	above  = +1.0 // T2−T1 is the offset plus a delay
	below  = -1.0 // T3−T4 is the offset minus a delay
	direct = 0.0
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

// expect returns what a measurement on that side should give, and the variance of that forecast.
func (b *belief) expect(side float64) (value, variance float64) {
	variance = b.cov[trueOffset][trueOffset] + side*(2*b.cov[trueOffset][pathFloor]+side*b.cov[pathFloor][pathFloor])
	return b.mean[trueOffset] + side*b.mean[pathFloor], max(variance, 0)
}

// measurement is a reading of the offset from one side.
type measurement struct {
	side, value, variance float64
	// leeway is added to the variance when the reading is used to judge a forecast.
	leeway float64
}

// measure is the Kalman update. It returns how likely the measurement was.
func (b *belief) measure(m measurement) float64 {
	var shared [quantities]float64
	for i := range quantities {
		shared[i] = b.cov[i][trueOffset] + m.side*b.cov[i][pathFloor]
	}
	expected, spread := b.expect(m.side)
	surprise, spread := m.value-expected, spread+m.variance
	for i := range quantities {
		gain := shared[i] / spread
		b.mean[i] += gain * surprise
		for j := range quantities {
			b.cov[i][j] -= gain * shared[j]
		}
	}
	// Student's t with 7 degrees of freedom, whose heavy tails keep one odd message from deciding everything.
	spread += m.leeway
	return 1 / (square(square(1+square(surprise)/spread/7)) * math.Sqrt(spread))
}

// blend makes b the Gaussian nearest to a mixture of itself and a share of other.
func (b *belief) blend(other *belief, share float64) {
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
}
