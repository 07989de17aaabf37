package browser_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"antiphase/internal/device/scene"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// noteLight notes whether the page has shown any light since it loaded.
const noteLight = `globalThis.lit = false;
	new MutationObserver(() => (lit ||= document.body.hasAttribute("data-light"))).observe(document, {subtree: true, attributeFilter: ["data-light"]});`

func TestDeviceKeepsAClientsChoicesForTheirVisitAlone(t *testing.T) {
	c := newClinic(t)
	tablet := testbrowser.Options{Phone: true, Script: noteLight}
	first := c.watching(tablet)
	h := first
	var link string
	h.Eval(`location.href`, &link)
	choose := func() {
		h.Click("#open-settings")
		h.Fill("[name=ceiling]", "40")
		h.Fill("[name=trim]", "30")
		h.Click("[name=hear]")
		h.Click("#open-settings")
	}
	holds := func(consent, refusals bool) {
		t.Helper()
		c.awaitLook(h, fmt.Sprintf("consent %v and refusals %v", consent, refusals), func(l scene.Look) bool {
			return l.Asking != consent && (l.Scene.Visual == "dot") == consent &&
				slices.Contains(l.Declined, "sound") == refusals && (l.Ceiling == 40) == refusals
		})
		c.want(h, "the trim is the device's", `settings.trim.value === "30"`)
	}
	reload := func() { h.Reload(); h.Click("#ready"); c.room.AwaitStatus(h.id, "ready") }
	leave := func() {
		h.Navigate("about:blank")
		c.room.Await("the tab to be gone", func(s testroom.State) bool { return !testroom.DeviceIn(s, h.id).Connected })
	}
	endSession := func(release bool) { c.room.Do("POST", "/session/end", testroom.Fields{"release": release}) }
	playASet := func() { c.start(2, 50, 1); c.wantEnd("completed") }

	t.Log("a reload keeps all, and a new tab the refusals")
	choose()
	reload()
	holds(true, true)
	leave()
	h = &handset{Page: first.NewTab(link, tablet), id: h.id}
	h.Click("#ready")
	h.WaitText("seizure")
	holds(false, true)
	h.Click("#light-on")

	t.Log("the session's end forgets them, with the page open")
	playASet()
	c.pick(h, "theirs.wav", wave(440, 0.5, 2))
	c.awaitLook(h, "music", func(l scene.Look) bool { return l.Music })
	endSession(false)
	holds(false, false)
	c.awaitLook(h, "no music", func(l scene.Look) bool { return !l.Music })

	t.Log("and with the page away, whose stored consent then shows no light")
	h.Click("#light-on")
	choose()
	playASet()
	leave()
	endSession(false)
	h.Navigate(link)
	h.Click("#ready")
	h.WaitText("seizure")
	holds(false, false)
	c.want(h, "no light was shown", `!lit`)

	t.Log("a restart of the server asks about light again")
	h.Click("#light-on")
	choose()
	testkit.Check(t, c.server.Process.Kill())
	h.WaitFor(`document.body.dataset.link === "lost"`)
	testroom.Serve(t, testkit.Binary(t), "--data", c.server.Data, "--listen", c.server.Addr)
	h.id = c.letIn()
	holds(false, true)

	t.Log("a release leaves nothing for the next client")
	h.Click("#light-on")
	endSession(true)
	h.Click("#rejoin")
	h.id = c.letIn()
	holds(false, false)
}

// notePresses has each press note how many ms after the last change of the question it came.
const notePresses = `{
	let asked;
	new MutationObserver(() => (asked = performance.now())).observe(document.querySelector("#answers"), {childList: true});
	new MutationObserver((changes) => changes.some((c) => c.oldValue !== null && !c.target.hidden) && (asked = performance.now()))
		.observe(document.querySelector("#warning"), {attributeFilter: ["hidden"], attributeOldValue: true});
	for (const type of ["pointerdown", "keydown"]) addEventListener(type, (e) => (globalThis.after = e.timeStamp - asked), true);
}`

