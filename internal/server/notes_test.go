package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/problem"
)

// ratings returns a record's as "set:sud:note", with commas between them.
func (c *clinic) ratings(record string) string {
	c.Helper()
	var sheet struct {
		Ratings []struct {
			Set, SUD int
			Note     string
		}
	}
	c.Call("GET /records/"+record+"/ratings", "", &sheet)
	var all []string
	for _, r := range sheet.Ratings {
		all = append(all, fmt.Sprintf("%d:%d:%s", r.Set, r.SUD, r.Note))
	}
	return strings.Join(all, ", ")
}

func (c *clinic) draft(key, body string) (saved bool) {
	c.Helper()
	var answer struct{ Saved bool }
	c.Call(c.inRoom("PUT /drafts/"+key), body, &answer)
	return answer.Saved
}

func TestADraftEndsUpInItsOwnSessionHoweverThatEnds(t *testing.T) {
	for name, end := range map[string]func(*clinic){
		"ended on another screen": func(c *clinic) { c.do("POST /session/end", `{"release":true}`) },
		"recording turned off":    func(c *clinic) { c.do("PATCH", `{"recording":false}`) },
		"out of time":             func(c *clinic) { c.wait(time.Hour) },
		"quit":                    func(c *clinic) { c.shutDown(); c.boot() },
	} {
		t.Run(name, func(t *testing.T) {
			visit(t, func(c *clinic) {
				c.pair()
				c.playsASet()
				record := c.state().Session.Record
				equal(c, "saved", c.draft("a", `{"sud":4}`), false)
				c.draft("gone", `{"note":"no"}`)
				c.Call(c.inRoom("DELETE /drafts/gone"), "")
				c.playsASet()
				c.draft("a", `{"sud":4,"note":"cal"}`)
				end(c)
				c.wait(time.Second)
				equal(c, "the session's ratings", c.ratings(record), "1:4:cal")

				// The screen that typed it has a few more letters, and says so twice.
				for range 2 {
					equal(c, "saved", c.draft("a", `{"sud":4,"note":"calmer","record":"`+record+`"}`), true)
				}
				equal(c, "the session's ratings", c.ratings(record), "1:4:calmer")
			})
		})
	}
}

func TestADraftThatArrivesLateNeverLandsInTheNextClientsSession(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		earlier := c.state().Visit
		c.playsASet()
		first := c.state().Session.Record
		c.draft("held", `{"sud":1}`)
		c.do("POST /session/end", "")
		c.wait(time.Second)
		equal(c, "filed", strings.Join(c.state().Filed, " "), "held")
		c.playsASet()

		c.draft("late", `{"sud":7,"save":true,"record":"`+first+`"}`)
		c.refused(c.Try(c.inRoom("PUT /drafts/old"), `{"sud":2,"save":true,"visit":"`+earlier+`"}`), http.StatusConflict, problem.Stale)
		equal(c, "the first session's", c.ratings(first), "1:1:, 1:7:")
		equal(c, "the next one's", c.ratings(c.state().Session.Record), "")
	})
}

func TestASaveWhoseReplyWasLostIsStoredOnce(t *testing.T) {
	visit(t, func(c *clinic) {
		post := func(route, key, body string) {
			c.Helper()
			equal(c, "status", c.Fetch("POST", "/api/v1"+route, body, "Idempotency-Key", key).Status, http.StatusOK)
		}
		notes := "/rooms/" + c.room + "/notes"
		post(notes, "one", `{"sud":5}`)
		post(notes, "one", `{"sud":5}`)
		record := c.state().Session.Record
		post("/records/"+record+"/ratings", "two", `{"sud":5}`)
		c.crash()
		c.boot()
		post(notes, "one", `{"sud":5}`)
		for _, key := range []string{"two", "three", "three"} {
			post("/records/"+record+"/ratings", key, `{"sud":3}`)
		}
		equal(c, "ratings", c.ratings(record), "0:5:, 0:5:, 0:3:")
		equal(c, "a session was opened", c.state().Session != nil, false)
	})
}

func TestAClientsStopHoldsBrowsersAfterACrashAndOnlyBrowsers(t *testing.T) {
	visit(t, func(c *clinic) {
		left, _ := c.pair()
		c.do("POST /start", "")
		c.wait(time.Second)
		left.Stop()
		c.wait(5 * time.Second)
		c.crash()
		c.boot()
		phone := c.admit("N")
		for _, route := range []string{"/start", "/devices/" + phone.id + "/test"} {
			c.refused(c.Fetch("POST", "/api/v1/rooms/"+c.room+route, "", "Origin", c.Base), http.StatusConflict, problem.Held)
		}
		c.playsASet()
	})
}
