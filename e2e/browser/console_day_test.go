package browser_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// plainHTTP takes away the clipboard interface, as a page without HTTPS lacks it, and notes what the older command copies.
const plainHTTP = `delete Navigator.prototype.clipboard;
	addEventListener("copy", ({target: t}) => (globalThis.copied = t.value.slice(t.selectionStart, t.selectionEnd)))`

// addClient adds a client and switches to them, while no session is open.
func (d *desk) addClient(label string) {
	d.t.Helper()
	d.Click(".open-clients")
	d.shows("#clients .row", "No label")
	d.enter("#clients [name=label]", label)
	d.Click(named("Switch", label))
	d.awaitClient(label)
}

// awaitClient waits for a client's console, and makes d.room theirs.
func (d *desk) awaitClient(label string) {
	d.t.Helper()
	d.shows(".client-label", label)
	d.WaitText("Ready when you are")
	var id string
	d.Eval(`new URLSearchParams(location.hash.slice(1)).get("room")`, &id)
	room := *d.room
	room.ID = id
	d.room = &room
}

// named selects the button in the row of that name, in the topmost dialog.
func named(action, name string) string {
	return fmt.Sprintf(`dialog:last-of-type [aria-label^=%q]`, action+": "+name)
}

func (d *desk) rate(scale string, value int) {
	d.t.Helper()
	d.Click(fmt.Sprintf(`#notes .%s [value="%d"]`, scale, value))
	d.shows("#notes", "Not saved yet")
	d.Click(".save-notes")
	d.shows("#notes", "Saved: ")
}

// playSet plays a set until a device has reported a pass of it.
func (d *desk) playSet() {
	d.t.Helper()
	d.start()
	d.WaitFor(`/Pass ([2-9]|\d\d)/.test(document.querySelector(".readout").innerText)`)
	d.Press(kb.Escape)
	d.wantEnd("stopped")
}

func (d *desk) endSession() {
	d.t.Helper()
	d.Click(".open-session")
	d.Click("#session .end-session")
	d.shows(".alert", "The session has ended")
}

// press clicks an alert's button.
func (d *desk) press(label string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`[...document.querySelectorAll(".alert button")].filter((e) => e.toggleAttribute("data-wanted", e.innerText === %q))[0]`, label))
	d.Click("[data-wanted]")
}

// wantPrivate checks the places in which a browser keeps or shows text beyond the page.
func (d *desk) wantPrivate(words ...string) {
	d.t.Helper()
	var kept string
	d.Eval(`JSON.stringify([document.title, decodeURI(location.href), localStorage, sessionStorage,
		performance.getEntriesByType("resource").map((e) => decodeURI(e.name))])`, &kept)
	for _, word := range words {
		if strings.Contains(kept, word) {
			d.t.Errorf("%q is in the title, an address or the browser's storage:\n%s", word, kept)
		}
	}
}

// wantFit checks the main screen on a small laptop and beside a call.
func (d *desk) wantFit(screen string) {
	d.t.Helper()
	d.Resize(1280, 680)
	d.Eval(`scrollTo(0, 0)`, nil)
	d.Screenshot("console-" + screen + "-1280")
	d.want(screen+" fits a small laptop", `[...document.querySelectorAll(".open-targets, #notes .voc, #note, #set summary")].every((e) =>
		e.getBoundingClientRect().bottom < document.querySelector(".bar").getBoundingClientRect().top)`)
	d.Resize(500, 800)
	d.shows(".essentials", "Distress")
	d.wantEssentials(screen)
	d.want(screen+" has a header of one row", `document.querySelector("header").offsetHeight < 70`)
	d.Screenshot("console-" + screen + "-500")
	d.Resize(1280, 800)
}

