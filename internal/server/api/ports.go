package api

import (
	"slices"

	"antiphase/firmware"
	"antiphase/internal/host/problem"
	"antiphase/internal/server/account"
	"antiphase/internal/server/usb"
)

// PortList is the serial ports of the server's computer.
type PortList struct {
	Ports  []usb.Port `json:"ports"`
	Boards []string   `json:"boards"` // that the firmware can be installed for; the first is the default
}

var errPortPlays = problem.Define("port.plays", problem.SetRunning, "a set is running with the office's devices; stop it first")

func (a *API) portRoutes() routes {
	return routes{"GET /ports": a.withPorts(nil), "POST /ports": a.withPorts(a.choosePort), "DELETE /ports": a.withPorts(a.forgetPort), "POST /ports/install": a.withPorts(a.install)}
}

// withPorts answers with the list, after any change.
func (a *API) withPorts(change func(call) error) func(call) error {
	return func(c call) error {
		if c.therapist.ID != account.Owner {
			return errOwnerOnly
		}
		if change != nil {
			if err := change(c); err != nil {
				return err
			}
		}
		return c.ok(PortList{a.cfg.Ports.List(), firmware.Boards()})
	}
}

func (a *API) choosePort(c call) error {
	var body struct {
		Port string `json:"port"`
	}
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	return a.cfg.Ports.Choose(body.Port, nil)
}

func (a *API) forgetPort(c call) error {
	name := c.URL.Query().Get("port")
	if err := a.refuseIfPlaying(c, name); err != nil {
		return err
	}
	return a.cfg.Ports.Forget(name)
}

func (a *API) install(c call) error {
	var body struct {
		Port string `json:"port"`
		firmware.Choices
	}
	err := decode(c.Request, &body)
	if err == nil {
		err = body.Validate()
	}
	if err == nil {
		err = a.refuseIfPlaying(c, body.Port)
	}
	if err != nil {
		return err
	}
	return a.cfg.Ports.Choose(body.Port, &body.Choices)
}

// refuseIfPlaying keeps a port from being taken from under a set, whose pulser could then not be stopped.
func (a *API) refuseIfPlaying(c call, name string) error {
	if slices.ContainsFunc(a.cfg.Ports.List(), func(p usb.Port) bool { return p.Name == name && p.State == usb.Connected }) && c.office.Dock.Playing() {
		return errPortPlays
	}
	return nil
}
