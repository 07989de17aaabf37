package browser_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func (c *clinic) pinch(h *handset, scale float64) {
	c.t.Helper()
	_, err := chromedp.Call(h.Context(), emulation.SetPageScaleFactor, emulation.SetPageScaleFactorParams{PageScaleFactor: scale})
	testkit.Check(c.t, err)
	h.WaitFor(fmt.Sprint(`visualViewport.scale === `, scale))
}

// stopIsWhole holds if Stop and its word lie within what the screen shows, uncovered, and large enough to hit.
const stopIsWhole = `(() => {
	const stop = document.querySelector("#stop"), word = new Range(), v = visualViewport;
	word.selectNodeContents(stop);
	const r = stop.getBoundingClientRect(), w = word.getBoundingClientRect();
	const within = (a, left, top, right, bottom) => a.left >= left - 1 && a.top >= top - 1 && a.right <= right + 1 && a.bottom <= bottom + 1;
	return within(r, v.offsetLeft, v.offsetTop, v.offsetLeft + v.width, v.offsetTop + v.height) && within(w, r.left, r.top, r.right, r.bottom) &&
		Math.min(r.width, r.height) * v.scale >= 40 && document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2) === stop;
})()`

func TestDeviceKeepsStopWholeAndInView(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
	h.Click("#ready")
	h.id = c.letIn()
	everySize := func(view string) {
		h.WaitFor(fmt.Sprintf(`document.body.dataset.view === %q`, view))
		for _, size := range [][2]int64{{284, 130}, {130, 284}, {160, 90}, {320, 568}, {844, 390}} {
			h.ResizePhone(size[0], size[1])
			for _, language := range []string{"ar", "de"} {
				h.Fill("#settings .language select", language)
				h.awaitLanguage(language)
				for _, text := range []int{300, 100} {
					h.style(fmt.Sprintf(`html { font-size: %d%% }`, text))
					c.want(h, fmt.Sprintf("Stop is whole in the %s view at %v, in %s, with text at %d%%", view, size, language, text), stopIsWhole)
				}
			}
			h.Screenshot(fmt.Sprintf("device-stop-%s-%dx%d", view, size[0], size[1]))
		}
		h.ResizePhone(390, 844)
		c.pinch(h, 3)
		h.WaitFor(stopIsWhole)
		h.Swipe(testbrowser.Point{X: 100, Y: 50}, -80, -45) // from the bar, since the settings would scroll instead
		h.WaitFor(`visualViewport.offsetLeft > 0 && ` + stopIsWhole)
		c.pinch(h, 1)
		h.WaitFor(`!document.body.hasAttribute("data-pinched") && ` + stopIsWhole)
	}
	everySize("warning")
	h.Click("#light-on")
	everySize("words")
	h.Click("#open-settings")
	everySize("settings")
	h.Click("#test-ears")
	everySize("question")

	t.Log("in a set the light keeps clear of it, below or beside, and a tap on it stops")
	for _, screen := range []struct {
		width, height  int64
		language, path string
	}{{390, 844, "en", "vertical"}, {640, 280, "ar", "horizontal"}, {640, 280, "en", "horizontal"}} {
		h.ResizePhone(screen.width, screen.height)
		c.direct(h, testroom.Fields{"path": screen.path, "sound": "off"})
		c.start(1, 50, 0)
		h.WaitFor(`document.body.dataset.view === "stage"`)
		c.pinch(h, 2)
		h.Fill("#settings .language select", screen.language)
		h.awaitLanguage(screen.language)
		h.Swipe(testbrowser.Point{X: 150, Y: 100}, -60, -60)
		h.WaitFor(`visualViewport.offsetTop > 0 && ` + stopIsWhole)
		time.Sleep(time.Second) // the dot glides to its new path
		h.Screenshot(fmt.Sprintf("device-stop-pinched-%d-%s", screen.width, screen.language))
		var hidden bool
		h.Eval(`(async () => {
			for (const end = performance.now() + 1200; performance.now() < end; await new Promise(requestAnimationFrame)) {
				const [d, s] = ["[data-part=dot]", "#stop"].map((e) => document.querySelector(e).getBoundingClientRect());
				if (d.right > s.left && d.left < s.right && d.bottom > s.top && d.top < s.bottom) return true;
			}
			return false;
		})()`, &hidden)
		if hidden {
			t.Errorf("the dot goes under Stop on %+v", screen)
		}
		var at testbrowser.Point
		h.Eval(`((r, v) => ({x: r.x + r.width / 2 - v.offsetLeft, y: r.y + r.height / 2 - v.offsetTop}))(
			document.querySelector("#stop").getBoundingClientRect(), visualViewport)`, &at)
		h.Tap(at)
		c.wantEnd("client_stop")
		c.pinch(h, 1)
	}
}

