package vault

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"path"
	"path/filepath"
	"strings"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/typed"
)

// MaxSmallFile is the most that Save writes and Load reads, in bytes.
const MaxSmallFile = 8 << 20

// ErrTooLarge says that a file is over that limit.
var ErrTooLarge = problem.Define("file.tooLarge", "", "%s is over the limit of %d MB")

// Save replaces a file with a value in JSON, unless a newer release wrote it.
func Save(f Folder, name string, format stored.Format, value any) error {
	var found stored.Format
	if old, err := ReadSmall(f, name); err == nil && json.Unmarshal(old, &found) == nil && found.Version > format.Version {
		return format.Accept(f.Path(name), found)
	}
	data, err := format.Marshal(value)
	if err != nil {
		return err
	}
	if len(data) > MaxSmallFile {
		return ErrTooLarge.With(f.Path(name), MaxSmallFile>>20)
	}
	return f.Replace(name, data)
}

// Load fills value from a file. If there is none, the error is fs.ErrNotExist and value is left alone.
func Load(f Folder, name string, format stored.Format, value any) error {
	data, err := ReadSmall(f, name)
	if err != nil {
		return err
	}
	return format.Unmarshal(f.Path(name), data, value)
}

// SaveFile is Save for a file that belongs to the machine, and to no therapist.
func SaveFile(path string, format stored.Format, value any) error {
	return Save(At(filepath.Dir(path)), filepath.Base(path), format, value)
}

// LoadFile is Load for such a file.
func LoadFile(path string, format stored.Format, value any) error {
	return Load(At(filepath.Dir(path)), filepath.Base(path), format, value)
}

// ReadSmall returns a file's text, without the byte-order mark that an editor may have added.
func ReadSmall(f Folder, name string) ([]byte, error) {
	data, err := ReadAll(f, name, MaxSmallFile)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(typed.NewReader(bytes.NewReader(data)))
}

// ReadAll returns a file that has no more than limit bytes.
func ReadAll(f Folder, name string, limit int64) ([]byte, error) {
	file, err := f.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	switch {
	case err != nil:
		return nil, ErrUnreadable.With(f.Path(name), Cause(err))
	case int64(len(data)) > limit:
		return nil, ErrTooLarge.With(f.Path(name), limit>>20)
	}
	return data, nil
}

// Damaged tells an error of Load about a file whose content is spoilt from one about a file that is out of reach, or a later release's.
func Damaged(err error) bool {
	return errors.Is(err, stored.ErrDamaged) || errors.Is(err, stored.ErrForeign) || errors.Is(err, ErrTooLarge)
}

// SetAside renames a damaged file, so that a new one can take its place, and returns its new name.
func SetAside(f Folder, name string) (aside string, err error) {
	aside = strings.TrimSuffix(name, path.Ext(name)) + time.Now().Format(".damaged-20060102-150405.000")
	return aside, f.Rename(name, aside)
}
