package browser_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// pastRest is longer than the console ever rests after a set.
const pastRest = 2500 * time.Millisecond

// countStarts notes each Start that a console sends.
const countStarts = `{
	const real = fetch;
	globalThis.starts = 0;
	globalThis.fetch = (url, init) => ((starts += url.endsWith("/start")), real(url, init));
}`

// wantNoStart fails if an act makes a console that was opened with countStarts begin a set.
func (d *desk) wantNoStart(what string, act func()) {
	d.t.Helper()
	d.Eval(`starts = 0`, nil)
	act()
	d.want(what+" starts nothing", `starts === 0 && toggle.matches(".primary")`)
}

func (d *desk) acknowledge() {
	d.t.Helper()
	d.shows(".alert button", "Acknowledge")
	d.Click(".alert button")
	d.WaitFor(`!toggle.matches(".held")`)
}

// wantHeld tries every way of starting.
func (d *desk) wantHeld(alert string) {
	d.t.Helper()
	d.shows("#toggle", "Acknowledge the alert first")
	time.Sleep(pastRest)
	d.wantNoStart("Space or Enter", func() { d.Press(" " + kb.Enter) })
	d.wantNoStart("a click", func() { d.Page.Click("#toggle") })
	d.wantNoStart("a tap", func() { d.Tap(d.Reach("#toggle", 0.5)) })
	d.wantNoStart("Space or Enter on the button", func() { d.Press(" " + kb.Enter + " ") })
	d.Press(kb.Escape)
	d.shows(".alert", alert)
}

func TestConsoleStartsNothingUntilAClientsStopIsAcknowledged(t *testing.T) {
	t.Parallel()
	const alert = "The client pressed Stop"
	counting := testbrowser.Options{Script: countStarts}
	d := newDesk(t)
	d.open(d.server.Console, counting)
	phone, _ := d.long().phone(d.room.Link(d.server.Addr))
	id := d.room.Admit("left")
	d.room.AwaitStatus(id, "ready")
	d.start()
	d.Click(".full-screen")
	phone.Click("#stop")
	d.wantEnd("client_stop")
	d.shows(".alert", alert)
	d.Screenshot("console-held-full-screen")
	d.wantHeld(alert)

	t.Log("after a reload, and in a second console")
	d.Reload()
	d.wantHeld(alert)
	second := &desk{Page: d.browser.Open(d.server.Console, counting), t: t, room: d.room}
	second.wantHeld(alert)

	t.Log("a set from the API starts, which acknowledges it")
	d.room.AwaitStatus(id, "ready")
	d.room.Start(nil)
	d.shows("#toggle", "Stop")
	d.lacks(".alerts", alert)
	phone.Click("#stop")
	d.wantEnd("client_stop")
	d.wantHeld(alert)

	t.Log("the second half of a double click does not acknowledge")
	at := d.Reach(".alert button", 0.5)
	d.MouseDown(at, 2)
	d.MouseUp(at, 2)
	d.wantHeld(alert)

	t.Log("the keyboard can, and that frees every console")
	d.Strike(testbrowser.Tab.Shifted())
	d.Press(kb.Enter)
	second.start()
}

func TestConsoleStartsNothingUntilAnUnexpectedEndIsAcknowledged(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: countStarts})
	phone, _ := d.long().phone(d.room.Link(d.server.Addr))
	id := d.room.Admit("left")
	d.room.AwaitStatus(id, "ready")
	d.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 5})
	d.start()
	phone.Navigate("about:blank")
	d.wantEnd("zone_lost")
	d.room.Do("DELETE", "/devices/"+id, testroom.Fields{"off": true})
	d.wantHeld("no device left")
	d.acknowledge()
	d.start()
}

// stillClock lets a test hold the page's clock, so that no load on the machine can stretch the time between presses.
const stillClock = `{
	const real = performance.now.bind(performance);
	performance.now = () => globalThis.heldAt ?? real();
	globalThis.holdClockOnEnd = () => new MutationObserver((_, watch) => {
		if (!toggle.matches(".primary")) return;
		globalThis.heldAt = real();
		watch.disconnect();
	}).observe(toggle, {attributes: true});
}`

func TestConsoleTakesNoPressThatWasMeantAsStopForStart(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: countStarts + stillClock})
	d.long()
	at := d.Reach("#toggle", 0.5)

	d.start()
	d.wantNoStart("a click that began as Stop", func() {
		d.MouseDown(at, 1)
		d.awaitStart()
		d.MouseUp(at, 1)
	})
	d.wantNoStart("the second half of a slow double click", func() {
		d.MouseDown(at, 2)
		d.MouseUp(at, 2)
	})
	for name, key := range map[string]testbrowser.Key{"Space": testbrowser.Space, "Enter": testbrowser.Enter} {
		d.start()
		d.Strike(testbrowser.Tab)
		d.Strike(testbrowser.Tab.Shifted())
		d.want("the button was reached by keyboard", `document.activeElement === toggle`)
		d.wantNoStart(name+" that is held", func() {
			d.KeyDown(key)
			d.awaitStart()
			d.KeyRepeat(key)
			d.KeyUp(key)
		})
	}

	d.enter("[name=passes]", "3")
	d.start()
	d.Eval(`holdClockOnEnd()`, nil)
	d.WaitFor(`globalThis.heldAt`)
	d.wantNoStart("Space soon after a set has completed", func() { d.Press(" ") })
	d.wantNoStart("a run of presses", func() {
		for range 5 {
			d.Eval(`heldAt += 400`, nil)
			d.Press(" ")
		}
	})
	d.wantNoStart("a click that began too soon", func() {
		d.MouseDown(at, 1)
		d.Eval(`heldAt = undefined`, nil)
		d.awaitStart()
		d.MouseUp(at, 1)
	})
}
