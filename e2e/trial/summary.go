//go:build linux

package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
)

// summarise prints the figures as a Markdown table, and saves them as summary.md.
func (l *ledger) summarise(r *rig, minutes int, seed uint64) {
	var b strings.Builder
	row := func(name, format string, args ...any) {
		fmt.Fprintf(&b, "| %s | %s |\n", name, fmt.Sprintf(format, args...))
	}
	ms := func(values []time.Duration, fraction float64) float64 {
		return judge.Quantile(values, fraction).Seconds() * 1000
	}
	b.WriteString("| Measure | Result |\n|---|---|\n")
	row("Run", "%d minutes, seed %d, %d cores, load average %.1f (median) and %.1f (most), real-time priority: %t",
		minutes, seed, runtime.NumCPU(), judge.Quantile(l.load, 0.5), judge.Quantile(l.load, 1), r.realTime)
	var packets, dropped int
	for _, d := range r.devices {
		counts := d.relay.Counts()
		packets, dropped = packets+counts.Up+counts.Down, dropped+counts.Dropped
		if d.board != nil {
			for _, hazard := range slices.Concat(d.board.Events("hazard"), d.board.Events("watchdog")) {
				l.Errorf("%s: %s", d.name, hazard)
			}
		}
		if d.page != nil {
			for _, problem := range d.page.Problems() {
				l.Errorf("%s: %s", d.name, problem)
			}
		}
	}
	row("Faults", "%d changes, %d outages, %d of %d packets lost", l.changes, l.outages, dropped, packets)
	stalled, longest := r.witness.stalled(span{until: time.Now()})
	row("Stalls of the machine", "%.1f s in all, the longest %.1f ms", stalled.Seconds(), longest.Seconds()*1000)
	row("Overlaps", "%d in %d onsets; the least gap between zones was %.2f ms", l.overlaps, len(l.gaps), ms(l.gaps, 0))
	row("Of those, a unit's `off` held up by a stall", "%d", l.inStalls)
	row("Sets that ended together", "%d of %d (%s)", l.sets-l.apart-l.endings[""], l.sets, strings.Trim(fmt.Sprint(l.endings)[3:], "[]"))
	row("Stop to silence everywhere", "%.0f ms at most, in %d stops", ms(l.afterStop, 1), len(l.afterStop))
	row("Delivery", "%d pulses planned, %d seen, and %d played by the room's count", l.planned, l.seen, l.reported)
	for _, name := range slices.Sorted(maps.Keys(l.pulses)) {
		row("Pulses, "+name, "%d played, %d missed", l.pulses[name], l.missed[name])
	}
	for _, output := range slices.Sorted(maps.Keys(l.phase)) {
		errors := l.phase[output]
		row("Phase error, "+output, "median %.2f ms, 99th percentile %.2f ms, most %.2f ms", ms(errors, 0.5), ms(errors, 0.99), ms(errors, 1))
	}
	for _, what := range slices.Sorted(maps.Keys(l.memory)) {
		early, late, flat := growth(l.memory[what])
		row("Memory, "+what, "%.3g MB, then %.3g MB", early, late)
		if !flat {
			l.Errorf("%s grew from %.3g to %.3g MB", what, early, late)
		}
	}
	if l.endings["session_over"] != 1 {
		l.Errorf("the session did not end by itself")
	}
	failures := l.failures()
	row("Failures", "%d", len(failures))
	for _, failure := range failures {
		b.WriteString("\n- " + failure)
	}
	fmt.Printf("\n%s\n", &b)
	testkit.Check(l, os.WriteFile(filepath.Join(l.folder, "summary.md"), []byte(b.String()+"\n"), 0o644))
}
