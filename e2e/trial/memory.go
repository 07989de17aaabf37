//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/heapprofiler"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
)

// weigh notes everyone's memory. It is called between sets, where collecting a page's garbage delays no pulse.
func (l *ledger) weigh(at time.Duration, r *rig) {
	note := func(what string, megabytes float64) {
		l.memory[what] = append(l.memory[what], megabytes)
		fmt.Fprintf(l.memoryFile, "%.0f,%s,%.3f\n", at.Seconds(), what, megabytes)
	}
	note("server resident", testkit.Megabytes(l, r.server.Process, "VmRSS"))
	for _, d := range r.devices {
		switch {
		case d.unit != nil:
			note(d.name+" resident", testkit.Megabytes(l, d.unit.Process, "VmRSS"))
		case d.board != nil:
			note(d.name+" heap", float64(d.board.Heap())/1e6)
		default:
			note(d.name+" heap", l.heap(d.page))
		}
	}
	load, _ := os.ReadFile(filepath.Join("/proc", "loadavg")) // only context for the other figures
	if fields := strings.Fields(string(load)); len(fields) > 0 {
		average, _ := strconv.ParseFloat(fields[0], 64)
		l.load = append(l.load, average)
	}
}

// heap counts JavaScript objects, the browser's objects behind them, and buffers.
func (l *ledger) heap(page *testbrowser.Page) float64 {
	ctx, cancel := context.WithTimeout(page.Context(), testkit.Patience)
	defer cancel()
	_, err := chromedp.Call(ctx, heapprofiler.CollectGarbage, cdp.Empty{})
	testkit.Check(l, err)
	heap, err := chromedp.Call(ctx, runtime.GetHeapUsage, cdp.Empty{})
	testkit.Check(l, err)
	return (heap.UsedSize + heap.EmbedderHeapUsedSize + heap.BackingStorageSize) / 1e6
}

// growth compares the medians of the second and the last quarter of the samples; the first is warm-up.
func growth(samples []float64) (early, late float64, flat bool) {
	n := len(samples)
	early, late = judge.Quantile(samples[n/4:max(n/2, n/4+1)], 0.5), judge.Quantile(samples[3*n/4:], 0.5)
	return early, late, late <= 1.1*early+min(early/4, 1)
}
