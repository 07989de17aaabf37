package pulser

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"antiphase/internal/device/standin"
)

// Times here are microseconds on the pulser's clock, not wrapped.
const (
	maxRuns = 12
	// A pulse may be armed late by its slack, which must fit between its end and its window's.
	leastSlack, mostSlack = 1000, 20000
	leastPulse, mostPulse = 5000, 2000000
	// reach is how far ahead a run may begin, so that the wrapping clock cannot mistake it.
	reach = int64(500 * time.Second / time.Microsecond)
)

// run is pulses of one zone at even steps. Each lies inside the cue that it stands for.
type run struct {
	tag, slot, step, count int
	on, onStep             int64
	off, offStep           int64
	slack                  int64
	strength               int
}

func micros(ms float64) int64 { return int64(math.Round(ms * 1e3)) }

// runOf returns a run of one pulse.
func runOf(c standin.Cue) run {
	name, number, _ := strings.Cut(c.ID, ".")
	slot, _ := strconv.Atoi(number) // the stand-in wrote it
	on, closes := micros(c.On), micros(c.Closes)
	off := min(micros(c.Off), closes-leastSlack, on+mostPulse)
	return run{tag: standin.Tag(name), slot: slot, step: 1, count: 1, on: on, off: off, slack: min(closes-off, mostSlack), strength: c.Intensity}
}

// extend adds a pulse if it follows on. The steps err inward by a microsecond, which is all that rounding can take.
func (r *run) extend(p run) bool {
	longer := *r
	if r.count == 1 {
		longer.step, longer.onStep = p.slot-r.slot, p.on-r.on+1
		longer.offStep = min(p.off-r.off-1, longer.onStep)
	}
	n := int64(r.count)
	late, early := r.on+n*longer.onStep-p.on, p.off-r.off-n*longer.offStep
	if p.tag != r.tag || p.strength != r.strength || longer.step < 1 || longer.step > 4 || p.slot != r.slot+r.count*longer.step ||
		min(late, early) < 0 || max(late, early) > 3*n {
		return false
	}
	longer.count, longer.slack = r.count+1, min(r.slack, p.slack)
	*r = longer
	return true
}

// runsOf packs a list. What does not fit is the furthest ahead, and comes with a later one.
func runsOf(cues []standin.Cue, now int64) (runs []run) {
	newest := map[string]int{} // by zone
	for _, c := range cues {
		p := runOf(c)
		if i, found := newest[c.Zone]; p.off-p.on < leastPulse || found && runs[i].extend(p) {
			continue
		}
		if len(runs) == maxRuns || p.on-now > reach {
			break
		}
		newest[c.Zone], runs = len(runs), append(runs, p)
	}
	return slices.Clip(runs)
}

// appendList adds the lines of a list for the pulser with that boot.
func appendList(to []byte, boot, seq int, runs []run) []byte {
	for i, r := range runs {
		to = line('C', seq, i, r.tag, r.slot, r.step, r.count, int(r.on&MaxNumber), int(r.onStep), int(r.off&MaxNumber), int(r.offStep), int(r.slack), r.strength).Append(to)
	}
	return line('L', boot, seq, len(runs)).Append(to)
}
