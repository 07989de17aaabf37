package browser_test

import (
	"fmt"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// wantEssentials checks that nothing a therapist needs during a call is covered or out of the window.
func (d *desk) wantEssentials(when string) {
	d.t.Helper()
	d.Eval(`scrollTo(0, 0)`, nil)
	d.WaitFor(`!document.querySelector(".settling")`) // a new alert lets pointers through for a moment
	d.AwaitStill()
	d.want("the large button holds its words "+when, `toggle.scrollWidth <= toggle.clientWidth`)
	for _, selector := range []string{"#toggle", ".readout", ".essentials .stepper", ".client-state", ".essentials .sud", ".alert button"} {
		d.want(selector+" is in view "+when, fmt.Sprintf(`[...document.querySelectorAll(%q)].every((e) => {
			const r = e.getBoundingClientRect();
			return [r.top + 2, r.bottom - 2].every((y) => e.contains(document.elementFromPoint(r.x + r.width / 2, y)));
		}) && document.querySelector(".essentials .sud")`, selector))
	}
}

func TestANarrowWindowShowsWhatACallNeeds(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	phone, _ := d.phone(d.room.Link(d.server.Addr))
	d.room.Admit("left")
	d.phone(d.room.Link(d.server.Addr))
	d.room.Admit("right")
	look := func(when string) {
		for _, height := range []int64{680, 800} { // a window of 800, less the browser's own bars, and without them
			d.Resize(500, height)
			d.shows(".client-state", "Ready")
			d.wantEssentials(fmt.Sprint(when, " at ", height))
			d.Screenshot(fmt.Sprint("console-narrow-", when, "-", height))
		}
		d.CheckAccessibility("narrow, " + when)
	}
	look("idle")
	d.start()
	d.shows(".readout", "of 500")
	d.insist("a faster set", func() { d.Click(".essentials .stepper button:last-child") }, d.settings(testroom.Fields{"hz": 1.1}))
	look("playing")
	phone.Click("#stop")
	d.shows(".alert", "The client pressed Stop")
	d.Click(`.essentials .sud [value="7"]`)
	look("alert")
	d.Click(".save-rating")
	d.shows(".essentials", "Saved: distress 7")
}

func TestTheControlsFloatAboveACall(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole().opened().long()
	phone, _ := d.phone(d.room.Link(d.server.Addr))
	d.room.Admit("left", "right")
	float := d.openFloat()
	float.shows(".client-state", "Ready")
	d.Hide()
	float.startBy(func() { float.Strike(testbrowser.Space) })
	float.shows(".readout", "Pass 2 of 500")
	float.wantEssentials("in the floating window")
	float.Screenshot("console-floating")
	float.Strike(testbrowser.Space)
	d.wantEnd("stopped")
	float.start()
	float.Click("#toggle")
	d.wantEnd("stopped")

	t.Log("the client's stop holds Start there too")
	float.start()
	phone.Click("#stop")
	float.shows("#toggle", "Acknowledge the alert first")
	float.Screenshot("console-floating-alert")
	float.CheckAccessibility("floating")
	float.wantEssentials("in the floating window, with an alert")
	float.Eval(`new Promise((resolve) => setTimeout(resolve, 2500))`, nil) // past the rest that follows any set
	float.Strike(testbrowser.Space)
	float.want("Space starts nothing", `toggle.matches(".held")`)
	float.Click(`.sud [value="5"]`)
	float.acknowledge()
	float.start()
	float.shows(".essentials", "Saved: distress 5")

	t.Log("closing it leaves the set to the console, and it opens again")
	d.Show()
	d.closeFloat()
	d.shows("#toggle", "Stop")
	float = d.openFloat()
	float.shows("#toggle", "Stop")
	float.Press(kb.Escape)
	d.wantEnd("stopped")
}
