package room

import (
	"cmp"
	"errors"
	"strings"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// The core's errors have no keys, so they get theirs here, where they leave the room.

// fromCore defines a problem in the words of one of the core's errors.
func fromCore(key string, code problem.Code, err error) *problem.Problem {
	return problem.Define(key, code, strings.ReplaceAll(err.Error(), "%", "%%")).With()
}

var (
	errFull        = fromCore("device.tooMany", problem.Limit, peer.ErrFull)
	errNotPlaying  = fromCore("set.notPlaying", problem.NoSet, wire.ErrNotPlaying)
	errTooOld      = fromCore("set.tooOld", problem.Stale, wire.ErrTooOld)
	errNotReady    = fromCore("gate.notReady", problem.NotReady, wire.ErrNotReady)
	errBusy        = fromCore("gate.busy", problem.NotReady, wire.ErrBusy)
	errSessionOver = fromCore("gate.sessionOver", problem.SessionOver, wire.ErrSessionOver)
)

var settingLimits = map[error]*problem.Problem{
	plan.ErrSpeed:     fromCore("settings.hz", problem.OutOfRange, plan.ErrSpeed).In("hz"),
	plan.ErrDuty:      fromCore("settings.duty", problem.OutOfRange, plan.ErrDuty).In("duty"),
	plan.ErrIntensity: fromCore("settings.intensity", problem.OutOfRange, plan.ErrIntensity).In("intensity"),
	plan.ErrBalance:   fromCore("settings.balance", problem.OutOfRange, plan.ErrBalance).In("balance"),
	plan.ErrZones:     fromCore("settings.zones", problem.OutOfRange, plan.ErrZones).In("zones"),
	plan.ErrPasses:    fromCore("settings.passes", problem.OutOfRange, plan.ErrPasses).In("passes"),
	plan.ErrLength:    fromCore("settings.seconds", problem.OutOfRange, plan.ErrLength).In("seconds"),
	plan.ErrSession:   fromCore("settings.session", problem.OutOfRange, plan.ErrSession).In("session_minutes"),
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
