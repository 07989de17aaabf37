package server_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// These tests say whose records are whose. They use only the API and the files
// of a released format, so they hold however ownership is worked out.

// caseload names each session by the title of its one target.
type caseload struct {
	*clinic
	titles  map[string]string // by record
	targets map[string]string // by title
}

func withCaseload(t *testing.T, script func(*caseload)) {
	t.Helper()
	visit(t, func(c *clinic) { script(&caseload{c, map[string]string{}, map[string]string{}}) })
}

// begin opens a session.
func (c *caseload) begin(client, title string) {
	c.Helper()
	var saved struct{ Record, Target string }
	c.Call("POST /rooms/"+client+"/targets", `{"title":"`+title+`"}`, &saved)
	c.titles[saved.Record], c.targets[title] = title, saved.Target
}

func (c *caseload) end(client string) {
	c.Helper()
	c.Call("POST /rooms/"+client+"/session/end", "")
	c.wait(time.Second)
}

func (c *caseload) session(client, title string) {
	c.Helper()
	c.begin(client, title)
	c.end(client)
}

func (c *caseload) label(client, label string) {
	c.Helper()
	c.Call("PATCH /rooms/"+client, `{"name":"`+label+`"}`)
}

// copyIn puts a record of release 0.1.0, which names no room, beside one that the therapist has.
func (c *caseload) copyIn(title, label, day string) {
	c.Helper()
	folders, _ := filepath.Glob(filepath.Join(c.cfg.Folder, "therapists", "*", "records"))
	if len(folders) != 1 {
		c.Fatalf("the folders of records are %v", folders)
	}
	id := strings.ReplaceAll(day, "-", "") + "-090000-000aaaaaa"
	header := fmt.Sprintf(`{"format":"antiphase-record","version":1,"started":"%sT10:00:00+01:00","source":"self-reported","origin":"room","label":%q}`, day, label)
	c.must(os.WriteFile(filepath.Join(folders[0], id+".jsonl"), []byte(header+"\n"), 0o600))
	c.titles[id] = title
}

func (c *caseload) give(title, client string) {
	c.Helper()
	for id := range c.titles {
		if c.titles[id] == title {
			c.Call("PUT /records/"+id+"/client", `{"room":"`+client+`"}`)
		}
	}
}

func inOrder(titles []string) string {
	slices.Sort(titles)
	return strings.Join(titles, ", ")
}

func (c *caseload) listed(query string) string {
	c.Helper()
	var list struct {
		Records []struct{ ID string }
		Total   int
	}
	c.Call("GET /records?"+query, "", &list)
	var titles []string
	for _, r := range list.Records {
		titles = append(titles, c.titles[r.ID])
	}
	equal(c, "the total of "+query, list.Total, len(titles))
	return inOrder(titles)
}

// history returns the titles of a client's targets, and the number of their sessions.
func (c *caseload) history(client string) string {
	c.Helper()
	var history struct {
		Targets  []struct{ Title string }
		Sessions int
	}
	c.Call("GET /rooms/"+client+"/history", "", &history)
	var titles []string
	for _, target := range history.Targets {
		titles = append(titles, target.Title)
	}
	return fmt.Sprintf("%s (%d)", inOrder(titles), history.Sessions)
}

// has checks both views of a client whose sessions are all over.
func (c *caseload) has(client string, titles ...string) {
	c.Helper()
	equal(c, "the client's records", c.listed("room="+client), inOrder(titles))
	equal(c, "the client's history", c.history(client), fmt.Sprintf("%s (%d)", inOrder(titles), len(titles)))
}

func (c *caseload) deleteWithRecords(client string) {
	c.Helper()
	c.Call("DELETE /rooms/"+client, `{"records":true}`)
	c.wait(time.Second)
}

func TestDeletingAClientDeletesTheirRecordsAndNobodyElses(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		gone, other, namesake := c.newClient("A.B."), c.newClient("C.D."), c.newClient("A.B.")
		c.session(gone, "theirs")
		c.session(other, "another's")
		c.session(namesake, "a namesake's")
		c.session(c.room, "nobody's")
		c.begin(other, "another's open one")
		c.begin(gone, "their open one")
		c.deleteWithRecords(gone)
		equal(c, "what is left", c.listed(""), "a namesake's, another's, another's open one, nobody's")
	})
}

func TestDeletingAClientKeepsTheirRecordsUnlessAskedAndANewNamesakeDoesNotGetThem(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		gone := c.newClient("A.B.")
		c.session(gone, "theirs")
		c.Call("DELETE /rooms/"+gone, "")
		namesake := c.newClient("A.B.")
		c.has(namesake)
		c.deleteWithRecords(namesake)
		equal(c, "what is left", c.listed(""), "theirs")
	})
}

func TestDeletingARoomWithNoLabelTakesOnlyItsOpenSession(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		c.session(c.newClient("A.B."), "a client's")
		c.session(c.room, "a stranger's")
		c.copyIn("an old stranger's", "", "1999-01-05")
		c.begin(c.room, "open")
		c.deleteWithRecords(c.room)
		equal(c, "what is left", c.listed(""), "a client's, a stranger's, an old stranger's")
	})
}

