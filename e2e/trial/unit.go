//go:build linux

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"antiphase/internal/browsertest"
)

// unit is an `antiphase unit` process whose output is a pipe to the trial.
type unit struct {
	process *os.Process

	mu     sync.Mutex
	pulses []browsertest.Pulse
}

func startUnit(k *keeper, binary string, args ...string) *unit {
	folder := k.TempDir()
	path := filepath.Join(folder, "lines")
	k.check(syscall.Mkfifo(path, 0o600))
	// Opened this way it blocks in the kernel, which wakes the reader sooner than Go's poller would.
	fd, err := syscall.Open(path, syscall.O_RDWR|syscall.O_CLOEXEC, 0)
	k.check(err)
	said, err := os.Create(filepath.Join(folder, "unit.log"))
	k.check(err)

	cmd := exec.Command(binary, append([]string{"unit", "--output", "lines:" + path, "--data", filepath.Join(folder, "data")}, args...)...)
	cmd.Stdout, cmd.Stderr = said, said
	k.check(cmd.Start())
	k.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait(); said.Close() })
	u := &unit{process: cmd.Process}
	go u.listen(os.NewFile(uintptr(fd), path))
	return u
}

// listen stamps each line as it arrives. A pulse lasts until its "off" is read,
// whatever length its "on" announced.
func (u *unit) listen(pipe *os.File) {
	on := false
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		now := time.Now()
		var intensity, ms float64
		var direction string
		u.mu.Lock()
		if on {
			u.pulses[len(u.pulses)-1].Off = now
		}
		_, err := fmt.Sscanf(lines.Text(), "on %g %s %g", &intensity, &direction, &ms)
		if on = err == nil; on {
			u.pulses = append(u.pulses, browsertest.Pulse{Output: "lines", Strength: intensity / 100, On: now, Off: now.Add(time.Hour)})
		}
		u.mu.Unlock()
	}
}

func (u *unit) played() []browsertest.Pulse {
	u.mu.Lock()
	defer u.mu.Unlock()
	return slices.Clone(u.pulses)
}
