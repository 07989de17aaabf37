package browser_test

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/browsertest"
)

func TestConsoleGivesAFirstSetWithOneClickAndNothingToSet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, browsertest.Options{Controllers: []string{"Joy-Con L+R"}})
	d.want("the token has left the address bar", `!location.href.includes("token")`)

	d.start()
	d.shows(".readout", " of 24")
	for _, side := range []string{"< -50", "> 50"} {
		d.WaitFor(`new DOMMatrix(document.querySelector("[data-part=dot]").style.transform).e ` + side)
	}
	d.WaitFor(`document.querySelector(".lamp.right .bulb span").style.opacity > 0`)
	for output, channels := range map[string][]string{
		browsertest.Audio: {"left", "right"}, browsertest.Rumble: {"0:strong", "0:weak"},
	} {
		browsertest.Eventually(t, output+" on both sides", func() bool {
			seen := map[string]bool{}
			for _, pulse := range d.Pulses(output) {
				seen[pulse.Channel] = true
			}
			return len(seen) == 2 && seen[channels[0]] && seen[channels[1]]
		})
	}

	d.Click(".extend")
	d.shows(".readout", " of 30")
	d.Click("#toggle")
	d.wantEnd("stopped")
	d.shows(".readout", "Set 1 stopped")
	d.holds("[name=passes]", "24")

	d.enter("[name=passes]", "1")
	d.awaitStart()
	d.Click("#toggle")
	d.shows(".readout", "Set 2 complete")
}

func TestConsoleKeysStartChangeSpeedAndAlwaysStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Click("[type=radio][value=hand]") // Space and the arrows must not go to what was clicked last
	d.Press(" ")
	d.awaitPlaying()
	d.Press(kb.ArrowUp + kb.ArrowRight + kb.ArrowUp + kb.ArrowDown)
	d.awaitSpeed(1.2)
	d.Press(" ")
	d.wantEnd("stopped")

	for place, click := range map[string]string{"a text field": "#note", "a dialog": ".open-options", "full screen": ".full-screen"} {
		t.Log("Escape in", place)
		d.start()
		d.Click(click)
		d.Press(kb.Escape)
		d.wantEnd("stopped")
		d.WaitFor(`!document.querySelector("dialog, .theatre")`)
	}

	t.Log("Stop under a dialog")
	d.start()
	d.Click(".open-records")
	d.Click("dialog #toggle")
	d.wantEnd("stopped")
	d.closeDialog()
	d.want("the focus is back on the button that opened the dialog", `document.activeElement.matches(".open-records")`)

	t.Log("Space on a button reached with Tab presses that button")
	d.Press(kb.Tab + " ")
	d.WaitFor(`document.querySelector("#options")`)
	if phase := d.room.State().Phase; phase != "idle" {
		t.Errorf("the room is %s", phase)
	}
}

func TestConsoleDoesNotRestartOnASecondPressOfStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.start()
	// In one task, so that no load on the machine can stretch the time between the two.
	d.Eval(`for (let i = 0; i < 2; i++) document.querySelector("#toggle").click()`, nil)
	d.wantEnd("stopped")
	d.awaitStart()
	if s := d.room.State(); s.Phase != "idle" || s.Set.Number != 1 {
		t.Errorf("set %d is %s", s.Set.Number, s.Phase)
	}
}

func TestConsoleReadsTypedValuesAndNeverFightsTheHand(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.enter("[name=hz]", "1,5 Hz")
	d.awaitSpeed(1.5)
	d.holds("[name=hz]", "1.5")
	d.enter("[name=hz]", "7")
	d.shows(".mistake", "from 0.25 to 2 Hz")
	d.holds("[name=hz]", "1.5")

	t.Log("a change from elsewhere while typing")
	d.Eval(`document.activeElement.select()`, nil)
	d.Press("0,")
	d.room.Do("PATCH", "/settings", browsertest.Body{"hz": 2, "passes": 11})
	d.holds("[name=passes]", "11")
	d.Press("5" + kb.Enter)
	d.awaitSpeed(0.5)

	t.Log("and while holding the slider")
	var at [2]float64
	d.Eval(`{ const r = document.querySelector("#set [type=range]").getBoundingClientRect(); [r.right - 4, r.y + r.height / 2] }`, &at)
	d.Do(chromedp.MouseEvent("mousePressed", at[0], at[1], chromedp.ButtonLeft))
	d.awaitSpeed(2)
	d.room.Do("PATCH", "/settings", browsertest.Body{"hz": 1})
	d.holds("[name=hz]", "1")
	d.want("the slider stays under the finger", `document.querySelector("#set [type=range]").value === "2"`)
	d.Do(chromedp.MouseEvent("mouseReleased", at[0], at[1], chromedp.ButtonLeft))
	d.holds("#set [type=range]", "1")
}

func TestConsoleFallsSilentOnEscapeWhenTheServerCannotBeReached(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.room.Do("PATCH", "", browsertest.Body{"holdover_seconds": 120})
	cable := d.cable()
	d.open(strings.Replace(d.server.Console, d.server.Addr, cable.Addr(), 1), browsertest.Options{Controllers: []string{"Pad"}})
	d.room.Do("PATCH", "/settings", browsertest.Body{"hz": 2, "passes": 0})
	d.start()

	cable.Cut()
	cable.Drop()
	d.shows(".alert", "cannot be reached")
	before := len(d.Pulses(browsertest.Rumble))
	browsertest.Eventually(t, "play through the outage", func() bool { return len(d.Pulses(browsertest.Rumble)) > before })
	d.Press(kb.Escape)
	d.shows(".readout", "This computer is silent")
	silenced := time.Now()
	time.Sleep(time.Second) // four more pulses, had it played on

	cable.Heal()
	d.wantEnd("stopped")
	d.shows(".readout", "Set 1 stopped")
	for _, output := range []string{browsertest.Rumble, browsertest.Audio} {
		if late := browsertest.InZone("either", d.Pulses(output), silenced.Add(100*time.Millisecond)); len(late) > 0 {
			t.Errorf("after Escape: %v", late)
		}
	}
}

func TestConsoleShowsTheSameSetAfterAReloadAndInASecondWindow(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.room.Do("PATCH", "/settings", browsertest.Body{"hz": 0.8, "passes": 500})
	d.start()

	second := &desk{Page: d.browser.Open(d.server.Console, browsertest.Options{}), t: t, room: d.room}
	second.shows(".device", "It plays in another window")
	second.Reload()
	second.shows(".readout", " of 500")
	second.holds("[name=hz]", "0.8")
	second.Press(kb.Escape)
	d.shows(".readout", "Set 1 stopped")

	t.Log("the second window plays once the first is closed")
	d.Navigate("about:blank")
	second.WaitFor(`document.querySelector(".picture.with-dot")`)
	second.start()
}
