package api

import (
	"errors"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/server/account"
	"antiphase/internal/server/tunnel"
)

func (a *API) tunnelRoutes() routes {
	return routes{"GET /tunnel": a.showTunnel, "PUT /tunnel": a.openTunnel, "DELETE /tunnel": a.closeTunnel}
}

func (a *API) showTunnel(c call) error { return c.ok(a.cfg.Tunnel.Status()) }

func (a *API) openTunnel(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	var body struct {
		tunnel.Host
		Trust string `json:"trust"`
	}
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	host, err := body.Tidy()
	if wrong, ok := errors.AsType[*tunnel.FieldError](err); ok {
		return problem.Of(wrong).Under(problem.OutOfRange).In(wrong.Field)
	}
	if was := a.cfg.Tunnel.Status(); was.State != tunnel.Open || was.Chosen != host {
		a.silenceRemote()
		a.cfg.Tunnel.Choose(host, body.Trust)
	}
	return a.showTunnel(c)
}

func (a *API) closeTunnel(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	a.silenceRemote()
	a.cfg.Tunnel.TurnOff()
	return a.showTunnel(c)
}

// silenceRemote stops the sets of those who are about to lose their connection, while they can still hear of it.
func (a *API) silenceRemote() {
	_ = office.Silence(slices.DeleteFunc(a.cfg.Offices.Rooms(), func(r *office.Room) bool { return !r.HasRemote() })...) // the ledgers keep whoever does not confirm
}
