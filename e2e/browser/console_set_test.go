package browser_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func TestConsoleGivesAFirstSetWithOneClickAndNothingToSet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Controllers: []string{"Joy-Con L+R"}})
	d.want("the token has left the address bar", `!location.href.includes("token")`)

	d.start()
	d.shows(".readout", "24")
	d.insist("a longer set", func() { d.Click(".extend") }, func(testroom.State) bool { return strings.Contains(d.Text(".readout"), " of 30") })
	for _, side := range []string{"< -50", "> 50"} {
		d.WaitFor(`new DOMMatrix(document.querySelector("[data-part=dot]").style.transform).e ` + side)
	}
	d.WaitFor(`document.querySelector(".lamp.right .bulb span").style.opacity > 0`)
	for output, channels := range map[string][]string{
		testbrowser.Audio: {"left", "right"}, testbrowser.Rumble: {"0:strong", "0:weak"},
	} {
		testkit.Eventually(t, output+" on both sides", func() bool {
			seen := map[string]bool{}
			for _, pulse := range d.Pulses(output) {
				seen[pulse.Channel] = true
			}
			return len(seen) == 2 && seen[channels[0]] && seen[channels[1]]
		})
	}

	d.WaitFor(`/\d:(?!00)\d\d of 1:30:00/.test(document.querySelector("header").innerText)`)
	d.Press(kb.Escape)
	d.awaitStart()
	d.holds("[name=passes]", "24") // the extension was for that set alone

	d.enter("[name=passes]", "1")
	d.start()
	d.shows(".readout", "complete")
}

func TestConsoleChangesAndExtendsASetWhileItRuns(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Click("[type=radio][value=seconds]")
	d.enter("[name=seconds]", "10 min")
	d.start()
	set := d.room.State().Set.Number
	d.Click("#set summary")
	for _, change := range []struct {
		field, typed string
		want         any
	}{{"hz", "1.5 Hz", 1.5}, {"duty", "60%", 60}, {"intensity", "40 %", 40}} {
		d.insist(change.field, func() { d.enter("[name="+change.field+"]", change.typed) }, d.settings(testroom.Fields{change.field: change.want}))
	}
	d.insist("balance", func() { d.Fill("#set .centred input", "-50") }, d.settings(testroom.Fields{"balance": -50, "seconds": 600}))
	d.shows("#set", "Right 50 % weaker")
	d.shows(".detail", fmt.Sprintf("Set %d · 1.5 Hz", set))

	total := func() int { return d.firstRoom().Set.Total }
	before := total()
	d.insist("ten seconds more", func() { d.Click(".extend") }, func(testroom.State) bool { return total() >= before+14 })
}

func TestConsoleKeysStartChangeSpeedAndAlwaysStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Click("[type=radio][value=hand]") // Space and the arrows must not go to what was clicked last
	d.startBy(func() { d.Press(" ") })
	for _, step := range []struct {
		key testbrowser.Key
		hz  float64
	}{{testbrowser.Up, 1.1}, {testbrowser.Right, 1.2}, {testbrowser.Down, 1.1}, {testbrowser.Left, 1}} {
		d.insist("Shift and an arrow", func() { d.Strike(step.key.Shifted()) }, d.settings(testroom.Fields{"hz": step.hz}))
	}
	d.Press(" ")
	d.wantEnd("stopped")

	for place, click := range map[string]string{"a text field": "#note", "full screen": ".full-screen"} {
		t.Log("Escape in", place)
		d.start()
		d.Click(click)
		d.Press(kb.Escape)
		d.wantEnd("stopped")
		d.WaitFor(`!document.querySelector(".theatre")`)
	}

	t.Log("Escape in a dialog stops first, and closes it the next time")
	d.start()
	d.Click(".open-clients")
	d.Click("#clients [name=label]")
	d.Press("Tues" + kb.Escape)
	d.wantEnd("stopped")
	d.awaitStart()
	d.holds("#clients [name=label]", "Tues")
	d.Press(kb.Escape)
	d.WaitFor(`!document.querySelector("dialog")`)

	t.Log("Stop under a dialog")
	d.start()
	d.Click(".open-records")
	d.Click("dialog #toggle")
	d.wantEnd("stopped")
	d.closeDialog()
	d.want("the focus is back on the button that opened the dialog", `document.activeElement.matches(".open-records")`)

	t.Log("Space on a button reached with Tab presses that button")
	d.awaitStart()
	d.Press(kb.Tab + " ")
	d.WaitFor(`document.querySelector("#options")`)
	if phase := d.room.State().Phase; phase != "idle" {
		t.Errorf("the room is %s", phase)
	}
}

func TestConsoleDoesNotRestartOnASecondPressOfStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.start()
	set := d.room.State().Set.Number
	// In one task, so that no load on the machine can stretch the time between the two.
	d.Eval(`for (let i = 0; i < 2; i++) document.querySelector("#toggle").click()`, nil)
	d.wantEnd("stopped")
	d.awaitStart()
	if s := d.room.State(); s.Phase != "idle" || s.Set.Number != set {
		t.Errorf("set %d is %s", s.Set.Number, s.Phase)
	}
}

func TestConsoleReadsTypedValuesAndNeverFightsTheHand(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Click("[name=hz]") // which selects what is there
	d.Press("1,5 Hz" + kb.Enter)
	d.awaitSpeed(1.5)
	d.holds("[name=hz]", "1.5")
	d.enter("[name=hz]", "7")
	d.shows(".mistake", "from 0.25 to 2 Hz. It is still 1.5")
	d.holds("[name=hz][aria-invalid=true]", "7")

	t.Log("a change from elsewhere while typing")
	d.Eval(`document.activeElement.select()`, nil)
	d.Press("0,")
	d.room.Do("PATCH", "/settings", testroom.Fields{"hz": 2, "passes": 11})
	d.holds("[name=passes]", "11")
	d.Press("5" + kb.Enter)
	d.awaitSpeed(0.5)

	t.Log("and while holding the slider")
	from, to := d.Reach("#set [type=range]", 0.1), d.Reach("#set [type=range]", 1)
	d.MouseDown(from, 1)
	d.MouseDrag(to)
	d.awaitSpeed(2)
	d.room.Do("PATCH", "/settings", testroom.Fields{"hz": 1})
	d.holds("[name=hz]", "1")
	d.want("the slider stays under the finger", `document.querySelector("#set [type=range]").value === "2"`)
	d.MouseUp(to, 1)
	d.holds("#set [type=range]", "1")
}
