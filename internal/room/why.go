package room

import "antiphase/internal/core/wire"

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
func (d *entry) whyAway() Why {
	c := d.Condition()
	switch status := d.status(); {
	case status == NeedsTap:
		return Untapped
	case status != Lost && status != Asleep:
		return ""
	case c.Closed:
		return PageClosed
	case c.Remote && d.cfg.TunnelDown != nil && d.cfg.TunnelDown():
		return TunnelDown
	case status == Asleep:
		return FellAsleep
	}
	return LinkDown
}

// whyLost returns why a set lost a device. The leader's reason is only the last resort, as to it every silence is a lost link.
func whyLost(d *entry, reason wire.Reason) Why {
	if d != nil && d.whyAway() != "" {
		return d.whyAway()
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
func (l *deviceList) absentee() *entry {
	return l.find(func(d *entry) bool { return d.zones != 0 && d.whyAway() != "" })
}

// noteAbsences keeps, as a set ends, what is wrong with each device then. It may have passed by the time that anybody looks.
func (l *deviceList) noteAbsences() {
	for _, d := range l.all {
		if d.zones != 0 {
			d.absence = &absence{d.whyAway()}
		}
	}
}

// absence stands for a device's part in the last set, until it has been tested or another set begins.
type absence struct{ why Why }

// missed returns the cause for which a device missed its pulses in the last set, or "".
func (p *played) missed(d *entry) string {
	if d.absence == nil || p.Set == nil {
		return ""
	}
	cause := p.Missed(d.id)
	if d.absence.why != "" && (cause != "" || !p.Has(d.id)) {
		return string(d.absence.why)
	}
	return cause
}
