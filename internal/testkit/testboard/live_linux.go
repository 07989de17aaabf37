package testboard

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
)

// Live is a board in real time behind a serial port: real MicroPython with its real prompt, which runs
// main.py first if its folder has one, and starts again after a reset.
type Live struct {
	Folder, Port string
	// Machine and Minor are what it says that it is. The defaults are a XIAO ESP32-C6 with MicroPython 1.29.
	Machine string
	Minor   int
	Serial  int

	unplug func()
}

// pty returns both ends of a raw terminal.
func pty(t testkit.T) (master, slave *os.File) {
	master, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	testkit.Check(t, err)
	raw, err := master.SyscallConn()
	testkit.Check(t, err)
	var number int
	testkit.Check(t, raw.Control(func(fd uintptr) {
		testkit.Check(t, unix.IoctlSetPointerInt(int(fd), unix.TIOCSPTLCK, 0))
		testkit.Check(t, unix.IoctlSetTermios(int(fd), unix.TCSETS, &unix.Termios{Cflag: unix.CS8 | unix.CREAD, Cc: [19]uint8{unix.VMIN: 1}}))
		number, err = unix.IoctlGetInt(int(fd), unix.TIOCGPTN)
	}))
	slave, opening := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	testkit.Check(t, cmp.Or(err, opening))
	return master, slave
}

// PlugIn gives it power and makes its port appear, until Unplug or the end of the test.
func (l *Live) PlugIn(t testkit.T) *Live {
	t.Helper()
	python, model := MicroPython(t), modelFolder(t)
	l.Folder, l.Port = cmp.Or(l.Folder, t.TempDir()), cmp.Or(l.Port, filepath.Join(t.TempDir(), "port"))
	// Each side needs a terminal of its own, as each sets its modes.
	inner, console := pty(t)
	outer, port := pty(t)
	testkit.Check(t, os.Symlink(port.Name(), l.Port))
	go func() { _, _ = inner.ReadFrom(outer) }()
	go func() { _, _ = outer.ReadFrom(inner) }()
	unplugged, done := make(chan struct{}), make(chan struct{})
	start := fmt.Sprintf("import live\nlive.run(%d,%q,%d)", l.Serial, cmp.Or(l.Machine, "Seeed XIAO ESP32C6 with ESP32-C6"), cmp.Or(l.Minor, 29))
	go func() {
		defer close(done)
		for {
			cmd := exec.Command(python, "-i", "-c", start)
			cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr = l.Folder, []string{"MICROPYPATH=" + model}, console, console, console
			if cmd.Start() != nil {
				return
			}
			ended := make(chan struct{})
			go func() { _ = cmd.Wait(); close(ended) }()
			select {
			case <-ended:
			case <-unplugged:
				_ = cmd.Process.Kill()
				<-ended
				return
			}
		}
	}()
	l.unplug = sync.OnceFunc(func() {
		close(unplugged)
		<-done
		_ = os.Remove(l.Port)
		for _, f := range []*os.File{inner, console, outer, port} {
			f.Close()
		}
	})
	t.Cleanup(l.unplug)
	return l
}

// Unplug cuts its power, and takes its port away.
func (l *Live) Unplug() { l.unplug() }

// Pulses returns what has been on its motor pins, and the hazards that the model has seen.
func (l *Live) Pulses() (pulses []judge.Pulse, hazards []string) {
	events, _ := os.ReadFile(filepath.Join(l.Folder, "events")) // there may be none yet
	for event := range strings.Lines(string(events)) {
		var pin, on, off int64
		if _, err := fmt.Sscanf(event, "pulse %d %d %d", &pin, &on, &off); err == nil {
			pulses = append(pulses, judge.Pulse{Output: "motor", Channel: fmt.Sprint(pin), On: time.UnixMicro(on), Off: time.UnixMicro(off)})
		} else if _, err := fmt.Sscanf(event, "abort %d %d", &pin, &off); err == nil && len(pulses) > 0 {
			if last := &pulses[len(pulses)-1]; last.On.UnixMicro() >= off {
				pulses = pulses[:len(pulses)-1]
			} else {
				last.Off = time.UnixMicro(off)
			}
		} else if strings.HasPrefix(event, "hazard") {
			hazards = append(hazards, event)
		}
	}
	return pulses, hazards
}
