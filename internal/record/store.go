package record

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"
	"unicode/utf8"

	"antiphase/internal/host/datadir"
	"antiphase/internal/host/held"
)

const extension = ".jsonl"

// ErrNotFound says that a store has no record with that ID.
var ErrNotFound = errors.New("there is no such record; it may have been deleted")

// Store is the folder of one therapist's or one unit's records. Any number of them may name one folder.
type Store struct {
	folder string

	mu    sync.Mutex
	heads map[string]Head // by file name, as last listed
}

// NewStore returns the store inside a therapist's or a unit's folder. Nothing
// is made on disk before the first record.
func NewStore(folder string) *Store { return StoreAt(filepath.Join(folder, "records")) }

// StoreAt returns the store whose records lie in that very folder.
func StoreAt(folder string) *Store { return &Store{folder: folder} }

// Folder returns where the records live.
func (s *Store) Folder() string { return s.folder }

// Path returns where the record with that ID lives.
func (s *Store) Path(id string) string { return filepath.Join(s.folder, nameOf(id)) }

const idTime = "20060102-150405.000"

// newID sorts by time, for people who look in the folder.
func newID(started time.Time) string {
	stamp := strings.Replace(started.UTC().Format(idTime), ".", "-", 1)
	return stamp + strings.ToLower(rand.Text()[:6])
}

// timeInID returns the zero time for an ID that newID did not make.
func timeInID(id string) (started time.Time) {
	if len(id) == len(idTime)+6 {
		started, _ = time.Parse(idTime, id[:15]+"."+id[16:len(idTime)])
	}
	return started
}

// oddName begins the ID of a file that was copied in by hand, with an ending in capitals or a name that is not UTF-8.
const oddName = "~"

// idOf returns "" for a file that is no record, or is hidden.
func idOf(name string) string {
	id, plain := strings.CutSuffix(name, extension)
	switch {
	case strings.HasPrefix(name, ".") || !strings.EqualFold(filepath.Ext(name), extension):
		return ""
	case plain && utf8.ValidString(id) && !strings.HasPrefix(id, oddName) && !strings.ContainsFunc(id, unicode.IsControl):
		return id
	}
	return oddName + url.QueryEscape(name)
}

func nameOf(id string) string {
	if escaped, odd := strings.CutPrefix(id, oddName); odd {
		name, _ := url.QueryUnescape(escaped) // validID refuses the empty name
		return name
	}
	return id + extension
}

// validID keeps an ID from a request inside the folder.
func validID(id string) bool {
	const longest = 255 * 4 // a name's bytes on any file system
	name := nameOf(id)
	return id != "" && idOf(name) == id && len(name) <= longest && filepath.IsLocal(name) && filepath.Base(name) == name && !strings.Contains(name, "\x00")
}

// Read returns a record, ErrNotFound or a *datadir.NewerError.
func (s *Store) Read(id string) (*Record, error) {
	if !validID(id) {
		return nil, ErrNotFound
	}
	record, err := readFile(s.Path(id), nameOf(id), nil)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENAMETOOLONG) {
		return nil, ErrNotFound
	}
	return record, err
}

// Delete removes a record for good, even a damaged one or one that is being
// written. It leaves a newer version's file alone.
func (s *Store) Delete(id string) error {
	if _, err := s.Read(id); errors.Is(err, ErrNotFound) || errors.As(err, new(*datadir.NewerError)) {
		return err
	}
	if err := held.Remove(s.Path(id)); err != nil {
		return fmt.Errorf("cannot delete %s: %w", nameOf(id), datadir.Cause(err))
	}
	return datadir.SyncFolder(s.folder)
}

// Amend adds a correction or a target's words to a record, open or not, and returns once they are on the disk.
func (s *Store) Amend(id string, rec *Record, e Entry) error {
	e.AtMS = min(max(time.Since(rec.Started), 0), maxAge).Milliseconds()
	step := int64(1)
	if e.At() > maxAge/2 {
		step = -1
	}
	for e.Kind == KindRating && slices.ContainsFunc(rec.Entries, func(other Entry) bool { return other.Kind == KindRating && other.AtMS == e.AtMS }) {
		e.AtMS += step // a correction names a rating by its time
	}
	line, err := encodeLine(e)
	if err == nil {
		err = appendTo(s.Path(id), line, true)
	}
	return explain(err)
}
