package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/target"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
)

// download clicks a button and returns the path of the file that it saves.
func (d *desk) download(selector string) string {
	d.t.Helper()
	folder := d.t.TempDir()
	tab := chromedp.FromContext(d.Context())
	_, err := cdp.Call(d.Context(), tab.Browser, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: folder, BrowserContextID: tab.BrowserContextID,
	})
	if err != nil {
		d.t.Fatal(err)
	}
	d.Click(selector)
	var files []string
	testkit.Eventually(d.t, "the download", func() bool {
		files, _ = filepath.Glob(filepath.Join(folder, "[^.]*"))
		return len(files) == 1 && !strings.HasSuffix(files[0], ".crdownload")
	})
	return files[0]
}

func TestConsoleKeepsEditsExportsAndImportsPresets(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.shows(".preset[aria-pressed=true]", "Processing")
	d.Click(".preset:nth-child(2)")
	d.awaitSpeed(0.5)
	d.holds("[name=passes]", "6")

	d.Click(".open-presets")
	d.Click(".new-preset")
	d.enter("#preset [name=hz]", "75")
	d.enter("#preset [name=name]", "Gentle")
	d.want("saving leads back to the refused speed", `document.activeElement.matches("#preset [name=hz]")`)
	d.enter("#preset [name=hz]", "0,75")
	d.enter("#preset [name=name]", "calming")
	d.shows("#preset .mistake", "Another preset has that name")
	d.enter("#preset [name=name]", "Gentle")
	d.shows("#presets .row", "0.75 Hz · 6 passes")
	d.Click("#presets .row:nth-child(1) .edit")
	d.enter("#preset [name=passes]", "30")
	d.Click("#preset .save")
	d.shows("#presets .row", "1 Hz · 30 passes")

	d.Reload()
	d.shows(".preset", "1 Hz · 30 passes")
	d.Click(".open-presets")
	exported := d.download("#presets .export")
	d.Click("#presets .row:nth-child(3) .delete")
	d.confirm()
	d.WaitFor(`!document.body.innerText.includes("Gentle")`)

	wrong := filepath.Join(t.TempDir(), "shopping.txt")
	if err := os.WriteFile(wrong, []byte("milk, eggs"), 0o600); err != nil {
		t.Fatal(err)
	}
	d.Do(chromedp.SetUploadFiles("#presets [type=file]", []string{wrong}))
	d.shows(".alert", "The file cannot be read")
	d.Do(chromedp.SetUploadFiles("#presets [type=file]", []string{exported}))
	d.shows("#presets .row", "Gentle")
}

func TestConsoleSavesRatingsAndListsReportsAndDeletesRecords(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: `Object.defineProperty(navigator, "languages", {value: ["fr-FR"]})`})
	d.long()
	d.Click(`.sud [value="7"]`)
	d.shows("#notes", "Not saved yet")
	d.start()
	d.shows("#notes", "Saved: distress 7") // starting a set saves what was left unsaved
	d.Press(kb.Escape)
	d.wantEnd("stopped")

	d.Click(`.sud [value="0"]`)
	d.Click(`.voc [value="6"]`)
	d.Fill("#note", strings.Repeat("é", 2003))
	d.shows("#notes", "Too long by 3 characters")
	d.Fill("#note", "felt much lighter")
	d.Click(".save-notes")
	d.shows("#notes", "Saved: distress 0 · belief 6 · note")
	d.holds("#note", "")
	d.Click(".open-session")
	d.Click("#session .extend-session")
	d.shows("header", "of 1:45:00")
	d.Click("#session .end-session")
	d.shows(".alert", "Open the report")
	d.want("the next client sees no ratings", `!document.querySelector("#notes").innerText.includes("Saved")`)

	d.Click(".open-records")
	d.shows("#records .row", " set")
	sheet, err := os.ReadFile(d.download("#records .csv"))
	if err != nil || !strings.Contains(string(sheet), ";felt much lighter") {
		t.Errorf("the spreadsheet lacks the note, or the semicolons that French ones need (%v):\n%s", err, sheet)
	}
	d.Click("#records .report")
	testkit.Eventually(t, "the report's tab", func() bool {
		tabs, _ := chromedp.Targets(d.Context())
		return slices.ContainsFunc(tabs, func(tab *target.Info) bool { return strings.Contains(tab.Title, "Session") })
	})
	if _, err := chromedp.Call(d.Context(), page.BringToFront, cdp.Empty{}); err != nil {
		t.Fatal(err)
	}
	d.Click("#records .delete")
	d.confirm()
	d.shows("#records", "No sessions yet")
	d.closeDialog()

	d.Click(".open-session")
	d.Click("#session [type=checkbox]")
	d.shows("#notes", "Recording is off")
}

func TestConsoleNeverCallsANoteSavedThatIsNot(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	// With a file in the folder's place, no record can be made, not even by root.
	if err := os.RemoveAll(d.server.Data); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(d.server.Data, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	d.Click("#note")
	d.Press("keep me")
	d.Click(".save-notes")
	d.shows("#notes", "Not saved. The disk may be full")
	d.holds("#note", "keep me")
	d.start()
	d.shows(".alert", "This session is not being saved")
}

func TestConsoleSignsInWithATokenAndMovesBetweenClients(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Page = d.browser.Open(d.server.Base, testbrowser.Options{})
	d.enter("[name=token]", "not-the-tökén")
	d.shows(".mistake", "not accepted")
	d.enter("[name=token]", " console: "+d.server.Console+" ")
	d.WaitText("Ready when you are")

	d.enter("[name=passes]", "9")
	d.addClient("Tuesday")
	d.holds("[name=passes]", "24")

	d.Click(".open-options")
	d.want("nobody signs out of their own computer", `!document.querySelector(".sign-out")`)
	d.open(strings.Replace(d.server.Console, "127.0.0.1", testbrowser.OwnHost(), 1), testbrowser.Options{})
	d.Click(".open-options")
	d.Click(".sign-out")
	d.confirm()
	d.WaitText("Sign in to Antiphase")
	d.want("the token is forgotten", fmt.Sprintf(`!JSON.stringify(localStorage).includes(%q)`, d.server.Token))
}
