package room

import (
	"errors"
	"fmt"

	"antiphase/internal/core/plan"
)

// Code says, for programs, why something was refused.
type Code string

// The codes with which a room refuses a therapist.
const (
	OutOfRange   Code = "out_of_range"
	NotFound     Code = "not_found"
	ZoneEmpty    Code = "zone_empty"
	NotSilent    Code = "not_silent"
	SessionOver  Code = "session_over"
	SetRunning   Code = "set_running"
	NoSet        Code = "no_set"
	NotReady     Code = "not_ready"
	Stale        Code = "stale"
	RecordingOff Code = "recording_off"
	Limit        Code = "limit"
	TooSlow      Code = "too_slow"
	Held         Code = "held"
	Resting      Code = "resting"
)

// The codes with which a device is sent away.
const (
	BadLink    Code = "bad_link"
	Removed    Code = "removed"
	Replaced   Code = "replaced"
	InUse      Code = "in_use"
	Version    Code = "version"
	BadMessage Code = "bad_message"
	Full       Code = "full"
	TooFast    Code = "too_fast"
	Restarting Code = "restarting"
)

// Refusal is an error that a console can put in its own words.
type Refusal struct {
	Code    Code     `json:"code"`
	Message string   `json:"message"`
	Field   string   `json:"field,omitempty"`
	Zones   []string `json:"zones,omitempty"`
	Devices []string `json:"devices,omitempty"`
	RetryMS int64    `json:"retry_ms,omitempty"`
	MaxHz   float64  `json:"max_hz,omitempty"`
	Ended   bool     `json:"ended,omitempty"` // a device is removed because its session is over
}

func (r *Refusal) Error() string { return r.Message }

// Refuse returns a refusal with a formatted message.
func Refuse(code Code, format string, args ...any) *Refusal {
	return &Refusal{Code: code, Message: fmt.Sprintf(format, args...)}
}

func outOfRange(field, format string, args ...any) *Refusal {
	refusal := Refuse(OutOfRange, format, args...)
	refusal.Field = field
	return refusal
}

// RefuseSettings names the field behind an error of package plan or scene. It returns
// nil for any other error.
func RefuseSettings(err error) *Refusal {
	fields := map[string]error{
		"hz": plan.ErrSpeed, "duty": plan.ErrDuty, "intensity": plan.ErrIntensity, "balance": plan.ErrBalance,
		"zones": plan.ErrZones, "passes": plan.ErrPasses, "seconds": plan.ErrLength, "session_minutes": plan.ErrSession,
	}
	for field, limit := range fields {
		if errors.Is(err, limit) {
			return outOfRange(field, "%v", err)
		}
	}
	return refuseScene(err)
}
