package preset

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/vault"
)

var frozenPresets = []Preset{
	{Name: "Processing", Hz: 1.125, Duty: 25, Intensity: 75, Passes: 30},
	{Name: "Détente", Hz: 0.25, Duty: 50, Intensity: 40, Balance: -20, Seconds: 90},
	{Name: "Open", Hz: 2, Duty: 100, Intensity: 100},
}

func frozen(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/presets-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func fileOf(presets string) string {
	return "{\"format\":\"antiphase-presets\",\"version\":1,\n\"presets\":[\n" + presets + "]}"
}

// listed checks what a change returned, and that the disk agrees.
func listed(t *testing.T, s Store, want string) func([]Preset, error) {
	return func(presets []Preset, err error) {
		t.Helper()
		var names []string
		for _, p := range presets {
			names = append(names, fmt.Sprintf("%s %g", p.Name, p.Hz))
		}
		if kept, _ := s.List(); err != nil || strings.Join(names, ", ") != want || !slices.Equal(kept, presets) {
			t.Fatalf("got %v, %v, kept %v; want %s", names, err, kept, want)
		}
	}
}

func TestPresetsCanBeEditedRenamedAndDeleted(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	if got, _ := s.List(); len(got) != 2 || got[0].Passes != 24 || got[1].Passes != 6 {
		t.Errorf("built in: %v", got)
	}
	p := Preset{Hz: 1.5, Duty: 25, Intensity: 50}
	listed(t, s, "Processing 1, Calming 0.5, My own 1.5")(s.Put(" My  own", p))
	p.Name = "Fast"
	listed(t, s, "Fast 1.5, Calming 0.5, My own 1.5")(s.Put("processing", p))
	if _, err := s.Put("Calming", p); !errors.Is(err, ErrTaken) {
		t.Errorf("renaming onto another: %v", err)
	}
	listed(t, s, "Fast 1.5, My own 1.5")(s.Delete("Calming"))
	if _, err := s.Delete("Calming"); !errors.Is(err, ErrNotFound) {
		t.Errorf("deleting twice: %v", err)
	}
	listed(t, s, "My own 1.5")(s.Delete("Fast"))
	listed(t, s, "Processing 1, Calming 0.5")(s.Delete("My own"))
}

func TestAPresetOutOfRangeIsRefused(t *testing.T) {
	for want, p := range map[error]Preset{
		plan.ErrSpeed:  {Name: "a", Hz: 3, Duty: 25},
		plan.ErrDuty:   {Name: "a", Hz: 1},
		plan.ErrLength: {Name: "a", Hz: 1, Duty: 25, Seconds: -1},
		ErrEnding:      {Name: "a", Hz: 1, Duty: 25, Passes: 1, Seconds: 1},
		ErrName:        {Name: "..", Hz: 1, Duty: 25},
	} {
		if _, err := (Store{vault.At(t.TempDir())}).Put(p.Name, p); !errors.Is(err, want) {
			t.Errorf("%+v: %v", p, err)
		}
	}
}

func TestTheFrozenSampleOpensAndExportsAsItself(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	if err := vault.WriteFile(s.Files.Path(FileName), []byte(frozen(t))); err != nil {
		t.Fatal(err)
	}
	if got, err := s.List(); !slices.Equal(got, frozenPresets) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := s.Export(); string(got) != frozen(t) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTheFrozenSampleWithASceneOpensAndExportsAsItself(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	sample, err := os.ReadFile("testdata/presets-v1-scene.json")
	if err = errors.Join(err, vault.WriteFile(s.Files.Path(FileName), sample)); err != nil {
		t.Fatal(err)
	}
	// A member that is newer than the sample is written too, with the value that its absence meant.
	want := bytes.Replace(sample, []byte(`"vary": 20`), []byte(`"vary": 20,`+"\n        "+`"react": "off"`), 1)
	if got, err := s.Export(); !bytes.Equal(got, want) {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestImportReplacesByNameAndKeepsTheRest(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	listed(t, s, "Processing 1.125, Calming 0.5, Détente 0.25, Open 2")(s.Import(strings.NewReader(frozen(t))))
}

func TestImportTakesFilesAsPeopleSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(frozen(t))
	for name, text := range map[string]string{
		"a byte-order mark and CRLF": "\uFEFF" + strings.ReplaceAll(frozen(t), "\n", "\r\n"),
		"UTF-16":                     utf16,
		"units, commas, other letter case and defaults": fileOf(`{" Name":"Processing ","HZ":"1,125 Hz","passes":30.0},
			{"name":"De\u0301tente","period":"4 s","duty":"50%","intensity":4e1,"balance":-20,"seconds":"1,5 min"},
			{"name":"Open","hz":2,"duty":100,"intensity":"100 %","passes":"0"}`),
	} {
		if got, err := parse(strings.NewReader(text)); !slices.Equal(got, frozenPresets) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestABadFileNamesLineAndCauseAndChangesNothing(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	const good = `{"name":"a"},` + "\n"
	for text, want := range map[string]string{
		fileOf(good + `{"name":"b","hz":1,5}`):               "line 4 is not valid JSON",
		fileOf(good + `{"name":"b","hz":5}`):                 "line 4: hz: speed must be from 0.25 to 2 Hz",
		fileOf(good + `{"name":"b","speed":1}`):              `line 4: "speed" is unknown`,
		fileOf(good + `{"name":"b","hz":1,"Hz":2}`):          `line 4: a preset has "hz" twice`,
		fileOf(good + `{"name":"b","passes":1,"seconds":1}`): "line 4: passes and seconds",
		fileOf(good + `{"name":"b","passes":"1,500"}`):       "line 4: passes",
		fileOf(good + `{"name":"b","hz":null}`):              "needs a number",
		fileOf(good + `{"name":"A"}`):                        "line 4: two presets",
		fileOf(good + `{"hz":1}`):                            "line 4: the preset that ends here has no name",
		fileOf(good + "{\"name\":\" \",\n\"hz\":1}"):         "line 4: a preset's name",
		fileOf(good + "{\"name\":\"D\xe9tente\"}"):           "line 4",
		fileOf(""):                               "holds no presets",
		fileOf(strings.Repeat(" ", MaxFileSize)): "too large",
		"name,hz\na,1\n":                         "not a file of presets",
		`{"format":"antiphase-presets","version":2,"shelves":1}`: "newer Antiphase",
	} {
		if _, err := s.Import(strings.NewReader(text)); !errors.Is(err, ErrBadFile) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.120s:\n got %v\nwant %s", text, err, want)
		}
	}
	listed(t, s, "Processing 1, Calming 0.5")(s.List())
}

func TestAnImportOverTheLimitChangesNothing(t *testing.T) {
	s := Store{vault.At(t.TempDir())}
	var many []string
	for i := range MaxPresets - 1 {
		many = append(many, fmt.Sprintf(`{"name":"p%d"}`, i))
	}
	if _, err := s.Import(strings.NewReader(fileOf(strings.Join(many, ",")))); !errors.Is(err, ErrTooMany) {
		t.Error(err)
	}
	listed(t, s, "Processing 1, Calming 0.5")(s.List())
}

func FuzzWhateverIsImportedIsValidAndSurvivesExport(f *testing.F) {
	f.Add(frozen(f))
	f.Add(fileOf(`{"Name":"a","period":"0,7 s","duty":"25%","seconds":"2 min"}`))
	f.Fuzz(func(t *testing.T, text string) {
		presets, err := parse(strings.NewReader(text))
		if err != nil {
			return
		}
		for _, p := range presets {
			if err := p.Validate(); err != nil {
				t.Fatalf("%+v: %v", p, err)
			}
		}
		exported, _ := Format.Marshal(file{presets})
		if again, err := parse(bytes.NewReader(exported)); !slices.Equal(again, presets) {
			t.Fatalf("%v came back as %v, %v", presets, again, err)
		}
	})
}
