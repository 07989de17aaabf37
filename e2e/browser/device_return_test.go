package browser_test

import (
	"slices"
	"testing"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func TestDeviceIsRecognisedInANewTab(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 120})
	phone := testbrowser.Options{Phone: true}
	left := c.admit(c.visit("localhost", linkmodel.LAN(), phone), "left")
	c.admit(c.visit("localhost", linkmodel.LAN(), phone), "right")
	var link string
	left.Eval(`location.href`, &link)
	reopen := func() *handset {
		return &handset{Page: left.NewTab(link, phone), id: left.id, zone: left.zone, link: left.link}
	}
	away := func() {
		c.room.Await("the phone to be gone", func(s testroom.State) bool { return !testroom.DeviceIn(s, left.id).Connected })
	}

	t.Log("after a closed one, it has that one's side, and gives no trial pulse mid-set")
	c.start(1, 50, 0)
	left.Navigate("about:blank")
	away()
	back := reopen()
	back.awaitStatus("untapped")
	back.Click("#ready")
	c.awaitPulses(back, testbrowser.Vibration, 2)
	if s := c.room.State(); len(s.Devices) != 2 || !slices.Equal(testroom.DeviceIn(s, left.id).Zones, []string{"left"}) {
		t.Errorf("the phone is not back in its place: %+v", s.Devices)
	}

	t.Log("and delivers the stop that the closed one could not")
	back.link.Cut()
	back.link.Drop()
	back.Click("#stop")
	back.Navigate("about:blank")
	away()
	back.link.Heal()
	reopen()
	// Not idle yet: the closed tab could not promise silence, so the room waits for its lease.
	c.room.Await("the client's stop", func(s testroom.State) bool { return s.Set.Ended == "client_stop" })
}

func TestDeviceThatIsNotPlayingInASetSaysSoAndCanStopIt(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 120})
	phone := testbrowser.Options{Phone: true}
	c.admit(c.visit("localhost", linkmodel.LAN(), phone), "left", "right")
	spare := c.admit(c.visit("localhost", linkmodel.LAN(), phone), "left")
	c.room.Do("PATCH", "/devices/"+spare.id, testroom.Fields{"zones": []string{}})
	spare.awaitStatus("noZone")

	c.room.Start(testroom.Fields{"passes": 0})
	spare.awaitStatus("aside")
	c.inspect(spare, "aside")
	spare.Eval(`document.activeElement.blur()`, nil)
	spare.Press(" ")
	c.wantEnd("client_stop")
	spare.awaitStatus("untold")

	spare.Reload()
	c.room.Start(nil)
	spare.awaitStatus("untapped")
	c.inspect(spare, "untapped")
	spare.Tap(spare.Reach("#stop", 0.5))
	c.wantEnd("client_stop")
	spare.awaitStatus("untold")
	spare.Click("#ready")
}
