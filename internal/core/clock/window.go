package clock

import "math"

// lows holds the least delays of one direction, in rising order; +Inf where there are too few.
type lows [5]float64

// window holds the newest readings, and learns from them how sharp the link's floor is.
type window struct {
	resolution float64 // of the timestamps, in seconds

	seen              int
	first             Local
	downs, ups, times history // in seconds; the times count from first

	// softness is the lateness, in seconds, that costs a message a factor e of its weight.
	softness float64
	lessons  int     // readings behind the softness
	misfit   float64 // the logarithm of the ratio to it of what the newest readings suggest
	// tail is about 0 where delays begin abruptly at the floor, and more where they thin out towards it.
	tail float64
}

func (w *window) add(r reading) {
	if w.seen++; w.seen == 1 {
		w.first = r.at
	}
	w.downs.add(r.down)
	w.ups.add(r.up)
	w.times.add(r.at.Sub(w.first).Seconds())
}

// age returns the seconds from the first reading ever to the newest.
func (w *window) age() float64 { return math.Abs(w.times.values[0]) }

// span returns the seconds from the oldest reading in the window to the newest.
func (w *window) span() float64 { return math.Abs(w.times.values[0] - w.times.values[w.times.count-1]) }

// quickest returns each direction's least lateness against the lines that b expects at the newest reading.
func (w *window) quickest(b *belief) (downs, ups lows) {
	for i := range downs {
		downs[i], ups[i] = math.Inf(1), math.Inf(1)
	}
	for i, at := range w.times.all() {
		offset := b.mean[trueOffset] + b.mean[driftRate]*(at-w.times.values[0])
		downs.insert(w.downs.values[i] - offset - b.mean[pathFloor])
		ups.insert(offset - b.mean[pathFloor] - w.ups.values[i])
	}
	return downs, ups
}

func (l *lows) insert(v float64) {
	for i := range l {
		if v < l[i] {
			v, l[i] = l[i], v
		}
	}
}

// suggested returns the spacing of the quickest delays in the better direction, as a full window would have it.
func (w *window) suggested(downs, ups *lows) float64 {
	gaps := min(w.seen, len(downs)) - 1
	spacing := min(downs[gaps]-downs[0], ups[gaps]-ups[0]) / float64(gaps) * float64(w.times.count) / historySize
	// In a thin tail the very quickest messages are flukes, and more of the others must count.
	return spacing*(1+6*square(max(w.tail, 0))) + w.resolution/2
}

// guessSoftness is for the first few readings.
func (w *window) guessSoftness(downs, ups *lows) {
	if w.softness = math.Abs(downs[0]+ups[0])/8 + w.resolution; w.seen >= 3 {
		w.softness = w.suggested(downs, ups)
	}
}

// learnSoftness reports whether the link has changed so much that it had to start again.
func (w *window) learnSoftness(downs, ups *lows) (changed bool) {
	const tailMemory, longestMemory, shortMemory, widestMisfit = 128, 400, 8, 2
	if w.seen >= len(downs) {
		w.tail += ((downs.firstGap()+ups.firstGap())/2 - 1 - w.tail) / tailMemory
	}
	suggested := w.suggested(downs, ups)
	w.misfit += (math.Log(suggested/w.softness) - w.misfit) / shortMemory
	if changed = math.Abs(w.misfit) > widestMisfit; changed {
		w.softness, w.misfit, w.lessons = w.softness*math.Exp(w.misfit), 0, 0
	}
	w.lessons++
	w.softness += (min(suggested, 3*w.softness) - w.softness) / min(float64(w.lessons)/4+3, longestMemory)
	return changed
}

// firstGap returns the gap between the two least, in units of the mean gap.
func (l *lows) firstGap() float64 {
	const gaps = len(lows{}) - 1
	return (l[1] - l[0]) * float64(gaps) / (l[gaps] - l[0] + 1e-9)
}
