package browser_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/browsertest"
)

func TestConsoleAdmitsPlacesSwapsAndTestsPhones(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.Click(".add-device")
	d.WaitFor(`document.querySelector(".qr").naturalWidth > 0`)
	var link string
	d.Eval(`document.querySelector("[name=link]").value`, &link)

	first, firstRow := d.phone(link)
	d.Click("dialog " + firstRow + " .admit")
	d.shows("dialog "+firstRow+" .side", "Both sides")
	second, secondRow := d.phone(link)
	d.Click("dialog " + secondRow + " .admit")
	d.closeDialog()
	d.shows(firstRow+" .side", "Left")
	d.shows(secondRow+" .side", "Right")
	d.shows("[data-kind=local]", "Silent")
	d.shows(firstRow, "in step within")
	d.shows(firstRow, "Ready")

	asked := time.Now()
	buzzed := func(phone *browsertest.Page) bool {
		return len(browsertest.InZone("either", phone.Pulses(browsertest.Vibration), asked)) > 0
	}
	browsertest.Eventually(t, "a test pulse", func() bool { // a stalled page skips one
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
	d.Click(".alert button")
	d.WaitFor(`!document.querySelector(".alert")`)

	t.Log("a hidden phone, then a zone by hand, then removal")
	second.Hide()
	d.shows(secondRow, "Hidden")
	d.Click(secondRow + " .side")
	d.Click("#device [value=both]")
	d.shows(secondRow+" .side", "Both sides")
	d.Click("#device .remove")
	d.WaitFor(fmt.Sprintf(`!document.querySelector(%q)`, "dialog, "+secondRow))

	d.Click(".open-sync")
	d.shows("#sync", ": synced")
	d.shows("#sync", "Drift rate")
}

func TestConsoleNamesADeviceThatHasNotConfirmedTheStop(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.room.Do("PATCH", "", browsertest.Body{"holdover_seconds": 120})
	cable := d.cable()
	_, row := d.phone(d.room.Link(cable.Addr()))
	d.Click(row + " .admit")
	d.Click(row + " .side")
	d.enter("#device [name=name]", "Blue phone")
	d.closeDialog()
	d.shows(row, "Ready")
	d.start()

	cable.Cut()
	d.Press(kb.Escape)
	d.shows(".alert", "Blue phone has not confirmed the stop. It will be silent within")
	d.Click(".alert button")
	d.shows("#confirm", "Is Blue phone switched off?")
	d.Click("#confirm .sheet .stop")
	d.WaitFor(`!document.querySelector(".alert")`)
	d.start()
}

func TestConsoleShowsMarkupInNamesAsText(t *testing.T) {
	t.Parallel()
	const name = `<img src=x onerror=alert(1)>{name}/?#`
	d := openDesk(t)
	phone, row := d.phone(d.room.Link(d.server.Addr))
	id := d.room.Admit("left")
	d.room.Do("PATCH", "/devices/"+id, browsertest.Body{"name": name})
	d.room.Do("PATCH", "", browsertest.Body{"name": name})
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
