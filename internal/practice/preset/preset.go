// Package preset keeps a therapist's named settings, and carries them between
// computers as a file. Presets are starting points, not clinical advice.
package preset

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// The limits of presets.
const (
	MaxPresets = 100 // for one therapist
	MaxName    = 60  // characters
)

// ErrName says that a name is empty, too long or unprintable.
var ErrName = problem.Define("preset.name", problem.OutOfRange, "a preset's name must have 1 to %d printable characters, and more than dots").In("name").With(MaxName)

// ErrEnding says that a preset has both kinds of ending.
var ErrEnding = problem.Define("preset.ending", problem.OutOfRange, "a set ends by passes or by seconds, so one of the two must be 0").In("seconds")

var errKind = problem.Define("preset.kind", problem.OutOfRange, `a preset's kind must be "processing" or "calming"`).In("kind")

// Preset is a named way to play a set. With neither Passes nor Seconds it ends by hand.
type Preset struct {
	Name      string       `json:"name"`
	Hz        float64      `json:"hz"`
	Duty      int          `json:"duty"`
	Intensity int          `json:"intensity"`
	Balance   int          `json:"balance"`
	Passes    int          `json:"passes"`
	Seconds   int          `json:"seconds"`
	Kind      string       `json:"kind,omitempty"`  // of its sets; with none, the one named Calming is calming
	Scene     *scene.Scene `json:"scene,omitempty"` // nil leaves the room's as it is
}

// Of returns the preset that holds those settings.
func Of(name string, s plan.Settings) Preset {
	return Preset{
		Name: name, Hz: s.Hz(), Duty: s.Duty, Intensity: s.Intensity, Balance: s.Balance,
		Passes: s.Ending.Passes, Seconds: int(s.Ending.Length / time.Second),
	}
}

// BuiltIn returns the presets that every therapist starts with.
func BuiltIn() []Preset {
	calming := Of("Calming", plan.Default())
	calming.Hz, calming.Passes = 0.5, 6
	return []Preset{Of("Processing", plan.Default()), calming}
}

// Validate returns the first limit that p breaks: ErrName, ErrEnding or one of plan's errors.
func (p Preset) Validate() error {
	// A name is a path segment in the API, where "." and ".." mean something else.
	name := tidy(p.Name)
	if strings.Trim(name, ".") == "" || utf8.RuneCountInString(name) > MaxName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return ErrName
	}
	period, err := plan.PeriodOf(p.Hz)
	switch {
	case err != nil:
		return err
	case p.Kind != "" && p.Kind != "processing" && p.Kind != "calming":
		return errKind
	case p.Passes != 0 && p.Seconds != 0:
		return ErrEnding
	case p.Seconds < 0 || p.Seconds > int(plan.MaxSession.Seconds()):
		return plan.ErrLength
	}
	s := plan.Default()
	s.Period, s.Duty, s.Intensity, s.Balance = period, p.Duty, p.Intensity, p.Balance
	s.Ending = plan.Ending{Passes: p.Passes, Length: time.Duration(p.Seconds) * time.Second}
	return s.Validate()
}

func tidy(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), " ")) }

// find ignores letter case and spacing, so that no two presets look alike.
func find(presets []Preset, name string) int {
	name = tidy(name)
	for i, p := range presets {
		if strings.EqualFold(p.Name, name) {
			return i
		}
	}
	return -1
}
