package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestTargetsAreChosenByNameAndAWrongNameListsThem(t *testing.T) {
	if all, err := choose(""); len(all) != 6 || err != nil {
		t.Errorf("no list gave %v, %v", all, err)
	}
	if chosen, err := choose("Linux-ARMv6, windows-amd64,linux-armv6"); err != nil || len(chosen) != 2 || chosen[0].deb != "armhf" {
		t.Errorf("got %v, %v", chosen, err)
	}
	if _, err := choose("linux-arm"); err == nil || !strings.Contains(err.Error(), "linux-armv6") {
		t.Errorf("got %v", err)
	}
}

// pack stages a program and a page with that mode, and returns the archive.
func pack(t *testing.T, write func(path, folder string, date time.Time) error, mode fs.FileMode) []byte {
	t.Helper()
	folder, path := filepath.Join(t.TempDir(), "antiphase-1"), filepath.Join(t.TempDir(), "archive")
	program := filepath.Join(folder, "antiphase.exe")
	err := errors.Join(writeFile(program, []byte("program")), os.Chmod(program, mode), writeFile(filepath.Join(folder, "docs", "a.md"), nil),
		write(path, folder, time.Unix(1767600000, 0)))
	archive, unread := os.ReadFile(path)
	if err := errors.Join(err, unread); err != nil {
		t.Fatal(err)
	}
	return archive
}

func TestAnArchiveOwesNothingToTheMachineThatPackedIt(t *testing.T) {
	if !bytes.Equal(pack(t, writeTarGz, 0o700), pack(t, writeTarGz, 0o666)) || !bytes.Equal(pack(t, writeZip, 0o700), pack(t, writeZip, 0o666)) {
		t.Error("the same files gave two different archives")
	}
}

func TestTheZipUnpacksIntoOneFolder(t *testing.T) {
	archive := pack(t, writeZip, 0o600)
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	if program, err := fs.ReadFile(files, "antiphase-1/antiphase.exe"); string(program) != "program" || files.File[1].Name != "antiphase-1/docs/a.md" {
		t.Errorf("the program is %q (%v), and the page is at %s", program, err, files.File[1].Name)
	}
}
