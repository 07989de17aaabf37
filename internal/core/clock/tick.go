package clock

import (
	"math"
	"math/bits"
)

const (
	// After this many ticks in a row that miss the forecast, the grid has moved.
	straysToRestart = 6
	// A fit that ends after this many ticks knows the offset better than the floor fit does.
	ticksToHandOver = 64
	// phases is how finely a lead notes at which points of the interval messages were sent.
	phases        = 32
	phasesToTrust = 6
)

// tickFit reads the offset from a link with connection events. Both ends
// receive at an event, so T2−T4 is the offset plus a whole number of intervals,
// however long either message waited. That reading is a tick. Every exchange
// gives one, where only the luckiest messages show the floor.
//
// Ticks assume that both ends hear of an event equally soon. The quickest
// message each way checks that, and corrects it when it is plainly wrong.
type tickFit struct {
	interval float64 // in seconds; zero until the fit begins
	tracker  tracker
	ticks    int
	strays   int
	noise    float64 // the mean distance of a tick from the forecast, in seconds
	down, up lead
}

// lead is what one direction's messages say of the ticks.
type lead struct {
	least float64 // delay in seconds, if the ticks are right
	tried uint32  // a bit for each phase
}

func (l *lead) see(delay, interval float64) {
	l.least = min(l.least, delay)
	l.tried |= 1 << (int((wrap(delay, interval)/interval+0.5)*phases) & (phases - 1))
}

// observe takes an exchange's readings, and the floor fit to tell which event is which.
func (f *tickFit) observe(r reading, grid *eventGrid, rough *tracker) {
	interval := grid.interval()
	if interval != f.interval || f.strays >= min(f.ticks, straysToRestart) {
		if f.ticks >= ticksToHandOver && f.trusted() {
			rough.adopt(&f.tracker, f.correction())
		}
		if *f = (tickFit{}); interval == 0 {
			return
		}
		f.begin(r, grid, rough)
	}
	f.tracker.advance(r.at)
	expected, _ := f.tracker.overall.expect(direct)
	_, doubt := f.tracker.beliefs[warming].expect(direct)
	miss := wrap(r.tick-expected, interval)
	if math.Abs(miss) > 5*(f.noise+math.Sqrt(doubt)) {
		f.strays++
		return
	}
	// A tick that is far off counts for less, as a busy host makes one now and then.
	variance := 1.5 * max(square(f.noise), f.noise*(math.Abs(miss)-2*math.Sqrt(doubt))/2)
	f.tracker.measure(measurement{side: direct, value: expected + miss, variance: variance})
	f.ticks, f.strays = f.ticks+1, 0
	offset := f.tracker.offsetAt(r.at)
	left := math.Abs(expected+miss-offset) + 1e-6
	f.noise += (left - f.noise) / float64(min(f.ticks+8, 64))
	f.down.see(r.down-offset, interval)
	f.up.see(offset-r.up, interval)
	if f.down.least+f.up.least < -tolerance(interval) { // after a long gap the ticks have slipped by a whole interval
		*f = tickFit{}
	}
}

func (f *tickFit) begin(r reading, grid *eventGrid, rough *tracker) {
	near, unknown := rough.offsetAt(r.at), lead{least: math.Inf(1)}
	*f = tickFit{interval: grid.interval(), noise: 1.5*grid.jitter + 1e-5, down: unknown, up: unknown}
	f.tracker = newTracker(r.at, near+wrap(r.tick-near, f.interval), 0, 100*square(f.noise))
	// The rate so far is worth keeping, with care.
	f.tracker.measureRate(rough.rate(), square(3*rough.rateDoubt()))
}

// trusted wants messages sent at several phases, as only they show that the link sets the rhythm.
func (f *tickFit) trusted() bool {
	return bits.OnesCount32(f.down.tried)+bits.OnesCount32(f.up.tried) >= phasesToTrust
}

// correction returns what to add to the ticks' offset. The quickest messages put
// the truth at middle, give or take the slack that chance and untried phases leave.
func (f *tickFit) correction() float64 {
	middle := (f.down.least - f.up.least) / 2
	off := wrap(middle, f.interval) // whole intervals only say that the wrong event was taken
	unsure := &f.down
	if off < 0 {
		unsure = &f.up
	}
	untried := float64(phases-bits.OnesCount32(unsure.tried)) / (phases - 4)
	slack := f.interval*(untried+12/float64(f.ticks))/2 + 2*f.noise
	// Beyond the slack the correction sets in gradually, so that no one message causes a jump.
	proven := clamp(2*(math.Abs(off)-slack), 0, math.Abs(off))
	correction := middle - off + math.Copysign(proven, off)
	return clamp(correction, min(-f.up.least, middle), max(f.down.least, middle)) // no delay is negative
}
