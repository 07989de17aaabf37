package clock

import "time"

// FilterKind names a way to guess the offset.
type FilterKind uint8

// The filters. All but the default are the reference design's, kept for comparison.
const (
	DefaultFilter FilterKind = iota
	RTT                      // the last exchange alone
	Predictive               // the same, extrapolated with the median of the last 5 drift rates
	EMA                      // a moving average of T2−T1
	EMAPaired                // a moving average of the paired offset
)

// String returns the name by which users choose the filter.
func (k FilterKind) String() string {
	names := [...]string{"default", "rtt", "predictive", "ema", "ema-paired"}
	if int(k) >= len(names) {
		return "unknown"
	}
	return names[k]
}

// FilterKinds lists every filter, the default first.
func FilterKinds() [5]FilterKind {
	return [...]FilterKind{DefaultFilter, RTT, Predictive, EMA, EMAPaired}
}

// FilterByName returns the filter with that name.
func FilterByName(name string) (FilterKind, bool) {
	for _, k := range FilterKinds() {
		if k.String() == name {
			return k, true
		}
	}
	return 0, false
}

// A filter guesses the offset. It is asked only after it has seen an exchange.
type filter interface {
	observe(x Exchange)
	estimate(at Local) (offset time.Duration, rate float64)
	reset()
}

func newFilter(kind FilterKind, events *eventGrid, resolution time.Duration) filter {
	switch kind {
	case RTT:
		return &movingAverage{weight: 1, paired: true}
	case Predictive:
		return &predictive{}
	case EMA:
		return &movingAverage{weight: 0.1}
	case EMAPaired:
		return &movingAverage{weight: 0.1, paired: true}
	default:
		return &adaptive{events: events, floor: floorFit{window: window{resolution: resolution.Seconds()}}}
	}
}
