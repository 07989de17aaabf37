package device

import (
	"encoding/json"
	"slices"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// Purpose says what a device is for.
type Purpose string

// The purposes.
const (
	NoPurpose  Purpose = ""           // the room deals it a side, or it has those that it was given
	Everything Purpose = "everything" // both sides, every output
	Screen     Purpose = "screen"     // both sides, picture and sound
	Hand       Purpose = "hand"       // one side, touch
)

var errPurpose = problem.Define("device.purpose", problem.OutOfRange, `purpose must be "everything", "screen" or "hand"`).In("purpose")

// UnmarshalJSON returns a problem for any other word.
func (p *Purpose) UnmarshalJSON(data []byte) error {
	var word string
	if json.Unmarshal(data, &word) != nil || !slices.Contains([]Purpose{NoPurpose, Everything, Screen, Hand}, Purpose(word)) {
		return errPurpose
	}
	*p = Purpose(word)
	return nil
}

// Allows reports whether a device with that purpose gives an output.
func (p Purpose) Allows(o OutputKind) bool {
	return p != Hand && p != Screen || (p == Hand) == (o == Touch)
}

// Narrow turns off what a device with that purpose does not give, so that one which knows no purposes obeys too.
func (p Purpose) Narrow(s scene.Scene) scene.Scene {
	if !p.Allows(Touch) {
		s.Touch = scene.Off
	}
	if !p.Allows(Sound) {
		s.Sound = scene.Off
	}
	if !p.Allows(Light) {
		s.Visual = scene.Off
	}
	return s
}

// Form is what a device says that it is.
type Form string

// The forms.
const (
	UnknownForm Form = ""
	Phone       Form = "phone"
	Tablet      Form = "tablet"
	Computer    Form = "computer"
	Buzzer      Form = "buzzer" // it has no screen
)

// Known returns the form, unless this release has no such word.
func (f Form) Known() Form {
	if slices.Contains([]Form{Phone, Tablet, Computer, Buzzer}, f) {
		return f
	}
	return UnknownForm
}

// OutputKind is a kind of output.
type OutputKind string

// The kinds.
const (
	Touch OutputKind = "touch"
	Sound OutputKind = "sound"
	Light OutputKind = "light"
)

// OutputsOf returns, once each, the kinds that a device's words name or belong to. It is never nil, and is shared.
func OutputsOf(words []string) []OutputKind {
	choice := 0
	for _, word := range words {
		for i, kind := range outputChoices[len(outputChoices)-1] {
			if word == string(kind) || slices.Contains(scene.Outputs[string(kind)], word) {
				choice |= 1 << i
			}
		}
	}
	return outputChoices[choice]
}

// outputChoices spares each state of a room a dozen new lists. The index has a bit for each kind.
var outputChoices = [...][]OutputKind{{}, {Touch}, {Sound}, {Touch, Sound}, {Light}, {Touch, Light}, {Sound, Light}, {Touch, Sound, Light}}
