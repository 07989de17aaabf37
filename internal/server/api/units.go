package api

import (
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/server/account"
)

// Units is the link over which native units join the owner's rooms.
type Units struct {
	Pair          func() error
	PairingWindow time.Duration
}

func (a *API) unitRoutes() routes {
	return routes{
		"POST /rooms/{room}/units": act(func(c call, _ nothing) error { return c.office.Dock.Bring(c.room) }),
		"GET /units":               listUnits,
		"POST /pair":               a.pair,
	}
}

func (a *API) takesUnits(c call) bool { return a.cfg.Units != nil && c.therapist.ID == account.Owner }

var errNoUnits = problem.Define("units.none", problem.NotFound, "native units join only the rooms of whoever starts the server, and only with --units, --announce or --link ble")

func listUnits(c call) error {
	all, err := c.office.Dock.Belongings()
	if err != nil {
		return err
	}
	return c.ok(all)
}

func (a *API) pair(c call) error {
	if !a.takesUnits(c) {
		return errNoUnits
	}
	if err := a.cfg.Units.Pair(); err != nil {
		return problem.Of(err).Under(problem.NotReady)
	}
	return c.ok(map[string]any{"seconds": a.cfg.Units.PairingWindow.Seconds()})
}
