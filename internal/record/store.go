package record

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// ErrNotFound says that a store has no record with that ID.
var ErrNotFound = problem.Define("record.none", problem.NotFound, "there is no such record; it may have been deleted")

// Store is the folder of one therapist's or one unit's records. One session may lie in several
// files, as sync programs leave it; the store shows them as one record.
type Store struct {
	// GiveWay, if set before any record is begun, may hold up a writer for a moment before it goes to the disk.
	GiveWay func()

	files  vault.Folder
	folder string

	pin    atomic.Uint64 // the number of the folder in which records were last seen, or 0
	pinned func()

	mu      sync.Mutex
	listed  listing
	lengths sync.Map // of length, by name, for files that may be near MaxEntries
}

// NewStore returns the store inside a therapist's or a unit's folder. Nothing is made on disk before the first record.
func NewStore(folder string) *Store { return StoreIn(vault.At(folder), func() {}) }

// StoreIn is NewStore for a folder of the vault's. It calls pinned, which must not block, whenever Pin has changed.
func StoreIn(files vault.Folder, pinned func()) *Store {
	return &Store{files: files, folder: "records", pinned: pinned}
}

// StoreAt returns the store whose records lie in that very folder.
func StoreAt(folder string) *Store {
	return &Store{files: vault.At(folder), folder: ".", pinned: func() {}}
}

// Folder returns where the records live.
func (s *Store) Folder() string { return s.files.Path(s.folder) }

// Path returns where the record with that ID lives.
func (s *Store) Path(id string) string { return s.files.Path(s.inside(nameOf(id))) }

func (s *Store) inside(name string) string { return path.Join(s.folder, name) }

// Read returns a record. The error may be ErrNotFound or stored.ErrNewer.
func (s *Store) Read(id string) (*Record, error) {
	h, err := s.Head(id)
	if err != nil {
		return nil, err
	}
	return s.read(h, nil)
}

func (s *Store) read(h Head, skip func(line []byte) bool) (record *Record, err error) {
	if len(h.names) == 1 {
		record, err = readFile(s.files, s.inside(h.names[0]), h.names[0], skip)
	} else if content, unread := s.content(h); unread != nil {
		err = unread
	} else if record, err = read(bytes.NewReader(content), h.names[0], skip); err == nil && record.Started.IsZero() {
		record.Started = h.Started
	}
	return record, orNotFound(err)
}

func orNotFound(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return ErrNotFound
	}
	return err
}

// content returns the lines of all of a session's files, merged.
func (s *Store) content(h Head) (merged []byte, err error) {
	for i, name := range h.names {
		content, err := vault.ReadAll(s.files, s.inside(name), MaxSize)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			merged = content
		} else {
			merged, _ = merge(merged, content)
		}
	}
	return merged, nil
}

// Open returns a record's lines, even those of one that this release cannot read.
func (s *Store) Open(id string) (io.ReadCloser, error) {
	h, err := s.Head(id)
	if err != nil {
		return nil, err
	}
	if len(h.names) == 1 {
		file, err := s.files.Open(s.inside(h.names[0]))
		return file, orNotFound(err)
	}
	content, err := s.content(h)
	return io.NopCloser(bytes.NewReader(content)), orNotFound(err)
}

// Files hands over each file of a session, as it is.
func (s *Store) Files(h Head, take func(name string, content []byte) error) error {
	for _, name := range h.names {
		content, err := vault.ReadAll(s.files, s.inside(name), MaxSize)
		if err == nil {
			err = take(name, content)
		} else if errors.Is(err, fs.ErrNotExist) { // it has been deleted meanwhile, unless the whole folder has gone
			_, err = s.Find(nil)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Delete removes a record for good, even a damaged one or one that is being
// written. It leaves a newer version's file alone.
func (s *Store) Delete(id string) error {
	h, err := s.Head(id)
	if err != nil {
		return err
	}
	return s.Remove(h)
}

// Remove is Delete for a record that has been found.
func (s *Store) Remove(h Head) error {
	if errors.Is(h.Err, stored.ErrNewer) {
		return h.Err
	}
	defer s.lock(h.names[0])()
	if len(h.names) > 1 { // so that a failure half-way loses no entry
		content, err := s.content(h)
		if err == nil {
			err = s.replace(h.names[0], content)
		}
		// Neither a full disk nor a file that can never be read must keep anything from being deleted.
		if errors.Is(err, vault.ErrUnsaved) && !errors.Is(explain(err), errFull) {
			return err
		}
	}
	for _, name := range slices.Backward(h.names) {
		if err := s.files.Remove(s.inside(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Amend adds an edit or a late rating to a record, open or not, and returns once that is on the disk.
// It is dated after every entry that is there, whatever the clock says, so that it holds in a merge too.
func (s *Store) Amend(id string, rec *Record, e Entry) error {
	h, err := s.Head(id)
	if err != nil {
		return err
	}
	e.AtMS = time.Since(rec.Started).Milliseconds()
	for _, other := range rec.Entries {
		e.AtMS = max(e.AtMS, other.madeMS()+1, 0)
	}
	if most := maxAge.Milliseconds(); e.AtMS > most { // a correction names a rating by its AtMS, so each needs its own
		e.AtMS, e.EditedMS = most-e.AtMS%(most/2), e.AtMS
	}
	line, err := encodeLine(e)
	if err == nil {
		err = s.append(h.names[0], line, true)
	}
	return explain(err)
}

// Give says in a record's first line whose it is. No other line is ever rewritten.
func (s *Store) Give(id, client, label string) error {
	h, err := s.Head(id)
	if err != nil {
		return err
	}
	defer s.lock(h.names[0])()
	rec, err := s.read(h, isTiming)
	if err != nil {
		return err
	}
	content, err := s.content(h)
	if err != nil {
		return err
	}
	rec.Client, rec.Label, rec.Owned = client, shorten(label), max(time.Now().UnixMilli(), rec.Owned+1)
	header, _ := encodeLine(rec.Header) // it was read from a line, and a label is short
	copied := split(content)
	return s.replace(h.names[0], join(bytes.TrimSpace(header), copied.lines))
}
