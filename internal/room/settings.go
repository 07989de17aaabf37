package room

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
)

var (
	errTwoEndings     = problem.Define("settings.twoEndings", problem.OutOfRange, "a set ends by passes or by seconds; give only one").In("seconds")
	errSessionMinutes = problem.Define("options.sessionMinutes", problem.OutOfRange, "a session must last from 1 to %.0f minutes").In("session_minutes")
	errSetKind        = problem.Define("settings.kind", problem.OutOfRange, `kind must be "processing" or "calming", not %.40q`).In("kind")
	errHoldover       = problem.Define("options.holdover", problem.OutOfRange, "the holdover must be from %.0f to %.0f seconds").In("holdover_seconds")
	errLongName       = problem.Define("name.long", problem.OutOfRange, "a name can have %d characters, and this one has %d").In("name")
)

// Settings are a set's settings as the API shows them.
type Settings struct {
	Hz        float64 `json:"hz"`
	Duty      int     `json:"duty"`
	Intensity int     `json:"intensity"`
	Balance   int     `json:"balance"`
	Zones     int     `json:"zones"`
	Passes    int     `json:"passes"`
	Seconds   int     `json:"seconds"`
	Kind      SetKind `json:"kind,omitempty"`
}

// SetKind says what a set is for. An ordinary one has none.
type SetKind string

// The kinds that a command may name.
const (
	Processing SetKind = "processing" // the same as none
	Calming    SetKind = "calming"    // it does not count toward the target
)

// Validate refuses a kind that is not known.
func (k SetKind) Validate() error {
	if k != "" && k != Processing && k != Calming {
		return errSetKind.With(string(k))
	}
	return nil
}

func (k SetKind) stored() SetKind {
	if k == Processing {
		return ""
	}
	return k
}

func settingsOf(s plan.Settings) Settings {
	return Settings{
		Hz: s.Hz(), Duty: s.Duty, Intensity: s.Intensity, Balance: s.Balance, Zones: s.Zones,
		Passes: s.Ending.Passes, Seconds: int(s.Ending.Length / time.Second),
	}
}

// Command starts a set or changes settings. What it leaves out stays as it is.
type Command struct {
	Hz        *float64 `json:"hz"`
	Duty      *int     `json:"duty"`
	Intensity *int     `json:"intensity"`
	Balance   *int     `json:"balance"`
	Zones     *int     `json:"zones"`
	Passes    *int     `json:"passes"`
	Seconds   *int     `json:"seconds"`
	// Kind is that of later sets, or in a start of that set alone.
	Kind *SetKind `json:"kind"`
	// At is when it was issued, on the scale of State.NowMS.
	At *float64 `json:"at"`
	// KeepExtension has a new ending leave the running set what it was extended by.
	KeepExtension bool `json:"keep_extension"`
	// FromConsole says that a console gave it, even if that one's live connection is down just now.
	FromConsole bool `json:"-"`
	// ForAll says that it was given to a group, so it acknowledges no client's Stop.
	ForAll bool `json:"-"`
}

// change returns the command in the core's terms, given the present ending.
func (c Command) change(ending plan.Ending) (plan.Change, error) {
	var change plan.Change
	if c.Hz != nil {
		period, err := plan.PeriodOf(*c.Hz)
		if err != nil {
			return change, RefuseSettings(err)
		}
		change.Fields, change.To.Period = plan.FieldPeriod, period
	}
	take := func(field plan.Field, to, value *int) {
		if value != nil {
			change.Fields, *to = change.Fields|field, *value
		}
	}
	take(plan.FieldDuty, &change.To.Duty, c.Duty)
	take(plan.FieldIntensity, &change.To.Intensity, c.Intensity)
	take(plan.FieldBalance, &change.To.Balance, c.Balance)
	take(plan.FieldZones, &change.To.Zones, c.Zones)
	if c.Passes != nil || c.Seconds != nil {
		change.Fields, change.To.Ending = change.Fields|plan.FieldEnding, c.ending(ending)
	}
	if e := change.To.Ending; e.Passes > 0 && e.Length > 0 {
		return change, errTwoEndings
	}
	if err := change.Validate(); err != nil {
		return change, RefuseSettings(err)
	}
	return change, valueOr(c.Kind, "").Validate()
}

func (c Command) ending(e plan.Ending) plan.Ending {
	if c.Passes != nil && *c.Passes != 0 || c.Seconds != nil && *c.Seconds != 0 {
		e = plan.Ending{}
	}
	if c.Passes != nil {
		e.Passes = *c.Passes
	}
	if c.Seconds != nil {
		e.Length = times(*c.Seconds, time.Second)
	}
	return e
}

// times multiplies a number from a request, which must not wrap into range.
func times(n int, unit time.Duration) time.Duration {
	return time.Duration(min(max(n, -1), 1e6)) * unit
}

// The limits of a room and its Options.
const (
	MaxName     = 40
	MinHoldover = 3 * time.Second
	MaxHoldover = 120 * time.Second
	MaxDevices  = 16
	MaxWaiting  = 16
)

// Options are the settings of a room that outlast a restart.
type Options struct {
	SessionMinutes  int `json:"session_minutes"`
	HoldoverSeconds int `json:"holdover_seconds"`
}

// DefaultOptions returns those of a new room.
func DefaultOptions() Options {
	return Options{SessionMinutes: int(plan.Default().Session / time.Minute), HoldoverSeconds: 10}
}

// Holdover is how long devices play on without hearing from the room.
func (o Options) Holdover() time.Duration { return times(o.HoldoverSeconds, time.Second) }

func (o Options) session() time.Duration { return times(o.SessionMinutes, time.Minute) }

// Validate returns the first limit that o breaks.
func (o Options) Validate() error {
	switch {
	case o.session() < time.Minute || o.session() > MaxSession:
		return errSessionMinutes.With(MaxSession.Minutes())
	case o.Holdover() < MinHoldover || o.Holdover() > MaxHoldover:
		return errHoldover.With(MinHoldover.Seconds(), MaxHoldover.Seconds())
	}
	return nil
}

// OptionsChange gives new values for some options.
type OptionsChange struct {
	SessionMinutes  *int `json:"session_minutes"`
	HoldoverSeconds *int `json:"holdover_seconds"`
	// KeepExtension has a new length leave the open session what it was extended by.
	KeepExtension bool `json:"keep_extension"`
}

// Apply returns o with the change made.
func (c OptionsChange) Apply(o Options) Options {
	return Options{
		SessionMinutes:  valueOr(c.SessionMinutes, o.SessionMinutes),
		HoldoverSeconds: valueOr(c.HoldoverSeconds, o.HoldoverSeconds),
	}
}

func valueOr[T any](value *T, otherwise T) T {
	if value == nil {
		return otherwise
	}
	return *value
}

// TidyName puts a name on one line, without the characters that would reorder the text around it.
func TidyName(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}), " ")
}

// CheckName refuses a name or a label that is too long.
func CheckName(name string) error {
	if length := utf8.RuneCountInString(name); length > MaxName {
		return errLongName.With(MaxName, length)
	}
	return nil
}
