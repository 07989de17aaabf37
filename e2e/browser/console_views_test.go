package browser_test

import (
	_ "embed"
	"encoding/json"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

//go:embed console_views_test.js
var viewsScript string

// dialogPaths has, for each dialog, what is pressed to open it, and then what shows that it is open.
var dialogPaths = [][]string{
	{".add-device", "#add-device .qr:not([hidden])"},
	{".add-device", "#add-device .invite", "#tunnel"},
	{".side", "#device"},
	{".open-scene", "#scene"},
	{".open-options", ".open-sync", "#sync dl"},
	{".open-session", "#session"},
	{".open-presets", "#presets .row"},
	{".open-presets", "#presets .edit", "#preset"},
	{".open-presets", "#presets .delete", "#confirm"},
	{".open-records", "#records .row"},
	{".open-records", ".open-backup", "#backup"},
	{".open-records", ".open-restore", "#restore"},
	{".open-records", "#records .summary", "#summary"},
	{".open-ratings", "#ratings .row"},
	{".open-ratings", "#ratings .correct", "#correction"},
	{".open-targets", "#targets .row"},
	{".open-targets", "#targets .edit", "#target"},
	{".open-options", "#options"},
	{".open-options", ".open-second", "#second-screen"},
	{".open-clients", "#clients .details"},
	{".open-clients", "[aria-current] .details", "#client .course"},
	{".open-clients", "[aria-current] .details", "#client .rename", "#rename"},
	{".open-clients", "[aria-current] .details", "#client .their-link", "#link"},
}

func (d *desk) openFloat() *desk {
	d.t.Helper()
	d.Click(".float")
	d.WaitFor(`documentPictureInPicture.window?.document.querySelector("#toggle")`)
	float := &desk{Page: d.Opened(), t: d.t, room: d.room, server: d.server}
	float.Resize(400, 460)
	return float
}

func (d *desk) closeFloat() {
	d.t.Helper()
	d.Click(".float")
	d.WaitFor(`!documentPictureInPicture.window`)
}

func TestEveryViewWorksWhenReopenedAndLeavesNothingRunning(t *testing.T) {
	t.Parallel()
	d := newDesk(t).whole()
	d.room.Do("PATCH", "", testroom.Fields{"name": "J.S."})
	d.room.Do("POST", "/targets", testroom.Fields{"title": "The bridge"})
	d.room.Do("POST", "/notes", testroom.Fields{"sud": 6})
	d.open(d.server.Console, testbrowser.Options{Script: viewsScript, Unbundled: true})
	d.long().playSet()
	d.shows(".open-targets", "The bridge")
	var before string
	d.Eval(`countWatchers().then(census)`, &before)
	wantNothingLeft := func(view string) {
		t.Helper()
		var now string
		if d.Eval(`closeDialogs(), census()`, &now); now != before {
			t.Fatalf("after %s there are %s, and were %s", view, now, before)
		}
	}

	for _, steps := range dialogPaths {
		path, _ := json.Marshal(steps)
		d.Eval(`openBy(`+string(path)+`)`, nil)
		var dead []string
		if d.Eval(`deadControls(`+string(path)+`)`, &dead); len(dead) > 0 {
			t.Errorf("after %s these do nothing: %q", path, dead)
		}
		d.Eval(`closeDialogs()`, nil)
		d.start()
		d.Eval(`openBy(`+string(path)+`)`, nil)
		d.Click("dialog #toggle")
		d.wantEnd("stopped")
		wantNothingLeft(string(path))
	}

	d.openFloat()
	for round, speed := range []float64{1.4, 0.7} {
		d.closeFloat()
		wantNothingLeft("the floating window")
		float := d.openFloat()
		float.enter("[name=hz]", []string{"1.4", "0.7"}[round])
		d.awaitSpeed(speed)
		float.Click(".stepper button:last-child")
		d.WaitFor(`/^(1\.5|0\.8)$/.test(document.querySelector("[name=hz]").value)`)
		float.Click(".stepper button:first-child")
		d.awaitSpeed(speed)
		float.Click(`.sud [value="5"]`)
		float.Click(".save-rating")
		float.shows(".essentials", "Saved: distress 5")

		float.start()
		float.insist("a longer set", func() { float.Click(".extend") }, func(testroom.State) bool { return d.firstRoom().Set.Total > 500 })
		float.Click("#toggle")
		d.wantEnd("stopped")
		for _, key := range []string{" ", kb.Escape} {
			float.start()
			float.Press(key)
			d.wantEnd("stopped")
		}
	}
	d.endSession()
	d.closeFloat()
	float := d.openFloat()
	float.press("Dismiss")
	d.WaitFor(`!document.querySelector(".alert.done")`)
	d.closeFloat()
	wantNothingLeft("the floating window")
}
