package browser_test

import (
	"fmt"
	"testing"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

const refusing = `const refuse = () => { throw new DOMException("refused", "NotAllowedError"); }, reject = async () => refuse();`

func TestTheConsoleLosesOnlyWhatNeedsAMissingOrRefusedFeature(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole()
	d.room.Do("PATCH", "/settings", testroom.Fields{"passes": 500})
	for _, feature := range []struct {
		name, absent, refused string
		named                 func(*testbrowser.Page) // during a set
	}{
		{
			"sound", `delete globalThis.AudioContext`, `globalThis.AudioContext = function () { refuse(); }`,
			func(p *testbrowser.Page) { p.WaitText("Its browser has no sound") },
		},
		{
			"storage",
			`for (const area of ["localStorage", "sessionStorage"]) Object.defineProperty(window, area, {value: null})`,
			`for (const area of ["localStorage", "sessionStorage"]) Object.defineProperty(window, area, {get: refuse})`,
			func(p *testbrowser.Page) { p.Click(".open-options"); p.WaitText("refuses to store anything") },
		},
		{
			"vibration", `delete Navigator.prototype.vibrate`, `Navigator.prototype.vibrate = refuse`,
			func(p *testbrowser.Page) { p.WaitText("Ready · tone and dot") }, // the console never vibrates
		},
		{
			"wake lock", `delete Navigator.prototype.wakeLock`, `WakeLock.prototype.request = reject`,
			func(p *testbrowser.Page) { p.WaitText("cannot keep the screen on") },
		},
		{
			"clipboard", `delete Navigator.prototype.clipboard; delete Document.prototype.execCommand`,
			`Clipboard.prototype.writeText = reject; Document.prototype.execCommand = refuse`,
			func(p *testbrowser.Page) {
				p.Click(".add-device")
				p.Click("#add-device .invitation .copy[aria-disabled=false]")
				p.WaitText("Copy it with Ctrl+C")
			},
		},
		{
			"floating windows", `delete globalThis.documentPictureInPicture`, `DocumentPictureInPicture.prototype.requestWindow = reject`,
			func(p *testbrowser.Page) {
				p.Eval(`document.querySelector(".float, .open-options").click()`, nil)
				p.WaitText("floating window")
			},
		},
		{
			"full screen", `delete Element.prototype.requestFullscreen`, `Element.prototype.requestFullscreen = reject`,
			func(p *testbrowser.Page) { p.Click(".full-screen"); p.WaitText("allows no full screen") },
		},
	} {
		for how, script := range map[string]string{"absent": feature.absent, "refused": feature.refused} {
			t.Log(feature.name, how)
			d.open(d.server.Console, testbrowser.Options{Script: fmt.Sprintf("{%s %s}", refusing, script)})
			d.start()
			d.WaitFor(`/Pass [2-9]/.test(document.querySelector(".readout").innerText)`)
			feature.named(d.Page)
			d.Screenshot("console-without-" + feature.name + "-" + how)
			d.Click("#toggle")
			d.wantEnd("stopped")
			d.room.Do("POST", "/session/end", nil)
			d.Close()
		}
	}
}

func TestSwitchingClientsNeedsNoStorage(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: `Object.defineProperty(window, "localStorage", {value: null})`})
	d.addClient("J.S.")
	d.want("the token is left nowhere", `history.state === null && !location.href.includes("token")`)
}