func TestAClientWithARecordThatCannotBeDeletedStaysToBeTriedAgain(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		client := c.newClient("A.B.")
		c.session(client, "older")
		c.session(client, "newer")
		c.has(client, "newer", "older")
		files, _ := filepath.Glob(filepath.Join(c.cfg.Folder, "therapists", "*", "records", "*.jsonl"))
		newest := slices.Max(files)
		content, err := os.ReadFile(newest)
		c.must(err)
		c.must(os.WriteFile(newest, []byte(strings.Replace(string(content), `"version":1`, `"version":999`, 1)), 0o600))
		equal(c, "deleted", c.Try("DELETE /rooms/"+client, `{"records":true}`).Status/100 == 2, false)
		equal(c, "what is left of theirs", c.listed("room="+client), "newer, older")
	})
}

func TestAClientIsNotGivenTheSessionsThatTheirRoomHeldBeforeItHadALabel(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		c.session(c.room, "a stranger's")
		c.copyIn("an old stranger's", "", "1999-01-05")
		c.has(c.room)
		c.label(c.room, "A.B.")
		c.has(c.room)
		c.session(c.room, "theirs")
		c.has(c.room, "theirs")
		c.deleteWithRecords(c.room)
		equal(c, "what is left", c.listed(""), "a stranger's, an old stranger's")
	})
}

func TestTheSessionThatIsOpenWhenTheLabelIsGivenIsTheClientsForGood(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		c.session(c.room, "a stranger's")
		c.begin(c.room, "their first")
		equal(c, "the history with no label", c.history(c.room), "their first (1)")
		c.label(c.room, "A.B.")
		c.end(c.room)
		c.has(c.room, "their first")

		c.begin(c.room, "their second")
		c.label(c.room, "A.C.")
		c.end(c.room)
		c.crash()
		c.boot()
		c.has(c.room, "their first", "their second")
		c.has(c.newClient("A.B."))
	})
}

func TestARecordThatNamesNobodyIsFoundByItsLabelAndIsAClientsOnlyOnceGiven(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		client, other := c.newClient("A.B."), c.newClient("C.D.")
		c.session(other, "another's")
		c.copyIn("theirs", "A.B.", "1999-01-05")
		c.copyIn("a former client's", "E.F.", "1999-01-06")
		c.copyIn("nobody's", "", "1999-01-07")
		c.has(client)
		equal(c, "by its label", c.listed("unowned&label=ab"), "theirs")
		c.give("theirs", client)
		equal(c, "the client's", c.listed("room="+client), "theirs")
		equal(c, "nobody's", c.listed("unowned"), "a former client's, nobody's")
		c.has(other, "another's")
		c.deleteWithRecords(client)
		equal(c, "what is left", c.listed(""), "a former client's, another's, nobody's")
	})
}

func TestAClientCannotTakeUpSomebodyElsesTarget(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		c.session(c.room, "a stranger's")
		c.label(c.room, "A.B.")
		c.session(c.newClient("C.D."), "another's")
		c.session(c.room, "theirs")
		for title, want := range map[string]int{"a stranger's": http.StatusNotFound, "another's": http.StatusNotFound, "theirs": http.StatusOK} {
			equal(c, title, c.Try(c.inRoom("POST /targets"), `{"id":"`+c.targets[title]+`"}`).Status, want)
		}
	})
}

func TestDatesNarrowAClientsRecordsAndNeverAddAnothers(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		client := c.newClient("A.B.")
		c.session(c.room, "nobody's")
		c.copyIn("1st", "A.B.", "1999-01-01")
		c.copyIn("another's", "C.D.", "1999-01-02")
		c.copyIn("3rd", "A.B.", "1999-01-03")
		c.copyIn("4th", "A.B.", "1999-01-04")
		for _, title := range []string{"1st", "3rd", "4th"} {
			c.give(title, client)
		}
		for dates, want := range map[string]string{"from=1999-01-02": "3rd, 4th", "to=1999-01-03": "1st, 3rd", "from=1999-01-03&to=1999-01-03": "3rd"} {
			equal(c, dates, c.listed("room="+client+"&"+dates), want)
		}
		equal(c, "anybody's", c.listed("from=1999-01-02&to=1999-01-03"), "3rd, another's")
		equal(c, "a date that is none", c.Try("GET /records?to=soon", "").Refusal().Field, "to")
		equal(c, "a client who is not there", c.Try("GET /records?room=nobody", "").Status, http.StatusNotFound)
	})
}

func TestAClientRestoredByAColleagueBringsOnlyTheirOwnRecordsAndIsDeletedApart(t *testing.T) {
	withCaseload(t, func(c *caseload) {
		const passphrase = "correct horse battery staple"
		owner, client := c.Client, c.newClient("A.B.")
		c.session(client, "theirs")
		c.session(c.newClient("C.D."), "another's")
		c.session(c.room, "nobody's")
		archive := c.Try("POST /backup", `{"passphrase":"`+passphrase+`"}`).Body

		c.Client = c.colleague("Sam")
		equal(c, "the restore", c.Fetch("POST", "/api/v1/restore", archive, "Antiphase-Passphrase", passphrase).Status, http.StatusOK)
		var list struct{ Clients []struct{ ID, Name string } }
		c.Call("GET /clients", "", &list)
		for _, copied := range list.Clients {
			if copied.Name == "A.B." {
				c.has(copied.ID, "theirs")
				c.deleteWithRecords(copied.ID)
			}
		}
		equal(c, "what the colleague has left", c.listed(""), "another's, nobody's")
		c.Client = owner
		c.has(client, "theirs")
	})
}
