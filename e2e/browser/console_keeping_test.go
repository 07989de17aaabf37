package browser_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
)

const deskPassphrase = "correct horse battery"

// wantUnreadable checks every file of the data folder, and the log.
func (d *desk) wantUnreadable(words ...string) {
	d.t.Helper()
	all := map[string]string{"the log": d.server.Log()}
	folder := os.DirFS(d.server.Data)
	testkit.Check(d.t, fs.WalkDir(folder, ".", func(name string, _ fs.DirEntry, _ error) error {
		content, _ := fs.ReadFile(folder, name) // a folder, or a file that has just been replaced
		all[name] = string(content)
		return nil
	}))
	for name, content := range all {
		for _, word := range words {
			if strings.Contains(content, word) {
				d.t.Errorf("%s holds %q", name, word)
			}
		}
	}
}

// wantLocked checks hidden elements and fields too.
func (d *desk) wantLocked(words ...string) {
	d.t.Helper()
	d.shows("#locked", "")
	var page string
	d.Eval(`document.documentElement.outerHTML + [...document.querySelectorAll("input, textarea")].map((e) => e.value)`, &page)
	for _, word := range words {
		if at := strings.Index(page, word); at >= 0 {
			d.t.Errorf("the locked page holds %q: %s", word, page[max(0, at-200):at])
		}
	}
	d.wantPrivate(words...)
}

func (d *desk) choosePassphrase(dialog, passphrase string) {
	d.t.Helper()
	d.Fill(dialog+" [name=passphrase]", passphrase)
	d.enter(dialog+" [name=again]", passphrase)
}

func TestRecordsAreProtectedAtTheFirstNoteAndGiveNothingAwayWhileLocked(t *testing.T) {
	t.Parallel()
	secrets := []string{"Zoë Q.", "the red car", "half a thought", "The bridge"}
	d := unaskedDesk(t)
	d.open(d.server.Console, testbrowser.Options{})
	d.long().playSet()
	d.want("the first set asks nothing", `!document.querySelector("dialog")`)

	t.Log("a question that is put off stores nothing and loses nothing")
	d.Fill("#note", "the red car")
	d.Click(".save-notes")
	d.shows("#keeping", "How should records be kept?")
	d.inspect("keeping")
	d.closeDialog()
	d.holds("#note", "the red car")
	d.wantUnreadable(secrets...)

	d.Click(".save-notes")
	d.Click(".keep-protected")
	d.choosePassphrase("#protect", "short")
	d.shows("#protect .mistake", "8")
	d.inspect("protect")
	d.choosePassphrase("#protect", deskPassphrase)
	d.shows(".recovery-key", "-")
	key := d.Text(".recovery-key")
	d.inspect("recovery-key")
	d.Click("#protect .dismiss")
	d.shows("#notes", "Saved")
	record := d.room.State().Session.Record
	d.wantNotes(record, "the red car")
	d.server.Call("PATCH /rooms/"+d.room.ID, `{"name":"Zoë Q."}`)
	d.server.Call("POST /rooms/"+d.room.ID+"/targets", `{"title":"The bridge"}`)
	d.shows(".client-label", "Zoë Q.")
	d.shows("#notes", "The bridge")

	t.Log("locking reaches every screen, with its dialogs and its draft")
	tablet := d.second(d.server.Console)
	tablet.Fill("#note", "half a thought")
	tablet.Click(".open-clients")
	tablet.shows("#clients", "Zoë Q.")
	tablet.wantPrivate(secrets...)
	d.Click("header .lock")
	d.wantLocked(secrets...)
	tablet.wantLocked(secrets...)
	d.inspect("locked")
	d.playSet()
	d.wantLocked(secrets...)

	d.enter("#locked input", "not the passphrase")
	d.shows("#locked .mistake", "neither the passphrase nor the recovery key")
	d.enter("#locked input", deskPassphrase)
	tablet.shows(".client-label", "Zoë Q.")
	d.shows("#notes", "The bridge")
	d.wantNotes(record, "the red car", "half a thought")

	t.Log("it starts locked, and the recovery key opens it")
	d.server.Call("POST /quit", "")
	d.restart()
	d.Reload()
	d.wantLocked(secrets...)
	d.wantUnreadable(secrets...)
	d.enter("#locked input", strings.ToLower(key))
	d.shows(".client-label", "Zoë Q.")

	d.Click(".open-options")
	d.Click(".open-keeping button")
	d.Click("#privacy summary")
	d.shows(".access-log", "Wrong passphrase")
	d.enter("[name=lock_minutes]", "5")
	d.inspect("privacy")
	d.Click(".new-passphrase")
	d.Fill("#newPassphrase [name=secret]", key)
	d.choosePassphrase("#newPassphrase", "another passphrase")
	d.shows("#newPassphrase", "has been changed")
	d.closeDialog()
	d.holds("[name=lock_minutes]", "5")
	d.Click(".unprotect")
	d.enter("#unprotect [name=secret]", "another passphrase")
	d.shows("#unprotect", "no longer protected")
	d.closeDialog()
	d.shows(".keeping-now", "unprotected")
	d.wantNotes(record, "the red car", "half a thought")
}

func TestStimulationOnlyStoresNothingAndHidesItsPanels(t *testing.T) {
	t.Parallel()
	d := unaskedDesk(t)
	d.open(d.server.Console, testbrowser.Options{})
	d.Fill("#note", "the red car")
	d.Click(".save-notes")
	d.Click(".keep-nothing")
	const hidden = `[...document.querySelectorAll("#notes, .open-clients, .open-records, dialog")].every((e) => !e.checkVisibility())`
	for range 2 {
		d.WaitFor(hidden)
		d.long().playSet()
		d.Reload()
		d.awaitStart()
	}
	d.inspect("stimulation-only")
	d.wantPrivate("the red car")
	if records, _ := filepath.Glob(filepath.Join(d.server.Data, "therapists", "*", "records", "*")); len(records) > 0 {
		t.Errorf("it stored %q", records)
	}

	d.Click(".open-options")
	d.Click(".open-keeping button")
	d.Click(".keep-records")
	d.shows(".keeping-now", "unprotected")
	d.Press(kb.Escape)
	d.Reload()
	d.rate("sud", 4)
	d.wantUnreadable("the red car")
}

func TestTheQuestionAndTheLockFitInEachLanguage(t *testing.T) {
	t.Parallel()
	for _, language := range []string{"de", "es"} {
		d := unaskedDesk(t)
		d.openIn(language)
		d.Resize(360, 740)
		d.Click(".open-clients")
		d.enter("#clients [name=label]", "A.B.")
		d.shows(".keep-protected", "")
		d.wantWholeWords("the question in " + language)
		d.Click(".keep-protected")
		d.choosePassphrase("#protect", deskPassphrase)
		d.shows(".recovery-key", "-")
		d.wantWholeWords("the recovery key in " + language)
		d.Click("#protect .dismiss")
		d.shows("#clients .row", "A.B.")
		d.server.Call("POST /vault/lock", "")
		d.wantLocked("A.B.")
		d.Screenshot("console-locked-" + language)
		d.wantWholeWords("the lock in " + language)
	}
}
