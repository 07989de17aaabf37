// Package firmware holds the pulser's MicroPython, and makes the files that go on a board.
package firmware

import (
	"cmp"
	"embed"
	"encoding/hex"
	"encoding/json"
	"hash/crc32"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"antiphase/internal/host/problem"
)

//go:embed main.py pulser/*.py
var source embed.FS

//go:embed boards.json
var boardsJSON []byte

// The files that an installer treats apart.
const (
	MainFile     = "main.py"
	SettingsFile = "pulser/settings.json"
)

// File is one file on a board.
type File struct {
	Name string
	Data []byte
}

type board struct {
	Name string         `json:"name"`
	Flip bool           `json:"flip"` // it is safe to turn the motor both ways
	Pins map[string]int `json:"pins"`
}

var boards = sync.OnceValue(func() (all []board) {
	_ = json.Unmarshal(boardsJSON, &all) // a test installs each
	return all
})

// Boards names the boards. The first is the default.
func Boards() (names []string) {
	for _, b := range boards() {
		names = append(names, b.Name)
	}
	return names
}

// Choices are an owner's. Whatever is left out stays as it was installed, or else has its default.
type Choices struct {
	Zone  string `json:"zone"`
	Board string `json:"board"`
	Flip  *bool  `json:"flip"`
	// These are for a pair alone.
	Duty      int `json:"duty"`
	Intensity int `json:"intensity"`
	Minutes   int `json:"minutes"`
	Holdover  int `json:"holdover"` // seconds
}

var (
	errZone  = problem.Define("pulser.zone", problem.OutOfRange, "a pulser's zone must be left or right").In("zone")
	errBoard = problem.Define("pulser.board", problem.OutOfRange, "there is no board %.40q; choose one of %s").In("board")
	errRange = problem.Define("pulser.range", problem.OutOfRange, "%s must be from %d to %d")
)

// Over returns the choices completed from an earlier settings file, which may be empty or damaged, and the defaults.
func (c Choices) Over(settings []byte) Choices {
	var old Choices
	if json.Unmarshal(settings, &old) != nil || old.Validate() != nil {
		old = Choices{}
	}
	c.Zone, c.Board = cmp.Or(c.Zone, old.Zone, "left"), cmp.Or(c.Board, old.Board, boards()[0].Name)
	if c.Board == old.Board {
		c.Flip = cmp.Or(c.Flip, old.Flip)
	}
	c.Duty, c.Intensity = cmp.Or(c.Duty, old.Duty, 25), cmp.Or(c.Intensity, old.Intensity, 75)
	c.Minutes, c.Holdover = cmp.Or(c.Minutes, old.Minutes, 20), cmp.Or(c.Holdover, old.Holdover, 120)
	return c
}

// Validate returns the first limit that the choices break.
func (c Choices) Validate() error {
	if c.Zone != "" && c.Zone != "left" && c.Zone != "right" {
		return errZone
	}
	if c.Board != "" && !slices.Contains(Boards(), c.Board) {
		return errBoard.With(c.Board, strings.Join(Boards(), ", "))
	}
	for _, n := range []struct {
		name             string
		value, low, high int
	}{{"duty", c.Duty, 10, 100}, {"intensity", c.Intensity, 1, 100}, {"minutes", c.Minutes, 1, 180}, {"holdover", c.Holdover, 5, 240}} {
		if n.value != 0 && (n.value < n.low || n.value > n.high) {
			return errRange.In(n.name).With(n.name, n.low, n.high)
		}
	}
	return nil
}

// program returns the Python files, with MainFile last.
var program = sync.OnceValue(func() (files []File) {
	names, _ := fs.Glob(source, "pulser/*.py") // the pattern is sound, and the files are built in
	for _, name := range append(names, MainFile) {
		data, _ := source.ReadFile(name)
		files = append(files, File{name, data})
	}
	return files
})

// Build tells this firmware from any other.
var Build = sync.OnceValue(func() int {
	sum := crc32.NewIEEE()
	for _, f := range program() {
		sum.Write(f.Data)
	}
	return int(sum.Sum32() >> 8)
})

// Files returns all that goes on a board, in the order of writing. Boards with one key are a pair.
func Files(c Choices, key [32]byte) ([]File, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	c = c.Over(nil)
	b := boards()[slices.Index(Boards(), c.Board)]
	c.Flip = cmp.Or(c.Flip, &b.Flip)
	settings, err := json.MarshalIndent(struct {
		Version int `json:"version"`
		Choices
		Pins  map[string]int `json:"pins"`
		Key   string         `json:"key"`
		Build int            `json:"build"`
	}{1, c, b.Pins, hex.EncodeToString(key[:]), Build()}, "", " ")
	return append([]File{{SettingsFile, append(settings, '\n')}}, program()...), err
}
