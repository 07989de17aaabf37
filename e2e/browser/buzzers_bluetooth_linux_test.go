package browser_test

import (
	"sync"
	"testing"
	"time"

	"antiphase/firmware"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// These are frozen samples: a browser that holds the first must still be known to a pulser that holds the second.
const (
	buzzersHostV1   = `localStorage["antiphase.buzzers.host.v1"] ??= '{"host":"00112233445566778899aabbccddeeff"}';`
	knowsThatHostV1 = `{"version":1,"radio":"bluetooth","hosts":["540385498 73030060 678865679 873175706","689722707 257801467 922087037 873064697"]}`
)

// radioDesk has a browser with Web Bluetooth, and two pulsers within its reach that have that stored state.
func radioDesk(t *testing.T, state string) (d *desk, pair [2]*testboard.Remote) {
	bluez := testboard.NewBlueZ(t)
	for i, zone := range []string{"left", "right"} {
		chip := testboard.NewChip(t, testboard.Options{}, firmware.Choices{Zone: zone})
		chip.Write("pulser/state.json", []byte(state))
		pair[i] = bluez.Add(chip.PowerOn(testboard.Config{Serial: i + 1, PPM: 169 * i, Grain: 50 * time.Millisecond}), "Antiphase "+zone)
	}
	return deskAt(t, testbrowser.Start(t, testbrowser.WithBluetooth(bluez.Env)...), testroom.Serve(t, testkit.Binary(t))), pair
}

func awaitMorePulses(t *testing.T, pair [2]*testboard.Remote) {
	t.Helper()
	left, right := len(pair[0].Pulses()), len(pair[1].Pulses())
	testkit.Eventually(t, "pulses in both hands", func() bool { return len(pair[0].Pulses()) > left && len(pair[1].Pulses()) > right })
}

// awaitSilence waits for four passes without a pulse. Their lists reach two minutes ahead.
func awaitSilence(t *testing.T, pair [2]*testboard.Remote) {
	t.Helper()
	count, since := 0, time.Now()
	testkit.Eventually(t, "both to fall silent", func() bool {
		if now := len(pair[0].Pulses()) + len(pair[1].Pulses()); now != count {
			count, since = now, time.Now()
		}
		return time.Since(since) > 2*time.Second
	})
}

func TestTheConsoleConnectsBuzzersByBluetooth(t *testing.T) {
	t.Parallel()
	d, pair := radioDesk(t, knowsThatHostV1)
	cable := d.cable()
	d.open("http://"+cable.Addr()+"/#token="+d.server.Token, testbrowser.Options{Script: buzzersHostV1})
	d.openBuzzers()
	d.ChooseDevice(".connect-buzzers", "")
	d.shows(".buzzers", "Pick one buzzer")
	for _, r := range pair {
		d.ChooseDevice(".connect-buzzers", r.Name)
	}
	d.awaitBuzzers(2)
	d.shows(".buzzer-states", "Left buzzer: connected\nRight buzzer: connected")
	d.CheckAccessibility("buzzers on Bluetooth")
	d.Screenshot("buzzers-bluetooth")

	t.Log("a lost radio link comes back")
	pair[1].Away.Store(true)
	d.shows(".buzzer-states", "Right buzzer: reconnecting")
	d.awaitBuzzers(1)
	pair[1].Away.Store(false)
	d.awaitBuzzers(2)
	d.closeDialog()

	t.Log("they come along to the next client, whose press stops a set")
	d.addClient("J.S.")
	d.awaitBuzzers(2)
	d.Eval(`new URLSearchParams(location.hash.slice(1)).get("room")`, &d.room.ID)
	d.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 120})
	d.room.Do("PATCH", "/settings", testroom.Fields{"hz": 2, "duty": 25})
	d.long().start()
	awaitMorePulses(t, pair)
	pair[0].Press(100 * time.Millisecond)
	d.wantEnd("client_stop")
	d.Click(".alert button")

	t.Log("Stop reaches them when the server cannot be")
	d.start()
	awaitMorePulses(t, pair)
	cable.Cut()
	d.Click("#toggle")
	awaitSilence(t, pair)
	cable.Heal()
	d.room.AwaitEnd()
	d.WaitFor(`!document.querySelector("#devices [data-kind=pulser]:is([data-tone=bad], [data-tone=calm])")`)
	wantTurns(t, pair[0].Pulses(), pair[1].Pulses())

	t.Log("one that is removed is let go")
	d.Click("#devices [data-kind=pulser] .side")
	d.want("it cannot be given to the client", `!document.querySelector("#device .keep")`)
	d.Click("#device .remove")
	testkit.Eventually(t, "its link to end", func() bool { return !pair[0].Linked() })
}

