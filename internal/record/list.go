package record

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// The size of a Page.
const (
	DefaultPage = 50
	MaxPage     = 200
)

// Head is what a record is found by.
type Head struct {
	ID string
	Header
	// Err says why the first line cannot be read, so that nobody knows whose record it is.
	Err error

	damaged  bool     // the header is what could be saved of it
	names    []string // of its files, the original first
	imagined bool     // by a trial of a restore, so they are not there
}

func (h Head) compare(other Head) int {
	return cmp.Or(other.Started.Compare(h.Started), cmp.Compare(other.ID, h.ID))
}

// Original returns the ID that the record was given when it was made, whatever has been added to its name since.
func (h Head) Original() string { return cmp.Or(idIn(h.ID), h.ID) }

// Mark names a record by its first line alone, and gives away nothing of that.
func (h Head) Mark() string {
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%d %q %q", h.Started.UnixMilli(), h.Room, h.Label)))
}

// Key tells a session from every other, even from one that has been put under its name. All of its copies have the same.
func (h Head) Key() string { return fmt.Sprintf("%s@%d", h.Original(), h.Started.UnixMilli()) }

// Damaged reports whether the first line could not be read whole.
func (h Head) Damaged() bool { return h.damaged || h.Err != nil }

// OutOfReach reports whether the disk refuses the file, so that it may yet turn out to be whole.
func (h Head) OutOfReach() bool {
	return errors.Is(h.Err, vault.ErrUnreadable) || errors.Is(h.Err, vault.ErrAway)
}

// sameSession reports whether two files hold one session. They must have begun in the same millisecond, and
// their names must not speak against it: two records that each have an ID of their own are two.
func (h Head) sameSession(other Head) bool {
	own, others := idIn(h.ID), idIn(other.ID)
	switch {
	case errors.Is(h.Err, stored.ErrNewer) || errors.Is(other.Err, stored.ErrNewer) || h.Started.UnixMilli() != other.Started.UnixMilli():
		return false
	case own != "" && others != "":
		return own == others
	case h.Err != nil || other.Err != nil || h.Room != other.Room:
		return false
	}
	return own != "" || others != "" || namedAfter(h.names[0], other.names[0]) || namedAfter(other.names[0], h.names[0])
}

// absorb takes in another file of the same session.
func (h *Head) absorb(other Head) {
	switch h.names = append(slices.Clip(h.names), other.names...); {
	case h.OutOfReach(): // that file may be the one that says whose the session is now
	case other.OutOfReach(), other.Err == nil && (h.Err != nil || outranks(other.Header, !other.damaged, h.Header, !h.damaged)):
		h.Header, h.damaged, h.Err = other.Header, other.damaged, other.Err
	}
}

// outranks chooses between two first lines of one session: the one that said later whose it is, else a whole one.
func outranks(h Header, whole bool, other Header, otherWhole bool) bool {
	if whole && !otherWhole && (other.Client == "" || other.Client == h.Client) {
		return true
	}
	return h.Owned > other.Owned && (whole || h.Client != "" && (h.Client != other.Client || !otherWhole))
}

// listing is the folder as it was last read.
type listing struct {
	files    map[string]listedFile // by name
	sessions []Head                // newest first
	folder   vault.Info
	settled  bool // the folder had not just changed, so a later change will show in its time
}

type listedFile struct {
	size    int64
	changed time.Time
	head    Head
}

// Find returns the records that are wanted, or with nil all, the one begun last first.
// It reads a file's first line again only when the file has changed.
func (s *Store) Find(wanted func(Head) bool) ([]Head, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.list(); err != nil {
		return nil, err
	}
	var found []Head
	for _, h := range s.listed.sessions {
		if wanted == nil || wanted(h) {
			found = append(found, h)
		}
	}
	return found, nil
}

// Head finds one record, by its ID or by that of any of its copies.
func (s *Store) Head(id string) (Head, error) {
	if !validID(id) {
		return Head{}, ErrNotFound
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	name := nameOf(id)
	folder, err := s.files.Stat(s.folder)
	if l := s.listed; err != nil || !l.settled || folder != l.folder || !s.unchanged(name) {
		if err := s.list(); err != nil {
			return Head{}, err
		}
	}
	for _, h := range s.listed.sessions {
		if slices.Contains(h.names, name) {
			return h, nil
		}
	}
	return Head{}, ErrNotFound
}

// unchanged reports whether a file still has the first line with which it was listed.
func (s *Store) unchanged(name string) bool {
	was, known := s.listed.files[name]
	if !known || was.head.Err != nil {
		return false
	}
	is := s.headOf(vault.Info{Name: name})
	return is.Mark() == was.head.Mark() && is.Client == was.head.Client && is.Owned == was.head.Owned
}

// Forget drops all that the store remembers of its records' first lines.
func (s *Store) Forget() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.listed = listing{}
}

func (s *Store) forget(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.listed.files, name)
	s.listed.settled = false
}

