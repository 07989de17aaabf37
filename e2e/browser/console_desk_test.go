package browser_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// desk is a therapist's desk: the real program, and its console open in Chromium.
type desk struct {
	*testbrowser.Page
	t       *testing.T
	browser *testbrowser.Browser
	server  *testroom.Server
	room    *testroom.Room

	folder      string // the therapist's files, if the test has made them
	phoneScript string // runs first on each phone
}

// newDesk has no console open yet.
func newDesk(t *testing.T, serveArgs ...string) *desk {
	t.Helper()
	d := unaskedDesk(t, serveArgs...)
	d.server.Call("PATCH /vault", `{"keeping":"plain"}`)
	return d
}

// unaskedDesk is that of a therapist who has not said how records are to be kept.
func unaskedDesk(t *testing.T, serveArgs ...string) *desk {
	t.Helper()
	browser := testbrowser.StartLight(t)
	server := testroom.Serve(t, testkit.Binary(t), serveArgs...)
	d := &desk{t: t, browser: browser, server: server, room: server.Room()}
	d.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 120}) // so that a stalled browser ends no set
	return d
}

// whole gives a desk that has nothing open yet the whole of Chromium.
func (d *desk) whole() *desk {
	d.t.Helper()
	d.browser = testbrowser.Start(d.t)
	return d
}

func openDesk(t *testing.T) *desk {
	t.Helper()
	return newDesk(t).opened()
}

func (d *desk) opened() *desk {
	d.t.Helper()
	d.open(d.server.Console, testbrowser.Options{})
	return d
}

// long makes sets outlast any stall, for a test that ends them itself.
func (d *desk) long() *desk {
	d.t.Helper()
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 500})
	d.holds("[name=passes]", "500")
	return d
}

func (d *desk) open(url string, o testbrowser.Options) {
	d.t.Helper()
	d.Page = d.browser.Open(url, o)
	d.WaitText("Ready when you are")
}

// cable returns a way to the server that the test can cut.
func (d *desk) cable() *relay.TCP { d.t.Helper(); return d.link(linkmodel.LAN()) }

// link is a cable that behaves as the model does.
func (d *desk) link(model linkmodel.Model) *relay.TCP {
	d.t.Helper()
	cable, err := relay.NewTCP(d.server.Addr, model, 1)
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(cable.Close)
	return cable
}

// phone opens the join link on a phone, taps it, and returns it with the selector of its row.
func (d *desk) phone(link string) (phone *testbrowser.Page, row string) {
	d.t.Helper()
	phone = d.browser.Open(link, testbrowser.Options{Phone: true, Script: d.phoneScript})
	phone.Click("#ready")
	waiting := func(device testroom.Device) bool { return !device.Admitted }
	s := d.room.Await("the phone to ask", func(s testroom.State) bool { return slices.ContainsFunc(s.Devices, waiting) })
	return phone, fmt.Sprintf(`[data-device=%q]`, s.Devices[slices.IndexFunc(s.Devices, waiting)].ID)
}

// Click also waits while the button is greyed out. It finds the timing details under Options.
func (d *desk) Click(selector string) {
	d.t.Helper()
	if selector == ".open-sync" {
		d.Click(".open-options")
	}
	d.WaitFor(fmt.Sprintf(`document.querySelector(%q)?.ariaDisabled !== "true"`, selector))
	d.Page.Click(selector)
}

// awaitStart waits until the large button would start a set.
func (d *desk) awaitStart() {
	d.t.Helper()
	d.WaitFor(`document.querySelector('#toggle.primary[aria-disabled=false]')`)
}

func (d *desk) start() {
	d.t.Helper()
	d.startBy(func() { d.Click("#toggle") })
}

func (d *desk) startBy(press func()) {
	d.t.Helper()
	before := d.room.State().Set
	act := func() {
		// A stall can cost the console its connection, and grey the button, just as it is pressed.
		for greyed := true; greyed; d.Eval(`greyed`, &greyed) {
			d.Eval(`globalThis.greyed = false;
				for (const type of ["click", "keydown"])
					addEventListener(type, () => (greyed ||= toggle.ariaDisabled === "true"), {once: true, capture: true})`, nil)
			d.awaitStart()
			press()
		}
	}
	d.insist("a set to start", act, func(s testroom.State) bool {
		return s.Set != nil && s.Set.Ended != "interrupted" && (before == nil || s.Set.Number > before.Number)
	})
	d.WaitFor(fmt.Sprintf(`document.querySelector(".readout").textContent.includes("Set %d")`, d.room.State().Set.Number)) // full screen hides it
}

