package room

import (
	"cmp"
	"errors"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// The core's errors have no keys, so they get theirs here, where they leave the room.

var (
	errFull        = problem.DefineFor("device.tooMany", problem.Limit, peer.ErrFull)
	errNotPlaying  = problem.DefineFor("set.notPlaying", problem.NoSet, wire.ErrNotPlaying)
	errTooOld      = problem.DefineFor("set.tooOld", problem.Stale, wire.ErrTooOld)
	errNotReady    = problem.DefineFor("gate.notReady", problem.NotReady, wire.ErrNotReady)
	errBusy        = problem.DefineFor("gate.busy", problem.NotReady, wire.ErrBusy)
	errSessionOver = problem.DefineFor("gate.sessionOver", problem.SessionOver, wire.ErrSessionOver)
)

var settingLimits = map[error]*problem.Problem{
	plan.ErrSpeed:     problem.DefineFor("settings.hz", problem.OutOfRange, plan.ErrSpeed).In("hz"),
	plan.ErrDuty:      problem.DefineFor("settings.duty", problem.OutOfRange, plan.ErrDuty).In("duty"),
	plan.ErrIntensity: problem.DefineFor("settings.intensity", problem.OutOfRange, plan.ErrIntensity).In("intensity"),
	plan.ErrBalance:   problem.DefineFor("settings.balance", problem.OutOfRange, plan.ErrBalance).In("balance"),
	plan.ErrZones:     problem.DefineFor("settings.zones", problem.OutOfRange, plan.ErrZones).In("zones"),
	plan.ErrPasses:    problem.DefineFor("settings.passes", problem.OutOfRange, plan.ErrPasses).In("passes"),
	plan.ErrLength:    problem.DefineFor("settings.seconds", problem.OutOfRange, plan.ErrLength).In("seconds"),
	plan.ErrSession:   problem.DefineFor("settings.session", problem.OutOfRange, plan.ErrSession).In("session_minutes"),
}

// RefuseSettings returns an error of package plan as a problem in its field. It returns nil for any other error.
func RefuseSettings(err error) *problem.Problem {
	for limit, known := range settingLimits {
		if errors.Is(err, limit) {
			refusal := *known
			refusal.Message = err.Error() // with whatever was wrapped around it
			return &refusal
		}
	}
	return nil
}

// refuseCommand returns the leader's refusal of a command as a problem.
func refuseCommand(err error) *problem.Problem {
	switch {
	case errors.Is(err, wire.ErrPlaying), errors.Is(err, wire.ErrZonesMidSet):
		return errSetRunning
	case errors.Is(err, wire.ErrNotPlaying):
		return errNotPlaying
	case errors.Is(err, wire.ErrNotReady):
		return errNotReady
	case errors.Is(err, wire.ErrBusy):
		return errBusy
	case errors.Is(err, wire.ErrSessionOver):
		return errSessionOver.Under(problem.NotReady)
	}
	return cmp.Or(RefuseSettings(err), problem.Of(err).Under(problem.NotReady))
}

// The two kinds of list are apart because a page translates a zone's name, and never a device's.
var (
	namesAnd = problem.Define("list.names", "", "%v and %s")
	zonesAnd = problem.Define("list.zones", "", "%v and %s")
)

// listOf returns one or more words as an argument of a problem.
func listOf(and *problem.Problem, words []string) any {
	var list any = words[0]
	for _, word := range words[1:] {
		list = and.With(list, word)
	}
	return list
}
