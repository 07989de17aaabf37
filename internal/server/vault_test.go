package server_test

import (
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/server/api"
)

const withPassphrase = `{"passphrase":"correct horse"}`

func init() { vault.PassphraseWork = 4 }

func (c *clinic) locked() bool {
	c.Helper()
	var is struct{ Locked bool }
	c.Call("GET /vault", "", &is)
	return is.Locked
}

func TestWhileLockedNoRouteSocketFileOrLogGivesAnythingAwayAndSetsPlay(t *testing.T) {
	visit(t, func(c *clinic) {
		secrets := []string{"Zoë Quist", "the night ward", "her mother", "Zoë's phone"}
		wantNone := func(where, text string) {
			c.Helper()
			if i := slices.IndexFunc(secrets, func(secret string) bool { return strings.Contains(text, secret) }); i >= 0 {
				c.Errorf("%s holds %q: %.300s", where, secrets[i], text)
			}
		}
		phone := c.admit("Zoë's phone")
		c.do("PATCH", `{"name":"Zoë Quist"}`)
		c.do("POST /targets", `{"title":"the night ward"}`)
		c.do("POST /notes", `{"note":"her mother"}`)
		record, console := c.state().Session.Record, c.Attend(c.room)
		var ticket struct{ Report string }
		c.Call("POST /records/"+record+"/ticket", "", &ticket)
		c.Call("POST /vault", withPassphrase)
		c.Call("POST /vault/lock", "")

		c.playsASet()
		c.do("POST /start", "")
		c.wait(time.Second)
		phone.Stop()
		c.wait(time.Second)
		state, _ := console.Last()
		equal(c, "the alert", state.Notices[0].Code, "client_stop")
		wantNone("the live state", state.Name+state.Notices[0].Name+state.Devices[0].Name)
		c.refused(c.Fetch("GET", "/"+ticket.Report, ""), http.StatusLocked, problem.Locked)
		fill := strings.NewReplacer("{room}", c.room, "{id}", record, "{device}", phone.id)
		for _, route := range api.Routes() {
			if strings.Contains(route, "/records") || route == "GET /rooms/{room}/history" || route == "DELETE /rooms/{room}" {
				c.refused(c.Try(fill.Replace(route), ""), http.StatusLocked, problem.Locked)
			} else if strings.HasPrefix(route, "GET") {
				wantNone(route, c.Try(fill.Replace(route), "").Body)
			}
		}
		c.refused(c.Try("POST /backup", withPassphrase), http.StatusLocked, problem.Locked)
		wantNone("the metrics", c.Fetch("GET", "/metrics", "").Body)
		c.crash()
		wantNone("the log", read(c.T, c.log))
		c.must(fs.WalkDir(os.DirFS(c.cfg.Folder), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				wantNone(name, read(c.T, c.cfg.Folder+"/"+name))
			}
			return err
		}))

		c.boot()
		equal(c, "it starts locked", c.locked(), true)
		c.Call("POST /vault/unlock", withPassphrase)
		summary := c.Try("GET /records/"+record+"/summary", "").Body
		contains(c, "the summary", summary, "the night ward")
		contains(c, "the list", c.Try("GET /records?room="+c.room, "").Body, `"sets":2`)
	})
}

func TestItNeverLocksByItselfDuringASet(t *testing.T) {
	visit(t, func(c *clinic) {
		c.admit("L")
		c.Call("POST /vault", withPassphrase)
		c.Call("PATCH /vault", `{"lock_minutes":1}`)
		c.do("POST /start", `{"hz":0.25,"seconds":100}`)
		c.wait(150 * time.Second)
		equal(c, "locked, within a minute of the set's end", c.locked(), false)
		c.wait(20 * time.Second)
		equal(c, "locked, after that", c.locked(), true)
	})
}

func TestEachTherapistHasAKeyOfTheirOwn(t *testing.T) {
	visit(t, func(c *clinic) {
		other := c.colleague("Other")
		c.Call("POST /vault", withPassphrase)
		c.Call("POST /vault/lock", "")
		other.Call("GET /records", "")
		other.Call("POST /vault", `{"passphrase":"another one"}`)
		c.refused(c.Try("POST /vault/unlock", `{"passphrase":"another one"}`), http.StatusForbidden, problem.Forbidden)
		other.Call("GET /records", "")
		equal(c, "the first is locked", c.locked(), true)
	})
}
