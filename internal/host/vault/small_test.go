package vault

import (
	"errors"
	"io"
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

func TestAFileThatIsCreatedAppearsWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backup.age")
	for _, fault := range []error{io.ErrUnexpectedEOF, nil} {
		err := Create(path, func(w io.Writer) error {
			_, _ = w.Write([]byte("whole"))
			if _, err := os.Stat(path); err == nil {
				t.Error("a kill now would leave a part under the final name")
			}
			return fault
		})
		if left, _ := os.ReadDir(filepath.Dir(path)); !errors.Is(err, fault) || (len(left) == 0) != (fault != nil) {
			t.Errorf("got %v, and %v is left", err, left)
		}
	}
	err := Create(path, func(io.Writer) error { return nil })
	if content, _ := os.ReadFile(path); !errors.Is(err, errExists) || string(content) != "whole" {
		t.Errorf("a second time: %v, %q", err, content)
	}
}

func TestAFileBehindALinkThatLeadsNowhereIsNotAbsent(t *testing.T) {
	link := filepath.Join(t.TempDir(), "owner")
	if err := os.Symlink(filepath.Join(t.TempDir(), "drive"), link); err != nil {
		t.Skip(err) // Windows wants a privilege for it
	}
	folder := At(link)
	_, opened := folder.Open("rooms.json")
	_, listed := folder.List("records")
	for _, err := range []error{opened, listed, folder.Replace("records/a.jsonl", nil), folder.Append("records/a.jsonl", nil, true), folder.Remove("a")} {
		if !errors.Is(err, ErrAway) || errors.Is(err, fs.ErrNotExist) {
			t.Errorf("got %v", err)
		}
	}
}
