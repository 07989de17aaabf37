package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// lookOnly admits a computer that has the dot and nothing else.
func (c *clinic) lookOnly() *handset {
	c.t.Helper()
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{})
	h.Click("#ready")
	h.choose("sound", "off")
	h.id = c.letIn("left", "right")
	h.Click("#light-on")
	c.room.AwaitStatus(h.id, "ready")
	return h
}

// style adds rules as a user's style sheet or an extension would, in place of the last.
func (h *handset) style(rules string) {
	h.Eval(fmt.Sprintf(`{ const sheet = new CSSStyleSheet(); sheet.replaceSync(%q); document.adoptedStyleSheets = [sheet]; } 0`, rules), nil)
}

// dotAt returns how far across a picture of the screen the dot's colour is, from 0 to 1, if a round patch has it.
func (c *clinic) dotAt(h *handset) (x float64, seen bool) {
	c.t.Helper()
	picture := c.picture(h)
	size, count, sum := picture.Bounds().Size(), 0, 0
	for i := range size.X * size.Y {
		if r, g, b, _ := picture.At(i%size.X, i/size.X).RGBA(); r>>8 == 0x8f && g>>8 == 0xd6 && b>>8 == 0xc7 {
			count, sum = count+1, sum+i%size.X
		}
	}
	return float64(sum) / float64(max(count, 1)*size.X), count > 100
}

// wantDot plays a set, in which pictures of the screen must show the dot on each side, and the room must count it.
// The set goes on until each further expression is true.
func (c *clinic) wantDot(h *handset, screen string, left, right float64, further ...string) {
	c.t.Helper()
	c.room.AwaitStatus(h.id, "ready")
	c.start(1, 50, 0)
	var sawLeft, sawRight bool
	testkit.Eventually(c.t, "pictures of the dot on both sides", func() bool {
		x, seen := c.dotAt(h)
		sawLeft, sawRight = sawLeft || seen && x < left, sawRight || seen && x > right
		return sawLeft && sawRight
	})
	h.Screenshot("device-dot-" + screen)
	c.room.Await("the dot to be counted", func(s testroom.State) bool {
		return s.Set.Played["left"] > 0 && s.Set.Played["right"] > 0 && slices.Contains(s.Set.Outputs, "dot")
	})
	for _, expression := range further {
		h.WaitFor(expression)
	}
	c.stop()
}

func TestDeviceShowsTheDotOrSaysThatItCannot(t *testing.T) {
	c := newClinic(t)
	h := c.lookOnly()
	h.Resize(640, 400)

	for name, rules := range map[string]string{
		"an extension paints everything dark": `* { background-color: #111 !important; color: #222 !important }`,
		"a style sheet forbids movement":      `* { transform: none !important }`,
		"a filter blacks it out":              `html { filter: brightness(0.05) }`,
		"a blocker hides it":                  `[data-part=dot] { visibility: hidden !important }`,
		"something covers it":                 `#foot { position: fixed; inset: 0; background: #000 }`,
		"it has no room":                      `main { max-height: 10px }`,
	} {
		c.run(name, func() {
			h.style(rules)
			c.awaitFault(h, "dot_unseen")
			h.style("")
			c.room.AwaitStatus(h.id, "ready")
		})
	}

	c.run("a pinch keeps its path on the screen", func() {
		c.pinch(h, 2)
		c.wantDot(h, "pinched", 0.3, 0.7)
		c.pinch(h, 1)
	})

	c.run("a hidden tab ends the set, and both ends are told why", func() {
		c.start(1, 50, 0)
		h.awaitStatus("playing")
		h.Hide()
		c.wantEnd("zone_lost")
		h.Show()
		h.WaitText("This page was out of view")
		c.inspect(h, "was-hidden")
	})

	c.run("forced colours, reduced motion and an automatic dark mode leave it seen", func() {
		_, err := chromedp.Call(h.Context(), emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
			{Name: "forced-colors", Value: "active"}, {Name: "prefers-reduced-motion", Value: "reduce"},
		}})
		testkit.Check(c.t, err)
		_, err = chromedp.Call(h.Context(), emulation.SetAutoDarkModeOverride, emulation.SetAutoDarkModeOverrideParams{Enabled: new(true)})
		testkit.Check(c.t, err)
		c.wantDot(h, "forced-colours", 0.3, 0.7)
	})
}

// At 400 % a laptop's window of 1280 by 720 has 320 by 180 CSS pixels, and a small tablet's has 200 by 300.
func TestDeviceIsUsableAtFourTimesTheSize(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{})
	h.Resize(320, 180)
	c.inspect(h, "zoom-welcome")
	h.Click("#ready")
	h.id = c.room.Admit("left", "right")
	h.WaitText("seizure")
	c.inspect(h, "zoom-warning")
	h.Click("#light-on")
	for _, size := range [][2]int64{{320, 180}, {200, 300}} {
		name := fmt.Sprintf("zoom-%dx%d", size[0], size[1])
		h.Resize(size[0], size[1])
		c.inspect(h, name)
		h.Click("#open-settings")
		h.Click("[name=rumble]")
		c.inspect(h, name+"-settings")
		c.want(h, "the settings have most of the window", `(({width, height}) => width * height > 0.55 * innerWidth * innerHeight)(document.querySelector("main").getBoundingClientRect())`)
		h.Click("#open-settings")
		h.Eval(`{
			const [dot, main] = ["[data-part=dot]", "main"].map((s) => document.querySelector(s));
			globalThis.clipped = false;
			globalThis.watcher = new MutationObserver(() => {
				const [d, m] = [dot, main].map((e) => e.getBoundingClientRect());
				clipped ||= d.left < m.left || d.right > m.right || d.top < m.top || d.bottom > m.bottom;
			});
			watcher.observe(dot, {attributeFilter: ["style"]});
		}`, nil)
		c.wantDot(h, name, 0.25, 0.5)
		c.want(h, "the dot is never clipped", `!clipped && !watcher.disconnect()`)
	}
}

func TestDeviceThatCannotStartSaysWhy(t *testing.T) {
	c := newClinic(t)
	for _, fault := range []struct {
		name, language, script, says string // the script takes the place of the page's, and of all after it
	}{
		// No browser can read this, as an old one cannot read private methods.
		{"too-old", "pl", "export class Player { @@ }</script>", "iOS 15"},
		{"too-old-ar", "ar-EG", "export class Player { @@ }</script>", "هذا المتصفح قديم"},
		{"not-loaded", "en", "const cut = ", "reload"},
	} {
		server := proxyTo(c.server)
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.Header.Del("Accept-Encoding")
			answer := httptest.NewRecorder()
			server.ServeHTTP(answer, r)
			const module = `<script type="module">`
			start, _, _ := strings.Cut(answer.Body.String(), module)
			w.Header().Set("Content-Type", answer.Header().Get("Content-Type"))
			_, _ = w.Write([]byte(start + module + fault.script)) // the page's silence would fail the test
		}))
		t.Cleanup(proxy.Close)
		// The parser's complaint is expected, so it is kept from counting as uncaught.
		page := c.browser.Open(c.room.Link(proxy.Listener.Addr().String()), testbrowser.Options{
			Phone: true, Script: speaks(fault.language) + `addEventListener("error", (event) => event.preventDefault())`,
		})
		page.WaitText(fault.says)
		h := &handset{Page: page}
		c.want(h, "the words are in sight", `(() => {
			const words = document.getElementById("unstarted"), r = words.getBoundingClientRect();
			return document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2) === words;
		})()`)
		c.inspect(h, fault.name)
	}
}
