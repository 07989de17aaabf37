package usb

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"antiphase/firmware"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// KeyFormat is that of the file whose key makes the pulsers of one data folder a pair.
var KeyFormat = stored.Format{Name: "antiphase-pulser-key", Version: 1}

const (
	keyName     = "pulser-key.json"
	oldestMinor = 28 // of MicroPython 1, which has the RMT that the firmware uses from then on
	chunkSize   = 168
)

var (
	errWrongBoard = problem.Define("install.wrongBoard", problem.NotReady, "the board on %s is %.100q, and a pulser needs an ESP32-C6")
	errOldPython  = problem.Define("install.oldPython", problem.NotReady, "the board has MicroPython %d.%d, and a pulser needs 1.28 or later; flash a newer SEEED_XIAO_ESP32C6 image")
	errDiffers    = problem.Define("install.differs", problem.NotReady, "%s arrived damaged; try another cable, and repeat this")
)

// pairKey returns a data folder's key, which the first call makes.
func pairKey(folder string) (key [32]byte, err error) {
	path := filepath.Join(folder, keyName)
	if err := vault.MakeFolders(folder); err != nil {
		return key, err
	}
	lock := vault.NewLock(path + ".lock")
	if err := lock.Lock(); err != nil {
		return key, err
	}
	defer lock.Close()
	var file struct {
		Key string `json:"key"`
	}
	if err = vault.LoadFile(path, KeyFormat, &file); errors.Is(err, fs.ErrNotExist) {
		_, _ = rand.Read(key[:]) // it never fails
		file.Key = hex.EncodeToString(key[:])
		return key, vault.SaveFile(path, KeyFormat, file)
	}
	found, unreadable := hex.DecodeString(file.Key)
	if err == nil && (unreadable != nil || len(found) != len(key)) {
		err = stored.ErrDamaged.With(path, errors.New("its key is not 64 hexadecimal digits"))
	}
	copy(key[:], found)
	return key, err
}

func filesFor(dataFolder string, c firmware.Choices) ([]firmware.File, error) {
	key, err := pairKey(dataFolder)
	if err != nil {
		return nil, err
	}
	return firmware.Files(c, key)
}

// InstallInto writes to a folder what would go on a board, and returns what was chosen in the end.
func InstallInto(folder, dataFolder string, c firmware.Choices) (firmware.Choices, error) {
	old, _ := os.ReadFile(filepath.Join(folder, firmware.SettingsFile)) // there may be none
	c = c.Over(old)
	files, err := filesFor(dataFolder, c)
	for _, f := range files {
		path := filepath.Join(folder, f.Name)
		if err == nil {
			err = vault.MakeFolders(filepath.Dir(path))
		}
		if err == nil {
			err = vault.WriteFile(path, f.Data)
		}
	}
	return c, err
}

// Install puts the firmware on the board at a port, verifies it and starts it. It tells how many bytes are done.
// The program that starts the rest goes first and comes back last, so a board that is cut off runs nothing.
func Install(ctx context.Context, name, dataFolder string, c firmware.Choices, progress func(done, total int)) (firmware.Choices, error) {
	r, err := enter(ctx, name)
	if err != nil {
		return c, err
	}
	defer r.close()
	if err := r.checkBoard(); err != nil {
		return c, err
	}
	old, err := r.run(fmt.Sprintf("try:print(open(%q).read())\nexcept OSError:pass", firmware.SettingsFile), answerWithin)
	if err != nil {
		return c, err
	}
	c = c.Over([]byte(old))
	files, err := filesFor(dataFolder, c)
	if err != nil {
		return c, err
	}
	done, total := 0, 0
	for _, f := range files {
		total += len(f.Data)
	}
	// Somebody's own main.py is kept under another name.
	_, err = r.run("import os,hashlib\nfrom binascii import a2b_base64 as d\nl=os.listdir()\n"+
		"if 'main.py' in l:os.remove('main.py') if 'pulser' in l else os.rename('main.py','main.old')\nif 'pulser' not in l:os.mkdir('pulser')", answerWithin)
	for _, f := range files {
		if err == nil {
			err = r.put(f, func(n int) { done += n; progress(done, total) })
		}
	}
	return c, err
}

func (r *repl) checkBoard() error {
	said, err := r.run("import sys\ni=sys.implementation\nprint(i.version[0],i.version[1],getattr(i,'_machine',sys.platform))", answerWithin)
	if err != nil {
		return err
	}
	var major, minor int
	words := strings.SplitN(said, " ", 3)
	if _, err := fmt.Sscan(said, &major, &minor); err != nil || len(words) < 3 {
		return errNoPython.With(r.port.name)
	}
	switch {
	case !strings.Contains(strings.ReplaceAll(strings.ToUpper(words[2]), "-", ""), "ESP32C6"):
		return errWrongBoard.With(r.port.name, words[2])
	case major == 1 && minor < oldestMinor:
		return errOldPython.With(major, minor)
	}
	return nil
}

// put gives a file its name only once it has been read back whole.
func (r *repl) put(f firmware.File, wrote func(int)) error {
	if _, err := r.run("w.feed()\nf=open('pulser/new','wb')", answerWithin); err != nil {
		return err
	}
	for chunk := range slices.Chunk(f.Data, chunkSize) {
		if _, err := r.run("f.write(d('"+base64.StdEncoding.EncodeToString(chunk)+"'))", answerWithin); err != nil {
			return err
		}
		wrote(len(chunk))
	}
	sum, err := r.run("f.close()\nh=hashlib.sha256()\nwith open('pulser/new','rb') as f:\n while b:=f.read(512):h.update(b)\nprint(h.digest().hex())", answerWithin)
	if err == nil && sum != fmt.Sprintf("%x", sha256.Sum256(f.Data)) {
		err = errDiffers.With(f.Name)
	}
	if err == nil {
		_, err = r.run(fmt.Sprintf("os.rename('pulser/new',%q)", f.Name), answerWithin)
	}
	return err
}

// ErrNotInstalled says that a board has MicroPython and no firmware.
var ErrNotInstalled = errors.New("the board has no pulser firmware; run antiphase pulser install first")

// Finding is one line of a self-test.
type Finding struct {
	Good            bool
	Subject, Detail string
}

// SelfTest has the board at a port check itself. It turns the motor four times.
func SelfTest(ctx context.Context, name string) ([]Finding, error) {
	r, err := enter(ctx, name)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if err := r.checkBoard(); err != nil {
		return nil, err
	}
	said, err := r.run("from pulser import selftest\nselftest.run()", 2*answerWithin)
	if errors.Is(err, errRaised) && strings.Contains(err.Error(), "ImportError") {
		return nil, ErrNotInstalled
	}
	var findings []Finding
	for line := range strings.Lines(said) {
		if words := strings.SplitN(strings.TrimSpace(line), " ", 3); len(words) == 3 && (words[0] == "ok" || words[0] == "FAIL") {
			findings = append(findings, Finding{words[0] == "ok", words[1], words[2]})
		}
	}
	return findings, err
}
