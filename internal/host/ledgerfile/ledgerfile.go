// Package ledgerfile keeps a ledger through a restart or a power cut.
//
// The file has a fixed size and is overwritten in place, since that takes one sync
// and works on a full disk. A write that was torn reads as damaged, and then
// everybody is taken to be playing.
package ledgerfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/ledger"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/held"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// Format is that of the file.
var Format = stored.Format{Name: "antiphase-ledger", Version: 1}

const (
	// size holds a full ledger.
	size = 8 << 10
	// patience is how long a start waits for the disk. A stalled disk must not cost a session.
	patience = 300 * time.Millisecond
)

type content struct {
	// Place tells the original from a copy, which cannot vouch that the original's runs are over.
	Place   string       `json:"place"`
	Runs    [2]wire.Boot `json:"runs"`
	Playing []entry      `json:"playing"`
	// Memo is whatever else its owner must know after a crash, even one on a full disk.
	Memo json.RawMessage `json:"memo,omitempty"`
}

type entry struct {
	Run     wire.Boot `json:"run"`
	Hearsay bool      `json:"hearsay,omitempty"`
	MS      int64     `json:"ms"`
}

// File is safe for concurrent use.
type File struct {
	// GiveWay, if set before any Save, may hold up the writer for a moment before it goes to the disk.
	GiveWay func()

	path, place string
	warn        func(error)
	failing     bool // only the writer's

	mu      sync.Mutex
	note    ledger.Note
	memo    json.RawMessage
	unsaved bool
	waiting []func()
	writing chan struct{} // nil while nothing is; closed when that is so again
}

// New names a file. Warn hears when it cannot be written, once until it can again.
func New(path string, warn func(error)) *File {
	absolute, _ := filepath.Abs(path) // if this fails, it fails alike each time
	sum := sha256.Sum256(append(serial(), absolute...))
	return &File{path: path, place: fmt.Sprintf("%x", sum[:8]), warn: warn}
}

// serial tells apart two boards with cloned cards. Other machines have none.
var serial = sync.OnceValue(func() []byte {
	number, _ := os.ReadFile("/proc/device-tree/serial-number")
	return slices.Clip(number)
})

// Anybody returns the note for when nothing is known: any device may play for the holdover.
func Anybody(holdover time.Duration) (note ledger.Note) {
	note.Add(ledger.Unknown, false, holdover+holdover/100)
	return note
}

// Recall returns what was stored, and whether anything was. If that cannot be read, it is Anybody.
func (f *File) Recall(holdover time.Duration) (note ledger.Note, found bool) {
	var c content
	defer func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.note, f.memo = note, c.Memo
	}()
	switch err := vault.LoadFile(f.path, Format, &c); {
	case errors.Is(err, fs.ErrNotExist):
		return note, false
	case err != nil:
		return Anybody(holdover), true
	}
	if c.Place == f.place {
		note.Runs = c.Runs
	}
	for _, e := range c.Playing {
		span := time.Duration(min(max(e.MS, 1), wire.MaxWait.Milliseconds())) * time.Millisecond
		note.Add(e.Run, e.Hearsay, span)
		if c.Place != f.place { // it was copied mid-set, so the original may be playing too
			note.Add(c.Runs[0], false, span)
		}
	}
	return note, true
}

// Save stores a note without blocking. It calls saved, from another goroutine, once
// the note or a newer one is on the disk, or has failed, or has taken too long.
func (f *File) Save(note ledger.Note, saved func()) {
	saved = sync.OnceFunc(saved)
	impatient := time.AfterFunc(patience, saved)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.note, f.waiting = note, append(f.waiting, func() { impatient.Stop(); saved() })
	f.schedule()
}

// Memo fills in what was last given to SaveMemo, as far as Recall could read it.
func (f *File) Memo(into any) {
	f.mu.Lock()
	defer f.mu.Unlock()
	_ = json.Unmarshal(f.memo, into) // there may be none
}

// SaveMemo stores a value beside the ledger, without blocking.
func (f *File) SaveMemo(memo any) {
	data, _ := json.Marshal(memo) // it holds plain values
	f.mu.Lock()
	defer f.mu.Unlock()
	f.memo = data
	f.schedule()
}

// schedule needs mu.
func (f *File) schedule() {
	if f.unsaved = true; f.writing == nil {
		f.writing = make(chan struct{})
		go f.drain()
	}
}

func (f *File) drain() {
	if f.GiveWay != nil {
		f.GiveWay()
	}
	for {
		f.mu.Lock()
		note, memo, waiting, unsaved := f.note, f.memo, f.waiting, f.unsaved
		if f.unsaved, f.waiting = false, nil; !unsaved {
			close(f.writing)
			f.writing = nil
			f.mu.Unlock()
			return
		}
		f.mu.Unlock()
		err := f.write(&note, memo)
		if err != nil {
			_ = held.Remove(f.path) // better none than one that says all is silent
		}
		if err != nil && !f.failing {
			f.warn(fmt.Errorf("cannot save %s (%w), so a restart will not know which devices may be playing", f.path, vault.Cause(err)))
		}
		f.failing = err != nil
		for _, saved := range waiting {
			saved()
		}
	}
}

// Every start and stop writes a whole block, so those are used again.
var (
	blocks  = sync.Pool{New: func() any { return new([size]byte) }}
	padding = bytes.Repeat([]byte{' '}, size)
)

func (f *File) write(note *ledger.Note, memo json.RawMessage) error {
	c := content{Place: f.place, Runs: note.Runs, Playing: []entry{}, Memo: memo}
	for _, e := range note.Entries() {
		c.Playing = append(c.Playing, entry{Run: e.Run, Hearsay: e.Hearsay, MS: e.Span.Milliseconds() + 1})
	}
	data, err := Format.Marshal(c)
	if err != nil {
		return err
	}
	block := blocks.Get().(*[size]byte)
	defer blocks.Put(block)
	data = append(append(block[:0], data...), padding[min(len(data), size):]...)
	file, err := held.OpenFile(f.path, os.O_WRONLY, 0)
	if err != nil {
		return vault.WriteFile(f.path, data)
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Truncate(int64(len(data))), file.Sync(), file.Close())
}

// Flush waits until all that was given to Save is written, for a few seconds at most.
func (f *File) Flush() {
	f.mu.Lock()
	writing := f.writing
	f.mu.Unlock()
	if writing != nil {
		select {
		case <-writing:
		case <-time.After(3 * time.Second):
		}
	}
}

// Remove deletes the file of a ledger that is empty for good.
func (f *File) Remove() {
	f.Flush()
	_ = held.Remove(f.path) // one that stays does no harm
}
