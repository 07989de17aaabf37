package hostclock

import (
	"time"

	"golang.org/x/sys/unix"
)

func raw() time.Duration { return read(unix.CLOCK_MONOTONIC_RAW) }

// timeAsleep compares two clocks that NTP slews alike and that differ only in
// counting suspend. Read in this order, a preemption in between can only lower
// the result; taking the best of two hides one.
func timeAsleep() time.Duration {
	first := read(unix.CLOCK_BOOTTIME) - read(unix.CLOCK_MONOTONIC)
	return max(first, read(unix.CLOCK_BOOTTIME)-read(unix.CLOCK_MONOTONIC))
}

func read(id int32) time.Duration {
	var ts unix.Timespec
	if err := unix.ClockGettime(id, &ts); err != nil {
		panic("clock_gettime: " + err.Error()) // every kernel that Go supports has these clocks
	}
	return time.Duration(ts.Nano())
}
