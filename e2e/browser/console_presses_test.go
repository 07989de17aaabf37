package browser_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// tabTo gives a control the focus as the keyboard does, and from then on notes whatever is pressed or changed.
func (d *desk) tabTo(selector string) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`document.querySelector(%q)?.checkVisibility()`, selector))
	d.Strike(testbrowser.Tab)
	d.Eval(fmt.Sprintf(`document.querySelector(%q).focus();
		globalThis.worked = false;
		for (const type of ["click", "input"]) addEventListener(type, () => (worked = true), true)`, selector), nil)
}

func TestSpaceStopsWhereverNoTextIsBeingTyped(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	stopFrom := func(view *desk, control string) {
		t.Log("Space on", control)
		view.tabTo(control)
		view.KeyDown(testbrowser.Space)
		d.wantEnd("stopped")
		view.awaitStart()
		view.KeyRepeat(testbrowser.Space)
		view.KeyUp(testbrowser.Space)
		view.want("Space did not also work "+control, `!worked && toggle.matches(".primary")`)
	}
	for _, control := range []string{".extend", ".preset:nth-child(2)", "#set summary", "[value=hand]", "#set [type=range]", "[name=passes]", "#note"} {
		d.start()
		stopFrom(d, control)
	}
	for opener, control := range map[string]string{
		".open-session": "#session [type=checkbox]", ".open-records": "#records select", ".add-device": "#add-device [name=link]",
	} {
		d.start()
		d.Click(opener)
		stopFrom(d, control)
		d.closeDialog()
	}

	t.Log("in a text it is a space")
	d.start()
	d.Click("#note")
	d.Press("a safe place")
	d.holds("#note", "a safe place")
	d.shows("#toggle", "Stop")
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	float := d.openFloat()
	float.start()
	stopFrom(float, ".extend")
}

// slowTimers lets a test stretch the page's timers, so that no load on the machine makes two taps of a double tap.
const slowTimers = `{
	const real = setTimeout;
	globalThis.setTimeout = (action, ms, ...rest) => real(action, globalThis.slow && ms > 300 ? ms * 10 : ms, ...rest);
}`

func TestAQuestionOrAlertTakesNoTapMeantForTheScreenBefore(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Phone: true, Script: slowTimers})
	d.long()
	hurried := func(act func(), selector string) {
		t.Helper()
		d.WaitFor(`!document.querySelector(".settling")`)
		d.Eval(`slow = true`, nil)
		act()
		d.Tap(d.Reach(selector, 0.5))
		d.Eval(`slow = false`, nil)
		d.WaitFor(`!document.querySelector(".settling")`)
	}

	d.Click(".open-presets")
	hurried(func() { d.Click("#presets .delete") }, "#confirm .stop")
	d.want("the question still stands", `document.querySelector("#confirm")`)
	hurried(func() { d.Click("#confirm .sheet-foot button") }, "#presets .edit")
	d.want("the dialog under it took no tap", `document.querySelectorAll("dialog").length === 1`)
	d.closeDialog()

	phone, _ := d.phone(d.room.Link(d.server.Addr))
	d.room.Admit("left")
	d.start()
	hurried(func() { phone.Click("#stop"); d.shows(".alert", "The client pressed Stop") }, ".alert.bad button")
	d.shows("#toggle", "Acknowledge the alert first")
	d.acknowledge()

	t.Log("Stop does not wait")
	d.start()
	d.Eval(`slow = true`, nil)
	d.Click(".open-records")
	d.Tap(d.Reach("dialog #toggle", 0.5))
	d.room.Await("the stop", func(s testroom.State) bool { return s.Set.Ended == "stopped" })
	d.want("the dialog had only just opened", `document.querySelector(".around.settling")`)
}
