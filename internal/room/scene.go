package room

import (
	"maps"
	"slices"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

var errPlays = problem.Define("scene.devices", problem.OutOfRange, `devices must give, for the id of a page, "auto" or a list of any of "touch", "sound" and "light"`).In("devices")

// SetScene changes some members of the scene, all or none. Its member devices
// gives, by ID, the kinds of output that a page plays, or "auto".
func (r *Room) SetScene(changes map[string]any) error {
	return r.command(func() error {
		plays, err := r.devices.readPlays(changes["devices"])
		if err != nil {
			return err
		}
		changes = maps.Clone(changes)
		delete(changes, "devices")
		next, err := valueOr(r.scene, scene.Default()).With(changes)
		if err != nil {
			return err
		}
		r.scene = &next
		for d, kinds := range plays {
			d.plays = kinds
		}
		return nil
	})
}

func (l *deviceList) readPlays(devices any) (map[*entry][]string, error) {
	byID, ok := devices.(map[string]any)
	if !ok && devices != nil {
		return nil, errPlays
	}
	plays := map[*entry][]string{}
	for id, value := range byID {
		d := l.withID(id)
		if d == nil {
			return nil, errNoDevice
		}
		list, isList := value.([]any)
		if plays[d] = nil; isList {
			plays[d] = slices.DeleteFunc([]string{scene.Touch, scene.Sound, scene.Light}, func(kind string) bool { return !slices.Contains(list, any(kind)) })
		}
		if !d.Traits().Scenes || len(plays[d]) != len(list) || !isList && value != scene.Auto {
			return nil, errPlays
		}
	}
	return plays, nil
}

// CopyScene gives the room another's scene.
func (r *Room) CopyScene(s *scene.Scene) error {
	return r.command(func() error { r.scene = s; return nil })
}

// ClearScene leaves the choices to each device again.
func (r *Room) ClearScene() error {
	return r.command(func() error {
		r.scene = nil
		for _, d := range r.devices.all {
			d.plays = nil
		}
		return nil
	})
}
