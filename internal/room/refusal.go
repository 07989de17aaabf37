package room

import (
	"errors"
	"fmt"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

// Refusal is a problem.
type Refusal = problem.Problem

// Code is its code.
type Code = problem.Code

// The codes that a room gives.
const (
	OutOfRange   = problem.OutOfRange
	NotFound     = problem.NotFound
	ZoneEmpty    = problem.ZoneEmpty
	NotSilent    = problem.NotSilent
	SessionOver  = problem.SessionOver
	SetRunning   = problem.SetRunning
	NoSet        = problem.NoSet
	NotReady     = problem.NotReady
	Stale        = problem.Stale
	RecordingOff = problem.RecordingOff
	Limit        = problem.Limit
	TooSlow      = problem.TooSlow
	Held         = problem.Held
	Resting      = problem.Resting
	BadLink      = problem.BadLink
	Removed      = problem.Removed
	Replaced     = problem.Replaced
	InUse        = problem.InUse
	Version      = problem.Version
	BadMessage   = problem.BadMessage
	Full         = problem.Full
	TooFast      = problem.TooFast
	Restarting   = problem.Restarting
)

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
