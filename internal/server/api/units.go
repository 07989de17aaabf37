package api

import (
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/server/account"
)

// Units is the link over which native units join the owner's rooms.
type Units struct {
	Dock          *office.Dock
	Pair          func() error
	PairingWindow time.Duration
}

func (a *API) unitRoutes() routes {
	return routes{"POST /rooms/{room}/units": act(a.moveUnits), "POST /pair": a.pair}
}

func (a *API) takesUnits(c call) bool { return a.cfg.Units != nil && c.therapist.ID == account.Owner }

var errNoUnits = problem.Define("units.none", problem.NotFound, "native units join only the rooms of whoever starts the server, and only with --units, --announce or --link ble")

func (a *API) moveUnits(c call, _ nothing) error {
	if !a.takesUnits(c) {
		return errNoUnits
	}
	return a.cfg.Units.Dock.MoveTo(c.room)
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
