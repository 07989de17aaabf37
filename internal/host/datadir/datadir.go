// Package datadir looks after the user's data folder: where it is, and who may write it.
package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/adrg/xdg"
	"github.com/gofrs/flock"

	"antiphase/internal/host/held"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

const (
	runningFile = "running.json"

	// maxUnits is how many units of one zone can share a machine's default folders.
	maxUnits = 16
)

// RunningFormat is that of the file through which a second start finds the first.
var RunningFormat = stored.Format{Name: "antiphase-running", Version: 1}

// running is what the holder of a folder tells those who find it busy.
type running struct {
	PID     int    `json:"pid"`
	Address string `json:"address,omitempty"`
}

// Dir is a data folder that no other process can open until Close.
type Dir struct {
	Path string
	lock *flock.Flock
}

// BusyError says that another process has the folder open.
type BusyError struct {
	Path    string
	PID     int    // 0 if unknown
	Address string // what that process announced, if anything
}

func (e *BusyError) Error() string {
	who := "another antiphase"
	if e.PID != 0 {
		who += fmt.Sprintf(" (process %d)", e.PID)
	}
	return fmt.Sprintf("the data folder %s is in use by %s; stop that one, or choose another folder with --data", e.Path, who)
}

// AwaitAddress returns the address of the process that holds the folder. One
// that is still starting gets until the limit to announce it; then it is "".
func (e *BusyError) AwaitAddress(limit time.Duration) string {
	for deadline := time.Now().Add(limit); e.Address == "" && time.Now().Before(deadline); {
		time.Sleep(20 * time.Millisecond)
		*e = *busy(e.Path)
	}
	return e.Address
}

func busy(path string) *BusyError {
	var r running
	_ = vault.LoadFile(filepath.Join(path, runningFile), RunningFormat, &r) // the folder is busy with or without these details
	return &BusyError{Path: path, PID: r.PID, Address: r.Address}
}

// Announced reports whether a process has said that it holds the folder, and has
// not taken that back. A killed one has not. Asking the lock could turn away one that is starting.
func Announced(path string) bool { return busy(path).PID != 0 }

// Default returns the folder that one kind of process uses without --data.
func Default(kind string) string { return filepath.Join(xdg.DataHome, "antiphase", kind) }

// ServerPath returns the folder of serve and token: given, or else the default.
func ServerPath(given string) string {
	if given != "" {
		return given
	}
	return Default("server")
}

// OpenUnit opens a unit's folder: given, or else the first free default folder
// for its zone, so that several units can run on one machine. zone may be "".
func OpenUnit(given, zone string) (*Dir, error) {
	if given != "" {
		return Open(given)
	}
	base := Default("unit")
	if zone != "" {
		base += "-" + zone
	}
	dir, err := Open(base)
	for n := 2; n <= maxUnits && errors.As(err, new(*BusyError)); n++ {
		dir, err = Open(fmt.Sprintf("%s-%d", base, n))
	}
	return dir, err
}

// Open makes the folder if need be and locks it. The error is a *BusyError if
// another process has it. The system drops the lock however the process ends.
func Open(path string) (*Dir, error) {
	if err := Make(path); err != nil {
		return nil, err
	}
	lock := vault.NewLock(filepath.Join(path, vault.LockFile))
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return nil, unusable(path, err)
	case !locked:
		return nil, busy(path)
	}
	dir := &Dir{Path: path, lock: lock}
	// A killed process leaves its address behind. It must go even if the disk
	// is too full for the new file, which only improves a message.
	_ = held.Remove(dir.Join(runningFile))
	vault.SweepDrafts(path)
	_ = dir.Announce("")
	return dir, nil
}

// Make creates a folder that only its user can enter. A folder that already
// holds something keeps its mode, since it may be the user's home or /tmp;
// whatever Antiphase puts inside is private anyway.
func Make(path string) error {
	if err := vault.MakeFolders(path); err != nil {
		return unusable(path, err)
	}
	info, err := os.Stat(path)
	if err != nil {
		return unusable(path, err)
	}
	if info.Mode().Perm() != vault.FolderMode && info.Mode()&fs.ModeSticky == 0 {
		if inside, err := os.ReadDir(path); err == nil && len(inside) == 0 {
			_ = os.Chmod(path, vault.FolderMode) // it may belong to someone else
		}
	}
	return nil
}

func unusable(path string, err error) error {
	return fmt.Errorf("cannot use %s as a data folder (%w); choose a folder that you can write with --data", path, err)
}

// Join returns a path inside the folder.
func (d *Dir) Join(names ...string) string {
	return filepath.Join(append([]string{d.Path}, names...)...)
}

// Announce tells later processes where this one can be reached. It fails on a
// full disk, which is no reason not to run.
func (d *Dir) Announce(address string) error {
	return vault.SaveFile(d.Join(runningFile), RunningFormat, running{PID: os.Getpid(), Address: address})
}

// Close lets other processes open the folder.
func (d *Dir) Close() error {
	_ = held.Remove(d.Join(runningFile)) // the next Open does it otherwise
	return d.lock.Unlock()
}
