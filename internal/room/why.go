package room

import (
	"antiphase/internal/core/wire"
)

// Why says what kept a device from playing, or cut a set off.
type Why string

// The reasons.
const (
	Untapped    Why = "needs_tap"
	PageClosed  Why = "closed"
	FellAsleep  Why = "asleep"
	TunnelDown  Why = "tunnel"
	ClockJumped Why = "clock"
	Restarted   Why = "restarted"
	LinkDown    Why = "link"
	Crash       Why = "crash"
)

// whyAway returns what keeps a device from playing now, or "" if nothing does.
func (r *Room) whyAway(d *device) Why {
	switch status := r.statusOf(d); {
	case status == NeedsTap:
		return Untapped
	case status != Lost && status != Asleep:
		return ""
	case d.page != nil && d.page.closed:
		return PageClosed
	case d.page != nil && d.page.remote && r.cfg.TunnelDown != nil && r.cfg.TunnelDown():
		return TunnelDown
	case status == Asleep:
		return FellAsleep
	}
	return LinkDown
}

// whyLost returns why a set lost a device. The leader's reason is only the last resort, as to it every silence is a lost link.
func (r *Room) whyLost(d *device, reason wire.Reason) Why {
	if d != nil && r.whyAway(d) != "" {
		return r.whyAway(d)
	}
	switch reason {
	case wire.ClockJumped:
		return ClockJumped
	case wire.Restarted:
		return Restarted
	case wire.LinkLost:
		return LinkDown
	default:
		return ""
	}
}

// absentee returns a device that has a zone and cannot play, or nil.
func (r *Room) absentee() *device {
	return r.find(func(d *device) bool { return d.zones != 0 && r.whyAway(d) != "" })
}

// noteAbsences keeps, as a set ends, what is wrong with each device then. It may have passed by the time that anybody looks.
func (r *Room) noteAbsences() {
	for _, d := range r.devices {
		if d.zones != 0 {
			d.absence = &absence{r.whyAway(d)}
		}
	}
}

// absence stands for a device's part in the last set, until it has been tested or another set begins.
type absence struct{ why Why }

// missed returns the cause for which a device missed its pulses in the last set, or "".
func (r *Room) missed(d *device) string {
	if d.absence == nil || r.played.Set == nil {
		return ""
	}
	cause := r.played.Missed(d.id)
	if d.absence.why != "" && (cause != "" || !r.played.Has(d.id)) {
		return string(d.absence.why)
	}
	return cause
}
