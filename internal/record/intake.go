package record

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Merged says what became of a record from a backup.
type Merged uint8

// The outcomes.
const (
	Added    Merged = iota
	Present         // the store has all that it holds
	Extended        // the store had the session, and now has the backup's entries too
	Beside          // the store has another session under that name, and now has both
)

// Intake takes the files of a backup into a store. It overwrites no entry.
type Intake struct {
	store  *Store
	trial  bool
	begun  map[int64][]Head // by the millisecond
	added  []string
	byName map[string]Head // in lower case, as some file systems have it
}

// Intake begins with the records that are there, as Find has given them. A trial only says what would happen.
func (s *Store) Intake(present []Head, trial bool) *Intake {
	in := &Intake{store: s, trial: trial, begun: map[int64][]Head{}, byName: map[string]Head{}}
	for _, h := range present {
		in.note(h)
	}
	return in
}

func (in *Intake) note(h Head) {
	in.begun[h.Started.UnixMilli()] = append(in.begun[h.Started.UnixMilli()], h)
	for _, name := range h.names {
		in.byName[strings.ToLower(name)] = h
	}
}

// Take takes one file.
func (in *Intake) Take(name string, content []byte) (Merged, error) {
	h := HeadOf(name, content)
	if alike := in.begun[h.Started.UnixMilli()]; slices.ContainsFunc(alike, h.sameSession) {
		return in.extend(alike[slices.IndexFunc(alike, h.sameSession)], content)
	}
	outcome, stem := Added, strings.TrimSuffix(name, filepath.Ext(name))
	for n := 1; in.byName[strings.ToLower(name)].ID != ""; n++ {
		if same, err := in.holds(in.byName[strings.ToLower(name)], content); same || err != nil {
			return Present, err
		}
		outcome, name = Beside, fmt.Sprintf("%.60s (restored %d)%s", stem, n, extension)
	}
	h.ID, h.names = idOf(name), []string{name}
	h.imagined = in.trial
	if in.note(h); in.trial {
		return outcome, nil
	}
	defer in.store.forget(name)
	in.added = append(in.added, name)
	return outcome, in.store.files.Replace(in.store.inside(name), content)
}

// holds is for a file that says too little of itself to be known as a session.
func (in *Intake) holds(h Head, content []byte) (bool, error) {
	if h.imagined {
		return false, nil
	}
	have, err := in.store.content(h)
	return bytes.HasPrefix(have, content), err
}

func (in *Intake) extend(h Head, content []byte) (Merged, error) {
	if h.imagined {
		return Present, nil
	}
	defer in.store.lock(h.names[0])()
	have, err := in.store.content(h)
	if err != nil || bytes.HasPrefix(have, content) {
		return Present, err
	}
	merged, gained := merge(have, content)
	switch {
	case !gained:
		return Present, nil
	case in.trial:
		return Extended, nil
	}
	return Extended, in.store.replace(h.names[0], merged)
}

// Undo removes the files that were added, as far as the disk allows. A record that has gained entries keeps them.
func (in *Intake) Undo() {
	for _, name := range in.added {
		_ = in.store.files.Remove(in.store.inside(name))
	}
}
