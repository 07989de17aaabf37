// Package held has those file operations of package os that fail on Windows while another
// program holds the file, as virus scanners and backups do. Here they try again for a moment.
package held

import (
	"io/fs"
	"os"
	"time"
)

// Patience is how long a held file is waited for.
const Patience = 2 * time.Second

// Rename is os.Rename. On Windows, where a folder cannot be synced, it returns once the change is on the disk.
func Rename(from, to string) error {
	return retry(blocksChange, func() error { return rename(from, to) })
}

// Remove is os.Remove.
func Remove(path string) error {
	return retry(blocksChange, func() error { return os.Remove(path) })
}

// OpenFile is os.OpenFile.
func OpenFile(path string, flag int, mode fs.FileMode) (file *os.File, err error) {
	err = retry(blocksOpening, func() error {
		file, err = os.OpenFile(path, flag, mode)
		return err
	})
	return file, err
}

// Open is os.Open.
func Open(path string) (*os.File, error) { return OpenFile(path, os.O_RDONLY, 0) }

func retry(mayPass func(error) bool, try func() error) error {
	deadline := time.Now().Add(Patience)
	for pause := time.Millisecond; ; pause = min(2*pause, 100*time.Millisecond) {
		if err := try(); err == nil || !mayPass(err) || time.Now().After(deadline) {
			return err
		}
		time.Sleep(pause)
	}
}
