package records_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"antiphase/internal/host/vault"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
	"antiphase/internal/testkit"
)

var kills = flag.Int("kills", 50, "how often to kill the server while it saves")

// promises are what a server has called saved.
type promises struct {
	mu     sync.Mutex
	notes  map[string]string // to their records
	passes int               // of the preset, which only grow
	locked bool              // so nothing can be corrected
	cutOff int               // requests that a kill left unanswered
}

func (p *promises) keep(change func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	change()
}

// killWhileSaving has three consoles write notes, one correct them, one end sessions so that
// records are also being made, and one edit a preset, until the kill.
func (p *promises) killWhileSaving(c *clinic, life int, random *rand.Rand) {
	var writers sync.WaitGroup
	saved := make(chan struct{}, 1)
	repeat := func(request func(n int) error) {
		writers.Go(func() {
			for n := range 40 { // few enough to stay under the limit on requests
				if request(n) != nil {
					return
				}
			}
		})
	}
	route := "POST /rooms/" + c.room
	for console := range 3 {
		repeat(func(n int) error {
			note := fmt.Sprintf("life %d, console %d, note %d", life, console, n)
			var answer struct{ Record string }
			if err := c.Attempt(route+"/notes", fmt.Sprintf(`{"sud": %d, "note": %q}`, n%11, note), &answer); err != nil {
				p.keep(func() { p.cutOff++ })
				return err
			}
			p.keep(func() { p.notes[note] = answer.Record })
			select {
			case saved <- struct{}{}:
			default:
			}
			if console == 1 && !p.locked {
				return p.correct(c, answer.Record, note)
			}
			if console == 0 && n%2 == 1 {
				return c.Attempt(route+"/session/end", "")
			}
			return nil
		})
	}
	repeat(func(n int) error {
		passes := 9*life + min(n, 8) + 1
		err := c.Attempt("PUT /presets/Counter", fmt.Sprintf(`{"passes": %d}`, passes))
		if err == nil {
			p.keep(func() { p.passes = passes })
		}
		return err
	})
	if life%5 != 0 { // the others may die before their first record exists
		select {
		case <-saved:
		case <-time.After(testkit.Patience):
			c.t.Errorf("life %d saved no note", life)
		}
	}
	time.Sleep(time.Duration(random.IntN(8000)) * time.Microsecond)
	c.end(os.Kill)
	writers.Wait()
}

func (p *promises) correct(c *clinic, id, note string) error {
	var list ratings
	err := c.Attempt("GET /records/"+id+"/ratings", "", &list)
	for _, r := range list.Ratings {
		if r.Note == note {
			if err = c.Attempt(fmt.Sprintf("PUT /records/%s/ratings/%d", id, r.AtMS), `{"note":"corrected `+note+`"}`); err == nil {
				p.keep(func() { p.notes["corrected "+note] = id })
			}
		}
	}
	return err
}

func TestKillsAtRandomMomentsLoseNoSavedEntry(t *testing.T) {
	t.Parallel()
	data, random, p := t.TempDir(), rand.New(rand.NewPCG(1, 1)), promises{notes: map[string]string{}}
	for life := range *kills {
		p.killWhileSaving(open(t, data), life, random)
		var store struct{ Presets []preset.Preset }
		if err := vault.LoadFile(data+"/therapists/owner/presets.json", preset.Format, &store); p.passes > 0 && (err != nil || store.Presets[2].Passes < p.passes) {
			t.Fatalf("after kill %d the presets are %v (%v), but %d passes were saved", life, store.Presets, err, p.passes)
		}
	}
	t.Logf("%d notes were saved, and %d cut off", len(p.notes), p.cutOff)
	if len(p.notes) < 40 || p.cutOff == 0 {
		t.Fatal("the kills missed the writing")
	}

	for _, id := range slices.Compact(slices.Sorted(maps.Values(p.notes))) {
		rec, err := record.ReadFile(recordPath(data, id))
		testkit.Check(t, err)
		for _, e := range rec.Entries {
			if p.notes[e.Note] == id {
				delete(p.notes, e.Note)
			}
		}
	}
	if len(p.notes) > 0 {
		t.Errorf("these notes were called saved, and are not in their records: %v", p.notes)
	}
	testkit.Check(t, os.WriteFile(filepath.Join(filepath.Dir(recordPath(data, "a")), ".a.jsonl.123"), nil, 0o600)) // in case no kill left one
	for _, rec := range open(t, data).list() {
		if rec.Problem != "" {
			t.Errorf("a kill left a record that cannot be opened: %s", rec.Problem)
		}
	}
	for _, path := range filesWith(t, filepath.Join(data, "therapists"), "") {
		if strings.HasPrefix(filepath.Base(path), ".") {
			t.Errorf("a draft is left: %s", path)
		}
	}
}

// Each life begins locked, so one in two writes without ever having had the key.
func TestKillsLoseNoSavedEntryOfAProtectedFolderAndLeaveNoneReadable(t *testing.T) {
	t.Parallel()
	data, random, p := t.TempDir(), rand.New(rand.NewPCG(2, 2)), promises{notes: map[string]string{}}
	first := open(t, data)
	key := first.protect()
	first.end(os.Kill)
	for life := range *kills {
		c := open(t, data)
		if p.locked = life%2 == 0; !p.locked {
			c.Call("POST /vault/unlock", key)
		}
		p.killWhileSaving(c, life, random)
		if found := filesWith(t, data, ", console "); found != nil {
			t.Fatalf("after kill %d a note can be read in %v", life, found)
		}
	}
	t.Logf("%d notes were saved, and %d cut off", len(p.notes), p.cutOff)
	if len(p.notes) < 40 || p.cutOff == 0 {
		t.Fatal("the kills missed the writing")
	}
	c := open(t, data)
	c.Call("POST /vault/unlock", key)
	for _, id := range slices.Compact(slices.Sorted(maps.Values(p.notes))) {
		time.Sleep(10 * time.Millisecond) // under the limit on requests
		for _, e := range c.read(id).Entries {
			if p.notes[e.Note] == id {
				delete(p.notes, e.Note)
			}
		}
	}
	if len(p.notes) > 0 {
		t.Errorf("these notes were called saved, and are not in their records: %v", p.notes)
	}
}

func TestAKillDuringASetAndATornLastLineLoseNothingElse(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	page := c.admit()
	c.playSet()
	played := len(page.Pulses())
	c.start(`{"hz":1.5,"passes":0}`)
	testkit.Eventually(t, "the second set plays", func() bool { return len(page.Pulses()) > played })
	id := c.note("before the kill")
	c.end(os.Kill)

	file, err := os.OpenFile(recordPath(data, id), os.O_WRONLY|os.O_APPEND, 0)
	testkit.Check(t, err)
	_, err = file.WriteString(`{"kind":"rating","at_ms":9000,"no`)
	testkit.Check(t, err)
	testkit.Check(t, file.Close())

	wantText(t, "the report", open(t, data).Try("GET /records/"+id+"/report", "").Body,
		"Reached its last pass", "1.5 Hz", "No end recorded", "before the kill", "1 line of the record could not be read")
}
