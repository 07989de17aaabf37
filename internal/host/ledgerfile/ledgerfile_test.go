package ledgerfile

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"antiphase/internal/core/ledger"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/vault"
)

func told(n ledger.Note) (text string) {
	for _, e := range n.Entries() {
		text += fmt.Sprintf(" %d/%v/%v", e.Run, e.Hearsay, e.Span.Round(100*time.Millisecond))
	}
	return fmt.Sprint(n.Runs) + text
}

func file(t *testing.T, path string) *File { return New(path, func(err error) { t.Error(err) }) }

func recalled(f *File) string {
	note, _ := f.Recall(time.Minute)
	return told(note)
}

func TestTheFrozenFileIsStillRead(t *testing.T) {
	f := file(t, "testdata/ledger-v1.json")
	f.place = "0123456789abcdef"
	if got := recalled(f); got != "[7 5] 11/false/10s 12/true/2.5s" {
		t.Errorf("got %s", got)
	}
}

func TestACopyVouchesForNothingAndCountsTheOriginalAsPlaying(t *testing.T) {
	if got := recalled(file(t, "testdata/ledger-v1.json")); got != "[0 0] 11/false/10s 7/false/10s 12/true/2.5s" {
		t.Errorf("got %s", got)
	}
}

func TestTheNewestNoteIsKeptWhateverItsSize(t *testing.T) {
	f := file(t, filepath.Join(t.TempDir(), "new", "ledger.json"))
	full := ledger.Note{Runs: [2]wire.Boot{1, 2}}
	for run := range wire.Boot(2 * ledger.Capacity) {
		full.Add(^run, true, wire.MaxWait-time.Second)
	}
	for _, note := range []ledger.Note{full, {}} {
		saved := make(chan bool, 2)
		f.Save(Anybody(time.Second), func() { saved <- true })
		f.Save(note, func() { saved <- true })
		<-saved
		<-saved
		if f.Flush(); recalled(f) != told(note) {
			t.Errorf("got %s, want %s", recalled(f), told(note))
		}
	}
}

func TestADiskThatRefusesIsNamedOnceAndHoldsUpNoStart(t *testing.T) {
	blocked, warnings := filepath.Join(t.TempDir(), "file"), 0
	if err := os.WriteFile(blocked, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	f := New(filepath.Join(blocked, "ledger.json"), func(error) { warnings++ })
	for range 3 {
		saved := make(chan bool)
		f.Save(ledger.Note{}, func() { close(saved) })
		<-saved
	}
	if f.Flush(); warnings != 1 {
		t.Errorf("%d warnings", warnings)
	}
}

func FuzzWhatCannotBeReadMeansThatAnybodyMayBePlaying(f *testing.F) {
	frozen, _ := os.ReadFile("testdata/ledger-v1.json")
	f.Add(frozen)
	f.Add(frozen[:100])
	f.Add([]byte{})
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "ledger.json")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		note, found := file(t, path).Recall(time.Minute)
		if !found || vault.LoadFile(path, Format, &content{}) != nil && told(note) != told(Anybody(time.Minute)) {
			t.Errorf("got %s", told(note))
		}
		for _, e := range note.Entries() {
			if e.Span <= 0 || e.Span > wire.MaxWait {
				t.Errorf("a span of %v", e.Span)
			}
		}
	})
}
