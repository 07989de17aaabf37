package browser_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
)

// iPhone takes away what Safari on an iPhone lacks, and adds what it has.
const iPhone = `delete Navigator.prototype.vibrate;
Object.defineProperty(navigator, "userAgent", {value: "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X)"});
navigator.audioSession = {type: "auto"};`

// inspect holds a screen to WCAG, to its width, and to a Stop that nothing covers.
func (c *clinic) inspect(h *handset, screen string) {
	c.t.Helper()
	h.CheckAccessibility(screen)
	c.wantFit(h, screen)
	h.Screenshot("device-" + screen)
	var touch bool
	if h.Eval(`navigator.maxTouchPoints > 0`, &touch); touch && os.Getenv("ANTIPHASE_SCREENSHOTS") != "" {
		var size []int64
		h.Eval(`[innerWidth, innerHeight]`, &size)
		h.Resize(1280, 800)
		h.Screenshot("device-" + screen + "-laptop")
		h.Resize(500, 800)
		h.Screenshot("device-" + screen + "-narrow")
		h.ResizePhone(size[0], size[1])
	}
}

func (c *clinic) wantFit(h *handset, screen string) {
	c.t.Helper()
	c.want(h, screen+" fits its width", `[document.documentElement, document.querySelector("main")].every((e) => e.scrollWidth <= e.clientWidth)`)
	c.want(h, screen+" leaves Stop within reach", `(() => {
		const stop = document.querySelector("#stop"), r = stop.getBoundingClientRect();
		return !stop.checkVisibility() || (r.height >= 56 && r.bottom <= innerHeight && document.elementFromPoint(r.x + r.width / 2, r.y + r.height / 2) === stop);
	})()`)
	c.want(h, screen+" has Stop on one line", `(() => {
		const word = new Range();
		word.selectNodeContents(document.querySelector("#stop"));
		return word.getClientRects().length <= 1;
	})()`)
}

func TestDeviceScreensAreAccessible(t *testing.T) {
	c := newClinic(t)
	h := c.visit(testbrowser.OwnHost(), linkmodel.LAN(), testbrowser.Options{Phone: true})
	at := func(status string) { t.Helper(); h.awaitStatus(status); c.inspect(h, status) }

	h.Scheme("light")
	at("welcome")
	c.want(h, "the screen is dark even where light is preferred", `getComputedStyle(document.body).backgroundColor === "rgb(13, 18, 18)"`)
	h.Click("#ready")
	c.wantTrialPulse(h, testbrowser.Vibration)
	at("waiting")
	h.Click("#not-felt")
	c.inspect(h, "not-felt")
	h.Click("[value=again]")
	c.inspect(h, "felt")
	h.Click("[value=yes]")
	h.id = c.room.Admit("left", "right")
	h.WaitText("seizure")
	c.inspect(h, "light-warning")
	h.ResizePhone(844, 390)
	c.inspect(h, "light-warning-sideways")
	h.ResizePhone(390, 844)
	h.Click("#light-on")
	h.WaitText("on its side")
	at("idle")

	h.Click("#open-settings")
	c.inspect(h, "settings")
	h.Click("#more")
	h.ResizePhone(320, 568)
	c.inspect(h, "settings-small")
	h.ResizePhone(844, 390)
	h.Click("#open-settings")
	c.inspect(h, "idle-sideways")
	c.start(0.5, 25, 0)
	h.awaitStatus("playing")
	c.inspect(h, "dot-sideways")
	h.ResizePhone(390, 844)
	h.choose("visual", "off")
	at("playing")

	h.link.Cut()
	h.Click("#stop")
	at("stopping")
	h.link.Heal()
	at("untold")
	c.room.Attend(c.room.ID)
	at("stopped")
	h.link.Cut()
	h.link.Drop()
	at("lost")
	h.link.Heal()
	h.awaitStatus("stopped")
	c.room.Do("DELETE", "/devices/"+h.id, nil)
	at("removed")
	h.Click("#rejoin")
	h.WaitFor(`document.body.dataset.link === "connected"`)

	link, _, _ := strings.Cut(c.room.Link(c.server.Addr), "#")
	h.Navigate(link + "#wrong")
	at("bad_link")
	h.Navigate(link)
	at("no_code")
}

// wantTrialPulse holds that the first tap gives a pulse, which a stalled machine may need to be asked for again.
func (c *clinic) wantTrialPulse(h *handset, output string) {
	c.t.Helper()
	c.unlessStalled(func() error {
		h.awaitQuiet()
		if len(h.Pulses(output)) > 0 {
			return nil
		}
		h.Click("#not-felt")
		h.Click("[value=again]")
		h.Click("[value=yes]")
		return errors.New("no trial pulse of " + output)
	})
}

func TestDeviceWithoutAMotorOffersSoundOrLight(t *testing.T) {
	c := newClinic(t)
	h := c.visit(testbrowser.OwnHost(), linkmodel.LAN(), testbrowser.Options{Phone: true, Script: iPhone})
	h.Click("#ready")
	c.inspect(h, "no-motor")
	c.want(h, "the video call keeps its sound", `navigator.audioSession.type === "auto"`)
	c.want(h, "sound starts quiet", `document.querySelector("[name=volume]").value <= 0.4`)
	h.Click("#open-settings")
	h.Eval(`globalThis.held = []; Object.defineProperty(navigator.audioSession, "type", {set: (type) => held.push(type)}); 0`, nil)
	h.Click("#test-ears")
	h.WaitFor(`held.slice(0, 2).join() === "playback,auto"`)
	c.inspect(h, "ears")
	h.Click(`[value="ear.both"]`)
	h.WaitText("Mono Audio")
	h.Click("[value=ok]")
	h.Click("#open-settings")
	h.WaitText("Auto-Lock")
	h.id, h.zone = c.room.Admit("left"), "left"

	h.Click("#open-settings")
	c.want(h, "there is no switch for a motor that it lacks", `!document.querySelector("[name=vibration]").checkVisibility()`)
	h.Fill("[name=visual]", "glow")
	h.WaitText("seizure")
	h.Click("#light-off")
	c.want(h, "light stays off until the warning is accepted", `!document.body.hasAttribute("data-light")`)
	h.Click("[name=see]")
	h.Click("#light-on")
	h.Click("#open-settings")
	c.admit(c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true}), "right")
	c.start(0.5, 100, 0)
	const glow = `document.querySelector("[data-part=glow]").style.opacity`
	h.WaitFor(`document.body.dataset.view === "stage" && ` + glow + ` > 0.3`)
	h.Screenshot("device-glow")
	h.WaitFor(glow + ` == 0`)
	c.awaitPulses(h, testbrowser.Audio, 1)
}