func TestDeviceQuestionTakesNoTapMeantForTheScreenBefore(t *testing.T) {
	c := newClinic(t)
	const warning = `document.body.dataset.view === "warning"`
	// open returns a page that is admitted, with its answer to the warning just where "I'm ready" is.
	open := func() (*handset, testbrowser.Point) {
		h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
		h.id = c.letIn("left", "right")
		h.awaitStatus("welcome")
		c.awaitLook(h, "light to be wanted", func(l scene.Look) bool { return l.Asking })
		h.style(`#ready, #light-on, #answers :first-child { position: fixed; inset: 40% 10%; width: auto; margin: 0 }`)
		h.Eval(notePresses, nil)
		return h, h.Reach("#ready", 0.5)
	}
	// early fails the test unless the expression holds, provided that the machine let the last press come early.
	early := func(h *handset, expression string) error {
		var after float64
		if h.Eval(`after`, &after); after > 350 {
			return fmt.Errorf("the press came after %.0f ms", after)
		}
		time.Sleep(500 * time.Millisecond)
		c.want(h, "the early press did nothing", expression)
		return nil
	}
	for name, again := range map[string]func(*handset, testbrowser.Point){
		"a double tap": func(h *handset, at testbrowser.Point) { h.Tap(at) },
		"a second press that is held": func(h *handset, at testbrowser.Point) {
			h.MouseDown(at, 1)
			time.Sleep(600 * time.Millisecond)
			h.MouseUp(at, 1)
		},
		"a key": func(h *handset, _ testbrowser.Point) {
			h.Eval(`document.querySelector("#light-on").focus()`, nil)
			h.Strike(testbrowser.Enter)
		},
	} {
		c.run(name, func() {
			c.unlessStalled(func() error {
				h, at := open()
				defer h.Close()
				h.Tap(at)
				again(h, at)
				if err := early(h, warning); err != nil {
					return err
				}
				h.Tap(at)
				h.WaitFor(`document.body.hasAttribute("data-light")`)
				return nil
			})
		})
	}
	c.run("a script's click, the next question, and Stop", func() {
		c.unlessStalled(func() error {
			h, at := open()
			defer h.Close()
			h.Tap(at)
			h.Eval(`document.querySelector("#light-on").click()`, nil)
			h.Click("#open-settings")
			h.Click("#test-ears")
			h.Click(`[value="ear.left"]`)
			h.Tap(at)
			if err := early(h, `document.body.innerText.includes("That’s right")`); err != nil {
				return err
			}
			h.Eval(`document.querySelector("#test-ears").click()`, nil)
			h.Click("#stop")
			c.want(h, "Stop acted at once", `document.body.dataset.view === "words"`)
			return nil
		})
	})
}

func TestDeviceShowsThePictureAtRest(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "/scene", testroom.Fields{"shape": "fish", "backdrop": "sea", "size": 6, "sound": "music"})
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
	h.Click("#ready")
	h.id = c.letIn()
	h.WaitText("seizure")
	c.want(h, "there is no picture before the answer", `!document.querySelector("[data-part=dot]").checkVisibility({opacityProperty: true})`)
	h.Click("#light-on")
	atRest := func(screen string) {
		h.Eval(settled, nil)
		if x, seen := c.dotAt(h); !seen || x < 0.45 || x > 0.55 {
			t.Errorf("%s: the fish is %.2f of the way across (seen: %v), want it in the middle", screen, x, seen)
		}
		h.WaitFor(`[...document.querySelectorAll("#status, #offers > *")].every((e) => {
			const [r, d] = [e, document.querySelector("[data-part=dot]")].map((e) => e.getBoundingClientRect());
			return r.bottom <= d.top || r.top >= d.bottom;
		})`)
		c.inspect(h, "rest-"+screen)
	}
	atRest("upright")
	h.ResizePhone(844, 390)
	atRest("sideways")

	h.Eval(`globalThis.seen = new Set();
		(function look() { seen.add(getComputedStyle(stage).opacity + JSON.stringify(stage.getBoundingClientRect())); requestAnimationFrame(look); })()`, nil)
	c.start(2, 50, 2)
	c.wantEnd("completed")
	h.awaitStatus("idle")
	c.want(h, "the stage neither fades nor moves as a set begins and ends", `seen.size === 1`)
	atRest("after-a-set")
	h.Resize(1280, 800)
	c.direct(h, testroom.Fields{"visual": "bar", "background": "paper", "backdrop": "meadow"})
	h.Eval(settled, nil)
	h.WaitFor(`document.querySelector("#status").getBoundingClientRect().bottom < document.querySelector("[data-part=bar] *").getBoundingClientRect().top`)
	c.inspect(h, "rest-bar")
}