func TestDeviceStopsAtSpaceWhateverHasTheFocus(t *testing.T) {
	c := newClinic(t)
	h := c.watching(testbrowser.Options{})
	h.Eval(`globalThis.pressed = []; for (const type of ["click", "input"]) addEventListener(type, (e) => pressed.push(e.target), true)`, nil)
	for _, control := range []string{"#open-settings", "#full-screen", "[name=hear]", "[name=ceiling]", "#settings .language select", "#more", "#stop"} {
		c.start(1, 50, 0)
		h.awaitStatus("playing")
		h.Click("#open-settings")
		h.Eval(fmt.Sprintf(`pressed.length = 0; document.querySelector(%q).focus()`, control), nil)
		c.want(h, control+" has the focus", fmt.Sprintf(`document.activeElement.matches(%q)`, control))
		h.KeyDown(testbrowser.Space)
		c.wantEnd("client_stop")
		h.KeyRepeat(testbrowser.Space)
		h.KeyUp(testbrowser.Space)
		c.want(h, "Space did not press "+control, `pressed.length === 0 && !document.querySelector("select:open")`)
	}
	h.Eval(`document.querySelector("#open-settings").focus()`, nil)
	h.Strike(testbrowser.Space)
	h.WaitFor(`document.body.dataset.view === "settings" // between sets it presses
	`)
}

func TestDeviceSaysThatTheTherapistWasToldOnlyWhenTheyWere(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
	h.Eval(`globalThis.said = new Set();
		new MutationObserver(() => said.add(document.body.dataset.status)).observe(document.body, {attributeFilter: ["data-status"]})`, nil)
	stop := func() { h.Eval(`said.clear()`, nil); h.Click("#stop") }
	untold := func() {
		h.WaitText("Please tell your therapist too. Take your time.")
		c.want(h, "it never said that they were told", `!said.has("stopped")`)
	}

	t.Log("before Admit, though a console is open")
	console := c.room.Attend(c.room.ID)
	h.Click("#ready")
	h.awaitStatus("waiting")
	stop()
	untold()
	h.id = c.room.Admit("left")
	c.admit(c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true}), "right")
	untold()

	t.Log("with a console, and no request on the way")
	c.unlessStalled(func() error {
		c.start(1, 50, 0)
		h.awaitStatus("playing")
		stop()
		h.WaitText("Your therapist has been told")
		c.wantEnd("client_stop")
		var asked bool
		if h.Eval(`said.has("untold") || said.has("stopping")`, &asked); asked {
			return errors.New("it first asked the client to tell them")
		}
		return nil
	})

	t.Log("with none, until one opens while the page is cut off")
	testkit.Check(t, console.Conn.CloseNow())
	c.start(1, 50, 0)
	h.awaitStatus("playing")
	stop()
	untold()
	h.link.Cut()
	h.link.Drop()
	c.room.Attend(c.room.ID)
	h.awaitStatus("lost")
	h.link.Heal()
	h.WaitText("Your therapist has been told")
}
