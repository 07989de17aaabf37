package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// openIn opens the console in a browser with those languages.
func (d *desk) openIn(tags ...string) {
	d.t.Helper()
	d.Page = d.browser.Open(d.server.Console, testbrowser.Options{Script: speaks(tags...)})
	d.awaitStart()
}

// wantWholeWords checks that no word is broken across lines, and that no button is too narrow for its words.
func (d *desk) wantWholeWords(screen string) {
	d.t.Helper()
	var broken []string
	d.Eval(`{
		const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
		while (texts.nextNode()) {
			const text = texts.currentNode;
			if (!text.parentElement.checkVisibility() || text.parentElement.closest(".unseen") || text.parentElement.offsetWidth < 2) continue;
			for (const word of text.data.matchAll(/(?<!\u00ad)\p{L}+/gu)) { // the letter after a soft hyphen has the hyphen's box too
				range.setStart(text, word.index);
				range.setEnd(text, word.index + word[0].length);
				if (new Set([...range.getClientRects()].map((r) => r.top)).size > 1) broken.push(word[0]);
			}
		}
		[...broken, ...[...document.querySelectorAll("button, .choices span")].filter((e) => e.scrollWidth > e.clientWidth + 1 && e.clientWidth).map((e) => e.innerText)];
	}`, &broken)
	if len(broken) > 0 {
		d.t.Errorf("%s breaks or cuts off %q", screen, broken)
	}
}

func (d *desk) wantMainScreenToFit(screen string) {
	d.t.Helper()
	d.Resize(1280, 680)
	d.Eval(`scrollTo(0, 0)`, nil)
	d.AwaitStill()
	d.Screenshot("console-" + screen + "-1280")
	d.want(screen+" shows every panel without scrolling", `[...document.querySelectorAll("#devices h2, .voc, #set summary")].every((e) =>
		e.getBoundingClientRect().bottom < document.querySelector(".bar").getBoundingClientRect().top)`)
	d.wantWholeWords(screen + " at 1280")
	d.Resize(500, 800)
	d.WaitFor(`document.querySelector(".essentials")`)
	d.wantEssentials(screen)
	d.Screenshot("console-" + screen + "-500")
	d.want(screen+" is no wider than its window", `document.documentElement.scrollWidth <= innerWidth`)
	d.wantWholeWords(screen + " at 500")
	d.CheckAccessibility(screen)
	d.Resize(1280, 800)
}

var consoleWords = map[string]struct{ stock, ready, pass, stop, badPreset, summary, report, expired string }{
	"de": {"Dieser Computer", "Bereit", "von 500", "hat Stopp gedrückt", `Zeile 1: hz: das Tempo muss zwischen 0,25 und 2 Hz`, "Belastung (SUD): 7", "Sitzungsbericht", "abgelaufen"},
	"es": {"Este equipo", "Listo", "de 500", "ha pulsado Parar", `línea 1: hz: la velocidad debe estar entre 0,25 y 2 Hz`, "Perturbación (SUD): 7", "Informe de sesión", "caducado"},
}

