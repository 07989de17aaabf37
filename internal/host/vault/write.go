package vault

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"antiphase/internal/host/held"
	"antiphase/internal/host/problem"
)

// Health data is private to the user.
const (
	FileMode   fs.FileMode = 0o600
	FolderMode fs.FileMode = 0o700
)

// LockFile is the name of the lock in a data folder.
const LockFile = "lock"

// toDisk is a variable so that a test can see what a power cut would leave.
var toDisk = (*os.File).Sync

// WriteFile replaces a private file, making its folder if need be. After any
// crash the file is wholly old or wholly new; on success it is on the disk.
// Written by root, it keeps its owner or gets its folder's.
func WriteFile(path string, data []byte) error {
	if err := replace(path, data); err != nil {
		return explain(ErrUnsaved, path, err)
	}
	return nil
}

func replace(path string, data []byte) error {
	if err := MakeFolders(filepath.Dir(path)); err != nil {
		return err
	}
	return viaDraft(path, func(draft io.Writer) error {
		_, err := draft.Write(data)
		return err
	})
}

var errExists = problem.Define("file.exists", "", "cannot write %s: file exists; name a new file")

// Create makes a private file that does not exist yet, from whatever fill writes.
// However the program ends, there is no such file or a whole one.
func Create(path string, fill func(io.Writer) error) error {
	vacant := func() error {
		if _, err := os.Lstat(path); err == nil {
			return errExists.With(path)
		}
		return nil
	}
	if err := vacant(); err != nil {
		return err
	}
	var refused error
	err := viaDraft(path, func(draft io.Writer) error {
		if refused = fill(draft); refused == nil {
			refused = vacant()
		}
		return refused
	})
	if err != nil && refused == nil {
		return explain(ErrUnsaved, path, err)
	}
	return err
}

func viaDraft(path string, fill func(io.Writer) error) error {
	folder := filepath.Dir(path)
	draft, err := os.CreateTemp(folder, "."+filepath.Base(path)+".*") // made with FileMode
	if err != nil {
		return err
	}
	defer func() { _ = held.Remove(draft.Name()) }()
	handOver(draft, path)
	if err = fill(draft); err == nil {
		err = toDisk(draft)
	}
	if err := cmp.Or(err, draft.Close()); err != nil {
		return err
	}
	if err := held.Rename(draft.Name(), path); err != nil {
		return err
	}
	return SyncFolder(folder)
}

// Spool returns a file for a backup on its way in, named so that a start after a kill sweeps it away.
func Spool(dataFolder string) (file io.ReadWriteSeeker, discard func(), err error) {
	spool, err := os.CreateTemp(dataFolder, ".backup.age.*")
	if err != nil {
		return nil, nil, explain(ErrUnsaved, dataFolder, err)
	}
	return spool, func() { _, _ = spool.Close(), held.Remove(spool.Name()) }, nil
}

// draftName is what viaDraft calls a file until it is whole.
var draftName = regexp.MustCompile(`^\..+\.(?i:jsonl?|key|crt|pem|age)\.\d+$`)

// SweepDrafts removes what a kill has left. No list shows a draft, so nobody could delete a note in one.
// It needs the folder's lock, and looks only where Antiphase writes, since the folder may hold much else.
func SweepDrafts(dataFolder string) {
	for _, inside := range []string{"", "records/", "https/", "therapists/*/", "therapists/*/records/"} {
		drafts, _ := fs.Glob(os.DirFS(dataFolder), inside+".*")
		for _, draft := range drafts {
			name := filepath.Join(dataFolder, draft)
			info, err := os.Lstat(name)
			// The token command takes no lock, and may be at work.
			if err == nil && draftName.MatchString(info.Name()) && (!strings.HasPrefix(draft, ".tokens.") || time.Since(info.ModTime()) > time.Minute) {
				_ = held.Remove(name) // the next start tries again
			}
		}
	}
}

// MakeFolders is os.MkdirAll, but each new folder is handed over and survives a power cut.
func MakeFolders(path string) error {
	path = filepath.Clean(path)
	parent := filepath.Dir(path)
	if _, err := os.Readlink(path); err == nil { // its drive may be away, and then nothing must be made in its place
		_, err = os.Stat(path)
		return err
	}
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || parent == path {
		return os.MkdirAll(path, FolderMode) // it says what is in the way, if anything is
	}
	if err := MakeFolders(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(path, FolderMode); err != nil { // another writer may have made it meanwhile
		return err
	}
	handOverEmpty(path)
	if err := SyncFolder(parent); !errors.Is(err, fs.ErrPermission) { // a parent may be open to writing alone
		return err
	}
	return nil
}

// NewLock returns the lock at path, not yet held. Its file is handed over as WriteFile's are.
func NewLock(path string) *flock.Flock {
	if made, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, FileMode); err == nil { // or it exists, or taking the lock will say why not
		made.Close()
	}
	handOverEmpty(path)
	return flock.New(path, flock.SetPermissions(FileMode))
}

// SyncFolder makes a file's creation, renaming or removal survive a power cut.
func SyncFolder(path string) error {
	if runtime.GOOS == "windows" { // it cannot sync a folder
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := toDisk(folder); !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// Cause strips the operation and the path from a file error, for messages
// that name the file in their own words.
func Cause(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	if failed, ok := errors.AsType[*os.LinkError](err); ok {
		return failed.Err
	}
	return err
}
