package record

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// disk stands in for a file that can fill up or hang.
type disk struct {
	mu       sync.Mutex
	content  []byte
	synced   int
	fault    error
	hang     chan struct{}
	warnings []string
}

func (d *disk) writer() *Writer {
	return &Writer{append: d.append, warn: func(warning error) {
		text := ""
		if warning != nil {
			text = warning.Error()
		}
		d.with(func() { d.warnings = append(d.warnings, text) })
	}}
}

func (d *disk) with(f func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	f()
}

func (d *disk) append(lines []byte, durable bool) error {
	if d.hang != nil {
		<-d.hang
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.fault != nil {
		return d.fault
	}
	if d.content = append(d.content, lines...); durable {
		d.synced = len(d.content)
	}
	return nil
}

// settled lets every retry happen, and returns what the disk then holds.
func (d *disk) settled() (entries []Entry) {
	time.Sleep(3 * retryAfter)
	var record Record
	d.with(func() {
		for line := range bytes.Lines(d.content) {
			record.parseEntry(line, 0)
		}
	})
	return record.Entries
}

func note(text string) Entry { return Entry{Kind: KindRating, Rating: Rating{Note: text}} }

func notes(entries []Entry) (all []string) {
	for _, e := range entries {
		all = append(all, e.Note)
	}
	return all
}

func TestAReceiptComesOnlyAfterEverythingBeforeItIsSynced(t *testing.T) {
	var d disk
	w := d.writer()
	w.Append(note("a"))
	if err := w.Submit(note("b")).Wait(t.Context()); err != nil {
		t.Fatal(err)
	}
	if bytes.Count(d.content[:d.synced], []byte("\n")) != 2 {
		t.Errorf("synced only %q", d.content[:d.synced])
	}
}

func TestAFullDiskWarnsAndThenCatchesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := disk{fault: &fs.PathError{Op: "write", Path: "/private", Err: syscall.ENOSPC}}
		w := d.writer()
		w.Append(note("a"))
		synctest.Wait()
		began := time.Now()
		if err := w.Submit(note("refused")).Wait(t.Context()); !errors.Is(err, ErrDisk) || time.Since(began) != 0 {
			t.Errorf("after %v: %v", time.Since(began), err)
		}
		w.Append(note("b"))
		d.settled()
		d.with(func() { d.fault = nil })
		if got := notes(d.settled()); !slices.Equal(got, []string{"a", "b"}) {
			t.Errorf("the record holds %q", got)
		}
		if len(d.warnings) != 2 || !strings.Contains(d.warnings[0], "the disk is full") || d.warnings[1] != "" {
			t.Errorf("warnings %q", d.warnings)
		}
	})
}

func TestAStuckDiskDelaysNoCallerAndKeepsSetsBeforeTiming(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := disk{hang: make(chan struct{})}
		w := d.writer()
		const appended = 2000
		for range appended { // were Append to wait, the bubble would deadlock
			w.Append(Entry{Kind: KindSync, Sync: &Sync{}})
		}
		w.Append(Entry{Kind: KindSetEnd, Set: 9})
		synctest.Wait()
		if err := w.Submit(note("given up")).Wait(t.Context()); !errors.Is(err, ErrDisk) {
			t.Error(err)
		}
		d.with(func() {
			if len(d.warnings) != 1 || !strings.Contains(d.warnings[0], "not answering") {
				t.Errorf("warnings %q", d.warnings)
			}
		})
		close(d.hang)
		kinds, lost := map[Kind]int{}, 0
		for _, e := range d.settled() {
			kinds[e.Kind]++
			lost += e.Lost
		}
		if lost == 0 || kinds[KindSync]+lost != appended || kinds[KindSetEnd] != 1 || kinds[KindRating] != 0 || len(d.content) > maxQueue {
			t.Errorf("kept %v in %d bytes, lost %d", kinds, len(d.content), lost)
		}
	})
}

func TestEntriesFromManyGoroutinesAreAllKept(t *testing.T) {
	store := NewStore(t.TempDir())
	w := store.Begin(Header{Source: SelfReported}, nil)
	var all sync.WaitGroup
	for range 8 {
		all.Go(func() {
			for range 20 {
				w.Append(note("a"))
			}
			if err := w.Submit(note("b")).Wait(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	if record, err := store.Read(w.ID()); err != nil || len(record.Entries) != 8*21 {
		t.Errorf("%+v, %v", record, err)
	}
}

func TestARecordAtItsSizeLimitWarnsAndStaysReadable(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := disk{}
		w := d.writer()
		s := StoreAt(t.TempDir())
		path := s.Path("full")
		if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxSize)); err != nil {
			t.Fatal(err)
		}
		w.append = (&file{store: s, name: nameOf("full"), made: true}).append
		w.Append(note("a"))
		d.settled() // nothing may be left retrying when the bubble ends
		if len(d.warnings) != 1 || !strings.Contains(d.warnings[0], "limit of 32 MB") {
			t.Errorf("warnings %q", d.warnings)
		}
	})
}
