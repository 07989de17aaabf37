package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// openPractice opens a console with that many clients, from "C. 0" on, of whom the first two have a session
// in each week of January and February 2025.
func openPractice(t *testing.T, clients int) *desk {
	t.Helper()
	data := t.TempDir()
	folder := filepath.Join(data, "therapists", "owner")
	testkit.Check(t, os.MkdirAll(filepath.Join(folder, "records"), 0o700))
	write := func(name, content string) {
		testkit.Check(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
	}
	var rooms []string
	for i := range clients {
		rooms = append(rooms, fmt.Sprintf(`{"id":"r%d","code":"%026d","name":"C. %[1]d","session_minutes":20,"holdover_seconds":3,"recording":true}`, i, i))
	}
	write("rooms.json", `{"format":"antiphase-rooms","version":1,"rooms":[`+strings.Join(rooms, ",")+"]}")
	for i := range 16 {
		client, week := i%2, i/2
		began := time.Date(2025, 1, 6+7*week, 10+client, 0, 0, 0, time.FixedZone("", 13*3600)) // a day ahead of most browsers
		lines := fmt.Sprintf(`{"format":"antiphase-record","version":1,"started":%q,"source":"self-reported","origin":"room","label":"C. %d","room":"r%[2]d"}
{"kind":"target","at_ms":0,"target":"k2m4q6s7ab","about":{"title":"The exam","negative":"I am not good enough","positive":"I did my best"}}
{"kind":"rating","at_ms":1000,"sud":%d,"voc":%d,"target":"k2m4q6s7ab"}
{"kind":"rating","at_ms":3000000,"sud":%d,"target":"k2m4q6s7ab"}
`, began.Format(time.RFC3339), client, 10-week, 1+week*6/7, 7-week)
		if i == 3 {
			lines += "{\"kind\":\"rat\x00\n"
		}
		write(filepath.Join("records", began.Format("20060102-150405-000abcdef.jsonl")), lines+`{"kind":"session-end","at_ms":3000001,"reason":"hand"}`+"\n")
	}
	server := testroom.Serve(t, testkit.Binary(t), "--data", data)
	server.Call("PATCH /vault", `{"keeping":"plain"}`)
	d := &desk{t: t, browser: testbrowser.StartLight(t), server: server, room: server.Room(), folder: folder}
	d.open(server.Console, testbrowser.Options{})
	return d
}

func (d *desk) wantRecords(count int) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`document.querySelectorAll("#records .row").length === %d`, count))
}

func TestClientsAreFoundRenamedAndDeletedAmongFiveHundred(t *testing.T) {
	t.Parallel()
	d := openPractice(t, 500)
	d.Click(".open-clients")
	d.shows("#clients", "There are 450 more")
	d.inspect("clients")
	d.Fill("#clients [name=label]", "c499")
	d.WaitFor(`clients.querySelectorAll(".row").length === 1`)
	d.Fill("#clients [name=label]", "c. 1")
	d.Click(".add-client")
	d.shows("#clients .mistake", "Another client has that label")
	d.Click(named("Details", "C. 1"))
	d.shows("#client", "1 record is damaged")
	d.inspect("client-of-eight-sessions")

	t.Log("a renamed client keeps their history, and an old link dies")
	d.Click("#client .rename")
	d.enter("#rename [name=label]", "C. 2")
	d.shows("#rename .mistake", "Another client has that label")
	d.inspect("rename")
	d.enter("#rename [name=label]", "<i>Zoë</i>")
	d.shows("#client h2", "<i>Zoë</i>")
	d.shows("#client", "8 sessions")
	old := d.server.Code("r1")
	d.Click("#client .their-link")
	d.Click("#link .revoke")
	d.confirm()
	d.shows("#link", "This is the new link")
	d.want("the new link is shown", fmt.Sprintf(`((url) => url.endsWith(%q) && !url.endsWith(%q))(document.querySelector("#link input").value)`, d.server.Code("r1"), old))
	d.closeDialog()

	t.Log("records are found by client and date, and a damaged one still opens")
	d.Click("#client .their-records")
	d.wantRecords(8)
	d.Fill("#records [name=from]", "2025-01-13")
	d.Fill("#records [name=to]", "2025-01-13")
	d.wantRecords(1)
	d.shows("#records .row", "This record is damaged")
	d.shows("#records .row", "January 13, 2025 at 11:00")
	d.Click("#records .their-ratings")
	d.Click(named("Correct", "Before the first set · distress 6"))
	d.Click(`#correction .sud [value="2"]`)
	d.Click("#correction .save")
	d.shows("#ratings", "distress 9 to 2")
	d.closeDialog()
	d.shows("#records .row", "distress 9 to 2")
	d.Fill("#records [name=client]", "")
	d.wantRecords(2)
	d.inspect("records-damaged")
	d.closeDialog()

	t.Log("records go with their client only after a confirmation of their own")
	total := func() int {
		var list struct{ Total int }
		d.server.Call("GET /records", "", &list)
		return list.Total
	}
	d.Click("#client .delete")
	d.shows("#confirm", "They have 8 records")
	d.inspect("delete-client")
	d.Click("#confirm .with-records")
	d.shows("#confirm", "Delete 8 records for good?")
	d.closeDialog()
	if total() != 16 {
		t.Fatal("records were deleted without a yes")
	}
	d.Click("#client .delete")
	d.Click("#confirm .with-records")
	d.confirm()
	d.WaitFor(`!document.querySelector("#client")`)

	t.Log("deleting the client who is open leads to no other's history")
	d.Fill("#clients [name=label]", "c0")
	d.Click(named("Details", "C. 0"))
	d.Click("#client .delete")
	d.Click("#confirm .keep-records")
	d.awaitClient("Clients")
	var list struct{ Clients []struct{ Name string } }
	if d.server.Call("GET /clients", "", &list); total() != 8 || len(list.Clients) != 499 || list.Clients[0].Name != "C. 2" {
		t.Errorf("%d records and %d clients are left, from %q on", total(), len(list.Clients), list.Clients[0].Name)
	}
}

