package peer

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// TestLength is how long a test pulse lasts.
const TestLength = 300 * time.Millisecond

// Test has one follower play one pulse between sets, and returns the end of the
// pulse's window. No other test and no set can be on before then. A SameClock
// follower plays nothing; its owner has the device do so within the window.
func (l *Leader) Test(now clock.Local, boot wire.Boot, zone plan.Zone, w *Work) (until clock.Shared, err error) {
	defer l.Tick(now, w)
	m := l.member(boot)
	switch {
	case m == nil:
		return 0, ErrUnknown
	case !l.agenda.Empty():
		return 0, wire.ErrPlaying
	case !m.ready():
		return 0, wire.ErrNotReady
	case clock.Shared(now) < l.quietFrom().Add(plan.DeadTime):
		return 0, wire.ErrBusy
	}
	l.testUntil = clock.Shared(now.Add(TestLength + leadTime(m.status.RoundTrip, 0) + 2*min(m.status.Bound, time.Second)))
	m.test = wire.Test{Zone: zone, Until: l.testUntil}
	l.revision++
	return l.testUntil, nil
}

// quietFrom returns when every follower is surely silent, if no set is playing.
func (l *Leader) quietFrom() clock.Shared {
	quiet := l.testUntil
	for i := range l.members {
		if m := &l.members[i]; m.boot != 0 {
			quiet = max(quiet, m.exposedUntil)
		}
	}
	return quiet
}

func (f *Follower) playTest(now clock.Local, w *Work) {
	test := f.beacon.Test
	if test.Until == 0 { // withdrawn by a stop
		if f.agenda.Empty() {
			f.player.silence(now, w)
		}
		return
	}
	m, synced := f.Mapping(now)
	cue := plan.Cue{On: now, Off: min(now.Add(TestLength), m.SurelyBefore(test.Until))}
	if synced && f.sync != nil && f.status.Stop == 0 && !f.player.on && cue.Playable() {
		f.player.on, f.player.offAt = true, cue.Off
		w.On = Onset{Zone: test.Zone, Intensity: f.beacon.Settings.Intensity, Length: cue.Off.Sub(now), Slot: TestSlot}
	}
}

// TestSlot is the Slot of a test pulse's Onset.
const TestSlot plan.Slot = -1