// insist does something until the room shows it. It tries again, as a therapist would,
// only when the console says that a stalled machine got in the way.
func (d *desk) insist(what string, act func(), done func(testroom.State) bool) {
	d.t.Helper()
	const stalled = `[...document.querySelectorAll(".alert")].find((e) => /took too long|did not (start|reach|answer)|interrupted/.test(e.innerText))`
	defer func() {
		if d.t.Failed() {
			d.t.Log("the page shows:", d.Text(".dock"))
		}
	}()
	act()
	testkit.Eventually(d.t, what, func() bool {
		if done(d.room.State()) {
			return true
		}
		var again bool
		if d.Eval("Boolean("+stalled+")", &again); again {
			d.Eval(stalled+`?.querySelector("button").click()`, nil)
			d.WaitFor("!" + stalled)
			act()
		}
		return false
	})
}

// shows waits until an element is visible and holds the text.
func (d *desk) shows(selector, text string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`[...document.querySelectorAll(%q)].some((e) => e.checkVisibility() && e.innerText.includes(%q))`, selector, text))
}

// holds waits until a field has the value.
func (d *desk) holds(selector, value string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`document.querySelector(%q)?.value === %q`, selector, value))
}

// enter types over a field's text, key by key, and presses Enter.
func (d *desk) enter(selector, text string) {
	d.t.Helper()
	d.Click(selector)
	d.Eval(`document.activeElement.select()`, nil)
	d.Do(chromedp.KeyEvent(text + kb.Enter))
}

func (d *desk) closeDialog() {
	d.t.Helper()
	const dismiss = `document.querySelector("dialog:last-of-type .sheet-head button")`
	var open int
	d.WaitFor(dismiss + `?.checkVisibility()`)
	d.Eval(`document.querySelectorAll("dialog").length`, &open)
	d.Eval(dismiss+`.focus(); `+dismiss+`.click()`, nil) // not by position: an alert that comes meanwhile moves the dialog
	d.WaitFor(`document.querySelectorAll("dialog").length < ` + strconv.Itoa(open))
}

// confirm answers yes.
func (d *desk) confirm() { d.t.Helper(); d.Click("#confirm .sheet .stop") }

// roomDetails is what these tests read beyond testroom.State.
type roomDetails struct {
	Settings testroom.Fields
	Set      struct {
		Total    int `json:"total_passes"`
		Changing bool
		Played   map[string]int
	}
}

func (d *desk) firstRoom() roomDetails {
	d.t.Helper()
	var list struct{ Rooms []roomDetails }
	d.server.Call("GET /rooms", "", &list)
	return list.Rooms[0]
}

// settings is a condition: that the devices have agreed to these values.
func (d *desk) settings(want testroom.Fields) func(testroom.State) bool {
	return func(testroom.State) bool {
		room := d.firstRoom()
		for name, value := range want {
			if fmt.Sprint(room.Settings[name]) != fmt.Sprint(value) {
				return false
			}
		}
		return !room.Set.Changing
	}
}

func (d *desk) awaitSpeed(hz float64) {
	d.t.Helper()
	d.room.Await(fmt.Sprint(hz, " Hz"), func(s testroom.State) bool { return s.Settings.Hz == hz })
}

func (d *desk) wantEnd(reason string) {
	d.t.Helper()
	if got := d.room.AwaitEnd(); got != reason {
		d.t.Fatalf("the set ended as %q, want %q", got, reason)
	}
}

func (d *desk) want(what, expression string) {
	d.t.Helper()
	var ok bool
	if d.Eval("Boolean("+expression+")", &ok); !ok {
		d.t.Errorf("not so: %s\nthe page shows:\n%s", what, d.Text("body"))
	}
}
