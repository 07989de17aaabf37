package clock

import (
	"math"
	"time"
)

// Bluetooth LE allows connection intervals in these steps, in seconds.
const (
	intervalStep  = 1.25e-3
	shortestSteps = 6
	longestSteps  = 400
)

const (
	gapsToSearch = 10
	gapsToWiden  = 64
	longestGap   = 2 * time.Second // over longer gaps drift blurs the grid
	widestMiss   = 1.5e-3          // seconds

	// Evidence is the natural logarithm of the odds against chance.
	enoughEvidence = 30
	spareEvidence  = 20 // the most that a sure grid keeps in hand against stray gaps
	strayEvidence  = -6
	// The longer a search goes on, the likelier a fit by chance, so each asks for a little more.
	evidencePerSearch = 0.25
	mostDoubt         = 90
)

// eventGrid notices a link that delivers only at regular connection events:
// arrivals at both ends then lie whole intervals apart, whenever they were sent.
type eventGrid struct {
	candidate float64 // an interval, in seconds
	evidence  float64 // for the candidate
	doubt     float64 // the evidence wanted beyond enoughEvidence
	jitter    float64 // the typical distance of a gap from the grid, in seconds

	// Every one of the last fitting gaps was a multiple of factor intervals.
	fitting, factor int

	started    bool
	last       Exchange
	gaps       history // between arrivals at the same end
	roundTrips history
}

// interval returns the time between events in seconds, or zero if there is no sure grid.
func (g *eventGrid) interval() float64 {
	if g.evidence < enoughEvidence+g.doubt {
		return 0
	}
	return g.candidate
}

func (g *eventGrid) observe(x Exchange) {
	if g.started {
		g.addGap(x.T2.Sub(g.last.T2), x.T1.Sub(g.last.T1))
		g.addGap(x.T4.Sub(g.last.T4), x.T3.Sub(g.last.T3))
	}
	g.last, g.started = x, true
	g.roundTrips.add(x.RoundTrip().Seconds())
	if g.gaps.count >= gapsToSearch && g.interval() == 0 {
		g.doubt = min(g.doubt+evidencePerSearch, mostDoubt)
		g.search()
	}
	if g.interval() > 0 {
		var misses history
		for _, gap := range g.gaps.all() {
			misses.add(math.Abs(wrap(gap, g.candidate)))
		}
		g.jitter = misses.median()
	}
}

func (g *eventGrid) addGap(arrivals, sendings time.Duration) {
	gap := arrivals.Abs().Seconds()
	// Two arrivals in one event say nothing. Nor do two with the same delay: they only echo the sender's rhythm.
	if gap > longestGap.Seconds() || gap < widestMiss || (arrivals-sendings).Abs().Seconds() < widestMiss {
		return
	}
	g.gaps.add(gap)
	if g.candidate == 0 {
		return
	}
	evidence := evidenceOf(gap, g.candidate)
	g.evidence = min(max(g.evidence+evidence, 0), enoughEvidence+g.doubt+spareEvidence)
	if evidence > 0 {
		g.widen(int(math.Round(gap / g.candidate)))
	}
}

// widen mends a candidate that is a fraction of the true interval.
func (g *eventGrid) widen(intervals int) {
	for intervals != 0 { // Euclid's greatest common divisor
		g.factor, intervals = intervals, g.factor%intervals
	}
	if g.fitting++; g.fitting == gapsToWiden {
		if wider := g.candidate * float64(g.factor); wider <= longestSteps*intervalStep {
			g.candidate = wider
		}
		g.fitting, g.factor = 0, 0
	}
}

// search takes the interval that best fits the recent gaps. Its fractions fit too, so the longest wins a tie.
func (g *eventGrid) search() {
	// Waiting for events takes time, so a quick link has none, however regular its traffic.
	longest := int(min(2*g.roundTrips.median()/intervalStep, longestSteps))
	for steps := longest; steps >= shortestSteps; steps-- {
		interval := float64(steps) * intervalStep
		if evidence := g.recentEvidence(interval); evidence > g.evidence {
			g.candidate, g.evidence, g.fitting, g.factor = interval, evidence, 0, 0
		}
	}
}

// recentEvidence returns zero as soon as a third gap strays, which keeps the search quick.
func (g *eventGrid) recentEvidence(interval float64) (sum float64) {
	strays := 0
	for _, gap := range g.gaps.all() {
		if math.Abs(wrap(gap, interval)) > tolerance(interval) {
			if strays++; strays > 2 {
				return 0
			}
		}
	}
	return float64(g.gaps.count-strays)*evidenceOf(0, interval) + float64(strays)*strayEvidence
}

func evidenceOf(gap, interval float64) float64 {
	if math.Abs(wrap(gap, interval)) > tolerance(interval) {
		return strayEvidence
	}
	return min(math.Log(interval/2/tolerance(interval)), 3)
}

// tolerance is how far an arrival may miss the grid.
func tolerance(interval float64) float64 { return min(widestMiss, interval/8) }

// wrap returns v's distance from the nearest multiple of step.
func wrap(v, step float64) float64 { return v - step*math.RoundToEven(v/step) }
