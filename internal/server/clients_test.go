package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

// inConsole calls a route of the present room as a browser does.
func (c *clinic) inConsole(route, body string) {
	c.Helper()
	method, path, _ := strings.Cut(c.inRoom(route), " ")
	equal(c, route, c.Fetch(method, "/api/v1"+path, body, "Origin", c.Base).Status, http.StatusOK)
}

func (c *clinic) newClient(label string) string {
	c.Helper()
	var made office.State
	c.Call("POST /rooms", `{"name":"`+label+`"}`, &made)
	return made.ID
}

func TestReleasingSendsTheClientsPagesAwayAndTheirStopNoLongerCounts(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.pair()
		c.playsASet()
		c.do("POST /session/end", "")
		equal(c, "devices without release", len(c.state().Devices), 2)

		c.knock("computer", testroom.Fields{"token": c.Token, "room": c.room})
		c.must(right.conn.CloseNow())
		next := c.knock("next", c.byLink())
		c.do("POST /session/end", `{"release":true}`)
		c.wait(0)
		c.connect(right, c.byLink())
		for _, p := range []*phone{left, right} {
			equal(c, p.Name+" is told", fmt.Sprint(p.Heard().Bye, " ", p.Heard().Ended), "removed true")
		}
		equal(c, "the computer and the next client stay", len(c.state().Devices), 2)

		c.connect(left, c.byLink())
		c.Admit(c.room, next.Name, "")
		c.do("POST /start", `{"passes":0}`)
		c.wait(time.Second)
		left.Stop()
		c.wait(time.Second)
		equal(c, "phase", c.state().Phase, room.Playing)
		equal(c, "what the earlier client learns", fmt.Sprint(left.Heard().Admitted, left.Heard().Running), "false false")
		equal(c, "the next client's sides", len(next.Heard().Zones), 2)
	})
}

func TestAClientWhoArrivesEarlyWaitsAndTheTherapistIsTold(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		console, other := c.Attend(c.room), c.newClient("J.S.")
		c.do("POST /start", `{"passes":0}`)
		early := c.knock("phone", testroom.Fields{"code": c.Code(other)})
		c.wait(3 * time.Second)
		equal(c, "the note", console.Arrived(), `[{"id":"`+other+`","name":"J.S.","waiting":1}]`)
		equal(c, "what the client learns", early.Heard().Running, false)
		c.must(early.conn.CloseNow())
		c.wait(3 * time.Second)
		equal(c, "the note after leaving", console.Arrived(), "")
	})
}

func TestALinkExpiresAcrossARestartAndOnlyAWorkingOneIsShown(t *testing.T) {
	visit(t, func(c *clinic) {
		old := c.byLink()
		admitted := c.admit("L")
		c.refused(c.Try(c.inRoom("PATCH /link"), `{"minutes":-1}`), http.StatusBadRequest, problem.OutOfRange)
		c.Call(c.inRoom("PATCH /link"), `{"minutes":2}`)
		c.wait(time.Minute)
		equal(c, "in time", c.knock("A", old).Heard().Bye, "")
		c.wait(time.Minute)
		c.must(admitted.conn.CloseNow())
		c.connect(admitted, old)
		equal(c, "an admitted device", admitted.Heard().Admitted, true)
		c.crash()
		c.boot()
		equal(c, "too late", c.knock("B", old).Heard().Bye, "bad_link")
		equal(c, "the link that is shown now", c.knock("C", c.byLink()).Heard().Bye, "")
		equal(c, "the old one again", c.knock("D", old).Heard().Bye, "bad_link")
	})
}

func TestAConsolesSessionLastsNinetyMinutesOrAsLastChosenThere(t *testing.T) {
	visit(t, func(c *clinic) {
		minutes := func() int64 {
			defer c.do("POST /session/end", "")
			return c.state().Session.LengthMS / 60_000
		}
		p := c.admit("L")
		c.inConsole("POST /start", `{"passes":1}`)
		c.wait(3 * time.Second)
		equal(c, "from a console", minutes(), 90)
		c.do("POST /start", "")
		c.wait(20 * time.Minute)
		equal(c, "the client is told that the time is up", p.Heard().Over, true)
		equal(c, "from a script", minutes(), 20)

		c.inConsole("PATCH", `{"session_minutes":50}`)
		c.room = c.newClient("A.B.")
		c.crash()
		c.boot()
		equal(c, "shown for a new client", c.state().ConsoleMinutes, 50)
		c.inConsole("POST /notes", `{"sud":8}`)
		equal(c, "begun by a rating", minutes(), 50)
		c.do("PATCH", `{"session_minutes":20}`)
		c.crash()
		c.boot()
		equal(c, "this client's own choice", c.state().ConsoleMinutes, 20)
	})
}

func TestRoomsWithANameHaveALimitOfTheirOwn(t *testing.T) {
	visit(t, func(c *clinic) {
		for i := range practice.MaxUnlabelled + 1 {
			c.newClient(fmt.Sprint(i))
		}
		var list struct{ Clients []struct{ Name string } }
		c.Call("GET /clients", "", &list)
		equal(c, "listed", len(list.Clients), practice.MaxUnlabelled+2)
	})
}

func TestABodyInAnotherEncodingIsRefusedByName(t *testing.T) {
	visit(t, func(c *clinic) {
		for _, route := range []string{"POST /notes", "PATCH"} {
			refusal := c.refused(c.Try(c.inRoom(route), "{\"note\":\"tr\xe8s\"}"), http.StatusBadRequest, "bad_request")
			contains(c, "message", refusal.Message, "UTF-8")
		}
	})
}
