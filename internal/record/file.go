package record

import (
	"bytes"
	"errors"
	"hash/crc32"
	"io/fs"
	"slices"
	"sync"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
)

var (
	errTooLarge   = problem.Define("record.tooLarge", "", "the record has reached its limit of %d MB or %d entries").With(MaxSize>>20, MaxEntries)
	errFolderAway = problem.Define("record.folderAway", "", "the records folder is missing")
)

// diskTurns caps the writes in progress. Each holds a system thread, so a
// stuck disk would otherwise cost a thread for every room.
var diskTurns = make(chan struct{}, 16)

// changing keeps a session's writer, an edit and a restore from changing one file at once.
var changing [64]sync.Mutex

func (s *Store) lock(name string) (unlock func()) {
	lock := &changing[int(crc32.ChecksumIEEE([]byte(name))>>1)%len(changing)]
	lock.Lock()
	return lock.Unlock
}

// file is the disk's side of a Writer. It is open only during a write: a
// thousand rooms hold no descriptors, and a deleted record stays deleted.
type file struct {
	store  *Store
	name   string
	header []byte
	made   bool
	folder uint64 // the number of that in which it was made
}

// append adds all of the lines or none. With durable, they and all before them
// are on the disk when it returns.
func (f *file) append(lines []byte, durable bool) error {
	diskTurns <- struct{}{}
	defer func() { <-diskTurns }()
	if !f.made {
		return f.create(lines)
	}
	err := f.store.append(f.name, lines, durable)
	if errors.Is(err, ErrNotFound) {
		// A folder that has been moved or unmounted may come back.
		if now, missing := f.store.files.Stat(f.store.folder); missing != nil || now.Number != f.folder {
			return errFolderAway
		}
	}
	return err
}

// create makes the file in one step, so that no crash leaves it without a header.
func (f *file) create(lines []byte) error {
	s := f.store
	if err := s.reach(); err != nil {
		return err
	}
	if err := s.files.Replace(s.inside(f.name), slices.Concat(f.header, lines)); err != nil {
		return err
	}
	folder, _ := s.files.Stat(s.folder) // without it, a missing file is waited for
	f.folder, f.made = folder.Number, true
	s.pinTo(max(folder.Number, 1))
	return nil
}

func (s *Store) append(name string, lines []byte, durable bool) error {
	defer s.lock(name)()
	info, err := s.files.Stat(s.inside(name))
	if err != nil {
		return orNotFound(err)
	}
	more := length{int64(len(lines)), bytes.Count(lines, []byte("\n"))}
	if info.Size+more.size >= MaxSize {
		return errTooLarge
	}
	had, err := s.lengthOf(name, info.Size, more.size)
	switch {
	case err != nil:
		return err
	case had.lines+more.lines > MaxEntries+1: // and the header
		return errTooLarge
	}
	if err := s.files.Append(s.inside(name), lines, durable); err != nil {
		return orNotFound(err)
	}
	if had.lines > 0 {
		info, _ = s.files.Stat(s.inside(name)) // a sealed file has grown by more; without its size it is counted again
		s.lengths.Store(name, length{info.Size, had.lines + more.lines})
	}
	return nil
}

type length struct {
	size  int64
	lines int
}

// lengthOf counts a file's lines only if it is large enough to have too many, and then only once.
func (s *Store) lengthOf(name string, size, more int64) (length, error) {
	const shortestLine = len(`{"kind":"x"}`)
	if size+more < MaxEntries*int64(shortestLine) {
		return length{}, nil
	}
	if known, ok := s.lengths.Load(name); ok && known.(length).size == size {
		return known.(length), nil
	}
	content, err := vault.ReadAll(s.files, s.inside(name), MaxSize)
	if errors.Is(err, vault.ErrLocked) { // sealed lines are so long that the size is the nearer limit
		return length{}, nil
	}
	return length{size, bytes.Count(bytes.TrimRight(content, "\n"), []byte("\n")) + 1}, err
}

func checkLength(content []byte) error {
	if len(content) >= MaxSize || bytes.Count(content, []byte("\n")) > MaxEntries+1 {
		return errTooLarge
	}
	return nil
}

// replace rewrites a file whose lock is held.
func (s *Store) replace(name string, content []byte) error {
	if err := checkLength(content); err != nil {
		return err
	}
	defer s.forget(name)
	return s.files.Replace(s.inside(name), content)
}

// ErrAway says that a folder which has held records is missing, or that an empty one stands in its place.
var ErrAway = problem.Define("records.away", problem.BadFile,
	"the records were in %s, which is missing or empty now; connect its drive or, if they are gone for good, restore a backup or begin afresh")

// Expect tells a store what Pin returned before.
func (s *Store) Expect(pin uint64) { s.pin.Store(pin) }

// Pin stands for the folder in which records were last seen. It is 0 if there were none.
func (s *Store) Pin() uint64 { return s.pin.Load() }

// Afresh accepts that the records which were expected are gone.
func (s *Store) Afresh() { s.pinTo(0) }

func (s *Store) pinTo(pin uint64) {
	if s.pin.Swap(pin) != pin {
		s.pinned()
	}
}

// checkPin takes the folder as it was just listed. One that is missing has the number 0, and one that has no number 1.
func (s *Store) checkPin(number uint64, empty bool) error {
	switch pin := s.pin.Load(); {
	case !empty:
		s.pinTo(number)
	case pin != 0 && pin != number:
		return ErrAway.With(s.Folder())
	default:
		s.pinTo(0)
	}
	return nil
}

// reach keeps a new record from making a folder in place of one that is away, which would pass the others off as absent.
func (s *Store) reach() error {
	folder, err := s.files.Stat(s.folder)
	if pin := s.pin.Load(); err == nil && max(folder.Number, 1) == pin || pin == 0 && (err == nil || errors.Is(err, fs.ErrNotExist)) {
		return nil
	}
	_, err = s.Find(nil)
	return err
}
