package browser_test

import (
	"fmt"
	"testing"

	"antiphase/internal/testkit/testbrowser"
)

// These are frozen samples: what a browser holds from version 1 must open in every later release.
// The device's options and its place are frozen beside their readers, in web/play.
const (
	consoleStorageV1 = `
		localStorage["antiphase.console.token.v1"] = '{"token":%q}';
		localStorage["antiphase.console.theme.v1"] = '{"theme":"dark"}';
		localStorage["antiphase.console.outputs.v1"] = '{"sound":"chime","volume":0.5,"visual":"dot","colour":"amber"}';
		sessionStorage["antiphase.console.draft.v1.%s"] = '{"sud":4,"voc":2,"note":"not saved yet"}';`
	deviceStorageV1   = `sessionStorage["antiphase.visit.v1"] = '{"begun":true,"visual":"glow"}';`
	secondScreenV1    = `localStorage["antiphase.console.screen.v1"] = '{"second":true}';`
	consoleLanguageV1 = `localStorage["antiphase.console.language.v1"] = '{"language":"es"}';`
	summaryPartsV1    = `localStorage["antiphase.console.summary.v1"] = '{"without":["client","notes"]}';`
	consoleDraftV2    = `sessionStorage["antiphase.console.draft.v2.%s"] = '{"words":{"sud":4,"note":"not saved yet"},` +
		`"entry":{"key":"1-2-3","record":"","visit":"5d41402abc4b.1f.0","sent":true},"cleared":["4-5-6"]}';`
)

func TestWhatBrowsersStoredInVersion1StillOpens(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	var list struct{ Rooms []struct{ ID string } }
	d.server.Call("GET /rooms", "", &list)
	d.open(d.server.Base, testbrowser.Options{Script: fmt.Sprintf(consoleStorageV1, d.server.Token, list.Rooms[0].ID)})
	d.want("the theme is kept", `document.documentElement.dataset.theme === "dark"`)
	d.holds("textarea", "not saved yet")
	d.Click(".open-scene")
	d.holds("[data-member=sound] :checked", "chime")
	d.holds("[data-member=colour] :checked", "amber")

	d.browser.Open(d.server.Base, testbrowser.Options{Script: consoleLanguageV1}).WaitText("Entrar en Antiphase")

	phone := d.browser.Open(d.room.Link(d.server.Addr), testbrowser.Options{Phone: true, Script: deviceStorageV1})
	phone.Click("#ready")
	phone.WaitFor(`document.querySelector("[name=visual]").value === "glow"`)
	phone.WaitText("seizure") // nobody knows who accepted it
}

func TestASecondScreenStoredInVersion1StillPlaysOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	stored := fmt.Sprintf(consoleStorageV1, d.server.Token, "none") + secondScreenV1
	tablet := &desk{Page: d.browser.Open(d.server.Base, testbrowser.Options{Script: stored}), t: t}
	tablet.shows(".readout", "Not ready yet")
	tablet.Click(".play-alone")
	tablet.shows(".device .status", "Ready")
}

func TestADraftStoredInVersion2KeepsItsVisit(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: fmt.Sprintf(consoleDraftV2, d.room.ID)})
	d.holds("#note", "not saved yet")
	d.shows("#notes", "This is from an earlier visit")
}
