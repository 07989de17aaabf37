package clock

import (
	"math"
	"math/bits"
	"slices"
	"time"
)

var Tune = []float64{
	0: 6, 1: 1e-15, 2: 3e-14, 3: 1e-12, 4: 0.1, 5: 0.05, 6: 3000,
	7:  0.3,  // tilt
	8:  0.1,  // base noise
	9:  0.15, // excess
	10: 0.02, // excess quartic
	11: 3,    // floor hysteresis
	12: 9,    // bias significance
	13: 8,    // floor window
	14: 2,    // grid noise
	15: 0.1, 16: 0.02, 17: 0.15, 18: 0.5, 19: 0.03, 20: 0.8, 21: 1,
}

const (
	roundSize = 8
	roundSpan = 3 * time.Second
)

type adaptive struct {
	events     *eventGrid
	resolution float64

	base    time.Duration
	round   [roundSize]Exchange
	count   int
	settled knowledge
	current knowledge
}

type knowledge struct {
	started bool
	at      Local
	tracker tracker
	path    path
	leads   leads
	polish  [2]polish
}

type reading struct {
	down, up float64
	variance float64
}

func (f *adaptive) reset() { *f = adaptive{events: f.events, resolution: f.resolution} }

func (f *adaptive) observe(x Exchange) {
	if !f.current.started {
		f.base = x.Offset()
	}
	if f.count == roundSize || f.count > 0 && x.T2.Sub(f.round[0].T2).Abs() > roundSpan {
		f.settled, f.count = f.current, 0
	}
	f.round[f.count] = x
	f.count++
	f.current = f.settled
	f.learn(&f.current, f.round[:f.count])
}

func (f *adaptive) learn(k *knowledge, round []Exchange) {
	at := round[0].T2.Add(round[len(round)-1].T2.Sub(round[0].T2) / 2)
	dt := at.Sub(k.at).Seconds()
	b := &k.tracker.overall
	rate := b.mean[driftRate]
	var downs, ups, ticks history
	for _, x := range round {
		downs.add((Offset(x.T2, x.T1) - f.base).Seconds() - rate*x.T2.Sub(at).Seconds())
		ups.add(-(Offset(x.T3, x.T4) - f.base).Seconds() + rate*x.T3.Sub(at).Seconds())
		ticks.add((Offset(x.T2, x.T4) - f.base).Seconds() - rate*x.T2.Sub(at).Seconds())
	}
	t := &k.tracker
	first := !k.started
	if first {
		*t = newTracker(0, 1)
	} else {
		t.advance(dt)
	}
	k.started, k.at = true, at
	softness := k.path.noise * Tune[7]
	down, up := softMin(downs.newest(roundSize), softness), softMin(ups.newest(roundSize), softness)
	variance := k.path.weigh(down+up, t)
	grain := square(f.resolution)/12/float64(len(round)) + 1e-12
	if f.events.interval() == 0 {
		k.leads = leads{}
	} else if !first {
		if offset, v, ok := k.leads.read(ticks, downs, ups, f.events, t, dt); ok {
			t.measure(offset, v+grain)
			k.polish = [2]polish{}
			return
		}
	}
	t.measure((down-up)/2, variance+grain)
	if k.path.steps.count < 4 {
		return
	}
	mean := b.mean[trueOffset] + b.mean[pathBias]
	k.polish[0].add(downs.newest(roundSize), mean+k.path.floor/2, k.path.noise*Tune[18])
	k.polish[1].add(ups.newest(roundSize), -mean+k.path.floor/2, k.path.noise*Tune[18])
}

type polish struct{ sum, weight float64 }

func (p *polish) add(values []float64, floor, softness float64) {
	p.sum *= 1 - Tune[19]
	p.weight *= 1 - Tune[19]
	for _, v := range values {
		r := (v - floor) / softness
		w := math.Exp(min(-r, 2))
		p.sum += w * r * softness
		p.weight += w
	}
}

func softMin(values []float64, softness float64) float64 {
	least := slices.Min(values)
	if softness == 0 {
		return least
	}
	var sum, weights float64
	for _, v := range values {
		w := math.Exp((least - v) / softness)
		sum, weights = sum+w*(v-least), weights+w
	}
	return least + sum/weights
}

func (f *adaptive) estimate(at Local) (time.Duration, float64) {
	b := &f.current.tracker.overall
	offset := b.mean[trueOffset] + b.mean[driftRate]*at.Sub(f.current.at).Seconds()
	if bias := b.mean[pathBias]; square(bias) < Tune[12]*b.cov[pathBias][pathBias] {
		offset += bias
	} else {
		most := (f.current.path.level-f.current.path.lowest)/2 + f.current.path.noise
		offset += bias - min(max(bias, -most), most)
	}
	if p := &f.current.polish; Tune[20] > 0 {
		offset += Tune[20] * (p[0].sum/(p[0].weight+Tune[21]) - p[1].sum/(p[1].weight+Tune[21])) / 2
	}
	return f.base + duration(offset), b.mean[driftRate]
}

