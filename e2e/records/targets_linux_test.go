package records_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"antiphase/internal/record"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

type ratings struct {
	Ratings []struct {
		AtMS int64 `json:"at_ms"`
		Note string
	}
}

type saved struct{ Record, Target string }

func (c *clinic) save(route, body string) (s saved) {
	c.t.Helper()
	c.Call(c.in(route), body, &s)
	return s
}

func (c *clinic) newClient(label string) {
	var made testroom.State
	c.Call("POST /rooms", `{"name":"`+label+`"}`, &made)
	c.room = made.ID
}

func (c *clinic) history() (text string) {
	var h struct{ Targets []record.Course }
	c.Call(c.in("GET /history"), "", &h)
	for _, t := range h.Targets {
		text += fmt.Sprint(t.Title, " ", t.Done)
		for _, s := range t.Sessions {
			text += fmt.Sprintf(" %d-%d", *s.FirstSUD, *s.LastSUD)
		}
		text += "; "
	}
	return text
}

func TestTwoTargetsACorrectionAndAReturnAfterAKill(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	c.newClient("Q.Z.")
	client := c.room
	c.admit()
	id := c.save("POST /notes", `{"sud":8}`).Record
	first := c.Await(c.room, "a session", func(testroom.State) bool { return true }).Session.Target
	c.Call("PATCH /records/"+id+"/targets/"+first, `{"title":"the bridge","done":true}`)
	c.playSet()
	c.save("POST /notes", `{"sud":0}`)
	second := c.save("POST /targets", `{"title":"=the ward","negative":"I am helpless"}`).Target
	for _, rating := range []string{`{"sud":9}`, `{"note":"meant for another"}`, `{"sud":7}`} {
		c.save("POST /notes", rating)
	}
	var list ratings
	c.Call("GET /records/"+id+"/ratings", "", &list)
	before, _ := os.ReadFile(recordPath(data, id))
	c.Call(fmt.Sprintf("PUT /records/%s/ratings/%d", id, list.Ratings[4].AtMS), `{"sud":3}`)
	c.playSet()
	c.end(os.Kill)

	c = open(t, data)
	c.room = client
	c.Call(fmt.Sprintf("DELETE /records/%s/ratings/%d", id, list.Ratings[3].AtMS), "")
	if after, _ := os.ReadFile(recordPath(data, id)); !strings.HasPrefix(string(after), string(before)) {
		t.Error("the record was rewritten")
	}
	summary := c.Try("GET /records/"+id+"/summary", "").Body
	wantText(t, "the summary", summary, "Client: Q.Z.", "Stimulation: touch (phone)",
		"Target 1: the bridge (finished)\nSets: 1\nDistress (SUD): 8 → 0", "I am helpless\nSets: 1\nDistress (SUD): 9 → 3")
	page, sheet := c.Try("GET /records/"+id+"/report", "").Body, c.Try("GET /records/"+id+"/csv", "").Body
	wantText(t, "the report", page, "8 → 0", "9 → 3", "corrected")
	wantText(t, "the spreadsheet", sheet, "'=the ward", "corrected", "withdrawn")
	if all := summary + page + sheet; strings.Contains(all, "8 → 3") || strings.Contains(all, "meant for") || strings.Contains(summary, "duty") {
		t.Errorf("something is shown that should not be:\n%s", summary)
	}

	c.save("POST /targets", `{"id":"`+second+`"}`)
	c.save("POST /notes", `{"sud":4}`)
	wantText(t, "the history", c.history(), "=the ward false 9-3 4-4; the bridge true 8-0; ")
	c.newClient("Other")
	if answer := c.Try(c.in("POST /targets"), `{"id":"`+second+`"}`); answer.Status != http.StatusNotFound || c.history() != "" {
		t.Errorf("another client has the target: %s", answer.Body)
	}
	for _, secret := range []string{"Q.Z.", "the ward"} {
		if strings.Contains(c.server.Log()+strings.Join(filesWith(t, data, ""), ""), secret) {
			t.Errorf("%q is in the log or a file's name", secret)
		}
	}
}

func TestRecordsAreFoundAndDeletedByClient(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	c := open(t, data)
	anybody := c.note("before the room had a name")
	c.Call(c.in("POST /session/end"), "")
	c.note("secret, as it was given one")
	c.Call(c.in("PATCH "), `{"name":"A.B."}`)
	c.Call(c.in("POST /session/end"), "")
	c.note("secret, and still open")
	today := c.read(anybody).Started.Format("2006-01-02")
	for query, want := range map[string]int{"room=" + c.room: 2, "from=" + today: 3, "to=2001-01-01": 0, "room=" + c.room + "&from=2999-01-01": 0} {
		var page struct{ Total int }
		if c.Call("GET /records?"+query, "", &page); page.Total != want {
			t.Errorf("%s: %d records, want %d", query, page.Total, want)
		}
	}
	c.Call(c.in("DELETE "), `{"records":true}`)
	if left := append(filesWith(t, data, "secret"), filesWith(t, data, "A.B.")...); left != nil || len(c.list()) != 1 {
		t.Errorf("left: %v, and listed: %v", left, c.list())
	}
	testkit.Check(t, c.Attempt("GET /records/"+anybody, ""))
}
