// Package scene says what a client sees and hears. It holds choices only; the pages draw and play them.
package scene

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strings"

	"antiphase/internal/host/problem"
)

// The words that several members share.
const (
	Auto = "auto" // the device decides, by whether it can give touch
	On   = "on"
	Off  = "off"
)

// Scene is the therapist's choice for all the pages of a room. docs/programmers/api.md explains each member.
type Scene struct {
	Touch      string `json:"touch"`
	Sound      string `json:"sound"`
	Volume     int    `json:"volume"`
	Pitch      int    `json:"pitch"`
	Visual     string `json:"visual"`
	Path       string `json:"path"`
	Width      int    `json:"width"`
	Size       int    `json:"size"`
	Shape      string `json:"shape"`
	Colour     string `json:"colour"`
	Background string `json:"background"`
	Backdrop   string `json:"backdrop"`
	NameIt     string `json:"name_it"`
	Vary       int    `json:"vary"`
	React      string `json:"react"`
}

// Default returns the scene in which no choice has been made.
func Default() Scene {
	return Scene{
		Touch: On, Sound: Auto, Volume: 35, Pitch: 90, Visual: Auto, Path: "horizontal", Width: 100, Size: 3,
		Shape: "ball", Colour: "green", Background: "night", Backdrop: "none", NameIt: Off, React: Off,
	}
}

// member is a word with its choices, or a whole number with its range.
type member struct {
	word        *string
	choices     []string
	number      *int
	least, most int
}

func (s *Scene) members() map[string]member {
	word := func(to *string, choices ...string) member { return member{word: to, choices: choices} }
	return map[string]member{
		"touch":      word(&s.Touch, On, Off),
		"sound":      word(&s.Sound, Auto, Off, "tone", "chime", "wood", "breath", "low", "music"),
		"volume":     {number: &s.Volume, most: 100},
		"pitch":      {number: &s.Pitch, least: 60, most: 180},
		"visual":     word(&s.Visual, Auto, Off, "dot", "bar", "glow"),
		"path":       word(&s.Path, "horizontal", "vertical", "rising", "falling", "eight", "circle"),
		"width":      {number: &s.Width, least: 20, most: 100},
		"size":       {number: &s.Size, least: 1, most: 8},
		"shape":      word(&s.Shape, "ball", "ring", "star", "butterfly", "fish", "balloon"),
		"colour":     word(&s.Colour, "green", "blue", "violet", "amber", "white"),
		"background": word(&s.Background, "night", "black", "blue", "grey", "paper", "mist"),
		"backdrop":   word(&s.Backdrop, "none", "stars", "sea", "meadow"),
		"name_it":    word(&s.NameIt, Off, "colours", "numbers", "letters"),
		"react":      word(&s.React, Off, "dot", "tone"),
		"vary":       {number: &s.Vary, most: 50},
	}
}

// Members returns each word's choices, and each number's least and most.
func Members() (choices map[string][]string, ranges map[string][2]int) {
	choices, ranges = map[string][]string{}, map[string][2]int{}
	for name, m := range new(Scene).members() {
		if m.word != nil {
			choices[name] = m.choices
		} else {
			ranges[name] = [2]int{m.least, m.most}
		}
	}
	return choices, ranges
}

var (
	errUnknown   = problem.Define("scene.unknown", problem.OutOfRange, "%.40q is unknown; a scene has %s")
	errChoice    = problem.Define("scene.choice", problem.OutOfRange, "%s must be one of: %s")
	errNumber    = problem.Define("scene.number", problem.OutOfRange, "%s must be a whole number from %d to %d")
	errNotObject = problem.Define("scene.notObject", problem.OutOfRange, "a scene must be an object").In("scene")
)

// Set gives a member a value: a string or a float64, as JSON has them. The error is a problem in that member.
func (s *Scene) Set(name string, value any) error {
	members := s.members()
	m, known := members[name]
	word, _ := value.(string)
	number, isNumber := value.(float64)
	switch {
	case !known:
		return errUnknown.With(name, strings.Join(slices.Sorted(maps.Keys(members)), ", ")).In(name)
	case m.word != nil && !slices.Contains(m.choices, word):
		return errChoice.With(name, strings.Join(m.choices, ", ")).In(name)
	case m.word != nil:
		*m.word = word
	case !isNumber || number != math.Trunc(number) || number < float64(m.least) || number > float64(m.most):
		return errNumber.With(name, m.least, m.most).In(name)
	default:
		*m.number = int(number)
	}
	return nil
}

// With returns s with all the changes made, or the first error.
func (s Scene) With(changes map[string]any) (Scene, error) {
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if err := s.Set(name, changes[name]); err != nil {
			return s, err
		}
	}
	return s, nil
}

// UnmarshalJSON takes only a valid scene, and gives a member that is left out its default.
func (s *Scene) UnmarshalJSON(data []byte) error {
	var members map[string]any
	if json.Unmarshal(data, &members) != nil {
		return errNotObject
	}
	read, err := Default().With(members)
	if err == nil {
		*s = read
	}
	return err
}