func TestAClientConnectsTheirOwnBuzzers(t *testing.T) {
	t.Parallel()
	d, pair := radioDesk(t, `{"version":1,"radio":"bluetooth","hosts":[]}`)
	d.open(d.server.Console, testbrowser.Options{})
	cable := d.cable()
	page, row := d.phone(d.room.Link(cable.Addr()))
	d.Click(row + " .admit")
	page.Click("#light-on")
	page.Click("#open-settings")
	page.ChooseDevice(".connect-buzzers", pair[0].Name)
	page.WaitText("Buzzer: hold its button for 3 seconds")
	page.Screenshot("buzzers-client-stranger")
	var both sync.WaitGroup
	for _, r := range pair {
		both.Go(func() { r.Press(3300 * time.Millisecond) })
	}
	both.Wait()
	for i, hand := range []string{"left", "right"} {
		if i > 0 {
			page.ChooseDevice(".connect-buzzers", pair[i].Name)
		}
		page.WaitText("waiting for your therapist")
		d.shows("#devices .waiting", "It will buzz in the "+hand+" hand.")
		d.Click("#devices .waiting .admit")
		d.awaitBuzzers(i + 1)
	}
	page.WaitText("Right buzzer: connected")
	d.shows(row+" .side", "Screen")
	page.CheckAccessibility("the client's buzzers")
	page.Screenshot("buzzers-client")
	d.Screenshot("buzzers-guests")

	t.Log("after a reload they need no long press and no Admit")
	page.Reload()
	page.Click("#ready")
	page.Click("#open-settings")
	for _, r := range pair {
		page.ChooseDevice(".connect-buzzers", r.Name)
	}
	page.WaitText("Left buzzer: connected\nRight buzzer: connected")
	page.Click("#open-settings")
	d.awaitBuzzers(2)
	wantSame(t, "devices", len(d.room.State().Devices), 4)

	d.room.Do("PATCH", "/settings", testroom.Fields{"hz": 2, "duty": 25})
	d.long()
	for _, cut := range []bool{false, true} {
		t.Log("the page's Stop stops them, with the server out of reach:", cut)
		d.start()
		awaitMorePulses(t, pair)
		if cut {
			cable.Cut()
			page.WaitFor(`document.body.dataset.link === "lost"`)
			time.Sleep(4 * time.Second) // by now a pulser would have hung up on a silent page
			awaitMorePulses(t, pair)
		}
		page.Click("#stop")
		awaitSilence(t, pair)
		silent := len(pair[0].Pulses()) + len(pair[1].Pulses())
		cable.Heal()
		d.wantEnd("client_stop")
		d.WaitFor(`!document.querySelector("#devices [data-kind=pulser]:is([data-tone=bad], [data-tone=calm])")`)
		wantSame(t, "pulses once the server is back", len(pair[0].Pulses())+len(pair[1].Pulses()), silent)
		if !cut {
			d.Click(".alert button")
		}
	}
	wantTurns(t, pair[0].Pulses(), pair[1].Pulses())

	d.room.Do("POST", "/session/end", testroom.Fields{"release": true})
	testkit.Eventually(t, "both to be let go with the session's end", func() bool { return !pair[0].Linked() && !pair[1].Linked() })
}

func TestAPageThatCannotConnectBuzzersSaysWhatToUse(t *testing.T) {
	c := newClinic(t)
	for host, want := range map[string]string{"localhost": "Chrome або Edge на комп’ютері чи Android. iPhone", testbrowser.OwnHost(): "https"} {
		h := c.visit(host, linkmodel.LAN(), testbrowser.Options{Phone: true, Script: speaks("uk") + `delete Navigator.prototype.bluetooth;`})
		h.ResizePhone(320, 568)
		h.Click("#ready")
		h.Click("#open-settings")
		c.want(h, "a page that waits is offered none", `buzzers.hidden && !performance.getEntriesByType("resource").some((e) => e.name.includes("buzzers"))`)
		c.letIn("left")
		h.Click(".connect-buzzers")
		h.WaitText(want)
		c.wantFit(h, "buzzers")
		h.Screenshot("buzzers-cannot")
	}
}
