package held

import (
	"cmp"
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

func rename(from, to string) error {
	source, badSource := windows.UTF16PtrFromString(from)
	target, badTarget := windows.UTF16PtrFromString(to)
	err := cmp.Or(badSource, badTarget)
	if err == nil {
		err = windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH)
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, windows.ERROR_PATH_NOT_FOUND), errors.Is(err, windows.ERROR_FILENAME_EXCED_RANGE):
		return os.Rename(from, to) // which knows how to spell a long path
	}
	return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
}
