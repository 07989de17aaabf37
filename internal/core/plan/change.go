package plan

import "time"

// Field is a set of fields of Settings.
type Field uint8

// The fields. Their bits travel on the wire.
const (
	FieldPeriod Field = 1 << iota
	FieldDuty
	FieldIntensity
	FieldBalance
	FieldZones
	FieldEnding
	FieldSession

	AllFields Field = 1<<iota - 1
)

// Change gives new values for some settings and leaves the others alone, so
// that two devices can change different things at once.
type Change struct {
	Fields Field
	To     Settings // only the named fields count
}

// Apply returns s with the change made.
func (c Change) Apply(s Settings) Settings {
	take(c.Fields&FieldPeriod, &s.Period, c.To.Period)
	take(c.Fields&FieldDuty, &s.Duty, c.To.Duty)
	take(c.Fields&FieldIntensity, &s.Intensity, c.To.Intensity)
	take(c.Fields&FieldBalance, &s.Balance, c.To.Balance)
	take(c.Fields&FieldZones, &s.Zones, c.To.Zones)
	take(c.Fields&FieldEnding, &s.Ending, c.To.Ending)
	take(c.Fields&FieldSession, &s.Session, c.To.Session)
	return s
}

func take[T int | time.Duration | Ending](named Field, field *T, value T) {
	if named != 0 {
		*field = value
	}
}

// Then returns one change that does c and then later.
func (c Change) Then(later Change) Change {
	return Change{Fields: c.Fields | later.Fields, To: later.Apply(c.To)}
}

// Validate returns the first limit that a new value breaks.
func (c Change) Validate() error { return c.Apply(Default()).Validate() }
