//go:build !windows

package usb

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"antiphase/internal/testkit"
)

func TestPortsAreListedByTheirLastingNamesFromSysfs(t *testing.T) {
	root := t.TempDir()
	for name, text := range map[string]string{
		"dev/ttyACM0": "", "dev/ttyACM1": "", "dev/ttyS0": "",
		"sys/usb/1-1/idVendor": "303a\n", "sys/usb/1-1/product": "USB JTAG/serial debug unit\n", "sys/usb/1-1/1.0/x": "",
		"sys/class/tty/ttyACM0/device": "->../../../usb/1-1/1.0", "dev/serial/by-id/usb-Espressif": "->../../ttyACM0",
	} {
		path := filepath.Join(root, name)
		testkit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		if len(text) > 2 && text[:2] == "->" {
			testkit.Check(t, os.Symlink(text[2:], path))
		} else {
			testkit.Check(t, os.WriteFile(path, []byte(text), 0o600))
		}
	}
	want := []Candidate{{root + "/dev/serial/by-id/usb-Espressif", "USB JTAG/serial debug unit", true}, {Name: root + "/dev/ttyACM1"}}
	if got := portsUnder(root); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheStoredFilesOfVersion1StillOpen(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, os.CopyFS(folder, os.DirFS("testdata/version-1")))
	if key, err := pairKey(folder); err != nil || key != [32]byte{1, 2, 3} {
		t.Errorf("the key is %x, %v", key, err)
	}
	t.Chdir(folder) // the sample's port is relative, so that nothing of this machine's is opened
	ports := New(Config{Folder: folder, Log: slog.New(slog.DiscardHandler)})
	defer ports.Close()
	testkit.Eventually(t, "the port to be missed", func() bool { p := ports.List()[0]; return p.Name == "by-id/usb-Espressif" && p.State == Unplugged })
}

func TestADamagedListOfPortsIsLeftAloneAndRefusesAChoice(t *testing.T) {
	folder := t.TempDir()
	file, port := filepath.Join(folder, portsName), filepath.Join(folder, "port")
	testkit.Check(t, errors.Join(os.WriteFile(file, []byte("{"), 0o600), os.WriteFile(port, nil, 0o600)))
	t.Setenv("ANTIPHASE_PORTS", port)
	ports := New(Config{Folder: folder, Log: slog.New(slog.DiscardHandler)})
	defer ports.Close()
	err := ports.Choose(port, nil)
	if left, _ := os.ReadFile(file); err == nil || string(left) != "{" || ports.find(port) != nil {
		t.Errorf("choosing gave %v, and left %q", err, left)
	}
}
