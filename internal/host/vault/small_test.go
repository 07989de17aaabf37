package vault

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/internal/host/stored"
)

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := WriteFile(path, []byte(content)); err != nil {
		t.Fatal(err)
	}
}

type sample struct {
	Count int `json:"count,omitempty"`
}

var sampleFormat = stored.Format{Name: "antiphase-sample", Version: 2}

func TestASavedValueLoadsAndLeavesNoDraft(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "sample.json")
	if err := LoadFile(path, sampleFormat, new(sample)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no file: %v", err)
	}
	for _, want := range []sample{{}, {Count: 7}} {
		var got sample
		if err := errors.Join(SaveFile(path, sampleFormat, want), LoadFile(path, sampleFormat, &got)); err != nil || got != want {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestANewerFileIsRefusedByNameAndLeftUntouched(t *testing.T) {
	const newer = `{"format":"antiphase-sample","version":3,"count":{"now":"an object"}}`
	path := filepath.Join(t.TempDir(), "sample.json")
	put(t, path, newer)
	for _, err := range []error{LoadFile(path, sampleFormat, new(sample)), SaveFile(path, sampleFormat, sample{})} {
		if !errors.Is(err, stored.ErrNewer) || !strings.Contains(err.Error(), "sample.json") || !strings.Contains(err.Error(), "version 3") {
			t.Error(err)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != newer {
		t.Errorf("the file is now %s", got)
	}
}

func TestAFileThatCannotBeLoadedSaysWhy(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sample.json")
	for content, want := range map[string]string{
		`{"format":"antiphase-sample"`:                           "is damaged",
		`{"format":"antiphase-sample","version":1,"count":true}`: "is damaged",
		`{"format":"other","version":1}`:                         "is not an antiphase-sample file",
		strings.Repeat(" ", MaxSmallFile+1):                      "over the limit",
	} {
		put(t, path, content)
		if err := LoadFile(path, sampleFormat, new(sample)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: %v; want %q", content, err, want)
		}
	}
}
