package scene_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"antiphase/internal/device/scene"
)

func TestKindsAreKnownWordsOnceEachAndNeverNil(t *testing.T) {
	equal(t, "kinds", fmt.Sprint(scene.Kinds([]string{"light", "smell", "touch", "light"})), "[touch light]")
	equal(t, "none is nil", scene.Kinds(nil) == nil, false)
}

func TestADevicePlaysExactlyTheKindsThatItIsGiven(t *testing.T) {
	all := []string{scene.Touch, scene.Sound, scene.Light}
	for name, c := range map[string]struct {
		room  string // touch, sound and visual
		plays []string
		want  string
	}{
		"no choice leaves the room's":     {"off auto glow", nil, "off auto glow"},
		"an empty choice plays nothing":   {"on chime glow", []string{}, "off off off"},
		"only touch":                      {"on chime glow", []string{scene.Touch}, "on off off"},
		"only sound, in the room's voice": {"on chime glow", []string{scene.Sound}, "off chime off"},
		"only light, in the room's form":  {"on chime glow", []string{scene.Light}, "off off glow"},
		"what the room leaves on auto":    {"on auto auto", all, "on tone dot"},
		"what the room has off":           {"off off off", all, "on tone dot"},
	} {
		with := func(outputs string) scene.Scene {
			s, words := scene.Default(), strings.Fields(outputs)
			s.Touch, s.Sound, s.Visual, s.Volume = words[0], words[1], words[2], 5
			return s
		}
		equal(t, name, with(c.room).For(c.plays), with(c.want))
	}
}

func TestALookKeepsWhatMakesSense(t *testing.T) {
	for text, want := range map[string]string{
		`{}`: `ball 35, aspect 0.2, declined [], ceiling 100, false false ""`,
		`{"scene":{"shape":"fish","volume":5},"aspect":1.6,"declined":["light"],"ceiling":0,"asking":true,"naming":"twelve bytes"}`: `fish 5, aspect 1.6, declined [light], ceiling 0, true false "twelve bytes"`,
		`{"scene":{"shape":"comet","volume":5,"smell":1},"declined":["smell","sound"],"music":true,"later":1}`:                      `ball 5, aspect 0.2, declined [sound], ceiling 100, false true ""`,
		`{"aspect":99,"ceiling":101,"naming":"thirteen byte"}`:                                                                      `ball 35, aspect 5, declined [], ceiling 100, false false ""`,
		`{"aspect":-1,"ceiling":-1}`: `ball 35, aspect 0.2, declined [], ceiling 0, false false ""`,
	} {
		l := scene.Look{Declined: []string{scene.Touch}, Asking: true, Naming: "earlier"}
		if err := json.Unmarshal([]byte(text), &l); err != nil || l.Scene == nil {
			t.Fatalf("%s: %+v, %v", text, l, err)
		}
		got := fmt.Sprintf("%s %d, aspect %v, declined %v, ceiling %d, %v %v %q", l.Scene.Shape, l.Scene.Volume, l.Aspect, l.Declined, l.Ceiling, l.Asking, l.Music, l.Naming)
		equal(t, text, got, want)
	}
}

func TestALookOfTheWrongShapeIsRefused(t *testing.T) {
	for _, text := range []string{`[]`, `{"scene":"dot"}`, `{"ceiling":"low"}`} {
		if json.Unmarshal([]byte(text), new(scene.Look)) == nil {
			t.Errorf("%s was read", text)
		}
	}
}

// Whatever a page says of its look, the console is shown only what is in range.
func FuzzLook(f *testing.F) {
	for _, text := range []string{`{}`, `null`, `{"scene":{"size":9,"path":"eight"},"aspect":1e308,"ceiling":-5,"declined":["touch","touch"],"naming":"7"}`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var l scene.Look
		if json.Unmarshal([]byte(text), &l) != nil {
			return
		}
		if l.Scene == nil || l.Aspect < 0.2 || l.Aspect > 5 || l.Ceiling < 0 || l.Ceiling > 100 || len(l.Naming) > 12 || l.Declined == nil || len(l.Declined) > 3 {
			t.Fatalf("%+v", l)
		}
		valid(t, *l.Scene)
	})
}
