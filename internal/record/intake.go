package record

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"antiphase/internal/host/vault"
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

// maxUndone is how many bytes of extended files are held for Undo.
const maxUndone = 32 << 20

// Intake takes the files of a backup into a store. It overwrites no entry.
type Intake struct {
	store  *Store
	trial  bool
	begun  map[int64][]Head // by the millisecond
	byName map[string]Head  // in lower case, as some file systems have it

	outcomes map[string]Merged // by the session's first file
	added    []string
	extended []extended
	held     int // bytes
}

type extended struct {
	name          string
	before, after []byte
}

// Intake begins with the records that are there, as Find has given them. A trial only says what would happen.
func (s *Store) Intake(present []Head, trial bool) *Intake {
	in := &Intake{store: s, trial: trial, begun: map[int64][]Head{}, byName: map[string]Head{}, outcomes: map[string]Merged{}}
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
func (in *Intake) Take(name string, content []byte) error {
	into, outcome, err := in.take(name, content)
	if was, seen := in.outcomes[into]; err == nil && (!seen || was == Present) {
		in.outcomes[into] = outcome
	}
	return err
}

// Count returns how many sessions have had that outcome, in however many files each came.
func (in *Intake) Count(outcome Merged) (sessions int) {
	for _, had := range in.outcomes {
		if had == outcome {
			sessions++
		}
	}
	return sessions
}

func (in *Intake) take(name string, content []byte) (into string, outcome Merged, err error) {
	h := HeadOf(name, content)
	alike := in.begun[h.Started.UnixMilli()]
	if i := slices.IndexFunc(alike, h.sameSession); i >= 0 {
		outcome, err = in.extend(alike[i], content)
		return alike[i].names[0], outcome, err
	}
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	for n := 1; in.byName[strings.ToLower(name)].ID != ""; n++ {
		other := in.byName[strings.ToLower(name)]
		if same, err := in.holds(other, content); same || err != nil {
			return other.names[0], Present, err
		}
		outcome, name = Beside, fmt.Sprintf("%.60s (restored %d)%s", stem, n, extension)
	}
	h.ID, h.names, h.imagined = idOf(name), []string{name}, in.trial
	if in.note(h); in.trial {
		return name, outcome, nil
	}
	defer in.store.forget(name)
	if err = in.store.files.Replace(in.store.inside(name), content); err == nil {
		in.added = append(in.added, name)
	}
	return name, outcome, err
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
	name := h.names[0]
	defer in.store.lock(name)()
	have, err := in.store.content(h)
	if err != nil || bytes.HasPrefix(have, content) {
		return Present, err
	}
	merged, gained := merge(have, content)
	switch {
	case !gained:
		return Present, nil
	case in.trial:
		return Extended, checkLength(merged)
	}
	if err := in.store.replace(name, merged); err != nil {
		return Extended, err
	}
	if in.held += len(have) + len(merged); in.held <= maxUndone {
		in.extended = append(in.extended, extended{name, have, merged})
	}
	return Extended, nil
}

// Undo takes back what was written, as far as the disk allows. A record that has gained more since keeps all of it.
func (in *Intake) Undo() {
	s := in.store
	for _, name := range in.added { // first, as that makes space
		_ = s.files.Remove(s.inside(name))
	}
	for _, e := range slices.Backward(in.extended) {
		unlock := s.lock(e.name)
		if now, err := vault.ReadAll(s.files, s.inside(e.name), MaxSize); err == nil && bytes.Equal(now, e.after) {
			_ = s.replace(e.name, e.before)
		}
		unlock()
	}
}
