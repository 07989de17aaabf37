package server_test

import (
	"net"
	"testing"

	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
	"antiphase/internal/testkit/testunit"
)

// Real processes on a noisy machine, so it holds what is played, and leaves when to the room's own tests.
func TestAUnitJoinsOverUDPBesideAPageAndEitherCanStopTheOther(t *testing.T) {
	binary, key := testkit.Binary(t), testunit.NewKey(t)
	free, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	free.Close()
	served := testroom.Serve(t, binary, "--units", free.LocalAddr().String(), "--key", key)
	c := served.Client
	id := c.FirstRoom()

	unit := testunit.Start(t, binary, "unit", "--zone", "right", "--key", key, "--listen", "127.0.0.1:0", "--peer", free.LocalAddr().String())
	equal(t, "the unit's zone", c.Admit(id, "Unit", "").Zones[0], "right")
	page := testroom.NewPage("phone", 0, 0)
	c.Connect(page, testroom.Fields{"code": c.Code(id)})
	equal(t, "the page's zone", c.Admit(id, "phone", "").Zones[0], "left")

	for name, stop := range map[string]func(){"Unit": func() { unit.Say("stop") }, "phone": page.Stop} {
		units, pages := len(unit.Lines.Pulses()), len(page.Pulses())
		testkit.Eventually(t, "both have played twice", func() bool {
			c.Try("POST /rooms/"+id+"/start", `{"hz":2,"passes":0}`) // refused once it is running
			return len(unit.Lines.Pulses()) >= units+2 && len(page.Pulses()) >= pages+2
		})
		stop()
		state := c.Await(id, "all are silent", func(s office.State) bool { return s.Phase == room.Idle && !unit.Lines.On() })
		equal(t, "ending", state.Set.Ended, room.ClientStop)
		equal(t, "who stopped it", state.Notices[len(state.Notices)-1].Name, name)
		equal(t, "the page's cues", page.Heard().Cues, 0)
	}

	// The unit stays with the therapist, from one client to the next.
	var next office.State
	c.Call("POST /rooms/"+id+"/session/end", `{"release":true}`)
	c.Call("POST /rooms", `{"name":"next"}`, &next)
	c.Call("POST /rooms/"+next.ID+"/units", "")
	equal(t, "its zone with the next client", c.AwaitDevice(next.ID, "Unit", room.Ready).Zones[0], "right")
	c.Await(id, "the first client's room is empty", func(s office.State) bool { return len(s.Devices) == 0 })
}