func TestASessionInGermanAndInSpanish(t *testing.T) {
	for language, words := range consoleWords {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t).whole()
			d.openIn("pl", language+"-AT", "en")
			d.long()
			d.shows("#devices", words.stock)
			d.want("it loads its own language, and English to fall back on", fmt.Sprintf(`document.documentElement.lang === %q &&
				performance.getEntriesByType("resource").every((e) => ["en", %[1]q, undefined].includes(e.name.match(/\b(en|de|es)\.js(on)?$/)?.[1]))`, language))
			d.wantMainScreenToFit(language + "-idle")

			phone, row := d.phone(d.room.Link(d.server.Addr))
			d.room.Admit("left")
			d.phone(d.room.Link(d.server.Addr))
			d.room.Admit("right")
			d.shows(row, words.ready)
			d.enter("#set [name=hz]", "1.5")
			d.awaitSpeed(1.5)
			d.holds("#set [name=hz]", "1,5")
			d.Click("#toggle")
			d.shows(".readout", words.pass)
			d.wantMainScreenToFit(language + "-playing")
			phone.Click("#stop")
			d.shows(".alert", words.stop)
			d.Click(`#notes .sud [value="7"]`)
			d.Click(".save-notes")
			d.WaitFor(`document.querySelector("#notes [data-kind=saved]")`)
			d.Resize(500, 800)
			d.WaitFor(`document.querySelector(".essentials")`)
			d.wantEssentials(language + " with an alert")
			d.Screenshot("console-" + language + "-alert-500")
			d.Resize(1280, 680)
			d.Screenshot("console-" + language + "-alert-1280")

			t.Log("the server's own message is translated, down to its innermost part")
			d.Click(".open-presets")
			d.Eval(`{
				const files = new DataTransfer(), picker = document.querySelector("#presets [type=file]");
				files.items.add(new File(['{"format": "antiphase-presets", "version": 1, "presets": [{"name": "A", "hz": 9}]}'], "p.json"));
				picker.files = files.files;
				picker.dispatchEvent(new Event("change"));
			}`, nil)
			d.shows(".alert", words.badPreset)
			d.closeDialog()

			d.room.Do("POST", "/session/end", nil)
			d.Click(".open-records")
			d.Click("#records .summary")
			d.WaitFor(fmt.Sprintf(`document.querySelector("#summary textarea")?.value.includes(%q)`, words.summary))
			d.closeDialog()
			d.Click("#records .report")
			report := d.Opened()
			report.WaitText(words.report)
			report.Click("summary")
			report.CheckAccessibility("the report in " + language)
			report.Resize(900, 1500)
			report.Screenshot("report-" + language)
			report.Navigate(strings.TrimSuffix(d.server.Base, "/") + "/api/v1/tickets/OLD/report?language=" + language)
			report.WaitText(words.expired)
		})
	}
}

func TestDialogsFitAndAreAccessibleInGermanAndInSpanish(t *testing.T) {
	for language := range consoleWords {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			d.room.Do("PATCH", "", testroom.Fields{"name": "J.S."})
			d.room.Do("POST", "/notes", testroom.Fields{"sud": 8})
			d.room.Do("POST", "/session/end", nil)
			d.room.Do("POST", "/notes", testroom.Fields{"sud": 6, "voc": 2})
			d.server.Call("POST /rooms", `{"name":"J. S."}`)
			d.openIn(language)
			for _, step := range []struct {
				click, dialog string
				close         int
			}{
				{".add-device", "add-device", 0}, {".invite", "tunnel", 2}, {".side", "device", 1}, {".open-scene", "scene", 1}, {".open-sync", "sync", 1},
				{".open-session", "session", 1}, {".open-presets", "presets", 0}, {"#presets .edit", "preset", 2},
				{".open-targets", "targets", 0}, {"#targets .edit", "target", 2},
				{".open-ratings", "ratings", 0}, {".add-rating", "addition", 1}, {"#ratings .move", "move", 2},
				{".open-records", "records", 0}, {".give", "give", 1}, {".open-restore", "restore", 1}, {".open-backup", "backup", 2}, {".open-options", "options", 1},
				{".open-clients", "clients", 0}, {".twin .merge", "merge", 1}, {"#clients [aria-current] .details", "client", 2},
			} {
				screen := language + "-" + step.dialog
				d.Click(step.click)
				d.shows("#"+step.dialog, "")
				d.WaitFor(`!document.querySelector("#client") || document.querySelector("#client table")`) // it loads after it opens
				d.Eval(`for (const e of document.querySelectorAll("dialog details")) e.open = true`, nil)
				d.CheckAccessibility(screen)
				for _, width := range []int64{360, 1280} {
					d.Resize(width, 800)
					d.AwaitStill()
					d.Screenshot(fmt.Sprint("dialog-", screen, "-", width))
					d.wantWholeWords(fmt.Sprint(screen, " at ", width))
					d.want(fmt.Sprint(screen, " fits ", width), `[...document.querySelectorAll("html, .sheet-body")].every((e) => e.scrollWidth <= e.clientWidth)`)
				}
				for range step.close {
					d.closeDialog()
				}
			}
		})
	}
}

