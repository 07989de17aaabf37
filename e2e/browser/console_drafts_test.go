package browser_test

import (
	"slices"
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// second opens the console on another screen.
func (d *desk) second(url string) *desk {
	d.t.Helper()
	other := &desk{Page: d.browser.Open(url, testbrowser.Options{}), t: d.t, browser: d.browser, room: d.room, server: d.server}
	other.shows("#toggle", "St")
	return other
}

// draft types a note, and waits until the room holds it.
func (d *desk) draft(note string) {
	d.t.Helper()
	d.Fill("#note", note)
	d.WaitFor(`Object.values(sessionStorage).some((item) => item.includes('"sent":true'))`)
}

// wantNotes waits until a record has exactly those notes.
func (d *desk) wantNotes(record string, notes ...string) {
	d.t.Helper()
	testkit.Eventually(d.t, "the notes of "+record, func() bool {
		var sheet struct{ Ratings []struct{ Note string } }
		d.server.Call("GET /records/"+record+"/ratings", "", &sheet)
		return slices.EqualFunc(sheet.Ratings, notes, func(r struct{ Note string }, note string) bool { return r.Note == note })
	})
}

func TestADraftOnAnyScreenEndsUpInItsOwnSession(t *testing.T) {
	t.Parallel()
	const filed = "was saved in its own session’s record"
	d := openDesk(t).long()
	cable := d.cable()
	tablet := d.second(strings.Replace(d.server.Console, d.server.Addr, cable.Addr(), 1))
	session := func() string { d.playSet(); return d.room.State().Session.Record }

	t.Log("the other screen ends the session")
	record := session()
	tablet.draft("cleared")
	tablet.Click(".clear-notes")
	tablet.draft("first client")
	d.endSession()
	d.wantNotes(record, "first client")
	tablet.shows("#notes", filed)
	tablet.holds("#note", "")

	t.Log("it is out of reach until the next client's session is open")
	record = session()
	tablet.shows(".readout", "stopped")
	cable.Cut()
	cable.Drop()
	tablet.Fill("#note", "second client")
	d.endSession()
	next := session()
	cable.Heal()
	tablet.shows("#notes", filed)
	d.wantNotes(record, "second client")
	d.wantNotes(next)

	t.Log("recording is turned off")
	tablet.draft("third client")
	d.room.Do("PATCH", "", testroom.Fields{"recording": false})
	d.wantNotes(next, "third client")
	tablet.shows("#notes", filed)
	d.room.Do("PATCH", "", testroom.Fields{"recording": true})

	t.Log("the other screen quits")
	d.endSession()
	record = session()
	tablet.draft("fourth client")
	d.pressQuit()
	d.confirm()
	d.hasQuit()
	d.restart()
	tablet.shows("#notes", filed)
	d.wantNotes(record, "fourth client")
}

func TestADraftThatTheRoomRefusesStaysOnScreen(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	cable := d.cable()
	d.open(strings.Replace(d.server.Console, d.server.Addr, cable.Addr(), 1), testbrowser.Options{})
	unheard := func(note string, meanwhile func()) {
		cable.Cut()
		cable.Drop()
		d.shows(".alert", "cannot be reached")
		d.Fill("#note", note)
		meanwhile()
		cable.Heal()
	}

	unheard("an earlier visit", func() { d.room.Do("POST", "/session/end", nil) })
	d.shows("#notes", "This is from an earlier visit")
	d.inspect("stale-draft")
	d.long().playSet()
	record := d.room.State().Session.Record
	d.wantNotes(record)
	d.shows(".save-notes", "Save here")
	d.Click(".save-notes")
	d.shows("#notes", "Saved: note")
	d.wantNotes(record, "an earlier visit")
	d.endSession()

	unheard("not recorded", func() {
		d.press("Begin a new session with it")
		d.room.Do("PATCH", "", testroom.Fields{"recording": false})
	})
	d.shows("#notes", "Not saved, as recording is off")
	d.holds("#note", "not recorded")
	d.Click(".clear-notes")
	d.shows("#notes", "Recording is off, so nothing is kept")
}

func TestARatingJustAfterEndSessionJoinsItUnlessTheTherapistSaysOtherwise(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.rate("sud", 7)
	ended := d.room.State().Session.Record
	d.endSession()
	d.draft("at the door")
	d.shows(".alert", "joins the session that has ended")
	d.inspect("joining")
	d.Reload()
	d.shows(".alert", "joins the session that has ended")
	d.Click(".save-notes")
	d.shows("#notes", "Saved: note, in the session that has ended")
	d.wantNotes(ended, "", "at the door")

	d.draft("somebody else")
	d.press("Begin a new session with it")
	d.shows(".alert", "begins a new session")
	d.Click(".save-notes")
	d.holds("#note", "")
	next := d.room.State().Session.Record
	d.wantNotes(next, "somebody else")

	t.Log("a draft that is never saved goes where the screen said")
	d.endSession()
	d.draft("left on the screen")
	d.pressQuit()
	d.hasQuit()
	d.restart()
	d.wantNotes(next, "somebody else", "left on the screen")
	d.wantNotes(ended, "", "at the door")
}
