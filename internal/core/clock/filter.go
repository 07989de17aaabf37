package clock

import "time"

// FilterKind names a way to guess the offset.
type FilterKind uint8

// The filters.
const (
	DefaultFilter FilterKind = iota
	RTT
)

// String returns the name by which users choose the filter.
func (k FilterKind) String() string { return [...]string{"default", "rtt"}[k] }

// FilterKinds lists every filter, the default first.
func FilterKinds() [2]FilterKind { return [...]FilterKind{DefaultFilter, RTT} }

// FilterByName returns the filter with that name.
func FilterByName(name string) (FilterKind, bool) {
	for _, k := range FilterKinds() {
		if k.String() == name {
			return k, true
		}
	}
	return 0, false
}

type filter interface {
	observe(x Exchange)
	estimate(at Local) (offset time.Duration, rate float64)
	reset()
}

func newFilter(FilterKind) filter { return &lastExchange{} }

type lastExchange struct{ offset time.Duration }

func (f *lastExchange) observe(x Exchange)                      { f.offset = x.Offset() }
func (f *lastExchange) estimate(Local) (time.Duration, float64) { return f.offset, 0 }
func (f *lastExchange) reset()                                  { f.offset = 0 }
