package room

import (
	"slices"

	"antiphase/internal/device"
	"antiphase/internal/device/scene"
)

// chooseReactor gives the reaction task to one device, since a room is one person. A client's page comes before the
// console's. In a set a device keeps the task while it is lost, as it may be playing on.
func (p *played) chooseReactor() {
	kind := scene.Off
	if p.scene != nil {
		kind = p.scene.React
	}
	if kind == scene.Off {
		p.reactor = nil
		return
	}
	able := func(d *entry) bool {
		return d.admitted && d.zones != 0 && d.purpose != device.Hand && d.Details(d).Look.CanSet(kind)
	}
	if !p.running() || !slices.Contains(p.devices.all, p.reactor) || !able(p.reactor) {
		if p.reactor = p.devices.find(func(d *entry) bool { return !d.Traits().Console && d.connected() && able(d) }); p.reactor == nil {
			p.reactor = p.devices.find(func(d *entry) bool { return d.connected() && able(d) })
		}
	}
	if p.reactor != nil && p.running() && !slices.Contains(p.reactors, p.reactor.id) {
		p.reactors = append(p.reactors, p.reactor.id)
	}
}

// sceneFor returns a device's scene, with the reaction task only if it is the one to set it.
func (p *played) sceneFor(d *entry) scene.Scene {
	s := d.sceneToPlay()
	if d != p.reactor && s != (scene.Scene{}) {
		s.React = scene.Off
	}
	return s
}
