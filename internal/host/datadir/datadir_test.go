package datadir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/vault"

	"github.com/adrg/xdg"
)

func open(t *testing.T, path string) *Dir {
	t.Helper()
	dir, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = dir.Close() })
	return dir
}

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := vault.WriteFile(path, []byte(content)); err != nil {
		t.Fatal(err)
	}
}

func TestABusyFolderNamesItsHolderAndIsFreeAfterClose(t *testing.T) {
	path := t.TempDir()
	first := open(t, path)
	_, err := Open(path)
	busy, ok := errors.AsType[*BusyError](err)
	if !ok || busy.PID != os.Getpid() || !strings.Contains(err.Error(), "--data") {
		t.Fatalf("second Open: %v", err)
	}
	announced := make(chan error)
	go func() { announced <- first.Announce("http://127.0.0.1:7480") }()
	if got := busy.AwaitAddress(time.Minute); got != "http://127.0.0.1:7480" {
		t.Errorf("address %q", got)
	}
	if err := errors.Join(<-announced, first.Close()); err != nil {
		t.Fatal(err)
	}
	open(t, path)
}

func TestAKilledHoldersAddressIsNotHandedOut(t *testing.T) {
	path := t.TempDir()
	left, err := os.ReadFile("testdata/running-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	put(t, filepath.Join(path, runningFile), string(left))
	if got := busy(path); got.PID != 4242 || got.Address != "http://127.0.0.1:7480" {
		t.Fatalf("the frozen sample reads as %+v", got)
	}
	open(t, path)
	if got := busy(path).Address; got != "" {
		t.Errorf("stale address %q", got)
	}
}

func TestAServerAndSeveralUnitsAllGetADefaultFolder(t *testing.T) {
	t.Cleanup(xdg.Reload)
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	xdg.Reload()
	open(t, ServerPath(""))
	var names []string
	for _, zone := range []string{"left", "right", "left", "", ""} {
		dir, err := OpenUnit("", zone)
		if err != nil {
			t.Fatal(err)
		}
		defer dir.Close()
		names = append(names, filepath.Base(dir.Path))
	}
	if got := strings.Join(names, " "); got != "unit-left unit-right unit-left-2 unit unit-2" {
		t.Error(got)
	}
	if _, err := OpenUnit(ServerPath(""), "left"); !errors.As(err, new(*BusyError)) {
		t.Errorf("a busy folder given by name: %v", err)
	}
}

func TestWhatIsMadeIsPrivateButAFolderInUseKeepsItsMode(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no file modes")
	}
	empty, home := t.TempDir(), t.TempDir()
	put(t, filepath.Join(home, "letter.txt"), "")
	if err := errors.Join(os.Chmod(empty, 0o755), os.Chmod(home, 0o755)); err != nil {
		t.Fatal(err)
	}
	open(t, home)
	dir := open(t, empty)
	put(t, dir.Join("inner", "file"), "x")
	for path, want := range map[string]fs.FileMode{
		home: 0o755, empty: 0o700, dir.Join("inner"): 0o700, dir.Join("inner", "file"): 0o600, dir.Join(vault.LockFile): 0o600,
	} {
		if info, err := os.Stat(path); err != nil || info.Mode().Perm() != want {
			t.Errorf("%s: %v, %v; want %v", path, info.Mode(), err, want)
		}
	}
}

func TestAFileInPlaceOfTheFolderIsRefusedWithAdvice(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	put(t, path, "x")
	if _, err := Open(path); err == nil || !strings.Contains(err.Error(), "--data") {
		t.Error(err)
	}
}
