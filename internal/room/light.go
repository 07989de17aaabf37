package room

import (
	"slices"

	"antiphase/internal/device"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

var (
	errLightNoPage   = problem.Define("light.noPage", problem.NotReady, "only a client's page that has been admitted shows the warning about light")
	errLightRemote   = problem.Define("light.remote", problem.NotReady, "this device came through the tunnel, so its user must answer the warning about light on it")
	errLightDeclined = problem.Define("light.declined", problem.NotReady, "the client has turned light off on this device, and only they can turn it on")
)

// AgreeLight notes that light was agreed in person, in place of the warning on a page, or takes that back.
func (r *Room) AgreeLight(id string, agreed bool) error {
	return r.withDevice(id, func(d *entry) error {
		if d.lightAgreedIn = (device.Visit{}); !agreed {
			return nil
		}
		if err := d.refuseLight(); err != nil {
			return err
		}
		d.lightAgreedIn = r.session.visit
		return nil
	})
}

func (d *entry) refuseLight() error {
	switch look := d.Details(d).Look; {
	case !d.admitted || !d.Traits().Scenes || d.Traits().Console:
		return errLightNoPage
	case d.Condition().Remote:
		return errLightRemote
	case look != nil && slices.Contains(look.Declined, scene.Light):
		return errLightDeclined
	}
	return nil
}

func (d *entry) lightAgreed() bool { return d.lightAgreedIn != device.Visit{} }

// reviewLight ends the agreement for good with its visit, or once it could no longer be noted.
func (d *entry) reviewLight(visit device.Visit) {
	if d.lightAgreed() && (d.lightAgreedIn != visit || d.refuseLight() != nil) {
		d.lightAgreedIn, d.changed = device.Visit{}, true
	}
}
