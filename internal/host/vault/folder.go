// Package vault does all access to private files.
//
// It keeps one rule for every caller: a change that it acknowledges is on the disk, one that it
// refuses has changed nothing, and fs.ErrNotExist means that a file is absent, never that it is out of reach.
package vault

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"antiphase/internal/host/held"
	"antiphase/internal/host/problem"
)

// The ways in which the disk refuses. Each wraps the system's own error, if there is one.
var (
	ErrUnreadable = problem.Define("file.unreadable", "", "cannot read %s: %w")
	ErrUnsaved    = problem.Define("file.unsaved", "", "cannot save %s: %w")
	ErrUndeleted  = problem.Define("file.undeleted", "", "cannot delete %s: %w")
	ErrAway       = problem.Define("file.away", problem.BadFile, "%s is a link to %s, which is not there; connect its drive")
	ErrUTF16      = problem.Define("file.utf16", "", "it has been saved as UTF-16; save it as UTF-8")
)

// Folder is one therapist's files, or one machine's. Names are relative, with slashes.
// Encryption, or a disk that fails in a test, is another Folder around this one.
type Folder interface {
	// Path returns where a name lives, for messages.
	Path(name string) string
	Open(name string) (io.ReadCloser, error)
	Stat(name string) (Info, error)
	// List returns the files in a folder. One that cannot be looked at is listed with its Err.
	List(name string) ([]Info, error)
	// Replace makes a file, and its folder if need be. After any crash it is wholly old or wholly new.
	Replace(name string, data []byte) error
	// Append adds all of the lines to a file that exists, or none. With durable, they and all before them are on the disk.
	Append(name string, lines []byte, durable bool) error
	Remove(name string) error
	Rename(from, to string) error
}

// Info describes a file or a folder.
type Info struct {
	Name    string
	Size    int64
	Changed time.Time
	Number  uint64 // tells it from another of the same name, such as the folder under a drive that was unmounted; 0 if unknown
	Err     error
}

// At returns the plain folder at a path. Nothing is made before the first write.
func At(path string) Folder { return plain(path) }

type plain string

func (p plain) Path(name string) string { return filepath.Join(string(p), filepath.FromSlash(name)) }

// explain tells a file that is absent from one behind a link that leads nowhere.
func explain(as *problem.Problem, path string, err error) error {
	if errors.Is(err, syscall.ENAMETOOLONG) {
		err = fs.ErrNotExist
	}
	for above := path; errors.Is(err, fs.ErrNotExist) && above != filepath.Dir(above); above = filepath.Dir(above) {
		if _, missing := os.Stat(above); missing == nil {
			break
		}
		if target, notLink := os.Readlink(above); notLink == nil {
			return ErrAway.With(above, target)
		}
	}
	return as.With(path, Cause(err))
}

func (p plain) Open(name string) (io.ReadCloser, error) {
	file, err := held.Open(p.Path(name))
	if err != nil {
		return nil, explain(ErrUnreadable, p.Path(name), err)
	}
	return file, nil
}

func infoOf(info fs.FileInfo) Info {
	return Info{Name: info.Name(), Size: info.Size(), Changed: info.ModTime(), Number: numberOf(info)}
}

func (p plain) Stat(name string) (Info, error) {
	info, err := os.Stat(p.Path(name))
	if err != nil {
		return Info{}, explain(ErrUnreadable, p.Path(name), err)
	}
	return infoOf(info), nil
}

func (p plain) List(name string) ([]Info, error) {
	folder := p.Path(name)
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, explain(ErrUnreadable, folder, err)
	}
	files := make([]Info, 0, len(entries))
	for _, entry := range entries {
		info, err := entry.Info()
		if errors.Is(err, fs.ErrNotExist) {
			continue // it was deleted this instant
		}
		if err == nil && entry.Type()&fs.ModeSymlink != 0 {
			info, err = os.Stat(filepath.Join(folder, entry.Name()))
		}
		if err != nil {
			files = append(files, Info{Name: entry.Name(), Err: explain(ErrUnreadable, filepath.Join(folder, entry.Name()), err)})
		} else if info.Mode().IsRegular() {
			files = append(files, infoOf(info))
		}
	}
	return files, nil
}

func (p plain) Replace(name string, data []byte) error { return WriteFile(p.Path(name), data) }

func (p plain) Append(name string, lines []byte, durable bool) error {
	if err := appendTo(p.Path(name), lines, durable); err != nil {
		return explain(ErrUnsaved, p.Path(name), err)
	}
	return nil
}

func appendTo(path string, lines []byte, durable bool) error {
	out, err := held.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer out.Close()
	info, err := out.Stat()
	if err != nil {
		return err
	}
	switch first, last := endsOf(path, info.Size()); {
	case first >= 0xFE:
		return ErrUTF16
	case last != '\n': // a torn line must not take the next with it
		lines = append([]byte("\n"), lines...)
	}
	if _, err = out.WriteAt(lines, info.Size()); err == nil && durable {
		err = out.Sync()
	}
	if err != nil {
		_ = out.Truncate(info.Size()) // if this fails too, it is one torn line
	}
	return err
}

// endsOf returns a file's first and last bytes, or zeros.
func endsOf(path string, size int64) (first, last byte) {
	var ends [2]byte
	if in, err := held.Open(path); err == nil {
		defer in.Close()
		_, _ = in.ReadAt(ends[:1], 0)
		_, _ = in.ReadAt(ends[1:], max(size-1, 0))
	}
	return ends[0], ends[1]
}

func (p plain) Remove(name string) error {
	path := p.Path(name)
	if err := held.Remove(path); err != nil {
		return explain(ErrUndeleted, path, err)
	}
	return SyncFolder(filepath.Dir(path))
}

func (p plain) Rename(from, to string) error {
	if err := held.Rename(p.Path(from), p.Path(to)); err != nil {
		return explain(ErrUnsaved, p.Path(from), err)
	}
	return SyncFolder(filepath.Dir(p.Path(to)))
}
