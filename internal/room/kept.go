package room

import (
	"cmp"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/scene"
)

// ConsoleSession is how long a session begun in the console lasts until a therapist has chosen.
const ConsoleSession = 90 * time.Minute

// Kept is all of a room that outlasts a restart.
type Kept struct {
	Options
	// Chosen says that SessionMinutes was set, though it is the default.
	Chosen   bool         `json:"session_chosen,omitempty"`
	Settings *Settings    `json:"settings,omitempty"` // nil while they are the default
	Scene    *scene.Scene `json:"scene,omitempty"`
}

// Validate returns the first limit that k breaks.
func (k Kept) Validate() error {
	_, err := k.settings()
	return cmp.Or(k.Options.Validate(), err)
}

func (k Kept) settings() (plan.Settings, error) {
	s := plan.Default()
	if s.Session = min(k.session(), plan.MaxSession); k.Settings == nil {
		return s, nil
	}
	t := k.Settings
	change, err := Command{Hz: &t.Hz, Duty: &t.Duty, Intensity: &t.Intensity, Balance: &t.Balance, Zones: &t.Zones, Passes: &t.Passes, Seconds: &t.Seconds, Kind: &t.Kind}.change(plan.Ending{})
	return change.Apply(s), err
}

// Kept returns what is to be stored of the room.
func (r *Room) Kept() Kept {
	r.enter()
	defer r.mu.Unlock()
	k := Kept{Options: r.options, Chosen: r.session.chosen && r.options.SessionMinutes == DefaultOptions().SessionMinutes, Scene: r.scene}
	if s := r.set.shownSettings(); s != settingsOf(plan.Default()) {
		k.Settings = &s
	}
	return k
}

// consoleLength returns how long a session lasts that a console begins.
func (se *session) consoleLength() time.Duration {
	if se.chosen {
		return se.options.session()
	}
	if se.cfg.UsualMinutes != nil {
		return cmp.Or(times(se.cfg.UsualMinutes(), time.Minute), ConsoleSession)
	}
	return ConsoleSession
}
