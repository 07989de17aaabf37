package heard

import (
	"math"
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/judge"
)

const (
	// Every benchmark plays one pass at 2 Hz for each iteration.
	hz    = 2
	share = time.Second / hz / 2
	// settle is how long Snapcast's clients and the pages get to learn their clocks.
	settle = 10 * time.Second
)

// passesOf counts the iterations that were asked for, so that one set can play them all.
func passesOf(b *testing.B) (passes int) {
	b.Helper()
	for b.Loop() {
		if passes++; passes > 1000 {
			b.Fatal("give the number of passes, 1,000 at most, as in -benchtime 60x")
		}
	}
	b.ReportMetric(0, "ns/op")
	return passes
}

func reportSpread(b *testing.B, name string, values []time.Duration) {
	b.Helper()
	if len(values) == 0 {
		b.Fatalf("nothing was measured for %s", name)
	}
	for label, fraction := range map[string]float64{"median": 0.5, "p95": 0.95} {
		b.ReportMetric(judge.Quantile(values, fraction).Seconds()*1000, name+"-"+label+"-ms")
	}
}

// besideChromium runs a benchmark with Chromium on the left and each browser on the right, behind modelled Wi-Fi.
func besideChromium(b *testing.B, run func(b *testing.B, r *rig, passes int)) {
	for _, browser := range browsers {
		b.Run(browser, func(b *testing.B) {
			passes, r := passesOf(b), newRig(b, linkmodel.WiFi())
			r.join("chromium", nil, "left")
			r.join(browser, nil, "right")
			run(b, r, passes)
		})
	}
}

// BenchmarkPhase has Snapcast play the same rhythm over the same seconds. The targets are a median of 0.5 ms and
// less than Snapcast's with Chromium, and 5 ms with Firefox.
func BenchmarkPhase(b *testing.B) {
	besideChromium(b, func(b *testing.B, r *rig, passes int) {
		snapcast := r.startSnapcast()
		time.Sleep(settle)
		since := r.start(hz, 50, passes)
		r.awaitEnd()
		tones := r.sound.heard(since)
		b.ReportMetric(float64(2*passes-len(tones)), "tones-lost")
		reportSpread(b, "antiphase", judge.PhaseErrors(tones, share))
		reportSpread(b, "snapcast", judge.PhaseErrors(snapcast.heard(since), share))
	})
}

// BenchmarkFullDuty fails on an overlap.
func BenchmarkFullDuty(b *testing.B) {
	besideChromium(b, func(b *testing.B, r *rig, passes int) {
		since := r.start(hz, 100, passes)
		r.awaitEnd()
		tones := r.sound.heard(since)
		var gaps []time.Duration
		for _, gap := range judge.Gaps(tones) {
			gaps = append(gaps, gap.Length())
		}
		b.ReportMetric(float64(2*passes-len(tones)), "tones-lost")
		b.ReportMetric(judge.Quantile(gaps, 0).Seconds()*1000, "gap-least-ms")
		reportSpread(b, "gap", gaps)
		for _, overlap := range judge.Overlaps(tones) {
			b.Errorf("an overlap was heard: %v", overlap)
		}
	})
}

// BenchmarkDot has a target of one frame, 16.7 ms. A lag above zero is a dot that comes after its tone.
func BenchmarkDot(b *testing.B) {
	for _, browser := range browsers {
		b.Run(browser, func(b *testing.B) {
			passes, r, on := passesOf(b), newRig(b, linkmodel.WiFi()), startScreen(b)
			r.join(browser, on, "left", "right").showDot()
			since := r.start(hz, 50, 0)
			time.Sleep(2 * time.Second) // the dot glides in from the middle
			arrivals := turningPoints(on.watchDot(time.Duration(passes) * 2 * share))
			b.ReportMetric(r.sound.buffered().Seconds()*1000, "buffered-ms")
			r.room.Do("POST", "/stop", nil)
			r.awaitEnd()
			var lags, misses []time.Duration
			for _, tone := range r.sound.heardAt(since) {
				for _, dot := range arrivals {
					if lag := dot.On.Sub(tone.On); dot.Zone == tone.Zone && lag.Abs() < share {
						lags, misses = append(lags, lag), append(misses, lag.Abs())
					}
				}
			}
			b.ReportMetric(judge.Quantile(lags, 0.5).Seconds()*1000, "lag-median-ms")
			reportSpread(b, "miss", misses)
		})
	}
}

// turningPoints returns when the dot reached each side. It hardly moves there, so that is taken as halfway between
// its two crossings of the middle, each interpolated between the frames on either side.
func turningPoints(seen []sighting) (arrivals []judge.Turn) {
	left, right := math.Inf(1), math.Inf(-1)
	for _, s := range seen {
		left, right = min(left, s.x), max(right, s.x)
	}
	middle := (left + right) / 2
	var crossed time.Time
	for i := 1; i < len(seen); i++ {
		from, to := seen[i-1], seen[i]
		if from.x < middle == (to.x < middle) {
			continue
		}
		at := from.at.Add(time.Duration(float64(to.at.Sub(from.at)) * (middle - from.x) / (to.x - from.x)))
		side := "right"
		if from.x < middle {
			side = "left"
		}
		if !crossed.IsZero() {
			arrivals = append(arrivals, judge.Turn{Zone: side, Pulse: judge.Pulse{On: crossed.Add(at.Sub(crossed) / 2)}})
		}
		crossed = at
	}
	return arrivals
}
