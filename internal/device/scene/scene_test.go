package scene_test

import (
	"encoding/json"
	"errors"
	"maps"
	"math"
	"strings"
	"testing"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// The members as docs/programmers/api.md gives them. Each list of words begins with the default.
var (
	words = map[string]string{
		"touch":      "on off",
		"sound":      "auto off tone chime wood breath low music",
		"visual":     "auto off dot bar glow",
		"path":       "horizontal vertical rising falling eight circle",
		"shape":      "ball ring star butterfly fish balloon",
		"colour":     "green blue violet amber white",
		"background": "night black blue grey paper mist",
		"backdrop":   "none stars sea meadow",
		"name_it":    "off colours numbers letters",
		"react":      "off dot tone",
	}
	numbers = map[string]struct{ least, most, usual float64 }{
		"volume": {0, 100, 35}, "pitch": {60, 180, 90}, "width": {20, 100, 100}, "size": {1, 8, 3}, "vary": {0, 50, 0},
	}
)

func equal[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// written returns a scene's members as a page reads them.
func written(tb testing.TB, s scene.Scene) (members map[string]any) {
	tb.Helper()
	data, err := json.Marshal(s)
	if err := errors.Join(err, json.Unmarshal(data, &members)); err != nil {
		tb.Fatal(err)
	}
	return members
}

func blamed(err error) string {
	if wrong, ok := errors.AsType[*problem.Problem](err); ok && strings.Contains(wrong.Error(), wrong.Field) {
		return wrong.Field
	}
	return ""
}

func TestTheDefaultSceneHasEveryMemberAtItsDefault(t *testing.T) {
	want := map[string]any{}
	for name, choices := range words {
		want[name] = strings.Fields(choices)[0]
	}
	for name, n := range numbers {
		want[name] = n.usual
	}
	if got := written(t, scene.Default()); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEachAllowedValueChangesItsOwnMemberAndNoOther(t *testing.T) {
	takes := func(name string, value any) {
		s, want := scene.Default(), written(t, scene.Default())
		want[name] = value
		if err := s.Set(name, value); err != nil || !maps.Equal(written(t, s), want) {
			t.Errorf("%s = %v gives %+v, %v", name, value, s, err)
		}
	}
	for name, choices := range words {
		for word := range strings.FieldsSeq(choices) {
			takes(name, word)
		}
	}
	for name, n := range numbers {
		takes(name, n.least)
		takes(name, n.most)
	}
}

func TestAWrongValueNamesItsMemberAndChangesNothing(t *testing.T) {
	refuses := func(name string, values ...any) {
		for _, value := range values {
			s := scene.Default()
			if err := s.Set(name, value); blamed(err) != name || s != scene.Default() {
				t.Errorf("%s = %v gives %+v, %v", name, value, s, err)
			}
		}
	}
	for name, choices := range words {
		refuses(name, "", "strobe", strings.ToUpper(strings.Fields(choices)[0]), 1.0, true, nil)
	}
	for name, n := range numbers {
		refuses(name, n.least-1, n.most+1, n.least+0.5, math.NaN(), math.Inf(1), "20", nil)
	}
	refuses("touch", scene.Auto)
	refuses("smell", "on", 0.0)
}

func TestChangesAreMadeToACopyAndTheFirstWrongOneByNameIsBlamed(t *testing.T) {
	s, want := scene.Default(), scene.Default()
	want.Volume, want.Shape = 0, "fish"
	changed, err := s.With(map[string]any{"volume": 0.0, "shape": "fish"})
	equal(t, "error", err, nil)
	equal(t, "changed", changed, want)
	_, err = s.With(map[string]any{"colour": "blue", "width": 0.0, "size": 0.0, "vary": -1.0, "volume": -1.0})
	equal(t, "blamed", blamed(err), "size")
	equal(t, "the original", s, scene.Default())
}

func TestASceneIsReadWholeOrNotAtAllAndWhatItLeavesOutIsTheDefault(t *testing.T) {
	before, quiet := scene.Default(), scene.Default()
	before.Shape, quiet.Volume = "star", 5
	for text, c := range map[string]struct {
		want   scene.Scene
		blamed string
	}{
		`{}`:                             {scene.Default(), ""},
		`{"volume":5}`:                   {quiet, ""},
		`{"colour":"blue","volume":101}`: {before, "volume"},
		`{"smell":"on"}`:                 {before, "smell"},
		`[]`:                             {before, "scene"},
	} {
		s := before
		equal(t, text+" blames", blamed(json.Unmarshal([]byte(text), &s)), c.blamed)
		equal(t, text, s, c.want)
	}
}

// valid checks that a scene, once written, reads back as itself.
func valid(t *testing.T, s scene.Scene) {
	t.Helper()
	if again, err := (scene.Scene{}).With(written(t, s)); err != nil || again != s {
		t.Errorf("%+v reads back as %+v, %v", s, again, err)
	}
}

func FuzzScene(f *testing.F) {
	for _, text := range []string{`{}`, `null`, `{"volume":1e2,"visual":"bar"}`, `{"size":1e300}`, `{"touch":["on"]}`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var s scene.Scene
		if json.Unmarshal([]byte(text), &s) == nil {
			valid(t, s)
		} else {
			equal(t, "a scene that was refused", s, scene.Scene{})
		}
	})
}
