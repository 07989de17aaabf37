// Package plan turns settings into pulses, each inside a window of shared time
// that belongs to its zone alone.
package plan

import (
	"errors"
	"math"
	"time"
)

// The limits of Settings.
const (
	MinHz      = 0.25
	MaxHz      = 2.0
	MinPeriod  = 500 * time.Millisecond
	MaxPeriod  = 4 * time.Second
	MinDuty    = 10
	MaxDuty    = 100
	MaxPasses  = 10000
	MinLength  = time.Second
	MaxSession = 180 * time.Minute
	MaxZones   = 4

	// DeadTime is the least silence between two zones.
	DeadTime = time.Millisecond
)

// The ways in which Settings can be out of range.
var (
	ErrSpeed     = errors.New("speed must be from 0.25 to 2 Hz (a period of 0.5 to 4 s)")
	ErrDuty      = errors.New("duty must be from 10 to 100 %")
	ErrIntensity = errors.New("intensity must be from 0 to 100 %")
	ErrBalance   = errors.New("balance must be from -100 (left only) to 100 (right only)")
	ErrZones     = errors.New("there must be 2 or 4 zones")
	ErrPasses    = errors.New("passes must be from 1 to 10000")
	ErrLength    = errors.New("a timed set must last from 1 second to 180 minutes")
	ErrSession   = errors.New("a session must last from 1 second to 180 minutes")
)

// Settings are what the therapist chooses.
type Settings struct {
	Period    time.Duration // one pass
	Duty      int           // a pulse, in percent of its zone's share of the period
	Intensity int           // percent
	Balance   int           // -100 silences the right, 100 the left
	Zones     int           // 2 or 4
	Ending    Ending
	Session   time.Duration // counted from the session's first pulse
}

// Ending says when a set is over. At most one field is set; with neither, the
// set ends by hand. Either way it ends with its session at the latest.
type Ending struct {
	Passes int
	Length time.Duration // rounded up to a whole pass
}

// Default returns 24 passes at 1 Hz in a 20-minute session.
func Default() Settings {
	return Settings{
		Period: time.Second, Duty: 25, Intensity: 75, Zones: 2,
		Ending: Ending{Passes: 24}, Session: 20 * time.Minute,
	}
}

// PeriodOf returns the period at a speed in passes per second.
func PeriodOf(hz float64) (time.Duration, error) {
	if !(hz >= MinHz && hz <= MaxHz) { // in this form it also refuses NaN
		return 0, ErrSpeed
	}
	return time.Duration(math.Round(float64(time.Second) / hz)), nil
}

// Hz returns the speed in passes per second, to four decimal places.
func (s Settings) Hz() float64 { return math.Round(1e4/s.Period.Seconds()) / 1e4 }

// Validate returns the first limit that s breaks.
func (s Settings) Validate() error {
	switch {
	case s.Period < MinPeriod || s.Period > MaxPeriod:
		return ErrSpeed
	case s.Duty < MinDuty || s.Duty > MaxDuty:
		return ErrDuty
	case s.Intensity < 0 || s.Intensity > 100:
		return ErrIntensity
	case s.Balance < -100 || s.Balance > 100:
		return ErrBalance
	case s.Zones != 2 && s.Zones != MaxZones:
		return ErrZones
	case s.Session < MinLength || s.Session > MaxSession:
		return ErrSession
	}
	return s.Ending.validate()
}

func (e Ending) validate() error {
	switch {
	case e.Passes < 0 || e.Passes > MaxPasses:
		return ErrPasses
	case e.Length != 0 && (e.Passes != 0 || e.Length < MinLength || e.Length > MaxSession):
		return ErrLength
	}
	return nil
}

// Share is the part of a pass that belongs to one zone.
func (s Settings) Share() time.Duration { return s.Period / time.Duration(s.Zones) }

// PulseLength is how long a zone is on, before any trimming.
func (s Settings) PulseLength() time.Duration {
	return min(s.Share()*time.Duration(s.Duty)/100, s.Share()-DeadTime)
}

// Margin is how far a window reaches past its pulse on each side: the clock
// error that a device can have before its pulses get trimmed.
func (s Settings) Margin() time.Duration {
	return (s.Share() - s.PulseLength() - DeadTime) / 2
}

// IntensityOf returns the strength in one zone. Balance only ever weakens a side.
func (s Settings) IntensityOf(z Zone) int {
	away := s.Balance
	if !z.OnLeft() {
		away = -away
	}
	return (s.Intensity*(100-max(away, 0)) + 50) / 100
}

// Extended returns the ending that comes later by some passes, some time or both.
func (s Settings) Extended(by Ending) Ending {
	e := s.Ending
	switch {
	case e.Passes > 0:
		e.Passes = min(e.Passes+by.Passes+int((by.Length+s.Period-1)/s.Period), MaxPasses)
	case e.Length > 0:
		e.Length = min(e.Length+by.Length+time.Duration(by.Passes)*s.Period, MaxSession)
	}
	return e
}
