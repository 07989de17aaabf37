//go:build linux

package main

import (
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// beat is how often the witness asks to be woken.
	beat = time.Millisecond
	// leastStall is the lateness from which a wake-up counts as a stall.
	leastStall = 500 * time.Microsecond
)

// span is a stretch of time.
type span struct{ from, until time.Time }

// witness notes when a core ran nothing of ours, as when a virtual machine is
// paused. It knows nothing of the product, and outranks every part of it.
type witness struct {
	mu     sync.Mutex
	stalls []span
}

// watchCores starts a thread on each core. Without a real-time priority it
// notes nothing, since it could not tell a stall from a busy neighbour.
func watchCores() *witness {
	w := &witness{}
	var allowed unix.CPUSet
	if unix.SchedGetaffinity(0, &allowed) != nil {
		return w
	}
	for core, found := 0, 0; found < allowed.Count(); core++ {
		if allowed.IsSet(core) {
			found++
			go w.watch(core)
		}
	}
	return w
}

func (w *witness) watch(core int) {
	runtime.LockOSThread()
	var only unix.CPUSet
	only.Set(core)
	if unix.SchedSetaffinity(0, &only) != nil || unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_RR, Priority: 30}, 0) != nil {
		return
	}
	for last := time.Now(); ; {
		wait := unix.NsecToTimespec(int64(beat))
		_ = unix.Nanosleep(&wait, nil) // a signal only makes one beat shorter
		now := time.Now()
		if due := last.Add(beat); now.Sub(due) > leastStall {
			w.mu.Lock()
			w.stalls = append(w.stalls, span{due, now})
			w.mu.Unlock()
		}
		last = now
	}
}

// stalled returns for how much of a span some core was stalled, and the longest stall that touches it.
func (w *witness) stalled(s span) (total, longest time.Duration) {
	w.mu.Lock()
	stalls := slices.Clone(w.stalls)
	w.mu.Unlock()
	slices.SortFunc(stalls, func(a, b span) int { return a.from.Compare(b.from) })
	counted := s.from
	for _, stall := range stalls {
		from := slices.MaxFunc([]time.Time{stall.from, counted}, time.Time.Compare)
		until := slices.MinFunc([]time.Time{stall.until, s.until}, time.Time.Compare)
		if until.After(from) {
			total, longest, counted = total+until.Sub(from), max(longest, stall.until.Sub(stall.from)), until
		}
	}
	return total, longest
}

// explains reports whether stalls account for an event that was due at the start of a span and came at its end.
// The witness can miss one beat of a stall, and the event needs another to get through a pipe.
func (w *witness) explains(late span) bool {
	total, _ := w.stalled(late)
	return total > 0 && late.until.Sub(late.from)-total <= 2*beat
}