func TestAWholeDayOfTwoClients(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: plainHTTP})
	d.addClient("A.B.")
	second := d.room.Link(d.server.Addr)
	d.addClient("J.S.")
	d.shows("header", "of 1:30:00")
	d.long().enter("#set [name=hz]", "1.4")
	d.awaitSpeed(1.4)
	d.room.Do("PATCH", "/scene", testroom.Fields{"sound": "chime"})
	d.Click(".open-session")
	d.enter("[name=session_minutes]", "50")
	d.shows("header", "of 50:00")
	d.closeDialog()
	first, row := d.phone(d.room.Link(d.server.Addr))
	d.Click(row + " .admit")
	d.shows(row, "Ready")

	t.Log("the first target, with a rating that is mis-tapped and one that is withdrawn")
	d.Click(".open-targets")
	d.Fill("#target [name=negative]", "I am in danger")
	d.Fill("#target [name=positive]", "It is over")
	d.inspect("target")
	d.enter("#target [name=title]", "The bridge")
	d.shows(".open-targets", "The bridge")
	d.rate("sud", 8)
	d.rate("voc", 2)
	d.playSet()
	d.rate("sud", 10)
	d.Fill("#note", "saw the railing <b>again</b>")
	d.rate("sud", 4)
	d.rate("voc", 7)
	d.rate("sud", 1)
	d.Click(".open-ratings")
	d.Click(named("Withdraw", "After set 1 · distress 10"))
	d.confirm()
	d.Click(named("Correct", "After set 1 · distress 1"))
	d.Click(`#correction .sud [value="0"]`)
	d.inspect("correction")
	d.Click("#correction .save")
	d.shows("#ratings", "distress 8 to 0 · belief 2 to 7")
	d.shows("#ratings .row", "saw the railing <b>again</b>")
	d.shows("#ratings .row", "corrected")
	d.inspect("ratings")
	d.closeDialog()
	d.WaitFor(`document.querySelector(".open-ratings").ariaLabel.endsWith("Distress: 8, 4, and 0")`)
	d.want("the mis-tap is no longer shown as saved", `!notes.innerText.includes("distress 1")`)

	t.Log("the next client arrives early")
	early := d.browser.Open(second, testbrowser.Options{Phone: true})
	early.Click("#ready")
	d.shows(".arrived", "1 waiting")
	d.want("the note names nobody", `!document.body.innerText.includes("A.B.")`)
	d.wantPrivate("J.S.", "A.B.", "bridge", "danger")
	d.inspect("target-and-arrival")
	d.wantFit("target-and-arrival")

	t.Log("a second target is left unfinished")
	d.Click(".open-targets")
	d.Click("#targets .finish")
	d.shows("#targets", "· finished")
	d.Click("#targets .new-target")
	d.enter("#target [name=title]", "The ward")
	d.shows(".open-targets", "The ward")
	d.rate("sud", 9)
	d.playSet()
	d.rate("sud", 3)
	d.rate("voc", 4)
	d.endSession()
	first.WaitText("The session has ended")
	d.press("Copy summary")
	d.shows("#summary", "Copied.")
	var copied string
	d.Eval(`copied`, &copied)
	for _, part := range []string{"The bridge (finished)", "8 → 0", "The ward", "9 → 3"} {
		if !strings.Contains(copied, part) {
			t.Errorf("the summary lacks %q:\n%s", part, copied)
		}
	}
	d.inspect("summary")
	d.closeDialog()

	t.Log("the second client has nothing of the first's")
	d.shows(".alert", "A.B. is waiting")
	d.wantPrivate("J.S.", "A.B.", "bridge", "ward")
	d.inspect("ended-and-arrived")
	d.press("Switch")
	d.shows(".client-label", "A.B.")
	d.press("Admit")
	d.awaitClient("A.B.")
	d.holds("#set [name=hz]", "1")
	d.shows("header", "of 50:00")
	d.want("no target or rating is shown", `!/ward|bridge|last time|Ratings/.test(document.body.innerText)`)
	d.long().playSet()
	d.rate("sud", 6)
	d.Click(".open-clients")
	d.Click(named("Switch", "No label"))
	d.shows("#confirm", "End this session first?")
	d.inspect("switch")
	d.Click("#confirm .end-session")
	early.WaitText("The session has ended")
	d.awaitClient("Clients")

	t.Log("after a restart the first client returns to their settings and their open target")
	d.Click(".open-clients")
	d.Click(named("Details", "J.S."))
	d.Click("#client .their-link")
	d.Click("#link .expire-week")
	d.shows("#link", "It works until")
	d.inspect("link")
	d.Navigate("about:blank")
	if err := d.server.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	d.restart()
	d.Navigate(d.server.Console)
	d.Click(".open-clients")
	d.shows("#clients", "J.S.")
	d.enter("#clients [name=label]", "j.s.")
	d.shows(".client-label", "J.S.")
	d.holds("#set [name=hz]", "1.4")
	d.shows(".alert", "“The ward” is unfinished. Last time: distress 3 · belief 4")
	d.inspect("unfinished")
	d.wantFit("unfinished")
	d.Click(".open-scene")
	d.holds("[data-member=sound] :checked", "chime")
	d.closeDialog()
	d.Click(".open-targets")
	d.shows("#targets", "The ward")
	d.want("a finished target is not offered", `!targets.innerText.includes("bridge")`)
	d.inspect("targets")
	d.closeDialog()
	d.press("Continue target")
	d.shows("#notes .sud", "last time 3")
	d.rate("sud", 5)
	d.rate("sud", 1)
	d.wantFit("taken-up")
	d.wantPrivate("J.S.", "ward")

	d.Click(".open-clients")
	d.Click(named("Details", "J.S."))
	d.WaitFor(`document.querySelector('#client [aria-label="Distress over 2 sessions: 9 at first, 1 at last"]')`)
	d.Click("#client summary")
	d.shows("#client table", "9 to 3")
	d.shows("#client table", "5 to 1")
	d.inspect("client")
	d.Click("#client .their-records")
	d.shows("#records", "The bridge: 1 set · distress 8 to 0 · belief 2 to 7 · finished")
	d.want("only their records are listed", `records.querySelectorAll(".row").length === 2`)
	d.inspect("their-records")
	if os.Getenv("ANTIPHASE_SCREENSHOTS") != "" {
		d.photographFirstReport()
	}
}

func (d *desk) photographFirstReport() {
	var list struct{ Records []struct{ ID string } }
	var ticket struct{ Report string }
	d.server.Call("GET /records", "", &list)
	slices.Reverse(list.Records)
	d.server.Call("POST /records/"+list.Records[0].ID+"/ticket", "", &ticket)
	d.Navigate(d.server.Base + "/" + ticket.Report)
	_, err := chromedp.Call(d.Context(), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	testkit.Check(d.t, err)
	d.Resize(720, 1800)
	d.Screenshot("report-two-targets")
}
