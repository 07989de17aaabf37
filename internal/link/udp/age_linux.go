package udp

import "time"

const (
	// maxAge is the longest wait in the socket that is taken off a receive time.
	maxAge = 250 * time.Millisecond
	// stepSlack is the largest step of the wall clock that may pass unnoticed.
	stepSlack = 2 * time.Microsecond
)

// ages turns the kernel's receive stamps, which are in wall time, into a lower
// limit on how long a packet waited. It errs only toward zero.
type ages struct {
	// wallAhead is wall time less monotonic time. Only a step or a suspend changes it.
	wallAhead time.Duration
	// trustFrom is when no packet from before the last step can still pass for a young one.
	trustFrom time.Duration
}

// atLeast is given a packet's stamp, and the wall and monotonic time at which it was read.
func (a *ages) atLeast(stamp, wall, monotonic time.Duration) time.Duration {
	if ahead := wall - monotonic; (ahead - a.wallAhead).Abs() > stepSlack {
		a.wallAhead, a.trustFrom = ahead, monotonic+maxAge
	}
	age := wall - stamp
	if monotonic < a.trustFrom || age > maxAge {
		return 0
	}
	// The kernel lets NTP run the wall clock up to a tenth too fast.
	return max(0, age-age/10-2*stepSlack)
}
