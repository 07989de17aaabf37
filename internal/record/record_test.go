package record

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"antiphase/internal/host/stored"

	"golang.org/x/text/encoding/unicode"
)

const newerRecord = `{"format":"antiphase-record","version":2,"started":{"unix":1}}` + "\n"

func frozen(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func parse(t *testing.T, text string) *Record {
	t.Helper()
	record, err := Read(strings.NewReader(text), "sample")
	if err != nil {
		t.Fatal(err)
	}
	return record
}

func TestTheFrozenSamplesOpenAndAreWrittenBackAsThemselves(t *testing.T) {
	for _, name := range []string{"record-v1.jsonl", "simulated-v1.jsonl", "played-v1.jsonl", "edited-v1.jsonl"} {
		path := filepath.Join(t.TempDir(), name)
		if err := parse(t, frozen(t, name)).WriteFile(path); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); string(got) != frozen(t, name) {
			t.Errorf("%s became\n%s", name, got)
		}
	}
}

func TestARecordCutAtAnyByteLosesOnlyTheTornLine(t *testing.T) {
	text := frozen(t, "record-v1.jsonl")
	all := parse(t, text).Entries
	for cut := strings.Index(text, "\n") + 1; cut < len(text); cut++ {
		whole := strings.Count(text[:cut+1], "\n") - 1
		got := parse(t, text[:cut])
		torn := text[cut-1] != '\n' && text[cut] != '\n'
		if len(got.Entries) != whole || whole > 0 && !reflect.DeepEqual(got.Entries[whole-1], all[whole-1]) || (got.Unreadable == 1) != torn {
			t.Fatalf("cut at %d: %d entries and %d unreadable; want %d", cut, len(got.Entries), got.Unreadable, whole)
		}
	}
}

func TestADamagedLineCostsOnlyItself(t *testing.T) {
	header, rest, _ := strings.Cut(frozen(t, "record-v1.jsonl"), "\n")
	for _, line := range []string{
		"\x00\x00\x00", strings.Repeat("x", 3*MaxLine), "{}", `{"kind":"set-start"}`, `{"kind":"rating","sud":11}`, `{"kind":"gap","at_ms":-1}`,
		`{"kind":"rating","note":"sp` + "\xe4" + `ter"}`, `{"kind":"played"}`, `{"kind":"played","played":{"played":{"left":-1}}}`,
	} {
		if got := parse(t, header+"\n"+line+"\n"+rest); len(got.Entries) != 15 || got.Unreadable != 1 || got.FirstUnreadable != 2 {
			t.Errorf("%.40q: %d entries, %d unreadable from line %d", line, len(got.Entries), got.Unreadable, got.FirstUnreadable)
		}
	}
}

func TestKindsAndMembersFromALaterReleaseArePassedOver(t *testing.T) {
	if got := parse(t, frozen(t, "record-v1.jsonl")+`{"kind":"pulse-rate","at_ms":1,"bpm":70}`); got.Unreadable != 0 {
		t.Error("it counts as damage")
	}
}

func TestARecordThatAnEditorSavedReadsTheSame(t *testing.T) {
	text := frozen(t, "record-v1.jsonl")
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{utf16, "\uFEFF\n" + strings.ReplaceAll(text, "\n", " \r\n\r\n")} {
		if got := parse(t, saved); !reflect.DeepEqual(got, parse(t, text)) {
			t.Errorf("got %+v", got)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestWhatIsNotARecordIsRefusedWithTheCause(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"x.jsonl is empty":                  strings.NewReader("\n"),
		"x.jsonl is not a session record":   strings.NewReader("t1_us,t2_us\n"),
		"x.jsonl is from a newer Antiphase": strings.NewReader(newerRecord),
		`"source" must be`:                  strings.NewReader(`{"format":"antiphase-record","version":1,"source":"measured"}`),
		"x.jsonl is over the limit":         io.MultiReader(strings.NewReader(frozen(t, "record-v1.jsonl")), endless{}),
	} {
		_, err := Read(r, "x.jsonl")
		if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, stored.ErrNewer) != strings.Contains(want, "newer") {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func FuzzWhateverIsReadCanBeWrittenAndReadAgain(f *testing.F) {
	f.Add([]byte(frozen(f, "record-v1.jsonl")))
	f.Add([]byte(frozen(f, "simulated-v1.jsonl")))
	f.Add([]byte(frozen(f, "played-v1.jsonl")))
	f.Fuzz(func(t *testing.T, text []byte) {
		record, err := Read(bytes.NewReader(text), "fuzz")
		if err != nil {
			return
		}
		if s := record.Summary(); s.Seconds < 0 || s.Sets > len(record.Entries) {
			t.Fatalf("summary %+v", s)
		}
		for _, e := range record.Entries {
			line, err := encodeLine(e)
			if err != nil {
				continue // escaping made it too long
			}
			var again Record
			if again.parseEntry(line, 1); len(again.Entries) != 1 || !reflect.DeepEqual(again.Entries[0], e) {
				t.Fatalf("%s came back as %+v", line, again.Entries)
			}
		}
	})
}
