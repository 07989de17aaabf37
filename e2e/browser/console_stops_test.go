package browser_test

import (
	"strings"
	"testing"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// admitted gives a room a scripted page on one side.
func (d *desk) admitted(room *testroom.Room, name, zone string) *testroom.Page {
	d.t.Helper()
	page := testroom.NewPage(name, 0, 0)
	d.server.Connect(page, testroom.Fields{"code": d.server.Code(room.ID)})
	room.Admit(zone)
	return page
}

func TestAnAcknowledgementCoversOnlyTheStopsThatTheScreenHasShown(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	// It can be kept from seeing any newer state, in the stream or in an answer.
	d.open(d.server.Console, testbrowser.Options{Script: `{
		const {set} = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage");
		Object.defineProperty(WebSocket.prototype, "onmessage", {set(hear) {
			set.call(this, hear && ((event) => hear(this.last = globalThis.late && this.url.endsWith("/live") ? this.last : event)));
		}});
	}`})
	red, blue := d.admitted(d.room, "Red phone", "left"), d.admitted(d.room, "Blue phone", "right")
	d.long().start()
	red.Stop()
	d.shows(".alert", "on Red phone.")
	d.WaitFor(`[...document.querySelectorAll(".device .test")].every((e) => e.ariaDisabled === "true" && e.title.includes("Acknowledge"))`)
	d.Eval(`late = true`, nil)
	blue.Stop()
	d.room.Await("both stops", func(s testroom.State) bool { return len(s.Notices) == 2 })
	d.press("Acknowledge")
	d.shows(".alert", "on Blue phone.")
	d.shows("#toggle", "Acknowledge the alert first")

	d.Eval(`late = false`, nil)
	red.Stop()
	d.shows(".alert", "on Blue phone and Red phone.")
	d.acknowledge()
	d.start()
}

func TestEveryConsoleShowsAnotherClientsStop(t *testing.T) {
	t.Parallel()
	const alert = "Another client pressed Stop."
	d := openDesk(t).long()
	other := &testroom.Room{Client: d.room.Client}
	var made struct{ ID string }
	d.server.Call("POST /rooms", `{"name":"A.B."}`, &made)
	other.ID = made.ID
	page := d.admitted(other, "Ann’s phone", "left")
	float := d.openFloat()

	page.Stop()
	d.shows(".alert.bad", alert+" It was A.B.")
	float.shows(".alert.bad", alert)
	float.Screenshot("console-floating-other-stop")
	d.WaitFor(`document.title.startsWith("` + alert + `")`)
	d.wantPrivate("A.B.", "Ann")
	d.inspect("other-stop")
	float.press("Acknowledge")
	other.Await("the acknowledgement", func(s testroom.State) bool { return len(s.Notices) == 0 })
	d.lacks(".alerts", alert)

	t.Log("while a client is being seen it names nobody, and holds nothing here")
	d.start()
	page.Stop()
	d.shows(".alert.bad", alert)
	if shown := d.Text(".alerts") + float.Text(".alerts"); strings.Contains(shown, "A.B.") || strings.Contains(shown, "Ann") {
		t.Errorf("the other client is named:\n%s", shown)
	}
	d.press("Open")
	d.Click("#confirm .keep-open")
	d.shows(".client-label", "A.B.")
	d.shows(".alert.bad", "on Ann’s phone")
}
