package preset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"slices"
	"sync"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// Format is that of the stored file, and of an exported one.
var Format = stored.Format{Name: "antiphase-presets", Version: 1}

// The ways in which a change is refused, beside those of Preset.Validate and the disk's.
var (
	ErrNotFound = problem.Define("preset.none", problem.NotFound, "there is no preset with that name")
	ErrTaken    = problem.Define("preset.taken", problem.OutOfRange, "another preset has that name; choose a different one").In("name")
	ErrTooMany  = problem.Define("preset.tooMany", problem.Limit, "there can be %d presets; delete some first").With(MaxPresets)
	// ErrBadFile is behind every complaint about an imported file.
	ErrBadFile = problem.Define("preset.badFile", problem.BadFile, "%w; nothing was imported")
)

// FileName is that of the stored file.
const FileName = "presets.json"

type file struct {
	Presets []Preset `json:"presets"`
}

// changing orders the changes of this process, which alone holds the data folder.
var changing sync.Mutex

// Store is one therapist's presets. It holds no state, so make one whenever it is needed.
// A change returns the whole new list once that is on the disk.
type Store struct {
	Files vault.Folder // the therapist's
}

// List returns the presets in the order in which they were added. A therapist
// who has none, at first or after deleting them all, has the built-in ones.
func (s Store) List() ([]Preset, error) {
	var kept file
	if err := vault.Load(s.Files, FileName, Format, &kept); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if len(kept.Presets) == 0 {
		return BuiltIn(), nil
	}
	return kept.Presets, nil
}

func (s Store) change(edit func([]Preset) ([]Preset, error)) ([]Preset, error) {
	changing.Lock()
	defer changing.Unlock()
	presets, err := s.List()
	if err != nil {
		return nil, err
	}
	if presets, err = edit(presets); err != nil {
		return nil, err
	}
	if len(presets) > MaxPresets {
		return nil, ErrTooMany
	}
	if err := vault.Save(s.Files, FileName, Format, file{presets}); err != nil {
		return nil, err
	}
	return s.List()
}

// Put adds p, or replaces the preset called name. If p.Name is another name, that renames it.
func (s Store) Put(name string, p Preset) ([]Preset, error) {
	p.Name = cmp.Or(tidy(p.Name), tidy(name))
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return s.change(func(presets []Preset) ([]Preset, error) {
		at := find(presets, name)
		if other := find(presets, p.Name); other >= 0 && other != at {
			return nil, ErrTaken
		}
		return place(presets, at, p), nil
	})
}

func place(presets []Preset, at int, p Preset) []Preset {
	if at < 0 {
		return append(presets, p)
	}
	presets[at] = p
	return presets
}

// Delete removes the preset with that name.
func (s Store) Delete(name string) ([]Preset, error) {
	return s.change(func(presets []Preset) ([]Preset, error) {
		at := find(presets, name)
		if at < 0 {
			return nil, ErrNotFound
		}
		return slices.Delete(presets, at, at+1), nil
	})
}

// Export returns all the presets as a JSON file that Import takes.
func (s Store) Export() ([]byte, error) {
	presets, err := s.List()
	if err != nil {
		return nil, err
	}
	return Format.Marshal(file{presets})
}

// Import adds a file's presets, replacing those with the same names. It takes all or none.
func (s Store) Import(r io.Reader) ([]Preset, error) {
	imported, err := parse(r)
	if err != nil {
		return nil, ErrBadFile.With(err).In("") // the fault is in the file, not in a member of the request
	}
	return s.change(func(presets []Preset) ([]Preset, error) {
		for _, p := range imported {
			presets = place(presets, find(presets, p.Name), p)
		}
		return presets, nil
	})
}

// Parse reads a stored file, and checks every preset in it. With no content there are none. The name is for messages.
func Parse(name string, content []byte) ([]Preset, error) {
	var kept file
	if content == nil {
		return nil, nil
	}
	if err := Format.Unmarshal(name, content, &kept); err != nil {
		return nil, err
	}
	for _, p := range kept.Presets {
		if err := p.Validate(); err != nil {
			return nil, stored.ErrDamaged.With(name, err)
		}
	}
	return kept.Presets, nil
}

// Merge adds a backup's presets to the therapist's. It counts those that differ from one of the same name, and are therefore renamed.
func Merge(ours, theirs []Preset) (merged []Preset, renamed int, err error) {
	merged = slices.Clone(ours)
	for _, p := range theirs {
		name, at := p.Name, find(merged, p.Name)
		for n := 1; at >= 0 && !reflect.DeepEqual(merged[at], p); n++ {
			p.Name = tidy(fmt.Sprintf("%.40s (restored %d)", name, n))
			at = find(merged, p.Name)
		}
		if at < 0 {
			if merged = append(merged, p); p.Name != name {
				renamed++
			}
		}
	}
	if len(merged) > MaxPresets {
		return nil, 0, ErrTooMany
	}
	return merged, renamed, nil
}

// Replace stores what Merge has returned.
func (s Store) Replace(presets []Preset) error {
	changing.Lock()
	defer changing.Unlock()
	return vault.Save(s.Files, FileName, Format, file{presets})
}
