package record

import (
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"antiphase/internal/host/problem"
)

// Phase is where the therapist says that a session stands in the standard protocol, or "".
type Phase string

// Phases lists them in the protocol's order.
func Phases() []Phase {
	return []Phase{"preparation", "assessment", "desensitisation", "installation", "body-scan", "closure", "re-evaluation"}
}

// The limits of a session's phases and closing note.
const (
	MaxPhases  = 500 // marks
	MaxClosing = 500 // characters
)

// slipWithin is how soon a mark must be replaced, with nothing done under it, to have been a slip.
const slipWithin = 15 * time.Second

var (
	errPhase       = problem.Define("phase.unknown", problem.OutOfRange, `phase must be "" or one of: %s`).In("phase")
	errManyPhases  = problem.Define("phase.many", problem.OutOfRange, "a session's phase can be marked %d times; nothing was saved").With(MaxPhases)
	errLongClosing = problem.Define("closing.long", problem.OutOfRange, "a note for next time can have %d characters, and this one has %d; nothing was saved").In("note")
)

// Validate refuses a phase that is not known.
func (p Phase) Validate() error {
	if p == "" || slices.Contains(Phases(), p) {
		return nil
	}
	var names []string
	for _, known := range Phases() {
		names = append(names, string(known))
	}
	return errPhase.With(strings.Join(names, ", "))
}

// Marks returns the entries at which the session entered a phase, or with "" left one.
func (r *Record) Marks() (marks []Entry) {
	worked := true
	for _, e := range r.Entries {
		switch e.Kind {
		case KindSetStart, KindRating, KindTarget:
			worked = true
		case KindPhase:
			if last := len(marks) - 1; !worked && e.At()-marks[last].At() < slipWithin {
				marks = marks[:last]
			}
			if worked = len(marks) > 0 && marks[len(marks)-1].Phase == e.Phase; !worked {
				marks = append(marks, e)
			}
		}
	}
	return marks
}

// ClosingOf returns the entry for a note for next time. An empty one takes that away.
func ClosingOf(note string) (Entry, error) {
	if length := utf8.RuneCountInString(note); length > MaxClosing {
		return Entry{}, errLongClosing.With(MaxClosing, length)
	}
	return Entry{Kind: KindClosing, Rating: Rating{Note: strings.TrimSpace(note)}}, nil
}

// Closing returns the note for next time, or "".
func (r *Record) Closing() string {
	for _, e := range slices.Backward(r.Entries) {
		if e.Kind == KindClosing {
			return e.Note
		}
	}
	return ""
}
