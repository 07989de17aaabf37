package problem

import (
	"errors"
	"io/fs"
	"runtime"
	"syscall"
)

// The commonest errors of the system.
var (
	ErrDiskFull = Define("system.full", "", "no space left on device")
	errDenied   = Define("system.denied", "", "permission denied")
	errReadOnly = Define("system.readOnly", "", "read-only file system")
	errMissing  = Define("system.missing", "", "no such file or directory")
	errDevice   = Define("system.io", "", "input/output error")
	errRefused  = Define("system.refused", "", "connection refused")
)

func ofSystem(err error) *Problem {
	const windowsDiskFull = syscall.Errno(112)
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), runtime.GOOS == "windows" && errors.Is(err, windowsDiskFull):
		return ErrDiskFull
	case errors.Is(err, fs.ErrPermission):
		return errDenied
	case errors.Is(err, syscall.EROFS):
		return errReadOnly
	case errors.Is(err, fs.ErrNotExist):
		return errMissing
	case errors.Is(err, syscall.EIO):
		return errDevice
	case errors.Is(err, syscall.ECONNREFUSED):
		return errRefused
	}
	return &Problem{}
}
