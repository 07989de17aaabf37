package browser_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// speaks gives the browser its user's languages.
func speaks(tags ...string) string {
	return fmt.Sprintf(`Object.defineProperty(navigator, "languages", {value: %q.split(" ")});`, strings.Join(tags, " "))
}

func (h *handset) awaitLanguage(language string) {
	h.WaitFor(fmt.Sprintf(`document.documentElement.lang === %q && !("loading" in document.body.dataset)`, language))
}

const textFiles = `performance.getEntriesByType("resource").flatMap((e) => e.name.match(/(?<=text\/device\.)\w+/) ?? []).join()`

// brokenWords puts each headline of the page's language on the screen, and returns those words, of them and of all else
// that shows, that do not fit on one line.
const brokenWords = `import("./shared/text/device." + document.documentElement.lang + ".js").then(({default: words}) => {
	const extra = document.querySelector("#headline").cloneNode();
	extra.textContent = Object.keys(words).filter((key) => /^(status|ask)\.\w+$/.test(key)).map((key) => words[key]).join(" ");
	if (document.body.dataset.view === "words") document.querySelector("#status").append(extra);
	const broken = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = new Range();
	while (texts.nextNode()) {
		if (document.body.dataset.view !== "words" && texts.currentNode.parentElement.closest("#words")) continue;
		for (const word of texts.currentNode.data.matchAll(/[\p{L}\p{M}]+/gu)) {
			range.setStart(texts.currentNode, word.index);
			range.setEnd(texts.currentNode, word.index + word[0].length);
			if (new Set([...range.getClientRects()].map((r) => r.top)).size > 1) broken.push(word[0]);
		}
	}
	extra.remove();
	return broken;
})`

func TestDeviceFitsASmallPhoneAndItsWeightInEveryLanguage(t *testing.T) {
	c := newClinic(t)
	var languages []string
	first := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{})
	first.awaitLanguage("en")
	first.Eval(`[...document.querySelector("#first-language select")].map((option) => option.value)`, &languages)
	first.Close()
	if len(languages) != 9 {
		t.Errorf("the page offers %v", languages)
	}
	for _, language := range languages {
		h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true, Script: speaks("pl-PL", language+"-XX", "en")})
		h.ResizePhone(320, 568)
		h.awaitLanguage(language)
		if plain, _ := h.weight(); plain == 0 || plain >= 150_000 {
			t.Errorf("in %s the page loads %.0f bytes, want under 150 KB", language, plain)
		}
		c.want(h, "it fetches no language but its own", fmt.Sprintf(`%s === %q.replace("en", "")`, textFiles, language))
		fits := func(screen string) {
			var broken []string
			if h.Eval(brokenWords, &broken); len(broken) > 0 {
				t.Errorf("in %s these words are broken across lines: %q", language, broken)
			}
			c.wantFit(h, language+"-"+screen)
			h.Screenshot("device-small-" + language + "-" + screen)
		}
		fits("welcome")
		h.Click("#ready")
		h.choose("visual", "dot")
		h.Click("#light-on")
		h.Click("#open-settings")
		h.Click("#more")
		fits("settings")
		h.Close()
	}
}

func TestDeviceChangesLanguageMidSetAndLeftStaysLeft(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true, Script: speaks("de-AT"), Unbundled: true})
	h.WaitText("Willkommen")
	c.inspect(h, "de-welcome")
	h.Click("#ready")
	h.id = c.letIn()
	h.WaitText("Anfall")
	c.inspect(h, "de-warning")
	h.Click("#light-on")
	c.inspect(h, "de-idle")
	if name := testroom.DeviceIn(c.room.State(), h.id).Name; name != "Phone" {
		t.Errorf("the therapist sees the device as %q", name)
	}

	c.start(1, 50, 0)
	h.awaitStatus("playing")
	h.Click("#open-settings")
	c.inspect(h, "de-settings")
	h.Fill("#settings .language select", "ar")
	h.WaitText("الاهتزاز")
	c.want(h, "the page runs from right to left", `document.dir === "rtl" && document.querySelector("[name=sound] [value=off]").text === "متوقف"`)
	c.inspect(h, "ar-settings")
	c.awaitPulses(h, testbrowser.Audio, 2)
	c.stop()

	const at = `((selector) => document.querySelector(selector).getBoundingClientRect().x)`
	h.Click("#test-ears")
	c.want(h, "the answer Left is on the left", at+`('[value="ear.left"]') < `+at+`('[value="ear.right"]')`)
	c.inspect(h, "ar-ears")

	h.Reload()
	h.awaitLanguage("ar")
	c.inspect(h, "ar-welcome")
	h.Click("#ready")
	c.inspect(h, "ar-idle")
	h.Eval(holdStill, nil) // three tenths of the way from the left zone's beat to the right's
	for _, visual := range []string{"bar", "dot"} {
		c.direct(h, testroom.Fields{"visual": visual, "size": 8})
		h.ResizePhone(844, 390)
		c.start(1, 50, 0)
		h.WaitFor(`document.body.dataset.view === "stage"`)
		h.Eval(settled, nil)
		if x, seen := c.dotAt(h); !seen || x > 0.4 {
			t.Errorf("the %s is %.2f of the way across (seen: %v), want it on the left", visual, x, seen)
		}
		c.stop()
	}
	h.ResizePhone(390, 844)
	c.room.Do("PATCH", "/devices/"+h.id, testroom.Fields{"zones": []string{"left"}})
	h.WaitFor(`side.textContent.includes("الجهة اليسرى") && document.querySelectorAll("#sides [data-here]").length === 1`)
	c.direct(h, testroom.Fields{"visual": "off"})
	c.want(h, "the left hand's mark is on the left", at+`("#sides [data-here]") < `+at+`("#sides :not([data-here])")`)
}

