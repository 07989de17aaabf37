package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/server"
	"antiphase/internal/testkit/testroom"
)

func TestALinkThatAMailProgramHasMangledStillJoins(t *testing.T) {
	visit(t, func(c *clinic) {
		code := c.Code(c.room)
		c.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		for path, want := range map[string]string{
			"/join%23" + code: "join#" + code, "/join%2523" + code + ".": "join#" + code, "/join/%23" + code + "%29": "../join#" + code,
			"/join/": "../join", "/Join": "join", "/join.": "join",
		} {
			equal(c, path, c.Fetch("GET", path, "").Header.Get("Location"), want)
		}
		for _, typed := range []string{code + ".", code + ").", code + "%3E", code + "?utm_source=mail", strings.ToLower(code)} {
			equal(c, typed, c.knock("phone", testroom.Fields{"code": typed}).Heard().Bye, "")
		}
		equal(c, "half a code", c.knock("phone", testroom.Fields{"code": code[:20] + "."}).Heard().Bye, "bad_link")
		page := c.Fetch("GET", "/some/where", "", "Accept", "text/html")
		equal(c, "any other address", page.Status, http.StatusNotFound)
		contains(c, "its page", page.Body, "url=../join")
	})
}

func TestAProxyThatDropsWebSocketsOrTheHostIsNamedInTheAnswerAndTheLog(t *testing.T) {
	visit(t, func(c *clinic) {
		for _, path := range []string{"/api/v1/device", "/api/v1/rooms/" + c.room + "/live"} {
			c.refused(c.Fetch("GET", path, "", "Sec-WebSocket-Key", "x"), http.StatusUpgradeRequired, "no_websocket")
		}
		c.refused(c.Fetch("POST", "/api/v1/device", ""), http.StatusUpgradeRequired, "no_websocket")
		equal(c, "field", c.refused(c.Fetch("POST", "/api/v1/device", "", "Origin", "https://emdr.test"), http.StatusForbidden, "forbidden").Field, "origin")
		contains(c, "for a person", c.Fetch("GET", "/join", "", "Host", "emdr.test", "Accept", "text/html").Body, "Antiphase: this server does not answer to")
		c.wait(time.Second)
		for _, cause := range []string{"Upgrade and Connection", "pages of other sites", "does not answer to"} {
			equal(c, cause, strings.Count(read(c.T, c.log), cause), 1)
		}
	})
}

func TestStrangersWhoHoldALinkOpenDoNotKeepTheClientOut(t *testing.T) {
	visit(t, func(c *clinic) {
		for i := range room.MaxWaiting {
			c.knock(fmt.Sprint("stranger ", i), c.byLink())
		}
		c.admit("client")
		equal(c, "the one that waited longest", c.phones[0].Heard().Bye, "full")
		equal(c, "notice", c.state().Notices[0].Code, room.Crowded)
		c.Call(c.inRoom("POST /link"), "")
		equal(c, "notices once the link is replaced", len(c.state().Notices), 0)
	})
}

func TestAPublicAddressWithAnUmlautAnswersToItsPunycode(t *testing.T) {
	public, _ := server.ParsePublicURL("https://praxis-müller.example")
	visitWith(t, server.Config{PublicURL: public}, func(c *clinic) {
		const name = "xn--praxis-mller-klb.example"
		equal(c, "status", c.Fetch("GET", "/api/v1/rooms", "", "Host", name, "Origin", "https://"+name).Status, http.StatusOK)
	})
}

func TestOnlyTheOwnerOpensOrClosesTheTunnel(t *testing.T) {
	visit(t, func(c *clinic) {
		other := c.colleague("Other")
		c.refused(other.Try("PUT /tunnel", `{"host":"127.0.0.1:1"}`), http.StatusForbidden, "forbidden")
		c.refused(other.Try("DELETE /tunnel", ""), http.StatusForbidden, "forbidden")
		contains(c, "status", other.Try("GET /tunnel", "").Body, `"state":"off"`)
		equal(c, "field", c.refused(c.Try("PUT /tunnel", `{"host":"a b"}`), http.StatusBadRequest, problem.OutOfRange).Field, "host")
	})
}
