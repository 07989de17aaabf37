package server_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/testkit/testroom"
)

func TestTheFrozenFileOfGroupsOpensAndADamagedOneIsLeftAlone(t *testing.T) {
	sample := read(t, "testdata/groups-v1.json")
	visit(t, func(c *clinic) {
		restartWith := func(content string) {
			c.shutDown()
			c.must(os.WriteFile(c.therapistsFile("groups.json"), []byte(content), 0o600))
			c.boot()
		}
		restartWith(strings.Replace(sample, "ROOM", c.room, 1))
		c.knock("Phone", testroom.Fields{"code": "groupcodegroupcodegroupcod."})
		state := group{c, "gk2m4q6s7abcd"}.state()
		equal(c, "the group", fmt.Sprint(rows(state), state.Settings.Hz, state.Scene.Sound, len(state.Waiting)), " left_out1.5chime1")

		damaged := strings.Replace(sample, "1.5", "15", 1)
		restartWith(damaged)
		c.refused(c.Try("POST /groups", ""), http.StatusBadRequest, problem.BadFile)
		equal(c, "the file", read(c.T, c.therapistsFile("groups.json")), damaged)
	})
}

func TestWhileLockedAGroupPlaysAndShowsNoNameOrRating(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		ana := g.gather("Anastasia")[0]
		_, waiting := g.arrive("Bartholomew")
		g.do("POST /ask", "")
		c.wait(0)
		ana.Say("answer", testroom.Fields{"id": ana.Heard().Question.ID, "value": 7})
		c.Call("PUT /rooms/"+g.state().Members[0].Room+"/phase", `{"phase":"body-scan"}`)
		c.Call("POST /vault", `{"passphrase":"correct horse battery staple"}`)
		c.Call("POST /vault/lock", "")
		g.do("POST /start", `{"passes":0}`)
		c.wait(time.Second)
		ana.Stop()
		c.wait(time.Second)
		equal(c, "the grid", rows(g.state()), " stopped")
		shown := c.Try(g.route("GET"), "").Body + read(c.T, c.therapistsFile("groups.json"))
		for _, secret := range []string{"Anastasia", "Bartholomew", "Phone", "body-scan", `"value":7`} {
			equal(c, "it shows "+secret, strings.Contains(shown, secret), false)
		}
		equal(c, "admitting somebody new", c.Try(g.route("POST /devices/"+waiting+"/admit"), "").Status, http.StatusLocked)
	})
}

func TestWithStimulationOnlyAGroupShowsNamesAndStoresNone(t *testing.T) {
	visit(t, func(c *clinic) {
		c.Call("PATCH /vault", `{"keeping":"nothing"}`)
		g := c.newGroup()
		g.gather("Anastasia")
		equal(c, "the grid", rows(g.state()), "Anastasia ready")
		equal(c, "the list of clients has her", strings.Contains(read(c.T, c.therapistsFile("rooms.json")), "Anastasia"), false)
	})
}

func TestWithStimulationOnlyTheRoomsOfThoseWhoHaveLeftDoNotPileUp(t *testing.T) {
	visit(t, func(c *clinic) {
		c.Call("PATCH /vault", `{"keeping":"nothing"}`)
		g := c.newGroup()
		g.gather("Ana", "Bo")[1].Stop()
		c.wait(time.Second)
		g.do("POST /session/end", `{"release":true}`)
		g.gather("Cy")
		equal(c, "beside a Stop that is not acknowledged", rows(g.state()), "Bo stopped, Cy ready")

		c.Call(g.route("DELETE"), "")
		c.shutDown()
		c.boot()
		c.wait(time.Minute)
		c.newGroup().gather("Di")
		var list struct{ Clients []office.Listing }
		c.Call("GET /clients", "", &list)
		equal(c, "the rooms: the therapist's own, Bo's and Di's", len(list.Clients), 3)
	})
}
