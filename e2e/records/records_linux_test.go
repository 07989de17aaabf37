// Package records_test holds the promises about session records against the real program.
package records_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/internal/record"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// clinic is a running server and its owner's first room.
type clinic struct {
	testroom.Client
	t      *testing.T
	server *testroom.Server
	room   string
}

func open(t *testing.T, data string) *clinic {
	t.Helper()
	return attend(t, testroom.Serve(t, testkit.Binary(t), "--data", data))
}

func attend(t *testing.T, server *testroom.Server) *clinic {
	t.Helper()
	c := &clinic{t: t, server: server, Client: server.Client}
	c.room = c.FirstRoom()
	return c
}

// in returns a route such as "POST /stop" for the room.
func (c *clinic) in(route string) string {
	method, path, _ := strings.Cut(route, " ")
	return method + " /rooms/" + c.room + path
}

// admit connects a device that plays both sides.
func (c *clinic) admit() *testroom.Page {
	c.t.Helper()
	page := testroom.NewPage("Phone", 0, 0)
	c.Connect(page, testroom.Fields{"code": c.Code(c.room)})
	c.Admit(c.room, page.Name, "")
	return page
}

func (c *clinic) start(settings string) {
	c.t.Helper()
	c.Await(c.room, "a set can start", func(s testroom.State) bool { return s.Phase == "idle" && s.Blocked == nil })
	c.Call(c.in("POST /start"), settings)
}

func (c *clinic) awaitEnd(reason string) {
	c.t.Helper()
	state := c.Await(c.room, "the set ends", func(s testroom.State) bool { return s.Phase == "idle" && s.Set != nil })
	if string(state.Set.Ended) != reason {
		c.t.Fatalf("the set ended as %q, want %q", state.Set.Ended, reason)
	}
}

func (c *clinic) playSet() {
	c.t.Helper()
	c.start(`{"hz":2,"passes":2}`)
	c.awaitEnd("completed")
}

// note returns the ID of the record that took it.
func (c *clinic) note(text string) string {
	c.t.Helper()
	var saved struct{ Record string }
	body, _ := json.Marshal(record.Rating{Note: text})
	c.Call(c.in("POST /notes"), string(body), &saved)
	return saved.Record
}

type listed struct{ ID, Problem string }

func (c *clinic) list() []listed {
	c.t.Helper()
	var page struct{ Records []listed }
	c.Call("GET /records?limit=200", "", &page)
	return page.Records
}

func (c *clinic) read(id string) *record.Record {
	c.t.Helper()
	rec, err := record.Read(strings.NewReader(c.Try("GET /records/"+id, "").Body), id)
	testkit.Check(c.t, err)
	return rec
}

func (c *clinic) end(signal os.Signal) {
	c.t.Helper()
	testkit.Check(c.t, c.server.Process.Signal(signal))
	_, err := c.server.Process.Wait()
	testkit.Check(c.t, err)
}

// recordPath is where the manual says that the owner's records are.
func recordPath(data, id string) string {
	return filepath.Join(data, "therapists", "owner", "records", id+".jsonl")
}

// antiphase runs a command to its end, and returns all that it said.
func antiphase(t *testing.T, args ...string) (said string, status int) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, testkit.Binary(t), args...)
	out, err := cmd.CombinedOutput()
	if !errors.As(err, new(*exec.ExitError)) {
		testkit.Check(t, err)
	}
	return string(out), cmd.ProcessState.ExitCode()
}

// filesWith returns the files under a folder that hold the text.
func filesWith(t *testing.T, folder, text string) (paths []string) {
	t.Helper()
	testkit.Check(t, filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		if bytes.Contains(content, []byte(text)) {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func wantText(t *testing.T, what, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s lacks %q:\n%s", what, part, text)
		}
	}
}
