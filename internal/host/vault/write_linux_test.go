package vault

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"antiphase/internal/testkit"
)

func onSync(t *testing.T, watch func(*os.File) error) {
	before := toDisk
	t.Cleanup(func() { toDisk = before })
	toDisk = watch
}

func TestNewFoldersTheContentAndThenTheNameReachTheDisk(t *testing.T) {
	top := t.TempDir()
	path := filepath.Join(top, "a/b/file")
	var synced []string
	onSync(t, func(f *os.File) error {
		what := "folder " + strings.TrimPrefix(f.Name()+"/", top)
		if content, err := os.ReadFile(f.Name()); err == nil {
			what = "content " + string(content)
		}
		_, missing := os.Stat(path)
		synced = append(synced, fmt.Sprint(what, ", in place: ", missing == nil))
		return nil
	})
	put(t, path, "new")
	want := []string{"folder /, in place: false", "folder /a/, in place: false", "content new, in place: false", "folder /a/b/, in place: true"}
	if !slices.Equal(synced, want) {
		t.Errorf("synced %q, want %q", synced, want)
	}
}

func TestAFailedSyncLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	put(t, path, "old")
	onSync(t, func(*os.File) error { return syscall.EIO })
	err := WriteFile(path, []byte("new"))
	if content, _ := os.ReadFile(path); !errors.Is(err, syscall.EIO) || string(content) != "old" {
		t.Errorf("got %v, and the file holds %q", err, content)
	}
}

func TestASyncReachesTheKernel(t *testing.T) {
	if err := SyncFolder(os.DevNull); !errors.Is(err, syscall.EINVAL) {
		t.Errorf("got %v, want the kernel's refusal to sync that device", err)
	}
}

func TestWhatRootWritesKeepsItsOwnerOrGetsItsFoldersButNotInTmp(t *testing.T) {
	testkit.NeedRoot(t)
	const user = 4321
	theirs, shared, tmp := t.TempDir(), t.TempDir(), t.TempDir()
	testkit.Check(t, errors.Join(os.Chown(theirs, user, user), os.Chmod(tmp, os.ModeSticky|0o777)))
	for _, path := range []string{shared + "/file", tmp + "/file"} {
		put(t, path, "old")
		testkit.Check(t, os.Chown(path, user, user))
	}
	for path, want := range map[string]int{theirs + "/a/b/file": user, shared + "/file": user, shared + "/new": root, tmp + "/file": root} {
		put(t, path, "new")
		if uid, gid := ownerOf(path); uid != want || gid != want {
			t.Errorf("%s belongs to %d:%d, want %d", path, uid, gid, want)
		}
	}
}

func TestRootGivesAwayNothingThatALockFileLinksTo(t *testing.T) {
	testkit.NeedRoot(t)
	theirs, ours := t.TempDir(), t.TempDir()
	empty, secret := filepath.Join(ours, "empty"), filepath.Join(ours, "secret")
	put(t, empty, "")
	put(t, secret, "secret")
	soft, hard := filepath.Join(theirs, "soft"), filepath.Join(theirs, "hard")
	testkit.Check(t, errors.Join(os.Chown(theirs, 4321, 4321), os.Symlink(empty, soft), os.Link(secret, hard)))
	for _, link := range []string{soft, hard} {
		NewLock(link)
		if uid, _ := ownerOf(link); uid != root {
			t.Errorf("the file behind %s now belongs to user %d", link, uid)
		}
	}
}
