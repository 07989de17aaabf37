package firmware_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"antiphase/firmware"
	"antiphase/internal/core/plan"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
)

var (
	histories = flag.Int("histories", 25, "how many fault histories to play for each way")
	from      = flag.Uint64("from", 0, "the first history's seed")
	minutes   = flag.Int("minutes", 2, "how long a set to judge for phase error and memory; the targets are for 90")
)

func between(random *rand.Rand, low, high time.Duration) time.Duration {
	return low + time.Duration(random.Int64N(int64(high-low)))
}

// history plays six random faults or commands in some 7 s, mostly at full duty, where the windows leave least room.
func history(t *testing.T, pair chips, s setup) (turns []judge.Turn) {
	random := rand.New(rand.NewPCG(s.seed, 99))
	duty := []int{100, 100, 100, 95, 25}[random.IntN(5)]
	s.lopsided[random.IntN(2)] = between(random, 0, 8*ms)
	for i, side := range sides {
		s.boards[i] = testboard.Config{PPM: random.IntN(281) - 140, WrapsIn: between(random, 0, 20*time.Second), Grain: 200 * ms, Millivolts: 3500 + random.IntN(600)}
		if s.way == alone {
			pair[i].Configure(firmware.Choices{Zone: side, Board: "reference", Flip: new(true), Duty: duty, Holdover: 5 + random.IntN(10)}, testboard.Key)
		}
	}
	place := func(readings int) int { // any set of the steps of arming, or one of the next readings of the clock
		n := random.IntN(7+readings) - 7
		if n >= 0 {
			n++
		}
		return n
	}
	play(t, pair, s, func(r *rig) {
		r.getReady()
		settings := func() string {
			return fmt.Sprintf(`{"hz":%v,"duty":%d,"passes":100}`, 1+float64(random.IntN(5))/4, duty)
		}
		r.start(settings())
		r.wait(700 * ms)
		for range 6 {
			r.wait(between(random, 100*ms, 1800*ms))
			h, length := r.hands[random.IntN(2)], between(random, 50*ms, 6*time.Second)
			switch fault := random.IntN(14); fault {
			case 0, 1: // the collector
				h.Freeze(place(2), between(random, ms, 40*ms))
			case 2, 3: // long enough, at times, for the watchdog
				h.Freeze(place(40), between(random, 40*ms, 2400*ms))
			case 4:
				h.Freeze(place(0), between(random, 250*ms, 900*ms))
			case 5:
				h.Reset()
			case 6, 7:
				h.cut.Store(true)
				time.AfterFunc(length, func() { h.cut.Store(false) })
			case 8:
				h.deaf.Store(true)
				time.AfterFunc(length, func() { h.deaf.Store(false) })
			case 9:
				h.garbled.Store(30 - h.garbled.Load())
			case 10:
				h.Press(between(random, 30*ms, 1300*ms))
			default:
				switch {
				case r.way == alone && fault == 11:
					h.Press(100 * ms)
					r.wait(2200 * ms)
					r.hands[random.IntN(2)].Press(100 * ms)
				case r.way == alone:
				case r.room.Running() && fault != 11:
					_ = r.room.Change(r.command(settings())) // a refusal is as good an outcome
				default:
					r.room.Stop()
					r.wait(between(random, ms, 400*ms))
					_ = r.room.Start(r.command(settings()))
				}
			}
		}
		r.wait(time.Second)
		turns = r.turns()
	})
	return turns
}

// campaign returns how many pulses there were, and those that broke the dead time.
func campaign(t *testing.T, o testboard.Options, s setup, count int) (pulses int, broken []judge.Gap) {
	pair := newChips(t, o, firmware.Choices{})
	if s.way == byBluetooth { // an owner has introduced them to the browser
		play(t, pair, setup{way: s.way}, func(r *rig) { r.getReady() })
	}
	state := func(c *testboard.Chip) string { return filepath.Join(c.Folder, "pulser", "state.json") }
	for s.seed = *from; s.seed < *from+uint64(count) && !t.Failed(); s.seed++ {
		turns := history(t, pair, s)
		gaps := judge.CloserThan(plan.DeadTime, turns)
		if pulses, broken = pulses+len(turns), append(broken, gaps...); len(gaps) > 0 && !s.untrimmed {
			t.Errorf("seed %d: zones overlap: %v", s.seed, gaps[0])
		}
		for _, c := range pair {
			if s.way != byBluetooth { // a press may have grown long in a freeze
				_ = os.Remove(state(c))
			}
		}
	}
	return pulses, broken
}