func (f *adaptive) surelyFaster(rate float64) bool {
	b := &f.current.tracker.overall
	return math.Abs(b.mean[driftRate])-5*math.Sqrt(b.cov[driftRate][driftRate]) > rate
}

type path struct {
	roundTrips, steps history
	noise             float64
	level, lowest     float64
	floor             float64
}

func (p *path) weigh(roundTrip float64, t *tracker) float64 {
	if p.roundTrips.count == 0 {
		p.roundTrips.add(roundTrip)
		p.level, p.lowest, p.floor, p.noise = roundTrip, roundTrip, roundTrip, math.Abs(roundTrip)/4
		return square(roundTrip) / 12
	}
	p.steps.add(math.Abs(roundTrip - p.roundTrips.values[0]))
	p.roundTrips.add(roundTrip)
	if m := p.steps.median() + 1e-7; p.steps.count < 8 {
		p.noise = m
	} else {
		p.noise += min(Tune[17], 1) * (m - p.noise)
	}
	floor := slices.Min(p.roundTrips.newest(int(Tune[13])))
	margin := Tune[11] * p.noise
	if moved := floor - p.level; math.Abs(moved) > margin {
		p.level, p.floor = floor, floor
		if floor < p.lowest+margin {
			t.dropBias()
			t.doubt(trueOffset, square(moved/2))
			p.lowest = min(p.lowest, floor)
		} else {
			t.doubt(pathBias, square(moved/2))
		}
	}
	p.floor = min(floor, p.floor+Tune[16]*p.noise)
	excess := roundTrip - p.floor
	few := 0.0
	if p.steps.count < 4 {
		few = square(floor) / 12 / float64(p.steps.count*p.steps.count)
	}
	return few + Tune[8]*square(p.noise) + square(excess)*(Tune[9]+min(Tune[10]*square(excess/p.noise), Tune[15]*100))
}

type lead struct {
	least float64
	tried uint32
}

func (l *lead) see(v, interval float64) {
	l.least = min(l.least, v)
	l.tried |= 1 << (int((wrap(v, interval)/interval+0.5)*32) & 31)
}

type leads struct {
	count    int
	down, up lead
	shift    float64
}

func (l *leads) read(ticks, downs, ups history, events *eventGrid, t *tracker, dt float64) (offset, variance float64, ok bool) {
	ahead := t.overall
	ahead.advance(dt, Tune[2])
	predicted := ahead.mean[trueOffset] + ahead.mean[pathBias]
	expected := predicted - l.shift
	newest := expected + wrap(ticks.values[0]-expected, events.interval())
	for i := range ticks.count {
		ticks.values[i] = newest + wrap(ticks.values[i]-newest, events.interval())
	}
	tick := ticks.median()
	for i := range ticks.count {
		ticks.values[i] = math.Abs(ticks.values[i] - tick)
	}
	spread := ticks.median()
	if spread > tolerance(events.interval())/2 {
		return 0, 0, false
	}
	variance = Tune[14] * square(max(events.jitter, spread)) / float64(ticks.count)
	doubt := variance + ahead.cov[0][0] + 2*ahead.cov[0][2] + ahead.cov[2][2]
	jumped := l.count == 0 || square(tick-expected) > 25*doubt+square(0.5e-3) || min(l.down.least, slices.Min(downs.all())-tick)+min(l.up.least, slices.Min(ups.all())+tick) < -tolerance(events.interval())
	if jumped {
		if ticks.count < 3 {
			return 0, 0, false
		}
		*l = leads{down: lead{least: math.Inf(1)}, up: lead{least: math.Inf(1)}}
	}
	for i := range downs.count {
		l.down.see(downs.values[i]-tick, events.interval())
		l.up.see(ups.values[i]+tick, events.interval())
	}
	l.count += downs.count
	slack := func(d lead) float64 {
		return events.interval()*(float64(32-bits.OnesCount32(d.tried))/28+12/float64(l.count))/2 + 2*events.jitter
	}
	middle := (l.down.least - l.up.least) / 2
	low, high := max(middle-slack(l.down), -l.up.least), min(middle+slack(l.up), l.down.least)
	shift := l.shift - wrap(l.shift, events.interval())
	if shift < low || shift > high {
		shift = min(max(middle-wrap(middle, events.interval()), low), high)
	}
	moved := shift - l.shift
	if jumped {
		moved = tick + shift - predicted
	}
	l.shift = shift
	t.dropBias()
	t.doubt(trueOffset, 10*square(moved))
	return tick + shift, variance, true
}
