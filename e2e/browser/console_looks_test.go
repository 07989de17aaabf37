package browser_test

import (
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// inspect checks one screen in light and dark with axe-core, and that nothing
// sticks out or hides Start and Stop at 320 pixels. With ANTIPHASE_SCREENSHOTS set, it
// also photographs the screen at three sizes.
func (d *desk) inspect(screen string) {
	d.t.Helper()
	for _, scheme := range []string{"dark", "light"} {
		if d.Scheme(scheme); scheme == "dark" {
			d.CheckColours(screen + ", dark")
		} else {
			d.CheckAccessibility(screen)
		}
		if os.Getenv("ANTIPHASE_SCREENSHOTS") == "" {
			continue
		}
		for size, px := range map[string][2]int64{"phone": {390, 844}, "tablet": {820, 1180}, "laptop": {1366, 768}} {
			d.Resize(px[0], px[1])
			d.Screenshot(strings.Join([]string{"console", screen, size, scheme}, "-"))
		}
		d.Resize(1280, 800)
	}
	d.want(screen+" squeezes no label into a column of letters", `[...document.querySelectorAll("label, strong, .hint")].every((e) =>
		e.innerText.length < 12 || !e.checkVisibility() || e.offsetWidth > 60)`)
	d.Resize(320, 568)
	d.AwaitStill()
	var wide []string
	d.Eval(`[...document.querySelectorAll("html, .sheet-body")].filter((e) => e.scrollWidth > e.clientWidth).map((e) =>
		[...e.querySelectorAll("*")].filter((part) => part.getBoundingClientRect().right > e.getBoundingClientRect().right).at(0)?.outerHTML.slice(0, 120) ?? e.tagName)`, &wide)
	if len(wide) > 0 {
		d.t.Errorf("%s does not fit a narrow screen: %q", screen, wide)
	}
	d.want(screen+" leaves the large button in reach", `[...document.querySelectorAll("#toggle")].every((e) => {
		const r = e.getBoundingClientRect();
		return e.contains(document.elementFromPoint(r.x + r.width / 2, r.bottom - 2));
	})`)
	d.Resize(1280, 800)
}

func TestConsoleDialogsAreAccessible(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Page = d.browser.Open(d.server.Base, testbrowser.Options{})
	d.WaitText("Sign in")
	d.inspect("sign-in")
	d.Navigate("about:blank")
	d.Navigate(d.server.Console)
	d.WaitText("Ready when you are")
	d.inspect("idle")
	d.room.Do("POST", "/notes", testroom.Fields{"sud": 6})
	d.room.Do("POST", "/session/end", nil)
	d.room.Do("POST", "/notes", testroom.Fields{"sud": 2})

	for _, step := range []struct {
		click, dialog, text string
		close               int
	}{
		{".add-device", "add-device", "Scan the code", 1},
		{".side", "device", "Plays on", 1},
		{".open-scene", "scene", "Figure eight", 1},
		{".open-sync", "sync", "Drift rate", 1},
		{".open-session", "session", "Keep a record", 1},
		{".open-presets", "presets", "Calming", 0},
		{"#presets .edit", "preset", "Speed", 2},
		{".open-records", "records", "In progress", 0},
		{"#records .delete[aria-disabled=false]", "confirm", "gone for good", 2},
		{".open-options", "options", "Appearance", 1},
		{".open-clients", "clients", "Open now", 0},
		{"#clients .details", "unlabelled", "Give a label", 2},
	} {
		d.Click(step.click)
		d.shows("#"+step.dialog, step.text)
		d.Eval(`for (const e of document.querySelectorAll("dialog details")) e.open = true`, nil)
		d.inspect(step.dialog)
		for range step.close {
			d.closeDialog()
		}
	}
}

func TestConsoleStatesAreAccessible(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.start()
	d.inspect("playing")
	d.Click(".full-screen")
	d.Screenshot("console-full-screen")
	d.want("the client sees no panel", `![...document.querySelectorAll(".card")].some((e) => e.checkVisibility())`)
	d.CheckAccessibility("full screen")
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	cable := d.cable()
	phone, row := d.phone(d.room.Link(cable.Addr()))
	d.shows(row, "Waiting to join")
	d.enter("[name=intensity]", "loud")
	d.Click(`.sud [value="3"]`)
	d.inspect("waiting-device-and-mistake")
	d.Click(row + " .admit")
	d.shows(row, "Ready")
	d.start()
	phone.Click("#stop")
	d.shows(".alert", "The client pressed Stop")
	d.inspect("client-stop")
	d.acknowledge()

	d.start()
	cable.Cut()
	cable.Drop()
	d.shows(".alert", "has lost its connection")
	d.inspect("lost-device")
	d.Press(kb.Escape)
	d.shows(".alert", "has not confirmed the stop")
	d.inspect("unconfirmed-stop")

	d.room.Do("PATCH", "/settings", testroom.Fields{"zones": 4})
	d.room.Do("PATCH", "", testroom.Fields{"recording": false})
	d.room.Do("POST", "/session/end", nil)
	d.shows(".alert", "The session has ended")
	d.inspect("four-zones-unrecorded-ended")

	if err := d.server.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	d.shows(".alert", "cannot be reached")
	d.inspect("server-lost")
}

func TestConsoleWorksByKeyboardAndSpeaksToScreenReaders(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.Resize(390, 700)
	d.Eval(`globalThis.spoken = "";
		for (const region of document.querySelectorAll("[aria-live]"))
			new MutationObserver(() => (spoken += region.textContent)).observe(region, {childList: true})`, nil)
	d.Press(kb.Tab)
	d.want("the large button comes first", `document.activeElement.id === "toggle"`)
	d.startBy(func() { d.Press(kb.Enter) })
	d.WaitFor(`spoken.includes("has started")`)
	d.Press(kb.Enter)
	d.WaitFor(`spoken.includes("stopped")`)
	d.want("the passes are not read out", `!spoken.includes("Pass ")`)

	var last bool
	for presses := 0; !last; presses++ {
		if presses > 60 {
			t.Fatal("Tab never reaches the last control")
		}
		d.Press(kb.Tab)
		d.WaitFor(`((e, r = e.getBoundingClientRect()) => getComputedStyle(e).outlineStyle !== "none" &&
			(e.closest(".track") ?? e).contains(document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2)))(document.activeElement)`) // marked, and not under the bar
		d.Eval(`document.activeElement.matches(".save-notes")`, &last)
	}
}

func TestConsoleMainScreenHasNoEngineeringWords(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Resize(1366, 800)
	d.room.Do("PATCH", "/devices/"+d.room.State().Devices[0].ID, testroom.Fields{"zones": "both"})
	for _, side := range []string{"left", "right"} {
		d.phone(d.room.Link(d.server.Addr))
		d.room.Do("PATCH", "/devices/"+d.room.Admit(side), testroom.Fields{"name": "Phone in " + side + " hand"})
	}
	d.start()
	d.Click(`.sud [value="4"]`)
	d.WaitFor(`!/Pass [1-6] /.test(document.querySelector(".readout").innerText)`)
	d.Eval(`scrollTo(0, 0)`, nil)
	d.Screenshot("console")
	d.Resize(1280, 680)
	d.want("a laptop shows every panel without scrolling", `[...document.querySelectorAll("#devices h2, .voc, #set summary")].every((e) =>
		e.getBoundingClientRect().bottom < document.querySelector(".bar").getBoundingClientRect().top)`)
	shown := strings.ToLower(d.Text("body"))
	for _, word := range []string{"sync", "offset", "drift", "latency", "holdover", "lease", "leader", "server", "socket", "token", "duty", "room", "{"} {
		if strings.Contains(shown, word) {
			t.Errorf("the main screen says %q:\n%s", word, shown)
		}
	}
}
