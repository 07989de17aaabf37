package record

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestARestoreAddsOnlyToTheRecordThatItContinuesAndOverwritesNothing(t *testing.T) {
	type files = map[string]string
	const backup, first, second = "head\none\ntwo\n", "a (restored 1)", "a (restored 2)"
	for name, c := range map[string]struct {
		before  files
		outcome Merged
		written files
	}{
		"there is none":                    {files{}, Added, files{"a": backup}},
		"only another name has its start":  {files{"b": "head\n"}, Added, files{"a": backup}},
		"it is here":                       {files{"a": backup}, Present, nil},
		"it has gone on here":              {files{"a": backup + "three\n"}, Present, nil},
		"its start is here":                {files{"a": "head\none\n"}, Extended, files{"a": backup}},
		"its start is here, torn":          {files{"a": "head\non"}, Beside, files{first: backup}},
		"an empty file has its name":       {files{"a": ""}, Beside, files{first: backup}},
		"a shorter record has its name":    {files{"a": "else\n"}, Beside, files{first: backup}},
		"one as long has its name":         {files{"a": "head\none\nTWO\n"}, Beside, files{first: backup}},
		"a longer one has its name":        {files{"a": "else\n" + backup}, Beside, files{first: backup}},
		"one that is its end has its name": {files{"a": "two\n"}, Beside, files{first: backup}},
		"it went on differently here":      {files{"a": "head\n1\n"}, Beside, files{first: backup}},
		"it was restored before":           {files{"a": "else\n", first: backup}, Present, nil},
		"its start was restored before":    {files{"a": "else\n", first: "head\n"}, Extended, files{first: backup}},
		"another was restored before":      {files{"a": "else\n", first: "more\n"}, Beside, files{second: backup}},
	} {
		t.Run(name, func(t *testing.T) {
			s, want, got := NewStore(t.TempDir()), maps.Clone(c.before), files{}
			for id, content := range c.before {
				put(t, s, id, content)
			}
			maps.Copy(want, c.written)
			if outcome, err := s.Merge("a"+extension, []byte(backup)); outcome != c.outcome || err != nil {
				t.Errorf("got outcome %d, %v, want %d", outcome, err, c.outcome)
			}
			entries, _ := os.ReadDir(s.Folder())
			for _, entry := range entries {
				content, _ := os.ReadFile(filepath.Join(s.Folder(), entry.Name()))
				got[strings.TrimSuffix(entry.Name(), extension)] = string(content)
			}
			if !maps.Equal(got, want) {
				t.Errorf("the folder holds %q, want %q", got, want)
			}
		})
	}
}

func TestARestoreFailsOnAFileThatItCannotRead(t *testing.T) {
	s := NewStore(t.TempDir())
	if err := os.MkdirAll(s.Path("a"), 0o700); err != nil {
		t.Fatal(err)
	}
	_, err := s.Merge("a"+extension, []byte("head\n"))
	if entries, _ := os.ReadDir(s.Folder()); err == nil || len(entries) != 1 {
		t.Errorf("got %v, and the folder holds %v", err, entries)
	}
}

func TestABackupMayNameOnlyARecordInsideTheFolder(t *testing.T) {
	for name, want := range map[string]bool{
		"a.jsonl": true, strings.Repeat("a", 249) + ".jsonl": true, strings.Repeat("a", 250) + ".jsonl": false,
		"../a.jsonl": false, "b/a.jsonl": false, `b\a.jsonl`: false, ".a.jsonl": false, "rooms.json": false, "": false,
	} {
		if IsName(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
