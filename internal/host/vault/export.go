package vault

import (
	"errors"
	"os"

	"antiphase/internal/host/held"
)

// Export writes to a path that the user has chosen. A file that exists is made private too, before anything is in it.
// It also serves pipes and devices.
func Export(path string, content []byte) error {
	out, err := held.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, FileMode)
	if err != nil {
		return err
	}
	if info, err := out.Stat(); err == nil && info.Mode().IsRegular() {
		if err := out.Chmod(FileMode); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return errors.Join(err, out.Close())
		}
	}
	_, err = out.Write(content)
	return errors.Join(err, out.Close())
}

// IsFile reports whether a path leads to an ordinary file, which unlike a pipe can be read without waiting.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