func TestASessionBegunWithNoLabelCanBeGivenOne(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.rate("sud", 7)
	d.Click(".open-clients")
	d.Click("#clients .details")
	d.Click("#unlabelled .rename")
	d.enter("#rename [name=label]", "M.K.")
	d.shows("#client", "1 session")

	t.Log("a console that is opened anew finds that session, and after it no label")
	reopen := func() { d.Navigate("about:blank"); d.Navigate(d.server.Console) }
	reopen()
	d.awaitClient("M.K.")
	d.endSession()
	reopen()
	d.awaitClient("Clients")
}

func TestTwinsAreToldApartAndMerged(t *testing.T) {
	t.Parallel()
	d := openPractice(t, 3)
	d.server.Call("PATCH /rooms/r2", `{"name":"c.0"}`)
	d.Click(".open-records")
	d.shows("#records [name=client]", "C. 0 · 8 sessions, Jan 6, 2025 to Feb 24, 2025")
	d.shows("#records [name=client]", "c.0 · No sessions yet")
	d.closeDialog()

	d.Click(".open-clients")
	d.shows("#clients [aria-current]", "8 sessions, Jan 6, 2025 to Feb 24, 2025")
	d.want("only twins are pointed out", `clients.querySelectorAll(".twin").length === 2`)
	d.inspect("twins")
	d.Click("#clients [name=label]")
	d.Press("c.0")
	d.Strike(testbrowser.Enter)
	d.want("Enter picks neither", `document.activeElement.matches("#clients .row button")`)
	d.Click(named("Merge", "c.0"))
	d.shows("#merge", "The other (c.0 · No sessions yet) leaves the list, and their link stops working")
	d.inspect("merge")

	t.Log("a refusal is said, and the console follows its client into the merge")
	link := d.server.Code("r2")
	d.Click("#merge [value=r2][type=radio]")
	d.server.Call("POST /rooms/r0/notes", `{"sud":3}`)
	d.Click("#merge .go")
	d.shows("#merge .mistake", "still open")
	d.server.Call("POST /rooms/r0/session/end", "")
	d.Click("#merge .go")
	d.awaitClient("c.0")
	d.Click(".open-clients")
	d.Click(named("Details", "c.0"))
	d.shows("#client", "9 sessions")
	d.want("the twin is gone", `!clients.querySelector(".twin") && !clients.textContent.includes("C. 0")`)
	if d.room.ID != "r2" || d.server.Code("r2") != link {
		t.Errorf("the console is in %s, or the link that was to stay has changed", d.room.ID)
	}
}

func TestANewClientInheritsNothingAndANewLinkKeepsItsExpiry(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: `Date.prototype.getTimezoneOffset = () => -345`})
	d.room.Do("PATCH", "", testroom.Fields{"recording": false})
	d.shows("#notes", "Recording is off")
	d.addClient("N.")
	var state struct {
		Recording bool
		Holdover  int `json:"holdover_seconds"`
	}
	if d.server.Call("GET /rooms/"+d.room.ID, "", &state); !state.Recording || state.Holdover != 10 {
		t.Fatalf("the new client has %+v", state)
	}
	d.rate("sud", 4)
	var list struct{ Records []struct{ Began string } }
	if d.server.Call("GET /records", "", &list); !strings.HasSuffix(list.Records[0].Began, "+05:45") {
		t.Errorf("the session began at %s, which is not in the console's zone", list.Records[0].Began)
	}

	d.Click(".open-clients")
	d.Click(named("Details", "N."))
	d.Click("#client .their-link")
	d.Click("#link .expire-week")
	d.lacks("#link .life", "you make a new one")
	until := d.Text("#link .life")
	d.Click("#link .revoke")
	d.confirm()
	d.shows("#link", "This is the new link")
	d.shows("#link .life", until)
	for range 3 {
		d.closeDialog()
	}
	d.Click(".add-device")
	d.shows("#add-device .expiry", until)
}

func TestWhatTheDiskRefusesIsNotShownAsDone(t *testing.T) {
	t.Parallel()
	d := openPractice(t, 2)
	// With a file in the folder's place nothing can be stored, not even by root.
	testkit.Check(t, os.Rename(d.folder, d.folder+".away"))
	testkit.Check(t, os.WriteFile(d.folder, nil, 0o600))
	d.Click(".open-clients")
	d.shows("#clients", "C. 1")
	d.enter("#clients [name=label]", "N.")
	d.WaitFor(`clients.querySelector(".mistake").innerText`)
	d.Fill("#clients [name=label]", "")
	d.Click(named("Details", "C. 0"))
	d.Click("#client .rename")
	d.enter("#rename [name=label]", "N.")
	d.WaitFor(`document.querySelector("#rename .mistake").innerText`)
	d.closeDialog()
	d.closeDialog()
	d.want("nobody is called that", `!document.body.innerText.includes("N.")`)
	d.closeDialog()

	d.Click(".open-session")
	d.Click("#session [type=checkbox]")
	d.WaitFor(`/disk|cannot be read:/.test(document.querySelector(".alerts").innerText) && document.querySelector("#session [type=checkbox]").checked`)
	d.closeDialog()
	d.enter("#set [name=hz]", "1.4")
	d.shows(".alert", "Your settings are not being saved")
}
