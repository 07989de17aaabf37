package scene

import (
	"encoding/json"
	"slices"
)

// The kinds of output.
const (
	Touch = "touch"
	Sound = "sound"
	Light = "light"
)

// Outputs names a page's outputs of each kind.
var Outputs = map[string][]string{Touch: {"vibration", "rumble"}, Sound: {"sound"}, Light: {"dot", "bar", "glow"}}

// Kinds returns those of the words that name a kind of output, once each. It is never nil.
func Kinds(words []string) []string {
	return slices.DeleteFunc([]string{Touch, Sound, Light}, func(kind string) bool { return !slices.Contains(words, kind) })
}

// For returns the scene of a device that is to play exactly those kinds. With nil it plays what the room's says.
func (s Scene) For(plays []string) Scene {
	choose := func(kind, chosen, otherwise string) string {
		switch {
		case plays == nil:
			return chosen
		case !slices.Contains(plays, kind):
			return Off
		case chosen == Auto || chosen == Off:
			return otherwise
		}
		return chosen
	}
	s.Touch, s.Sound, s.Visual = choose(Touch, s.Touch, On), choose(Sound, s.Sound, "tone"), choose(Light, s.Visual, "dot")
	return s
}

// Look is a page's own word on what it shows and plays now.
type Look struct {
	Scene    *Scene   `json:"scene"`    // after its user's choices, with nothing left on auto
	Aspect   float64  `json:"aspect"`   // of its screen: width ÷ height
	Declined []string `json:"declined"` // the kinds that its user has turned off
	Ceiling  int      `json:"ceiling"`  // its user's limit on the volume
	Asking   bool     `json:"asking"`   // light waits for its user to accept the warning
	Music    bool     `json:"music"`    // its user has picked a file
	Naming   string   `json:"naming"`   // what is in the dot
	Reacts   bool     `json:"reacts"`   // it can set the reaction task, and take its user's taps
}

// CanSet reports whether the page has what a reaction task of that kind would change.
func (l *Look) CanSet(react string) bool {
	if l == nil || !l.Reacts {
		return false
	}
	return react == "dot" && l.Scene.Visual == "dot" || react == "tone" && l.Scene.Sound != Off && l.Scene.Volume > 0
}

// UnmarshalJSON keeps what makes sense, since a later page may know more words.
func (l *Look) UnmarshalJSON(data []byte) error {
	type plain Look
	said := struct {
		plain
		Scene map[string]any `json:"scene"`
	}{plain: plain{Ceiling: 100}}
	if err := json.Unmarshal(data, &said); err != nil {
		return err
	}
	*l = Look(said.plain)
	l.Scene, l.Declined = new(Default()), Kinds(l.Declined)
	for name, value := range said.Scene {
		_ = l.Scene.Set(name, value)
	}
	const longestName = 12
	if l.Aspect, l.Ceiling = min(max(l.Aspect, 0.2), 5), min(max(l.Ceiling, 0), 100); len(l.Naming) > longestName {
		l.Naming = ""
	}
	return nil
}