func TestNoTwoZonesOverlapInAnyHistory(t *testing.T) {
	for _, w := range ways {
		t.Run(string(w), func(t *testing.T) {
			pulses, broken := campaign(t, testboard.Options{}, setup{way: w}, *histories)
			t.Logf("%d histories, %d pulses, %d within the dead time", *histories, pulses, len(broken))
			within(t, "pulses in a history", pulses / *histories, 5, 100)
		})
	}
}

func TestTheJudgeFindsOverlapsWithTrimmingOff(t *testing.T) {
	noTrimming := strings.NewReplacer("bound.local(opens)[2], bound.local(closes)[0]", "on, add(off, _SLACK)")
	for _, w := range ways {
		t.Run(string(w), func(t *testing.T) {
			pulses, broken := campaign(t, testboard.Options{Edit: noTrimming}, setup{way: w, untrimmed: true}, *histories)
			overlaps := 0
			for _, gap := range broken {
				if gap.Length() < 0 {
					overlaps++
				}
			}
			t.Logf("%d histories, %d pulses, %d within the dead time, %d overlapping", *histories, pulses, len(broken), overlaps)
			if overlaps == 0 {
				t.Error("the judge has found nothing")
			}
		})
	}
}

func TestHistoriesWith32BitIntegers(t *testing.T) {
	for _, w := range ways {
		t.Run(string(w), func(t *testing.T) {
			play(t, newChips(t, testboard.Options{Narrow: true}, firmware.Choices{Duty: 100}), setup{way: w, boards: [2]testboard.Config{
				{Grain: 100 * ms, WrapsIn: 9 * time.Second}, {Grain: 100 * ms, WrapsIn: 11 * time.Second, PPM: 169},
			}}, func(r *rig) {
				r.getReady()
				r.start(`{"duty":70}`)
				r.wait(12 * time.Second)
				within(r, "pulses", r.alternating(r.turns()), 20, 24)
				r.keptDeadTime()
			})
			pulses, _ := campaign(t, testboard.Options{Narrow: true}, setup{way: w}, max(*histories/10, 2))
			within(t, "pulses", pulses, 10, 1e6)
		})
	}
}

// The heap holds the model too, and objects are twice the chip's size.
func TestPhaseErrorAndMemoryOverALongSet(t *testing.T) {
	for w, target := range map[way]time.Duration{byUSB: 200 * time.Microsecond, byBluetooth: ms, alone: 500 * time.Microsecond} {
		t.Run(string(w), func(t *testing.T) {
			pair := newChips(t, testboard.Options{HeapKB: 100}, firmware.Choices{Minutes: 180})
			play(t, pair, setup{way: w, seed: *from, boards: [2]testboard.Config{{WrapsIn: time.Minute}, {PPM: 169}}}, func(r *rig) {
				r.getReady()
				if r.room != nil {
					r.configure(`{"session_minutes":180}`)
				}
				r.start(`{"passes":10000}`)
				began := time.Now()
				heap := func(length time.Duration) (most int) { // the largest of a few, as lists come and go
					for range 6 {
						r.wait(length / 6)
						most = max(most, r.hands[0].Heap(), r.hands[1].Heap())
					}
					return most
				}
				half := time.Duration(*minutes) * time.Minute / 2
				early, late := heap(half), heap(half)
				turns := r.turns()
				errors := judge.PhaseErrors(turns, 500*ms)
				t.Logf("%d pulses; phase error: mean %v, 99 %% %v, largest %v; the firmware holds %d bytes, then %d",
					len(turns), mean(errors), judge.Quantile(errors, 0.99), judge.Quantile(errors, 1), early, late)
				within(r, "pulses", r.alternating(turns), int(time.Since(began)/(500*ms))-4, 1e6)
				within(r, "the mean phase error", mean(errors), 0, target)
				within(r, "growth in bytes", late-early, -4096, 1024)
			})
		})
	}
}
