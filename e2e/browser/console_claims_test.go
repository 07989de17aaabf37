package browser_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// restart starts the program again, once it has ended.
func (d *desk) restart() {
	d.t.Helper()
	testkit.Eventually(d.t, "the server's end", func() bool { return d.server.Attempt("GET /server", "") != nil })
	d.server = testroom.Serve(d.t, testkit.Binary(d.t), "--data", d.server.Data, "--listen", d.server.Addr)
}

// lacks waits until an element no longer holds the text.
func (d *desk) lacks(selector, text string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`!document.querySelector(%q).innerText.includes(%q)`, selector, text))
}

func TestTheRowSaysWhatPlaysAndAnOverriddenPresetIsNotInUse(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.server.Call("PUT /presets/Bells", `{"name":"Bells","hz":0.8,"duty":25,"intensity":75,"passes":9,"scene":{"sound":"chime","visual":"bar"}}`)
	d.open(d.server.Console, testbrowser.Options{})
	d.shows(".device", "tone and dot")
	d.Click(".preset:last-child")
	d.shows(".device", "chime and light bar")
	d.shows(".preset[aria-pressed=true]", "Bells")
	id := d.room.State().Devices[0].ID
	d.room.Do("PATCH", "/scene", testroom.Fields{"devices": testroom.Fields{id: []string{"light"}}})
	d.shows(".preset[aria-pressed=false]", "Light or sound differs on This computer")
	d.Screenshot("console-preset-overridden")
	d.room.Do("PATCH", "/scene", testroom.Fields{"devices": testroom.Fields{id: "auto"}})
	d.shows(".preset[aria-pressed=true]", "Bells")
}

func TestPlusAddsToWhatWasExtended(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	step := func(field, which string, total int) {
		t.Helper()
		press := func() { d.Click(fmt.Sprintf(".stepper:has([name=%s]) button:%s-child", field, which)) }
		d.insist("a step", press, func(testroom.State) bool { return d.firstRoom().Set.Total == total })
		d.shows("#set", fmt.Sprint("Extended to ", total))
	}
	extend := func(total int) {
		t.Helper()
		d.insist("a longer set", func() { d.Click(".extend") }, func(testroom.State) bool { return d.firstRoom().Set.Total == total })
	}
	d.start()
	extend(506)
	step("passes", "last", 507)
	step("passes", "first", 506)
	d.Screenshot("console-extended")
	d.insist("a typed length", func() { d.enter("[name=passes]", "400") }, func(testroom.State) bool { return d.firstRoom().Set.Total == 400 })
	d.lacks("#set", "Extended")
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	d.room.Do("PATCH", "/settings", testroom.Fields{"seconds": 600})
	d.holds("[name=seconds]", "600")
	d.start()
	extend(610)
	step("seconds", "last", 615)

	d.Click(".open-session")
	d.Click(".extend-session")
	d.shows("#session", "This session lasts 105 min")
	d.Click("#session .stepper button:last-child")
	d.shows("#session", "This session lasts 110 min")
	d.Click("#session .stepper button:first-child")
	d.shows("header", "of 1:45:00")
}

func TestAfterACrashTheSetIsCalledInterruptedAndItsTargetIsOffered(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ label, title, offer string }{
		"a client's untitled target": {"J.S.", "", "The interrupted session’s target is unfinished"},
		"a named one, with no label": {"", "The bridge", "“The bridge” is unfinished"},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			d.room.Do("PATCH", "", testroom.Fields{"name": c.label, "holdover_seconds": 10})
			d.open(d.server.Console, testbrowser.Options{})
			if c.title != "" {
				d.room.Do("POST", "/targets", testroom.Fields{"title": c.title})
			}
			d.rate("sud", 7)
			d.long().start()
			d.shows(".readout", "Pass 3")
			testkit.Check(t, d.server.Process.Kill())
			d.restart()

			for _, screen := range []*desk{d, d.second(d.server.Console)} {
				screen.shows(".alert", "The set was interrupted. Antiphase crashed")
				screen.shows(".alert", c.offer)
				screen.shows("#toggle", "Acknowledge the alert first")
				screen.want("there is no green tick", `!document.querySelector(".alert.done")`)
			}
			d.Screenshot("console-crashed")
			d.press("Acknowledge")
			d.shows(".alert.warn", "The session was interrupted during a set")
			d.Screenshot("console-crashed-acknowledged")
			d.press("Continue target")
			d.lacks(".alerts", "interrupted")
			if c.title != "" {
				d.shows(".open-targets", c.title)
			} else {
				d.shows("#notes .sud", "last time 7")
			}
			d.endSession()
			d.shows(".alert.done", "The session has ended")
		})
	}
}

func TestAnAlertNamesTheRealCauseAndGoesWithIt(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	link := d.room.Link(d.server.Addr)
	phone, row := d.phone(link)
	d.room.Admit("left")
	d.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 8})
	wantNoBlame := func() {
		t.Helper()
		d.want("the connection is not blamed", `!/connection|Wi-Fi|out of reach/i.test(document.body.innerText)`)
	}

	d.start()
	phone.Navigate("about:blank")
	d.shows(row, "Page closed")
	d.shows(".alert", "was closed")
	wantNoBlame()
	d.wantEnd("zone_lost")
	d.shows(".alert", "no device left. The page on")
	wantNoBlame()
	d.Screenshot("console-page-closed")
	d.press("Acknowledge")

	t.Log("a refusal goes with its cause")
	phone.Navigate(link)
	d.shows(row, "Needs a tap")
	d.Click("#toggle")
	d.shows(".alert", "a side had no device ready")
	wantNoBlame()
	phone.Click("#ready")
	d.lacks(".alerts", "no device ready")

	t.Log("the row remembers the set that it missed, until a test")
	d.shows(row, "Missed pulses")
	d.shows(row, "was closed")
	d.Screenshot("console-missed")
	d.Click(row + " .test")
	d.shows(row+" .status", "Ready")
}
