package clock

import "time"

// adaptive is the default filter. It follows the link's floor, and where the
// link has connection events it reads the offset from those, which is finer.
type adaptive struct {
	events  *eventGrid
	started bool
	base    time.Duration // the first paired offset; the fits work from it, to keep their digits
	floor   floorFit
	ticks   tickFit
}

// reading is what one exchange says of the offset at an instant, in seconds.
type reading struct {
	at       Local
	down, up float64 // too high and too low, each by its message's delay
	tick     float64 // right but for whole intervals, if the link has connection events
}

func (f *adaptive) reset() {
	*f = adaptive{events: f.events, floor: floorFit{window: window{resolution: f.floor.window.resolution}}}
}

func (f *adaptive) observe(x Exchange) {
	if !f.started {
		f.started, f.base = true, x.Offset()
	}
	r := reading{
		at:   x.T2,
		down: (Offset(x.T2, x.T1) - f.base).Seconds(),
		up:   (Offset(x.T3, x.T4) - f.base).Seconds() - f.best().rate()*x.T3.Sub(x.T2).Seconds(),
		tick: (Offset(x.T2, x.T4) - f.base).Seconds(),
	}
	f.floor.observe(r)
	f.ticks.observe(r, f.events, &f.floor.tracker)
}

func (f *adaptive) best() *tracker {
	if f.ticks.trusted() {
		return &f.ticks.tracker
	}
	return &f.floor.tracker
}

func (f *adaptive) estimate(at Local) (time.Duration, float64) {
	offset := f.best().offsetAt(at)
	if f.ticks.trusted() {
		offset += f.ticks.correction()
	}
	return f.base + duration(offset), f.best().rate()
}
