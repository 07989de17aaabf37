package records_test

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

func oldRecord(t testing.TB) []byte {
	content, err := os.ReadFile("../../internal/record/testdata/record-v1.jsonl")
	testkit.Check(t, err)
	return content
}

func TestRecordsCopiedInUnderAnyNameAreListedByWhenTheyBegan(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	newest := c.note("the newest")
	names := []string{"old client.jsonl", "Smith, J.jsonl", "O'Brien.jsonl", "Zoe\u0308.jsonl", "x.JSONL", "Zo\xeb.jsonl", "50% & #1?.jsonl", "~x.jsonl"}
	for _, name := range names {
		testkit.Check(t, os.WriteFile(filepath.Join(filepath.Dir(recordPath(data, newest)), name), oldRecord(t), 0o600))
	}
	list := c.list()
	if len(list) != len(names)+1 || list[0].ID != newest {
		t.Fatalf("listed: %v", list)
	}
	for _, row := range list {
		wantText(t, row.ID, c.Try("GET /records/"+url.PathEscape(row.ID)+"/report", "").Body, "Session report")
	}
	said, _ := antiphase(t, "report", data, "--format", "csv")
	wantText(t, "the command", said, "the newest", "Took", newest)
}

func TestDamageIsNamedEverywhereAndCostsOnlyItsLine(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	c.note("first")
	id := c.note("second")
	c.Call(c.in("POST /session/end"), "")
	whole, _ := os.ReadFile(recordPath(data, id))
	for _, damage := range [][2]string{{`"first"`, `"fir`}, {`{"format"`, `{"form`}} {
		testkit.Check(t, os.WriteFile(recordPath(data, id), []byte(strings.Replace(string(whole), damage[0], damage[1], 1)), 0o600))
		wantText(t, "the list", c.list()[0].Problem, "damage")
		wantText(t, "the summary", c.Try("GET /records/"+id+"/summary", "").Body, "damage")
		for _, form := range []string{"report", "csv", "ratings"} {
			wantText(t, form, c.Try("GET /records/"+id+"/"+form, "").Body, "damage", "second")
		}
	}
}

func TestASetsEndIsWrittenOnceItsFolderIsBack(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	c.admit()
	id := c.note("before")
	folder := filepath.Dir(recordPath(data, id))
	testkit.Check(t, os.Rename(folder, folder+" away"))
	c.playSet()
	c.Await(c.room, "a warning", func(s testroom.State) bool { return len(s.Notices) == 1 && s.Notices[0].Code == room.RecordFailed })
	testkit.Check(t, os.Rename(folder+" away", folder))
	c.Await(c.room, "the all-clear", func(s testroom.State) bool { return len(s.Notices) == 0 })
	wantText(t, "the report", c.Try("GET /records/"+id+"/report", "").Body, "Reached its last pass")
}

func TestTheCommandLineKeepsNotesInertAndPrivateAndReadsItsEnvironment(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	open(t, filepath.Join(home, "x")).note("red \x1b[31m \u009b2J")
	page := filepath.Join(home, "page.html")
	testkit.Check(t, os.WriteFile(page, nil, 0o644))
	run := func(args ...string) string {
		cmd := exec.Command(testkit.Binary(t), args...)
		cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "HOME="+home, "TZ=UTC+2")
		said, err := cmd.CombinedOutput()
		if err != nil {
			t.Errorf("%v: %v: %s", args, err, said)
		}
		return string(said)
	}
	for _, format := range []string{"csv", "html"} {
		if said := run("report", "~/x", "--format", format); strings.ContainsAny(said, "\x1b\u009b") || !strings.Contains(said, "[31m") {
			t.Errorf("%s: %q", format, said)
		}
	}
	run("report", "~/x", "--output=~/page.html")
	if info, _ := os.Stat(page); info.Mode().Perm() != 0o600 || info.Size() == 0 {
		t.Errorf("the page has the mode %v and %d bytes", info.Mode(), info.Size())
	}
	wantText(t, "token list", run("token", "list", "--data=~/x"), filepath.Join(home, "x"), `TZ="UTC+2" is not known`)
}