func TestTheConsolesLanguageIsChosenButNotDuringASet(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Page = d.browser.Open(d.server.Base, testbrowser.Options{Script: speaks("de")})
	d.WaitText("Bei Antiphase anmelden")
	d.CheckAccessibility("signing in, in German")
	d.Screenshot("console-de-sign-in")
	d.Click(".languages [lang=en]")
	d.WaitText("Sign in to Antiphase")
	d.enter("[name=token]", d.server.Token)
	d.WaitText("Ready when you are")

	d.long().start()
	d.Click(".open-options")
	d.shows("#options", "language can be changed once the set has ended")
	d.want("no language can be chosen", `!document.querySelector(".languages button:enabled")`)
	d.shows(".readout", "of 500")
	d.Press(kb.Escape)
	d.wantEnd("stopped")
	d.closeDialog()

	d.Click(`.sud [value="4"]`)
	d.Click(".open-options")
	d.Click(".languages [lang=es]")
	d.shows(".open-ratings", "Valores") // the rating was saved on the way
	d.want("the choice is stored", `localStorage["antiphase.console.language.v1"] === '{"language":"es"}'`)
	d.Click(".open-options")
	d.Click(".languages [lang=de]")
	d.shows("#devices", "Geräte")
	d.want("the browser's own language is no choice to keep", `localStorage["antiphase.console.language.v1"] === "{}"`)
}

func TestTheConsoleOpensInEnglishWhenItsLanguageDoesNotCome(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	proxy := proxyTo(d.server)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "/console.de.js") {
			http.Error(w, "Bad Gateway", http.StatusBadGateway)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(front.Close)
	d.open(front.URL+"/#token="+d.server.Token, testbrowser.Options{Script: speaks("de")})
	d.shows("#set", "Calming")
	d.shows(".alert", "Your language could not be loaded")
	d.want("the page says that it is in English", `document.documentElement.lang === "en"`)
}

func TestTheConsoleWorksUnderTheBrowsersOwnTranslation(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.room.Do("PATCH", "", testroom.Fields{"name": "secret label"})
	d.room.Do("POST", "/targets", testroom.Fields{"title": "secret title", "negative": "secret belief"})
	d.room.Do("POST", "/notes", testroom.Fields{"sud": 6, "note": "secret note"})
	d.openIn("pl")
	d.shows("#devices", "This computer")
	d.long()
	d.room.Do("PATCH", "/devices/"+d.room.State().Devices[0].ID, testroom.Fields{"name": "secret device"})
	d.shows("#devices", "secret device")
	d.shows(".open-targets", "secret title")
	d.Eval(translator, nil)
	d.WaitText("READY WHEN YOU ARE")
	d.Eval(`translated.length = 0; new Promise((resolve) => setTimeout(resolve, 1000))`, nil) // four redraws
	d.want("text that is unchanged is not written again", `translated.every((text) => /\d/.test(text))`)

	d.Click("#toggle")
	d.shows(".readout", "PASS 2 OF 500")
	d.shows("#toggle", "STOP")
	d.Click("#toggle")
	d.wantEnd("stopped")
	d.shows(".readout", "SET 1 STOPPED")
	d.enter("[name=intensity]", "loud")
	d.shows(".mistake", "TYPE A WHOLE NUMBER")
	for click, text := range map[string]string{
		".open-ratings": "secret note", ".open-targets": "NEGATIVE BELIEF: secret belief", ".open-records": "secret title",
		".open-clients": "secret label", ".open-sync": "secret device", ".open-scene": "secret device",
	} {
		d.Click(click)
		d.shows("dialog", text)
		d.closeDialog()
	}
	d.want("the translator saw nothing that the therapist wrote", `translated.length > 0 && !translated.join().includes("secret")`)
}
