package browser_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func TestConsoleAdmitsPlacesSwapsAndTestsPhones(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.phoneScript = `navigator.getBattery = async () => Object.assign(new EventTarget(), {level: 0.12, charging: false})`
	d.Click(".add-device")
	d.WaitFor(`document.querySelector(".qr").naturalWidth > 0`)
	var link string
	d.Eval(`document.querySelector("[name=link]").value`, &link)

	first, firstRow := d.phone(link)
	d.Click("dialog " + firstRow + " .admit")
	d.shows("dialog "+firstRow+" .side", "Everything")
	second, secondRow := d.phone(link)
	d.Click("dialog " + secondRow + " .admit")
	d.closeDialog()
	d.shows(firstRow+" .side", "Left")
	d.shows(secondRow+" .side", "Right")
	d.shows("[data-kind=local]", "Silent")
	d.shows(firstRow, "Ready")
	d.shows(firstRow, "battery\u00a012")
	d.shows(firstRow, "Its battery is low")

	second.WaitFor(`!document.body.hasAttribute("data-testing")`) // its own trial pulse
	asked := time.Now()
	buzzed := func(phone *testbrowser.Page) bool {
		return len(judge.InZone("either", phone.Pulses(testbrowser.Vibration), asked)) > 0
	}
	testkit.Eventually(t, "a test pulse", func() bool { // a stalled page skips one
		d.Click(firstRow + " .test")
		time.Sleep(time.Second)
		return buzzed(first)
	})
	if buzzed(second) {
		t.Error("the other phone played too")
	}

	d.Click(".swap")
	d.shows(firstRow+" .side", "Right")
	d.shows(secondRow+" .side", "Left")

	t.Log("the client's stop")
	d.start()
	second.Click("#stop")
	d.shows(".alert", "The client pressed Stop")
	d.shows(".readout", "stopped by the client")
	d.WaitFor(`document.title.includes("The client pressed Stop")`)
	d.Click(".alert button")
	d.WaitFor(`!document.querySelector(".alert")`)

	t.Log("a hidden phone, then a zone by hand, then removal")
	second.Hide()
	d.shows(secondRow, "Hidden")
	d.Click(secondRow + " .side")
	d.Click("#device summary")
	d.Click("#device [value=both]")
	d.shows(secondRow+" .side", "Both sides")
	d.Click("#device .remove")
	d.WaitFor(fmt.Sprintf(`!document.querySelector(%q)`, "dialog, "+secondRow))

	t.Log("four zones")
	d.Click(".open-options")
	d.Click(`#options [value="4"]`)
	d.shows(".lamps", "Second right")
	d.closeDialog()
	d.Click(firstRow + " .side")
	d.Click("#device [value=right2]")
	d.closeDialog()
	d.shows(firstRow+" .side", "Second right")
	d.start()
	d.WaitFor(`document.querySelector(".lamp.right2 .bulb span").style.opacity > 0`)
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	t.Log("a phone that has gone is named, and removed in one click")
	first.Navigate("about:blank")
	d.shows(".readout", "was closed")
	d.Click(firstRow + " .remove")
	d.shows("[data-kind=local] .side", "Both sides")

	d.Click(".open-sync")
	d.shows("#sync", ": synced")
	d.shows("#sync", "Drift rate")
}

// twoNetworks makes the server seem to have two, since a test's has only loopback.
const twoNetworks = `{
	const real = fetch;
	globalThis.fetch = async (url, init) => {
		const [path, query] = String(url).split("?");
		if (!path.endsWith("/link")) return real(url, init);
		const link = await (await real(path, init)).json();
		const address = new URLSearchParams(query).get("address") ?? "192.0.2.1";
		const addresses = [{address: "192.0.2.1", network: "wlan0"}, {address: "192.0.2.2", network: "eth0"}];
		return Response.json({...link, address, addresses, reachable: true, url: link.url.replace("127.0.0.1", address)});
	};
}`

func TestConsoleOffersNetworksDeclinesRevokesAndPairs(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "--units", "127.0.0.1:0")
	d.open(d.server.Console, testbrowser.Options{Script: twoNetworks})
	d.Click(".add-device")
	d.Click(`.networks [value="192.0.2.2"]`)
	d.WaitFor(`document.querySelector("[name=link]").value.includes("//192.0.2.2:")`)
	d.Click(".pair")
	d.shows("#add-device", "press the unit’s button, within 30 seconds")

	old := d.room.Link(d.server.Addr)
	phone, row := d.phone(old)
	d.Click("dialog " + row + " .decline")
	d.shows("#add-device", "Devices appear here")
	d.Click("#add-device .sheet-body > details > summary")
	d.Click(".revoke")
	d.confirm()
	_, code, _ := strings.Cut(old, "#")
	d.WaitFor(fmt.Sprintf(`!document.querySelector("[name=link]").value.includes(%q)`, code))
	phone.Reload()
	phone.WaitText("This link doesn’t work")
}

func TestConsoleNamesADeviceThatHasNotConfirmedTheStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	cable := d.cable()
	_, row := d.phone(d.room.Link(cable.Addr()))
	d.WaitFor(`document.title.includes("is waiting to join")`)
	d.Click(".knock button")
	d.Click(row + " .side")
	d.enter("#device [name=name]", "Blue phone")
	d.closeDialog()
	d.shows(row, "Ready")
	d.start()

	cable.Cut()
	d.Press(kb.Escape)
	d.shows(".alert", "Blue phone has not confirmed the stop. It will be silent within")
	d.want("Start waits", `document.querySelector("#toggle[aria-disabled=true]")`)
	d.Click(".alert button")
	d.shows("#confirm", "Is Blue phone switched off?")
	d.confirm()
	d.WaitFor(`!document.querySelector(".alert")`)
	d.start()
}

func TestConsoleShowsMarkupInNamesAsText(t *testing.T) {
	t.Parallel()
	const name = `<img src=x onerror=alert(1)>{name}/?#`
	d := openDesk(t).long()
	phone, row := d.phone(d.room.Link(d.server.Addr))
	id := d.room.Admit("left")
	d.room.Do("PATCH", "/devices/"+id, testroom.Fields{"name": name})
	d.room.Do("PATCH", "", testroom.Fields{"name": name})
	d.shows(row, name)
	d.shows("header", name)
	d.start()
	phone.Click("#stop")
	d.shows(".alert", name)

	d.Click(".open-presets")
	d.Click(".new-preset")
	d.enter("#preset [name=name]", name)
	d.shows("#presets .row", name)
	d.shows(".preset", name)
	d.want("no name became an element", `!document.querySelector("img[src=x]")`)
}
