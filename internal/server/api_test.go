package server_test

import (
	"bufio"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/server/api"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Each file holds requests, two seconds apart, and their answers. None ever changes.
func TestTheFrozenRequestsStillGetTheirAnswers(t *testing.T) {
	names, _ := filepath.Glob("testdata/api-v1*.txt")
	if len(names) < 2 {
		t.Fatal("samples are missing")
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) { replay(t, name) })
	}
}

func replay(t *testing.T, name string) {
	visit(t, func(c *clinic) {
		// A device's link takes a moment, so that a start is always answered before it is confirmed.
		knock := func(name string, proof testroom.Fields) {
			c.network.Load().delay.Store(int64(time.Microsecond))
			defer c.network.Load().delay.Store(0)
			c.knock(name, proof)
		}
		knock("L", c.byLink())
		record, group := "", ""
		for exchange := range strings.SplitSeq(strings.TrimSpace(read(c.T, name)), "\n\n") {
			c.wait(2 * time.Second)
			if session := c.state().Session; session != nil {
				record = session.Record
			}
			request, want, _ := strings.Cut(strings.NewReplacer("{room}", c.room, "{id}", record, "{group}", group).Replace(exchange), "\n")
			words := append(strings.SplitN(request, " ", 3), "")
			answer := c.Try(words[0]+" "+words[1], words[2])
			if made := regexp.MustCompile(`^{"id":"(\w+)"`).FindStringSubmatch(answer.Body); made != nil && words[1] == "/groups" {
				group = made[1]
				knock("G", testroom.Fields{"code": c.GroupCode(group), "person": "Ana"})
			}
			status, sample, _ := strings.Cut(want, " ")
			if misfit := testroom.Misfit(cmp.Or(sample, "null"), cmp.Or(answer.Body, "null")); misfit != "" || fmt.Sprint(answer.Status) != status {
				c.Errorf("%s: %s in %d %s", request, misfit, answer.Status, answer.Body)
			}
		}
	})
}

func TestTheManualListsExactlyTheRoutesThatExist(t *testing.T) {
	var listed []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([A-Z]+) (?:/api/v1)?(/[^`?]*)").FindAllStringSubmatch(read(t, "../../docs/programmers/api.md"), -1) {
		listed = append(listed, row[1]+" "+row[2])
	}
	served := append(api.Routes(), "GET /healthz", "GET /metrics")
	slices.Sort(listed)
	slices.Sort(served)
	if !slices.Equal(listed, served) {
		t.Errorf("the manual lists\n%q\nand the server has\n%q", listed, served)
	}
}

func TestTheManualsCurlExamplesRunAgainstTheRealProgram(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		testkit.Missing(t, "curl was not found: install it")
	}
	served := testroom.Serve(t, testkit.Binary(t))
	client := served.Client

	// After each example the shell says which room it made, and waits to be told the device.
	var script strings.Builder
	for _, example := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(read(t, "../../docs/programmers/api.md"), -1) {
		script.WriteString(example[1] + "echo \"done $ROOM\"; read DEVICE\n")
	}
	shell := exec.CommandContext(t.Context(), "sh", "-ec", script.String())
	shell.Env = append(os.Environ(), "BASE="+served.Base, "TOKEN="+served.Token, "no_proxy=*")
	answers, _ := shell.StdinPipe()
	out, _ := shell.StdoutPipe()
	if err := shell.Start(); err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(out)
	example := func() (id, printed string) {
		for lines.Scan() {
			if id, done := strings.CutPrefix(lines.Text(), "done "); done {
				return id, printed
			}
			printed += lines.Text() + "\n"
		}
		t.Fatalf("an example failed after printing:\n%s", printed)
		return "", ""
	}

	id, printed := example()
	link := regexp.MustCompile(`/join#(\w+)`).FindStringSubmatch(printed)
	if link == nil {
		t.Fatalf("there is no link in:\n%s", printed)
	}
	client.Connect(testroom.NewPage("phone", 0, 0), testroom.Fields{"code": link[1]})
	fmt.Fprintln(answers, client.AwaitDevice(id, "phone", room.Waiting).ID)
	example()
	client.Await(id, "a set can start", func(s office.State) bool { return s.Blocked == nil })
	fmt.Fprintln(answers)
	_, printed = example()
	contains(t, "the last example", printed, `"settings":{"hz":1.5,`)
	contains(t, "the last example", printed, `"room":"Tuesday"`)
	contains(t, "the last example", printed, `"last_sud":4`)
	fmt.Fprintln(answers)
	if err := shell.Wait(); err != nil {
		t.Errorf("the shell ended with %v", err)
	}
}