func TestDeviceStartsInEnglishWhenItsLanguageDoesNotCome(t *testing.T) {
	c := newClinic(t)
	server, release := proxyTo(c.server), make(chan struct{})
	var mended atomic.Bool
	link := c.room.Link(c.front(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasSuffix(r.URL.Path, ".fr.js") && !mended.Load():
			http.Error(w, "Bad Gateway", http.StatusBadGateway)
			return
		case strings.HasSuffix(r.URL.Path, ".it.js"):
			select {
			case <-release:
			case <-r.Context().Done():
			}
		}
		server.ServeHTTP(w, r)
	}), server))

	h := &handset{Page: c.browser.Open(link, testbrowser.Options{Script: speaks("fr")})}
	h.WaitText("couldn’t be loaded")
	h.awaitLanguage("en")
	c.inspect(h, "language-failed")
	mended.Store(true)
	h.Fill("#first-language select", "fr")
	h.WaitText("Bienvenue")
	c.want(h, "the complaint is gone, and the browser's own language is no choice to keep",
		`!document.querySelector("#first-language p").textContent && localStorage["antiphase.language.v1"] === "{}"`)

	slow := &handset{Page: c.browser.Open(link, testbrowser.Options{Script: speaks("it")})}
	slow.awaitStatus("welcome")
	slow.awaitLanguage("en")
	slow.Click("#ready")
	slow.WaitText("Nearly there")
	close(release)
	slow.WaitText("Ci siamo quasi")
}

// translator does to the page what Chrome's does: it puts each text, now and as it comes, into two font elements.
// Its language is capital letters.
const translator = `{
	globalThis.translated = [];
	const translate = () => {
		const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), found = [];
		while (texts.nextNode()) found.push(texts.currentNode);
		for (const text of found.filter((t) => t.data.trim() && t.parentElement.translate && !t.parentElement.closest("font"))) {
			const font = document.createElement("font");
			font.appendChild(document.createElement("font")).textContent = text.data.toUpperCase();
			translated.push(text.data);
			text.replaceWith(font);
		}
	};
	document.documentElement.lang = "pl";
	translate();
	new MutationObserver(translate).observe(document.body, {subtree: true, childList: true, characterData: true});
}`

func TestDeviceWorksUnderTheBrowsersOwnTranslation(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "/scene", testroom.Fields{"sound": "music", "name_it": "letters"})
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Script: speaks("pl")})
	h.awaitLanguage("en")
	h.Eval(translator, nil)
	h.Click("#ready")
	h.WaitText("NEARLY THERE")
	h.id = c.letIn()
	h.Click("#light-on")
	c.pick(h, "rain.mp3", []byte("not music"))
	h.WaitText("rain.mp3 CAN’T BE PLAYED")

	h.Eval(`translated.length = 0`, nil)
	c.direct(h, testroom.Fields{"colour": "blue"})
	c.want(h, "text that is unchanged is not written again", `translated.length === 0 && document.documentElement.lang === "pl"`)
	c.want(h, "the languages keep their own names", `!document.querySelector(".language select font")`)

	c.start(1, 50, 0)
	h.WaitFor(`document.querySelector("[data-part=dot]").textContent`)
	c.want(h, "the letter in the dot is left alone", `!stage.querySelector("font")`)
	c.room.Attend(c.room.ID)
	h.Click("#stop")
	c.wantEnd("client_stop")
	h.WaitText("YOUR THERAPIST HAS BEEN TOLD")
}
