package browser_test

import (
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
)

// The holdover outlasts the tests' patience, so only a stop can end these sets in time.
func TestLeavingTheConsoleMidSetAsksFirstAndThenStops(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole().opened().long()
	d.phone(d.room.Link(d.server.Addr))
	d.room.AwaitStatus(d.room.Admit("left", "right"), "ready")
	d.Reload()
	if d.Prompts() > 0 {
		t.Error("it asked between sets")
	}

	// The first console stays open throughout, and does not keep the set going.
	for way, leave := range map[string]func(*desk){
		"Back":            func(d *desk) { d.Eval(`setTimeout(() => history.back())`, nil) },
		"reload":          func(d *desk) { d.Eval(`setTimeout(() => location.reload())`, nil) },
		"another address": func(d *desk) { d.Eval(`setTimeout(() => location.assign("shared/icon.svg"))`, nil) },
		"closing":         func(d *desk) { d.CloseTab() },
	} {
		t.Log(way)
		second := &desk{Page: d.browser.Open(d.server.Console, testbrowser.Options{}), t: t, room: d.room}
		second.start()
		second.StayWhenAsked(true)
		leave(second)
		testkit.Eventually(t, "a prompt", func() bool { return second.Prompts() == 1 })
		second.shows("#toggle", "Stop")
		if phase := d.room.State().Phase; phase != "playing" && phase != "starting" {
			t.Fatalf("after staying, the room is %s", phase)
		}
		second.StayWhenAsked(false)
		var tried time.Time // a browser that is still calling off the first try may drop the next
		testkit.Eventually(t, "a second prompt", func() bool {
			if second.Prompts() < 2 && time.Since(tried) > 10*time.Second {
				tried = time.Now()
				leave(second)
			}
			return second.Prompts() >= 2
		})
		d.wantEnd("stopped")
		second.Close()
	}
}

func TestChangingClientMidSetAsksFirstAndThenStops(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.start()
	d.Click(".open-clients")
	d.enter("#clients [name=label]", "Tuesday")
	d.Click("#clients .enter")
	d.shows("#confirm", "Leave during the set?")
	d.Screenshot("console-leave")
	d.closeDialog()
	d.WaitFor(`location.hash === "#room=` + d.room.State().ID + `"`)
	d.shows("#toggle", "Stop")

	t.Log("so does a change of the address, as by Back")
	d.Eval(`location.hash = "room=another"`, nil)
	d.shows("#confirm", "Leave during the set?")
	d.closeDialog()
	d.WaitFor(`location.hash === "#room=` + d.room.State().ID + `"`)

	d.Click("#clients .enter")
	d.Click("#confirm .keep-open")
	d.wantEnd("stopped")
	d.shows("header", "Tuesday")
	if d.Prompts() > 0 {
		t.Error("the browser asked a second time")
	}
}
