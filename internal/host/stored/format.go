// Package stored names the formats of stored files, and brings old versions up to date.
package stored

import (
	"encoding/json"
	"fmt"

	"antiphase/internal/host/problem"
)

// Format names a kind of stored file and the newest version this program knows.
// In a file they are the members "format" and "version" of a JSON object.
type Format struct {
	Name    string `json:"format"`
	Version int    `json:"version"`
}

// The ways in which a file's content is refused.
var (
	ErrNewer   = problem.Define("file.newer", problem.BadFile, "%s is from a newer Antiphase (%s version %d; this program reads up to version %d) and was left untouched; update Antiphase to open it")
	ErrDamaged = problem.Define("file.damaged", "", "%s is damaged (%w); restore it from a backup, or move it away to start with a new one")
	ErrForeign = problem.Define("file.foreign", "", "%s is not an %s file")
)

// Accept checks what a file says it is.
func (f Format) Accept(file string, found Format) error {
	switch {
	case found.Name != f.Name || found.Version < 1:
		return ErrForeign.With(file, f.Name)
	case found.Version > f.Version:
		return ErrNewer.With(file, f.Name, found.Version, f.Version)
	}
	return nil
}

// Marshal returns a file's content. The value must encode as a JSON object.
func (f Format) Marshal(value any) ([]byte, error) {
	body, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return nil, err
	}
	if body[0] != '{' {
		return nil, fmt.Errorf("an %s file must hold an object, not %T", f.Name, value)
	}
	rest := "," + string(body[1:])
	if string(body) == "{}" {
		rest = "\n}"
	}
	return fmt.Appendf(nil, "{\n  \"format\": %q,\n  \"version\": %d%s\n", f.Name, f.Version, rest), nil
}

// Unmarshal fills value from a file's content. The path is for messages.
func (f Format) Unmarshal(path string, data []byte, value any) error {
	_, err := f.Migrate(path, data, value)
	return err
}

// Migration turns the content of one version into that of the next. It must depend on nothing
// but that content, so that two computers which migrate copies of one file still agree.
type Migration func(data []byte) ([]byte, error)

// Migrate is Unmarshal for a format that has changed: the first step leads from version 1 to 2,
// and so on. It returns the version that it found.
func (f Format) Migrate(path string, data []byte, value any, steps ...Migration) (version int, err error) {
	var found Format
	if err := json.Unmarshal(data, &found); err != nil {
		return 0, ErrDamaged.With(path, err)
	}
	if err := f.Accept(path, found); err != nil {
		return 0, err
	}
	for _, step := range steps[min(found.Version-1, len(steps)):] {
		if data, err = step(data); err != nil {
			return 0, ErrDamaged.With(path, err)
		}
	}
	if err := json.Unmarshal(data, value); err != nil {
		return 0, ErrDamaged.With(path, err)
	}
	return found.Version, nil
}
