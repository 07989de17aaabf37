package browser_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// wantOnlyScrolling fails unless an act scrolls something, and leaves every field as it was.
func (d *desk) wantOnlyScrolling(what string, act func()) {
	d.t.Helper()
	d.Eval(`globalThis.values = () => [...document.querySelectorAll("input")].map((e) => [e.value, e.checked]).join();
		globalThis.before = values();
		globalThis.scrolled = globalThis.changed = false;
		addEventListener("scroll", () => (scrolled = true), true);
		addEventListener("input", () => (changed = true), true)`, nil)
	act()
	d.WaitFor(fmt.Sprintf(`scrolled // by %s
	`, what))
	d.AwaitStill()
	d.want(what+" changes nothing", `!changed && values() === before`)
}

// scrollOverSliders swipes and turns the wheel over each slider within an element.
func (d *desk) scrollOverSliders(within string, want int) {
	d.t.Helper()
	var count int
	d.Eval(fmt.Sprintf(`[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility())
		.map((e, i) => (e.dataset.nth = i)).length`, within+" [type=range]"), &count)
	if count != want {
		d.t.Errorf("%s has %d sliders, want %d", within, count, want)
	}
	for i := range count {
		slider := fmt.Sprintf(`%s [data-nth="%d"]`, within, i)
		at := d.Reach(slider, 0.9)
		d.wantOnlyScrolling("a swipe from "+slider, func() { d.Swipe(at, -25, -100) })
		at = d.Reach(slider, 0.5)
		d.Eval(fmt.Sprintf(`document.querySelector(%q).focus()`, slider), nil)
		d.wantOnlyScrolling("the wheel over "+slider, func() { d.Wheel(at, -60) })
	}
}

func TestScrollingTheConsoleChangesNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Phone: true, Script: countStarts})
	d.ResizePhone(390, 600)
	d.Click("#set summary")
	d.scrollOverSliders("#set", 3)
	d.wantNoStart("a swipe from Start", func() { d.Swipe(d.Reach("#toggle", 0.5), 0, -100) })

	for _, clicked := range []string{".headline", "#set [type=radio]:checked", "#set .centred label"} {
		d.Click(clicked)
		for name, key := range map[string]string{
			"Down": kb.ArrowDown, "Up": kb.ArrowUp, "Page Down": kb.PageDown, "Page Up": kb.PageUp, "Home": kb.Home, "End": kb.End,
		} {
			d.Reach("[name=hz]", 0)
			d.wantOnlyScrolling(name+" after a click on "+clicked, func() { d.Press(key) })
		}
	}
	d.Click("[name=hz]")
	at := d.Reach("[name=hz]", 0.5)
	d.wantOnlyScrolling("the wheel over a number", func() { d.Wheel(at, -60) })
	d.Click(".headline")
	d.wantNoStart("Shift and Space", func() { d.Strike(testbrowser.Space.Shifted()) })
	d.AwaitStill() // that key scrolls, and would move the next button from under the click

	d.Click(".open-scene")
	d.Click(".scene-devices summary")
	d.Eval(`document.querySelector("#scene .sheet-body").style.paddingBottom = "20rem"`, nil) // room to scroll past the last
	d.scrollOverSliders("#scene", 5)
}

func TestConsoleSlidersMoveOnPurpose(t *testing.T) {
	t.Parallel()
	const speed = "#set [type=range]"
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Phone: true})
	d.ResizePhone(820, 1180) // a narrow window has buttons for the speed, and no slider
	d.Tap(d.Reach(speed, 0.95))
	d.awaitSpeed(1.05)
	d.Swipe(d.Reach(speed, 0.6), -200, 20)
	d.awaitSpeed(0.25)

	t.Log("by keyboard, one step at a time")
	d.Click("[name=hz]")
	d.Press(kb.Tab)
	d.KeyDown(testbrowser.Enter) // on the + button
	d.KeyRepeat(testbrowser.Enter)
	d.KeyUp(testbrowser.Enter)
	d.Press(kb.Tab + kb.End + kb.PageUp + kb.ArrowUp + kb.ArrowRight)
	d.awaitSpeed(0.4)
	d.Click(".headline")
	d.KeyDown(testbrowser.Up.Shifted())
	d.KeyRepeat(testbrowser.Up.Shifted())
	d.KeyUp(testbrowser.Up.Shifted())
	d.want("a held key is one step", `document.querySelector("[name=hz]").value === "0.5"`)
	d.room.Await("that step", d.settings(testroom.Fields{"hz": 0.5}))
}

func TestTheClientsVolumeRisesOnlyOnPurpose(t *testing.T) {
	t.Parallel()
	const volume = "[name=volume]"
	d := newDesk(t)
	d.phoneScript = `localStorage["antiphase.device.v1"] = '{"sound":"tone"}';
		sessionStorage["antiphase.visit.v1"] = '{"begun":true,"visual":"dot"}'`
	d.Page, _ = d.phone(d.room.Link(d.server.Addr))
	d.ResizePhone(390, 600)
	d.Click("#light-on")
	d.Click("#open-settings")
	d.Click("#more")
	d.Reach(volume, 0)
	d.Screenshot("device-sliders")
	d.Eval(`settings.style.paddingBottom = "20rem"`, nil) // room to scroll past the last
	d.scrollOverSliders("#settings", 4)

	d.Tap(d.Reach("[data-text=volume]", 0.5))
	d.WaitFor(`document.activeElement.name === "volume"`)
	d.wantOnlyScrolling("Up after a tap on the label", func() { d.Press(kb.ArrowUp) })
	d.Tap(d.Reach(volume, 0.95))
	d.holds(volume, "0.4")
	d.Swipe(d.Reach(volume, 0.4), 120, 0)
	d.WaitFor(`JSON.parse(localStorage["antiphase.visit.v3"]).choices.volume === 1`)
}
