//go:build unix

package vault

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const root = 0

func ownerOf(path string) (uid, gid int) {
	info, err := os.Stat(path)
	if err != nil {
		return root, root
	}
	stat := info.Sys().(*syscall.Stat_t)
	return int(stat.Uid), int(stat.Gid)
}

// handOver gives what root has made for path to the user whose file it replaces,
// or else to the owner of its folder. Files are private, so one that stayed root's
// would be closed to that user's server. Where the system refuses, as in some
// containers, root's own server must still run; CheckOwner tells whoever must know.
func handOver(made *os.File, path string) {
	if os.Geteuid() != root {
		return
	}
	folder := filepath.Dir(path)
	if info, err := os.Stat(folder); err != nil || info.Mode()&fs.ModeSticky != 0 {
		return // in a folder such as /tmp, anyone could have put a file under that name
	}
	for _, model := range []string{path, folder} {
		if uid, gid := ownerOf(model); uid != root {
			_ = made.Chown(uid, gid)
			return
		}
	}
}

// handOverEmpty is handOver for a folder or a lock file. The folder's owner could
// have put a link there, so it follows none, and gives away no file with content.
func handOverEmpty(path string) {
	made, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer made.Close()
	if info, err := made.Stat(); err == nil && (info.IsDir() || info.Mode()&fs.ModeType == 0 && info.Size() == 0) {
		handOver(made, path)
	}
}

// CheckOwner returns an error if a file at the top of a data folder is closed
// to the user who runs the folder's server, which is whoever owns its lock.
func CheckOwner(path string) error {
	user, _ := ownerOf(filepath.Join(filepath.Dir(path), LockFile))
	if owner, _ := ownerOf(path); user != root && owner != user {
		return fmt.Errorf("the server runs as user %d and cannot read %s, which belongs to user %d; run: chown %[1]d %[2]q", user, path, owner)
	}
	return nil
}

func numberOf(info fs.FileInfo) uint64 { return info.Sys().(*syscall.Stat_t).Ino }
