package pair_test

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testunit"
)

func reportMicroseconds(b *testing.B, name string, values []time.Duration) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(judge.Quantile(values, 0.5).Microseconds()), name+"-median-µs")
	b.ReportMetric(float64(judge.Quantile(values, 1).Microseconds()), name+"-max-µs")
}

// BenchmarkStop times a typed stop, from the write to standard input until the off line is read.
func BenchmarkStop(b *testing.B) {
	p := startPair(b, linkmodel.Model{})
	var waits []time.Duration
	for b.Loop() {
		played := len(p.left.Lines.Pulses())
		p.start(p.left, longPulses)
		awaitPulses(p.left, played+1)
		typed := time.Now()
		p.left.Say("stop")
		p.awaitEnd("stop")
		waits = append(waits, p.left.Lines.Pulses()[played].Off.Sub(typed))
	}
	reportMicroseconds(b, "stop", waits)
}

// BenchmarkPlaying watches a pair at 2 Hz on the wifi model, for one pass an
// iteration. CPU and memory are those of the hungrier unit.
func BenchmarkPlaying(b *testing.B) {
	p := startPair(b, linkmodel.WiFi())
	p.start(p.left, "hz=2 duty=25 passes=1000")
	awaitOnset(p.right)
	left, right, began := cpuTime(b, p.left), cpuTime(b, p.right), time.Now()
	for b.Loop() {
		awaitOnset(p.right)
	}
	busy := max(cpuTime(b, p.left)-left, cpuTime(b, p.right)-right)
	b.ReportMetric(100*busy.Seconds()/time.Since(began).Seconds(), "%core")
	b.ReportMetric(max(testkit.Megabytes(b, p.left.Process, "VmHWM"), testkit.Megabytes(b, p.right.Process, "VmHWM")), "peak-MB")
	b.ReportMetric(max(testkit.Megabytes(b, p.left.Process, "RssAnon"), testkit.Megabytes(b, p.right.Process, "RssAnon")), "private-MB")
	p.left.Say("stop")
	p.awaitEnd("stop")
	p.holdNoOverlap()
	reportMicroseconds(b, "phase-error", judge.PhaseErrors(p.turns(), 250*time.Millisecond))
}

// cpuTime adds up the scheduler's own count, which is finer than clock ticks.
func cpuTime(b *testing.B, u *testunit.Unit) (total time.Duration) {
	threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", u.Process.Pid))
	if len(threads) == 0 {
		b.Fatal("this kernel has no schedstat")
	}
	for _, thread := range threads {
		total += time.Duration(testkit.NumberAfter(b, thread, ""))
	}
	return total
}
