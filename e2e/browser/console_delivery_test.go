package browser_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// hand admits a phone under a name, over a link, and returns it with the selector of its row.
func (d *desk) hand(name string, link linkmodel.Model, zones ...string) (*testbrowser.Page, string) {
	d.t.Helper()
	phone, row := d.phone(d.room.Link(d.link(link).Addr()))
	d.room.Do("PATCH", "/devices/"+d.room.Admit(zones...), testroom.Fields{"name": name})
	return phone, row
}

// scripted admits a device that speaks the protocol without a browser.
func (d *desk) scripted(page *testroom.Page, zone string) (row string) {
	d.t.Helper()
	d.server.Connect(page, testroom.Fields{"code": d.server.Code(d.server.FirstRoom())})
	return fmt.Sprintf(`[data-device=%q]`, d.room.Admit(zone))
}

func lit(zone string) string {
	return fmt.Sprintf(`document.querySelector(".lamp.%s .bulb span").style.opacity > 0`, zone)
}

// wantDark watches a lamp for two passes at 1 Hz.
func (d *desk) wantDark(zone string) {
	d.t.Helper()
	var seen bool
	d.Eval(`(async () => {
		for (const end = performance.now() + 2000; performance.now() < end; await new Promise(requestAnimationFrame))
			if (`+lit(zone)+`) return true;
		return false;
	})()`, &seen)
	if seen {
		d.t.Errorf("the %s lamp lit", zone)
	}
}

func TestConsoleCounterAndLampsFollowWhatPlayed(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.scripted(testroom.NewPage("Blue phone", 0, 0), "left")
	right := testroom.NewPage("Red phone", 0, 0)
	row := d.scripted(right, "right")
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 14})
	d.start()
	d.WaitFor(lit("right"))
	right.Fail("late", false)
	d.shows(".alert", "Red phone is giving no pulses on the right. It is too busy to keep time. Close other apps")
	d.shows(".lamp.right", "no pulses")
	d.shows(row, "No pulses")
	d.Screenshot("console-side-stalled")
	count := d.Text(".headline")
	d.wantDark("right")
	if now := d.Text(".headline"); now != count {
		t.Errorf("the counter went from %q to %q", count, now)
	}
	d.WaitFor(lit("left"))

	d.wantEnd("completed")
	d.shows(".readout", "Set 1 ended with pulses missing")
	played := fmt.Sprintf("%d of 28 pulses played", 14+d.firstRoom().Set.Played["right"])
	d.shows(".readout", played)
	d.shows(".alert", "Red phone stopped giving pulses on the right")
	d.inspect("pulses-missing")
	d.Click(".alert button")
	d.WaitFor(`!document.querySelector(".alert")`)
	d.Click(".open-records")
	d.shows("#records", "Devices report "+played)
	d.Screenshot("console-records-played")
}

func TestConsoleSaysNotReportedOfADeviceThatDoesNotReport(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	old := testroom.NewPage("Old phone", 0, 0)
	old.Mute = true
	d.shows(d.scripted(old, "left"), "pulses not reported")
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 8})
	d.start()
	d.shows(".lamp.left", "not reported")
	d.shows(".readout", "not reported on the left")
	d.Screenshot("console-not-reported")
	d.WaitFor(lit("right")) // this computer has that side
	d.wantDark("left")
	d.wantEnd("completed")
	d.WaitFor(`/Set 1 (has )?ended.*not reported on the left/s.test(document.querySelector(".readout").innerText)`)
}

func TestConsoleTellsOfAMotorThatStopsOnAMobileLink(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	phone, row := d.hand("Blue phone", linkmodel.Mobile(), "left")
	d.start()
	d.WaitFor(lit("left"))

	// The page's own clock, so that the test's polling does not count.
	d.Eval(`new MutationObserver(() => {
		if (/Blue phone.* no pulses on the left/.test(document.querySelector(".alerts").innerText)) globalThis.toldAt ??= Date.now();
	}).observe(document.querySelector(".alerts"), {subtree: true, childList: true})`, nil)
	var failedAt, toldAt int64
	phone.Eval(`navigator.vibrate = () => false; Date.now()`, &failedAt)
	d.shows(".alert", "It refuses to vibrate. Tap its screen")
	d.Eval(`toldAt`, &toldAt)
	took := time.Duration(toldAt-failedAt) * time.Millisecond
	if t.Log("told after", took); took > 3*time.Second {
		t.Errorf("the therapist was told after %v", took)
	}

	d.wantEnd("zone_lost")
	d.shows(".alert", "The set ended because Blue phone could give no pulses on the left. It refuses to vibrate")
	d.shows(row, "Cannot play")
	d.shows(".readout", "Blue phone cannot play")
	d.inspect("no-output")
	phone.Eval(`delete navigator.vibrate`, nil)
	d.shows(row, "In the last set: It refuses to vibrate")
	d.acknowledge()
	d.Click(row + " .test")
	d.shows(row, "Ready")
}

func TestConsoleOffersTheFastestSpeedThatASatelliteLinkCarries(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 2, "duty": 25})
	_, row := d.hand("Blue phone", linkmodel.Satellite(), "left", "right")
	d.shows(row, "Ready")
	d.shows(row, "Its one motor cannot tell left from right, so it uses sound")
	d.want("a lone device has no limit", `!document.querySelector(".alert")`)
	d.Screenshot("console-one-motor")

	d.room.Do("PATCH", "/devices/"+strings.Split(row, `"`)[1], testroom.Fields{"zones": []string{"left"}})
	d.hand("Red phone", linkmodel.Satellite(), "right")
	d.shows(".alert", "The connection to Blue phone and Red phone is too slow for 1 Hz")
	d.shows(row, "Slow connection")
	d.shows(".readout", "Not ready yet")
	d.want("Start waits", `document.querySelector("#toggle[aria-disabled=true]")`)
	d.inspect("slow-link")

	d.Click(".alert button")
	d.shows(".readout", "Ready when you are")
	if hz := d.room.State().Settings.Hz; hz < 0.45 || hz > 0.6 {
		t.Errorf("the offer was %v Hz, where three quarters of a turn must just outlast 600 ms", hz)
	}
	d.start()
	d.shows(".readout", "complete")
	d.shows(".readout", "2 passes")
}

func TestConsoleOnASatelliteLinkStartsAndReportsItsOwnPulses(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 3})
	far := strings.Replace(d.server.Console, d.server.Addr, d.link(linkmodel.Satellite()).Addr(), 1)
	d.open(far, testbrowser.Options{Controllers: []string{"Left pad", "Right pad"}})
	d.start()
	d.shows(".readout", "complete")
	d.shows(".readout", "3 passes")
	if played := d.firstRoom().Set.Played; played["left"] != 3 || played["right"] != 3 {
		t.Errorf("played %v", played)
	}

	t.Log("one of its controllers switches off, while the dot and the tone go on")
	d.long()
	d.start()
	d.Plug("Left pad", "")
	d.shows(".alert", "This computer is playing only in part. A game controller is off or out of range")
	d.shows("[data-kind=local]", "Partly ready")
	d.Screenshot("console-controller-lost")
	d.Press(kb.Escape)
	d.wantEnd("stopped")
	d.Click(".forget")
	d.shows("[data-kind=local]", "Ready")
}