// list needs mu.
func (s *Store) list() error {
	const coarsestTime = 3 * time.Second // of any file system
	folder, _ := s.files.Stat(s.folder)  // listing it says what is wrong
	infos, err := s.files.List(s.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	next := listing{files: make(map[string]listedFile, len(infos)), folder: folder, settled: time.Since(folder.Changed) > coarsestTime}
	changed := false
	for _, info := range infos {
		file, known := s.listed.files[info.Name]
		if !known && idOf(info.Name) == "" {
			continue
		}
		if !known || file.size != info.Size || !file.changed.Equal(info.Changed) || file.head.Err != nil {
			file, changed = listedFile{info.Size, info.Changed, s.headOf(info)}, true
		}
		if !errors.Is(file.head.Err, fs.ErrNotExist) { // or it was deleted this instant
			next.files[info.Name] = file
		}
	}
	if next.sessions = s.listed.sessions; changed || len(next.files) != len(s.listed.files) || !s.listed.settled {
		next.sessions = sessionsOf(next.files)
	}
	s.listed = next
	if err != nil {
		return s.checkPin(0, true)
	}
	return s.checkPin(max(folder.Number, 1), len(next.files) == 0)
}

// sessionsOf puts the copies of each session together.
func sessionsOf(files map[string]listedFile) []Head {
	heads := make([]*Head, 0, len(files))
	for _, file := range files {
		heads = append(heads, &file.head)
	}
	copyRank := func(h *Head) int { // the original has just its ID for a name, or else the shortest
		if h.ID == idIn(h.ID) {
			return 0
		}
		return len(h.ID)
	}
	slices.SortFunc(heads, func(a, b *Head) int {
		if order := cmp.Compare(b.Started.UnixMilli(), a.Started.UnixMilli()); order != 0 {
			return order
		}
		return cmp.Or(copyRank(a)-copyRank(b), cmp.Compare(b.ID, a.ID))
	})
	sessions, sameInstant := make([]Head, 0, len(heads)), 0
	for _, h := range heads {
		if len(sessions) > 0 && sessions[sameInstant].Started.UnixMilli() != h.Started.UnixMilli() {
			sameInstant = len(sessions)
		}
		if i := slices.IndexFunc(sessions[sameInstant:], h.sameSession); i >= 0 {
			sessions[sameInstant+i].absorb(*h)
		} else {
			sessions = append(sessions, *h)
		}
	}
	slices.SortStableFunc(sessions, Head.compare)
	return sessions
}

// headOf is quick for a record as it was written, and reads any other whole.
func (s *Store) headOf(info vault.Info) Head {
	h := Head{ID: idOf(info.Name), names: []string{info.Name}, Err: info.Err}
	if h.Err == nil {
		h.Header, h.Err = s.firstLine(info.Name)
	}
	if h.Err == nil && h.Format != Format {
		var rec *Record
		if rec, h.Err = readFile(s.files, s.inside(info.Name), info.Name, isTiming); h.Err == nil {
			h.Header, h.damaged = rec.Header, rec.FirstUnreadable == 1
		}
	}
	if h.Err != nil && (h.Started.IsZero() || !errors.Is(h.Err, stored.ErrNewer)) { // a later release's record may still say whose it is
		h.Header = Header{Started: cmp.Or(timeInID(idIn(h.ID)), info.Changed)}
	}
	return h
}

// firstLine returns the zero Header for a line that is none.
func (s *Store) firstLine(name string) (h Header, err error) {
	file, err := s.files.Open(s.inside(name))
	if err != nil {
		return h, err
	}
	defer file.Close()
	var start [1024]byte
	n, _ := io.ReadFull(file, start[:]) // too little is no header, and reading it whole will say why
	if line, _, _ := bytes.Cut(start[:n], []byte("\n")); json.Unmarshal(line, &h) != nil || h.Source != SelfReported && h.Source != Simulated {
		return Header{}, nil
	}
	return h, nil
}

// HeadOf returns the head of a record that is not in a store, such as one in a backup.
func HeadOf(name string, content []byte) Head {
	h := Head{ID: idOf(name), names: []string{name}}
	if line, _, _ := bytes.Cut(content, []byte("\n")); len(line) < MaxLine {
		if rec, err := parseHeader(line, name); err == nil {
			h.Header = rec.Header
			return h
		}
	}
	rec, err := read(bytes.NewReader(content), name, isTiming)
	if h.Err = err; err == nil {
		h.Header, h.damaged = rec.Header, rec.FirstUnreadable == 1
	}
	h.Started = cmp.Or(h.Started, timeInID(idIn(name)))
	return h
}

// Page returns up to limit of the heads that are older than the ID before; "" starts from the newest.
// A limit of 0 means DefaultPage. Next is the value of before for the next page, if there is one.
func Page(heads []Head, before string, limit int) (page []Head, next string) {
	start := slices.IndexFunc(heads, func(h Head) bool { return h.ID == before }) + 1
	if start == 0 && before != "" { // it has been deleted meanwhile
		start, _ = slices.BinarySearchFunc(heads, Head{ID: before, Header: Header{Started: timeInID(before)}}, Head.compare)
	}
	end := min(start+min(cmp.Or(max(limit, 0), DefaultPage), MaxPage), len(heads))
	if end < len(heads) {
		next = heads[end-1].ID
	}
	return heads[start:end], next
}
