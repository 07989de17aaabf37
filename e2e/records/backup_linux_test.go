package records_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testhost"
)

const passphrase = "größe 100% horse"

func (c *clinic) restore(file, passphrase string) string {
	return c.Fetch("POST", "/api/v1/restore", file, "Antiphase-Passphrase", url.PathEscape(passphrase)).Body
}

func TestABackupRestoredIntoAnEmptyFolderGivesTheSameReports(t *testing.T) {
	t.Parallel()
	data, empty, file := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "backup.age")
	c := open(t, data)
	c.newClient("Q.Z.")
	c.admit()
	c.save("POST /targets", `{"title":"the ward"}`)
	id := c.save("POST /notes", `{"sud":6}`).Record
	c.playSet()
	c.Call(c.in("POST /session/end"), "")
	c.Call("PUT /presets/Mine", `{"hz":1.25}`)
	c.Call("POST /groups", `{"rooms":["`+c.room+`"]}`)
	c.save("POST /targets", `{"title":"the ward"}`)
	c.save("POST /notes", `{"sud":5}`)
	secret := testhost.Write(t, "passphrase", []byte("\ufeff"+passphrase+"\r\n"))
	for _, step := range []struct {
		command, data, says string
		status              int
	}{
		{"backup", data, "Saved 2 record", 0}, {"backup", data, "exists", 1},
		{"restore", data, "is running", 1}, {"restore", empty, "Added 2 record(s) and 1 client(s).\n1 group(s) come too", 0},
	} {
		if said, status := antiphase(t, step.command, file, "--data", step.data, "--passphrase-file", secret); status != step.status || !strings.Contains(said, step.says) {
			t.Fatalf("%+v: status %d: %s", step, status, said)
		}
	}
	again := open(t, empty)
	again.room = c.room
	c.Call(c.in("POST /session/end"), "") // no session is open after a restore
	for _, route := range []string{"GET /records/" + id + "/report", "GET /records/" + id + "/csv", "GET /presets", "GET /clients", "GET /groups", c.in("GET /history")} {
		if was, is := c.Try(route, ""), again.Try(route, ""); was.Body != is.Body || is.Status != http.StatusOK {
			t.Errorf("%s was\n%s\nand is\n%s", route, was.Body, is.Body)
		}
	}
	if again.Code(c.room) != c.Code(c.room) || filesWith(t, filepath.Dir(file), "the ward") != nil {
		t.Error("the link has changed, or the backup can be read")
	}
}

func TestRestoringMergesAndARefusalChangesNothing(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	var ids []string
	for range 4 {
		ids = append(ids, c.note("as backed up"))
		c.Call(c.in("POST /session/end"), "")
	}
	c.Call("PUT /presets/Mine", `{"hz":1.25}`)
	testkit.Eventually(t, "the last end is written", func() bool { return c.read(ids[3]).Summary().Ended })
	file := c.Try("POST /backup", `{"passphrase":"`+passphrase+`"}`).Body
	c.Call("PUT /presets/Mine", `{"hz":2}`)
	c.Call(c.in("PATCH "), `{"name":"renamed"}`)
	c.Call("DELETE /records/"+ids[0], "")
	edit := func(id string, change func(string) string) {
		content, _ := os.ReadFile(recordPath(data, id))
		testkit.Check(t, os.WriteFile(recordPath(data, id), []byte(change(string(content))), 0o600))
	}
	edit(ids[1], func(s string) string { return strings.Replace(s, "as backed up", "edited here", 1) })
	edit(ids[2], func(s string) string { return strings.SplitAfter(s, "\n")[0] })

	wantText(t, "a short passphrase", c.Try("POST /backup", `{"passphrase":"abc"}`).Body, "8 to 200")
	wantText(t, "a wrong passphrase", c.restore(file, "another one"), "passphrase is wrong", "nothing was restored")
	wantText(t, "a file cut short", c.restore(file[:len(file)-1], passphrase), "damaged", "nothing was restored")
	wantText(t, "another file", c.restore("hello", passphrase), "not a backup")
	if len(c.list()) != 3 {
		t.Fatalf("after refusals: %v", c.list())
	}
	wantText(t, "the outcome", c.restore(file, passphrase),
		`"records":1,"records_present":1,"records_extended":2,"records_beside":0,"clients":0,"clients_kept":1,"presets_beside":1`)
	wantText(t, "a second time", c.restore(file, passphrase), `"records":0,"records_present":4`, `"presets_beside":0`)
	wantText(t, "the presets", c.Try("GET /presets", "").Body, `"Mine","hz":2`, `"Mine (restored 1)","hz":1.25`)
	if filesWith(t, data, "edited here") == nil || len(filesWith(t, data, "as backed up")) != 4 || len(c.list()) != 4 {
		t.Error("something was overwritten, doubled or left out")
	}
}
