//go:build !windows

package usb

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/gofrs/flock"
)

func systemPorts() []Candidate { return portsUnder("/") }

// portsUnder reads names and sysfs only. The serial library's own list opens ports to see whether they are real.
func portsUnder(root string) (found []Candidate) {
	glob := func(pattern string) []string {
		names, _ := filepath.Glob(filepath.Join(root, pattern)) // the patterns are sound
		return names
	}
	lasting := map[string]string{} // Linux numbers ports in the order of plugging
	for _, link := range glob("dev/serial/by-id/*") {
		lasting[filepath.Base(resolved(link))] = link
	}
	for _, name := range glob("dev/ttyACM*") {
		read := func(fact string) string {
			text, _ := os.ReadFile(filepath.Join(filepath.Dir(resolved(filepath.Join(root, "sys/class/tty", filepath.Base(name), "device"))), fact))
			return strings.TrimSpace(string(text))
		}
		c := Candidate{Name: name, Product: read("product"), Likely: read("idVendor") == espressif}
		if link := lasting[filepath.Base(name)]; link != "" {
			c.Name = link
		}
		found = append(found, c)
	}
	for _, name := range glob("dev/cu.usbmodem*") { // macOS tells more only through cgo
		found = append(found, Candidate{Name: name, Likely: true})
	}
	return found
}

// claim keeps other copies of this program off a port, which the port's own exclusive mode does not do for root.
func claim(name string) (release func(), err error) {
	if info, err := os.Stat(name); err != nil {
		return nil, err
	} else if info.Mode()&fs.ModeCharDevice == 0 {
		return nil, errors.New("it is not a serial port")
	}
	lock := flock.New(name, flock.SetFlag(os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK))
	locked, err := lock.TryLock()
	if errors.Is(err, syscall.EBUSY) || err == nil && !locked {
		err = errBusy.With(name)
	}
	return func() { _ = lock.Close() }, err
}
