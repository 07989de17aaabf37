package browser_test

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/device/delivery"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// behindTheCall makes a page behave as a hidden tab does: it gets no frames, and its timers crawl.
const behindTheCall = `{
	Object.defineProperty(document, "hidden", {get: () => Boolean(globalThis.behind)});
	const [frame, timer] = [requestAnimationFrame, setTimeout];
	if (!opener) globalThis.requestAnimationFrame = (draw) => frame((at) => (globalThis.behind ? requestAnimationFrame(draw) : draw(at)));
	if (!opener) globalThis.setTimeout = (run, ms) => timer(run, globalThis.behind ? Math.max(ms, 1000) : ms);
}`

func TestTheDotFloatsAboveTheCallAtEveryOpening(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole().opened().long()
	d.room.Do("PATCH", "/scene", testroom.Fields{"sound": "off", "react": "dot"})
	laptop := d.laptop(testbrowser.Options{Script: behindTheCall})
	laptop.Click("#light-on")
	float := func() *testbrowser.Page {
		laptop.Eval(`globalThis.behind = false`, nil)
		laptop.Click("#float")
		laptop.WaitFor(`documentPictureInPicture.window?.document.querySelector("[data-part=dot]")`)
		strip := laptop.Opened()
		strip.Resize(1200, 170)
		laptop.WaitText("The light is in the floating strip")
		laptop.Eval(`globalThis.behind = true`, nil)
		return strip
	}
	playing := func() {
		d.start()
		d.room.Await("the dot to be counted", func(s testroom.State) bool {
			return s.Set != nil && s.Set.Ended == "" && s.Set.Played["right"] > 3 && slices.Contains(s.Set.Outputs, "dot")
		})
	}

	for _, stop := range []func(*testbrowser.Page){
		func(strip *testbrowser.Page) { strip.Click("#stop") },
		func(strip *testbrowser.Page) { strip.Press(kb.Escape) },
	} {
		strip := float()
		strip.WaitText("Space and Esc are Stop")
		strip.CheckAccessibility("the strip")
		laptop.Screenshot("strip-page")
		answerTheDot(strip, aKey)
		playing()
		strip.Screenshot("strip-set")
		d.awaitReactions("a hit in the strip", func(r delivery.Reactions) bool { return r.Hits > 0 })
		stop(strip)
		d.shows(".alert", "The client pressed Stop")
		strip.WaitText("Your therapist has been told")
		d.Click(".alert button")
		laptop.Eval(`globalThis.behind = false`, nil)
		laptop.Click("#float")
		laptop.WaitFor(`!documentPictureInPicture.window && document.querySelector("#stage [data-part=dot]")`)
		playing()
		d.Press(kb.Escape)
		d.wantEnd("stopped")
	}

	t.Log("closed in a set while the page is hidden, it is not said to be seen")
	float()
	playing()
	laptop.Eval(`documentPictureInPicture.window.close()`, nil)
	d.wantEnd("zone_lost")
	laptop.Eval(`globalThis.behind = false`, nil)
	laptop.WaitText("This page was out of view")

	t.Log("it closes with the session")
	laptop.Click("#float")
	laptop.WaitFor(`documentPictureInPicture.window`)
	d.room.Do("POST", "/session/end", nil)
	laptop.WaitFor(`!documentPictureInPicture.window`)
}

func TestABrowserThatCannotFloatSaysHowToPutTheWindowsSideBySide(t *testing.T) {
	t.Parallel()
	for _, script := range []string{
		`delete globalThis.documentPictureInPicture`,
		`DocumentPictureInPicture.prototype.requestWindow = () => Promise.reject(new Error("refused"))`,
	} {
		d := newDesk(t).whole().opened()
		laptop := d.laptop(testbrowser.Options{Script: script})
		laptop.Click("#light-on")
		laptop.Click("#float")
		laptop.WaitText("Make this window wide and low")
		laptop.CheckAccessibility("the advice")
		laptop.Screenshot("strip-cannot")
		laptop.Click("#float")
		laptop.WaitFor(`document.querySelector("#no-float").hidden`)
	}
}
