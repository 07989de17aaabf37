// Package testboard runs the pulser's firmware, unchanged, under the real MicroPython on a model of its board.
//
// A Chip is an interpreter, and a Board one life of it. A board keeps the time of its goroutine,
// so in a synctest bubble it runs in simulated time, and outside one in real time.
package testboard

import (
	"bufio"
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"antiphase/firmware"
	"antiphase/internal/testkit"
)

//go:embed model
var model embed.FS

// Options describe an interpreter.
type Options struct {
	HeapKB int  // for the firmware and the model together; 0 is plenty
	Narrow bool // 32-bit MicroPython, which takes only what is installed at its start
	// Edit, if set, changes the firmware's text, to show that a test would notice.
	Edit *strings.Replacer
}

// Chip is an interpreter with a folder for its flash. It is made outside any bubble, and serves one Board at a time.
type Chip struct {
	Folder string

	t       testkit.T
	options Options
	in      *os.File
	out     *bufio.Reader
}

// Key is that of every pair in the tests.
var Key = [32]byte{1, 2, 3}

func checkout(t testkit.T) string {
	gomod, err := exec.Command("go", "env", "GOMOD").Output()
	testkit.Check(t, err)
	return filepath.Dir(strings.TrimSpace(string(gomod)))
}

// MicroPython returns the Unix interpreter.
func MicroPython(t testkit.T) string {
	t.Helper()
	path, err := exec.LookPath("micropython")
	if err != nil {
		path, err = exec.LookPath(filepath.Join(checkout(t), ".cache", "bin", "micropython"))
	}
	if err != nil {
		testkit.Missing(t, "micropython was not found: make setup gets it from the system's packages or conda-forge")
	}
	return path
}

func modelFolder(t testkit.T) string {
	files, _ := fs.Sub(model, "model") // it is built in
	folder := t.TempDir()
	testkit.Check(t, os.CopyFS(folder, files))
	return folder
}

// NewChip returns a chip with the firmware installed.
func NewChip(t testkit.T, o Options, c firmware.Choices) *Chip {
	t.Helper()
	chip := &Chip{t: t, options: o, Folder: t.TempDir()}
	files, err := firmware.Files(c, Key)
	testkit.Check(t, cmp.Or(err, os.Mkdir(filepath.Join(chip.Folder, "pulser"), 0o700)))
	for _, f := range files {
		if o.Edit != nil {
			f.Data = []byte(o.Edit.Replace(string(f.Data)))
		}
		chip.Write(f.Name, f.Data)
	}
	chip.start()
	return chip
}

// Write puts a file on the flash.
func (c *Chip) Write(name string, data []byte) {
	testkit.Check(c.t, os.WriteFile(filepath.Join(c.Folder, name), data, 0o600))
}

// Configure installs other settings, for the next Board.
func (c *Chip) Configure(choices firmware.Choices, key [32]byte) {
	files, err := firmware.Files(choices, key)
	testkit.Check(c.t, err)
	c.Write(files[0].Name, files[0].Data)
}

func (c *Chip) command() *exec.Cmd {
	if !c.options.Narrow {
		cmd := exec.Command(MicroPython(c.t), "-X", fmt.Sprint("heapsize=", cmp.Or(c.options.HeapKB, 1024), "k"), "-c", fmt.Sprintf("import simulated\nsimulated.run(%q)", c.Folder))
		cmd.Dir = modelFolder(c.t)
		return cmd
	}
	runtime := filepath.Join(checkout(c.t), "node_modules", "@micropython", "micropython-webassembly-pyscript", "micropython.mjs")
	if _, err := os.Stat(runtime); err != nil {
		testkit.Missing(c.t, "32-bit MicroPython was not found: run npm ci")
	}
	folder := modelFolder(c.t)
	return exec.Command("node", filepath.Join(folder, "wasm.mjs"), runtime, folder, c.Folder)
}

func (c *Chip) start() {
	cmd := c.command()
	theirIn, in, err1 := os.Pipe()
	out, theirOut, err2 := os.Pipe()
	testkit.Check(c.t, cmp.Or(err1, err2))
	var complaints bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirIn, theirOut, &complaints
	testkit.Check(c.t, cmd.Start())
	theirIn.Close()
	theirOut.Close()
	c.in, c.out = in, bufio.NewReader(out)
	c.t.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		in.Close()
		out.Close()
		if complaints.Len() > 0 {
			c.t.Logf("MicroPython said:\n%.2000s", complaints.String())
		}
	})
	if line, err := c.out.ReadString('\n'); line != "off 0\n" {
		c.t.Fatalf("the model did not start: %q, %v", line, err)
	}
}

// exchange gives the model its input, and returns its events up to its next wait.
func (c *Chip) exchange(input string) []string {
	_, _ = c.in.WriteString(input + "\n") // reading fails too
	line, err := c.out.ReadString('\n')
	if err != nil {
		return []string{"hazard the interpreter has ended", "off 0"}
	}
	return strings.Split(strings.TrimSpace(line), ";")
}
