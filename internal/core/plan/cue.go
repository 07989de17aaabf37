package plan

import (
	"time"

	"antiphase/internal/core/clock"
)

// MinPulse is the shortest pulse worth playing. Less is a click, not a pulse.
const MinPulse = 5 * time.Millisecond

// Cue is a pulse on one device's own clock.
type Cue struct {
	On, Off clock.Local
	Trimmed bool // the bound cut it short
}

// Cue aims at the best guess of the pulse, and keeps only the part during which
// all of the bound lies inside the window.
func (p Pulse) Cue(m clock.Mapping) Cue {
	on, off := m.ToLocal(p.On), m.ToLocal(p.Off)
	c := Cue{On: max(on, m.SurelyAfter(p.Opens)), Off: min(off, m.SurelyBefore(p.Closes))}
	c.Trimmed = c.On != on || c.Off != off
	return c
}

// Playable reports whether enough of the pulse is left.
func (c Cue) Playable() bool { return c.Off.Sub(c.On) >= MinPulse }
