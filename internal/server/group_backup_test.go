package server_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"testing"

	"antiphase/internal/practice"
	"antiphase/internal/testkit/testroom"
)

func TestABackupBringsAGroupBackWithItsMembersAndNeverItsLink(t *testing.T) {
	const passphrase = "correct horse battery staple"
	var archive, id, code string
	restore := func(c *clinic, query string) (outcome practice.Restored) {
		answer := c.Fetch("POST", "/api/v1/restore"+query, archive, "Antiphase-Passphrase", passphrase)
		equal(c, "the restore", answer.Status, http.StatusOK)
		c.must(json.Unmarshal([]byte(answer.Body), &outcome))
		return outcome
	}
	isBack := func(c *clinic) {
		c.Helper()
		state := group{c, id}.state()
		equal(c, "the group", fmt.Sprint(rows(state), " at ", state.Settings.Hz), "Ana not_ready, Bo left_out at 1.5")
		old := c.knock("Phone", testroom.Fields{"code": code})
		equal(c, "its old link", old.Heard().Bye, "bad_link")
	}
	visit(t, func(c *clinic) {
		g := c.newGroup(c.newClient("Ana"), c.newClient("Bo"), c.room)
		g.do("PATCH /settings", `{"hz":1.5}`)
		g.do("PATCH /members/"+g.state().Members[1].Room, `{"left_out":true}`)
		id, code = g.id, c.GroupCode(g.id)
		archive = c.Try("POST /backup", `{"passphrase":"`+passphrase+`"}`).Body
		equal(c, "groups added beside itself", restore(c, "").Groups, 0)
		equal(c, "the link of a group that is here", c.GroupCode(id), code)
		c.Call(g.route("DELETE"), "")
		restore(c, "")
		isBack(c)

		c.Client = c.colleague("Sam") // for whom the members' rooms are taken
		restore(c, "")
		isBack(c)
	})
	visit(t, func(c *clinic) {
		equal(c, "groups in the preview", restore(c, "?preview=true").Groups, 1)
		equal(c, "the group after a preview", c.Try("GET /groups/"+id, "").Status, http.StatusNotFound)
		c.shutDown()
		c.must(os.WriteFile(c.therapistsFile("groups.json"), []byte("{"), 0o600))
		c.boot()
		whole := archive
		archive = c.Try("POST /backup", `{"passphrase":"`+passphrase+`"}`).Body
		outcome := restore(c, "?preview=true")
		equal(c, "a backup made beside a damaged list", fmt.Sprint(outcome.Unusable, outcome.SetAside), "[groups.json] [groups.json]")
		archive = whole
		equal(c, "set aside", fmt.Sprint(restore(c, "").SetAside), "[groups.json]")
		isBack(c)
		c.must(os.WriteFile(c.therapistsFile("groups.json"), []byte("{"), 0o600))
		equal(c, "groups added beside an open one whose file is damaged", restore(c, "").Groups, 0)
		c.shutDown()
		c.boot()
		isBack(c)
		group{c, id}.arrive("Cy")
	})
}
