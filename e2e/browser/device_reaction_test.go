package browser_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/device/delivery"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// laptop admits a client's computer, whose warning about light is still open.
func (d *desk) laptop(o testbrowser.Options) *testbrowser.Page {
	d.t.Helper()
	laptop := d.browser.Open(d.joinLink(), o)
	laptop.Click("#ready")
	d.Click(".knock button")
	laptop.WaitText("seizure")
	return laptop
}

func (d *desk) awaitReactions(what string, ok func(delivery.Reactions) bool) delivery.Reactions {
	d.t.Helper()
	return d.room.Await(what, func(s testroom.State) bool { return s.Set != nil && ok(s.Set.Reactions) }).Set.Reactions
}

// answerTheDot has a page answer each change of shape after 300 ms. That is done in the page, since a busy machine
// would bring a real event too late.
func answerTheDot(page *testbrowser.Page, event string) {
	page.Eval(fmt.Sprintf(`{
		globalThis.answering?.disconnect();
		const dot = document.querySelector("[data-part=dot]");
		globalThis.answering = new MutationObserver((all) => all.some((r) => r.addedNodes.length) && setTimeout(() => dot.parentElement.dispatchEvent(%s), 300));
		answering.observe(dot.firstChild.lastChild, {childList: true});
	}`, event), nil)
}

const (
	aTap = `new PointerEvent("pointerdown", {bubbles: true, clientX: 200, clientY: 200})`
	aKey = `new KeyboardEvent("keydown", {bubbles: true, code: "KeyJ", key: "j"})`
)

func TestTheClientReactsToTheDotAndATapIsNeverStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	laptop := d.laptop(testbrowser.Options{})
	d.Click(".react")
	d.shows(".reactions", "needs a screen with the dot")
	laptop.Click("#light-on")
	laptop.WaitText("When the dot changes shape, tap the picture. Or press a letter or an arrow key. Space and Esc are Stop.")
	laptop.CheckAccessibility("the task")
	laptop.Screenshot("reaction-client")

	for _, round := range []struct{ answer, stop string }{{aTap, " "}, {aKey, kb.Escape}} {
		answerTheDot(laptop, round.answer)
		d.start()
		hit := d.awaitReactions("a hit", func(r delivery.Reactions) bool { return r.Hits > 0 })
		if hit.MeanMS() < 280 {
			t.Errorf("answers after 300 ms were timed as %+v", hit)
		}
		laptop.Eval(`answering.disconnect()`, nil)
		before := d.awaitReactions("a miss", func(r delivery.Reactions) bool { return r.Misses > 0 })
		laptop.Eval(`document.querySelector("#stop").focus()`, nil)
		laptop.Press("j")
		laptop.Press(kb.ArrowDown)
		for _, at := range []testbrowser.Point{{X: 100, Y: 200}, {X: 900, Y: 500}} {
			laptop.MouseDown(at, 1)
			laptop.MouseUp(at, 1)
		}
		d.awaitReactions("real taps and keys", func(r delivery.Reactions) bool { return r.Stray+r.Hits > before.Stray+before.Hits })
		if ended := d.room.State().Set.Ended; ended != "" {
			t.Fatalf("a tap ended the set as %q", ended)
		}
		d.shows(".reactions", "miss")
		laptop.Press(round.stop)
		d.shows(".alert", "The client pressed Stop")
		d.Click(".alert button")
		d.shows(".reactions", " ms")
	}
	for _, size := range [][2]int64{{360, 740}, {1280, 720}} {
		d.Resize(size[0], size[1])
		d.CheckAccessibility("the count")
		d.want("the tools fit", `((e) => e.scrollWidth <= e.clientWidth)(document.querySelector(".picture-tools"))`)
		d.Screenshot(fmt.Sprint("reaction-console-", size[0]))
	}

	t.Log("Stop and what is beside it are no answer")
	d.start()
	laptop.WaitFor(`document.body.dataset.status === "playing"`)
	var beside testbrowser.Point
	laptop.Eval(`((r) => ({X: r.left - 10, Y: r.top + 10}))(document.querySelector("#stop").getBoundingClientRect())`, &beside)
	laptop.MouseDown(beside, 1)
	laptop.MouseUp(beside, 1)
	laptop.Click("#stop")
	d.shows(".alert", "The client pressed Stop")
	s := d.room.State()
	if r := s.Set.Reactions; r.Hits+r.Stray > 0 {
		t.Errorf("Stop was counted: %+v", r)
	}

	d.room.Do("POST", "/session/end", nil)
	for route, want := range map[string]string{"summary": "reacting to changes of the dot", "report": "mean reaction time", "csv": "react-dot"} {
		if body := d.server.Try("GET /records/"+s.Session.Record+"/"+route, "").Body; !strings.Contains(body, want) {
			t.Errorf("the %s lacks %q:\n%s", route, want, body)
		}
	}
}

// hearsHigher answers 300 ms after each note that begins as the higher tone does, and is not taken back.
const hearsHigher = `{
	const {start, stop} = AudioBufferSourceNode.prototype;
	AudioBufferSourceNode.prototype.start = function (at) {
		const wave = this.buffer.getChannelData(0).slice(0, this.context.sampleRate / 20);
		const hz = 20 * wave.filter((v, i) => v > 0 && wave[i - 1] <= 0).length;
		const tap = () => globalThis.deaf || document.body.dispatchEvent(` + aTap + `);
		if (hz > 800) this.answer = setTimeout(tap, 1000 * (at - this.context.currentTime) + 300);
		this.at = at;
		start.call(this, at);
	};
	AudioBufferSourceNode.prototype.stop = function (at = 0) {
		if (at <= this.at) clearTimeout(this.answer);
		stop.call(this, at);
	};
}`

func TestTheClientReactsToTheTone(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	laptop := d.laptop(testbrowser.Options{Script: hearsHigher})
	laptop.Click("#light-off")
	d.shows(".wishes", "light")
	d.Click(".react")
	laptop.WaitText("When you hear a higher tone")
	for range 2 {
		laptop.Eval(`globalThis.deaf = false`, nil)
		d.start()
		d.awaitReactions("a hit", func(r delivery.Reactions) bool { return r.Hits > 0 })
		laptop.Eval(`globalThis.deaf = true`, nil)
		d.awaitReactions("a miss", func(r delivery.Reactions) bool { return r.Misses > 0 })
		d.Press(kb.Escape)
		d.wantEnd("stopped")
	}
	d.Click(".react")
	laptop.WaitFor(`document.querySelector("#reacting").hidden`)
}

func TestTheReactionTaskWorksOnTheConsolesOwnScreen(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.Click(".react")
	d.shows(".reactions", "The client clicks this picture")
	for _, answer := range []string{aTap, aKey} {
		if answer == aKey {
			d.Click(".full-screen")
			d.shows(".react-how", "Space and Esc are Stop")
			d.CheckAccessibility("the task in full screen")
			d.Screenshot("reaction-full-screen")
		}
		answerTheDot(d.Page, answer)
		d.start()
		d.awaitReactions("a hit", func(r delivery.Reactions) bool { return r.Hits > 0 })
		d.Press(" ")
		d.wantEnd("stopped")
	}
}
