// Package testdisk is a private folder in memory, on a disk that a test can make fail.
package testdisk

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
)

// Fault says how the disk fails. The zero value is a sound disk.
type Fault struct {
	Full       bool   // nothing can be written, but files can be removed and renamed
	Unreadable string // no file with this in its name can be opened
	Away       bool   // the folder is a link to a drive that is not there
	Unmounted  string // an empty folder stands in place of this one, or with "." of the whole
	// FailAt counts changes from 1. That one is refused, and with Dead so is every later one, as after a kill.
	FailAt int
	Dead   bool
}

// Disk is a vault.Folder. It is safe for concurrent use.
type Disk struct {
	mu      sync.Mutex
	fault   Fault
	changes int
	mounted volume
	under   volume // what shows where a drive is unmounted
}

type volume struct {
	files   map[string]file
	folders map[string]time.Time // when each last changed
	number  uint64
}

type file struct {
	content []byte
	changed time.Time
}

func newVolume(number uint64) volume {
	return volume{map[string]file{}, map[string]time.Time{".": time.Now()}, number}
}

// New returns an empty folder on a sound disk.
func New() *Disk { return &Disk{mounted: newVolume(2)} }

// Fail replaces the disk's fault.
func (d *Disk) Fail(fault Fault) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.fault, d.changes = fault, 0; fault.Unmounted != "" {
		d.under = newVolume(3)
		d.under.folders[fault.Unmounted] = time.Now()
	}
}

// Files returns every file's content by its name, whatever the fault.
func (d *Disk) Files() map[string]string {
	d.mu.Lock()
	defer d.mu.Unlock()
	all := map[string]string{}
	for name, f := range d.mounted.files {
		all[name] = string(f.content)
	}
	return all
}

// Put writes a file as another program would, whatever the fault.
func (d *Disk) Put(name, content string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.mounted.put(name, []byte(content))
}

func (v volume) put(name string, content []byte) {
	v.files[name], v.folders[path.Dir(name)] = file{content, time.Now()}, time.Now()
}

func (v volume) remove(name string) {
	delete(v.files, name)
	v.folders[path.Dir(name)] = time.Now()
}

// Path is as for any vault.Folder, and so are the methods below.
func (d *Disk) Path(name string) string { return path.Join("/memory", name) }

// use runs an operation on the volume that holds a name, and words its error as the real folder does.
func (d *Disk) use(name string, as *problem.Problem, operation func(volume) error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.fault.Away {
		return vault.ErrAway.With(d.Path("."), "/drive")
	}
	v := d.mounted
	if at := d.fault.Unmounted; at == "." || name == at || path.Dir(name) == at {
		v = d.under
	}
	if as != vault.ErrUnreadable {
		if d.changes++; d.changes == d.fault.FailAt || d.fault.Dead && d.changes > d.fault.FailAt {
			return as.With(d.Path(name), syscall.EIO)
		}
	}
	if err := operation(v); err != nil {
		return as.With(d.Path(name), err)
	}
	return nil
}

// Open reads a file.
func (d *Disk) Open(name string) (opened io.ReadCloser, err error) {
	err = d.use(name, vault.ErrUnreadable, func(v volume) error {
		f, exists := v.files[name]
		switch {
		case !exists:
			return fs.ErrNotExist
		case d.fault.Unreadable != "" && strings.Contains(name, d.fault.Unreadable):
			return syscall.EIO
		}
		opened = io.NopCloser(bytes.NewReader(f.content))
		return nil
	})
	return opened, err
}

func (f file) info(name string) vault.Info {
	return vault.Info{Name: path.Base(name), Size: int64(len(f.content)), Changed: f.changed}
}

// Stat describes a file or a folder.
func (d *Disk) Stat(name string) (info vault.Info, err error) {
	err = d.use(name, vault.ErrUnreadable, func(v volume) error {
		if f, exists := v.files[name]; exists {
			info = f.info(name)
		} else if changed, exists := v.folders[name]; exists {
			info = vault.Info{Name: path.Base(name), Changed: changed, Number: v.number}
		} else {
			return fs.ErrNotExist
		}
		return nil
	})
	return info, err
}

// List describes the files in a folder.
func (d *Disk) List(folder string) (infos []vault.Info, err error) {
	err = d.use(folder, vault.ErrUnreadable, func(v volume) error {
		if _, exists := v.folders[folder]; !exists {
			return fs.ErrNotExist
		}
		for _, name := range slices.Sorted(maps.Keys(v.files)) {
			if path.Dir(name) == folder {
				infos = append(infos, v.files[name].info(name))
			}
		}
		return nil
	})
	return infos, err
}

// Replace makes a file.
func (d *Disk) Replace(name string, data []byte) error {
	return d.use(name, vault.ErrUnsaved, func(v volume) error {
		if d.fault.Full {
			return syscall.ENOSPC
		}
		v.put(name, bytes.Clone(data))
		return nil
	})
}

// Append adds to a file, on a new line.
func (d *Disk) Append(name string, lines []byte, _ bool) error {
	return d.use(name, vault.ErrUnsaved, func(v volume) error {
		f, exists := v.files[name]
		switch {
		case !exists:
			return fs.ErrNotExist
		case d.fault.Full:
			return syscall.ENOSPC
		case !bytes.HasSuffix(f.content, []byte("\n")):
			lines = append([]byte("\n"), lines...)
		}
		v.files[name] = file{slices.Concat(f.content, lines), time.Now()}
		return nil
	})
}

// Remove deletes a file.
func (d *Disk) Remove(name string) error {
	return d.use(name, vault.ErrUndeleted, func(v volume) error {
		if _, exists := v.files[name]; !exists {
			return fs.ErrNotExist
		}
		v.remove(name)
		return nil
	})
}

// Rename moves a file.
func (d *Disk) Rename(from, to string) error {
	return d.use(from, vault.ErrUnsaved, func(v volume) error {
		f, exists := v.files[from]
		if !exists {
			return fs.ErrNotExist
		}
		v.remove(from)
		v.put(to, f.content)
		return nil
	})
}
