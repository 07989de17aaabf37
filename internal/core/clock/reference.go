package clock

import "time"

// movingAverage is three of the reference filters. It starts from its first
// sample and knows no drift.
type movingAverage struct {
	weight  float64 // of the newest sample
	paired  bool    // or else it averages T2−T1, delay and all
	started bool
	offset  time.Duration
}

func (f *movingAverage) observe(x Exchange) {
	sample := Offset(x.T2, x.T1)
	if f.paired {
		sample = x.Offset()
	}
	if !f.started {
		f.started, f.offset = true, sample
	}
	f.offset += time.Duration(f.weight * float64(sample-f.offset))
}

func (f *movingAverage) estimate(Local) (time.Duration, float64) { return f.offset, 0 }

func (f *movingAverage) reset() { f.started = false }

// predictive takes a drift rate from each two exchanges in a row.
type predictive struct {
	started bool
	offset  time.Duration
	at      Local
	rates   history
	rate    float64
}

const predictiveRates = 5

func (f *predictive) observe(x Exchange) {
	if f.started && x.T2 > f.at {
		f.rates.add(float64(x.Offset()-f.offset) / float64(x.T2.Sub(f.at)))
		f.rates.count = min(f.rates.count, predictiveRates)
		f.rate = f.rates.median()
	}
	f.started, f.offset, f.at = true, x.Offset(), x.T2
}

func (f *predictive) estimate(at Local) (time.Duration, float64) {
	return f.offset + duration(f.rate*at.Sub(f.at).Seconds()), f.rate
}

func (f *predictive) reset() { *f = predictive{} }
