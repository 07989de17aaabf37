package browser_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func (d *desk) mark(phase string) {
	d.t.Helper()
	d.Eval(fmt.Sprintf(`{const e = document.querySelector("select.phase"); e.value = %q; e.dispatchEvent(new Event("change"))}`, phase), nil)
	d.room.Await(phase, func(s testroom.State) bool { return s.Session != nil && s.Session.Phase == phase })
}

// wantInView checks that all that a session needs lies whole above the dock and its alerts.
func (d *desk) wantInView(screen string) {
	d.t.Helper()
	d.Resize(1280, 720)
	d.Eval(`scrollTo(0, 0)`, nil)
	d.AwaitStill()
	d.Screenshot("console-" + screen + "-720")
	var hidden []string
	d.Eval(`[...document.querySelectorAll("main :is(button, input, select, textarea, summary, legend, .outcome:not(:empty), .status)")].filter((e) =>
		e.checkVisibility() && e.getBoundingClientRect().bottom > document.querySelector(".dock").getBoundingClientRect().top + 1).map((e) => e.outerHTML.slice(0, 80))`, &hidden)
	if len(hidden) > 0 {
		d.t.Errorf("%s cuts off %q", screen, hidden)
	}
}

// wantApart checks that no two controls or texts overlap on a small phone.
func (d *desk) wantApart(screen string) {
	d.t.Helper()
	d.Resize(360, 740)
	d.AwaitStill()
	d.Screenshot("console-" + screen + "-360")
	var clashes []string
	d.Eval(`{
		const within = document.querySelector("dialog:last-of-type .sheet-body") ?? document.body, boxes = [], range = new Range();
		const texts = document.createTreeWalker(within, NodeFilter.SHOW_TEXT);
		while (texts.nextNode()) {
			const text = texts.currentNode, e = text.parentElement;
			if (!text.data.trim() || !e.checkVisibility({visibilityProperty: true}) || e.closest(".unseen, .wide-only, .dock, h1, option, textarea")) continue;
			range.selectNodeContents(text);
			const clip = e.closest(".belief, .client-label, .open-targets > span")?.getBoundingClientRect().right ?? Infinity;
			for (const r of range.getClientRects()) boxes.push({text, left: r.left, right: Math.min(r.right, clip), top: r.top, bottom: r.bottom});
		}
		for (const e of within.querySelectorAll("select, textarea, input[type=text]:not([inputmode=decimal])"))
			if (e.checkVisibility()) boxes.push({text: {data: e.name || e.className}, ...e.getBoundingClientRect().toJSON()});
		const cross = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
		boxes.flatMap((a, i) => [...boxes.slice(i + 1).filter((b) => a.text !== b.text && cross(a, b)).map((b) => a.text.data + " / " + b.text.data),
			...(a.right > innerWidth + 1 && a.left < a.right ? [a.text.data + " / the edge"] : [])]);
	}`, &clashes)
	if len(clashes) > 0 {
		d.t.Errorf("%s overlaps: %q", screen, clashes)
	}
	d.Resize(1280, 800)
}

func TestAnHourByTheProtocolEndsInANoteThatCanBeFiled(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.open(d.server.Console, testbrowser.Options{Script: plainHTTP})
	d.addClient("J.S.")
	d.want("no engineer's details are shown", `!/timing|±/i.test(document.body.innerText)`)
	d.AwaitStill()
	d.Click(".open-targets")
	for name, words := range map[string]string{"title": "The bridge", "image": "The railing", "negative": "I am in danger", "emotion": "Fear", "body": "Chest"} {
		d.Fill("#target [name="+name+"]", words)
	}
	d.inspect("assessment")
	d.enter("#target [name=positive]", "It is over, and I can keep myself safe now, wherever I go")
	d.shows("#notes .sud", "I am in danger")
	d.shows("#notes .voc", "It is over")
	d.mark("assessment")
	d.rate("sud", 8)
	d.mark("desensitisation")
	phone := d.admitted(d.room, "Phone", "left")
	d.long().start()
	d.WaitFor(`/Pass [2-9]/.test(document.querySelector(".readout").innerText)`)
	phone.Stop()
	d.shows(".alert", "The client pressed Stop")
	d.wantInView("stop")
	d.acknowledge()
	d.Fill("#note", "Saw the water.\nLess tight.")
	d.rate("sud", 4)

	t.Log("a calming set is one on every screen, until the tick is taken away")
	d.mark("closure")
	d.Click(".preset:nth-child(2)")
	second := d.second(d.server.Console)
	second.WaitFor(`document.querySelector("[name=calming]").checked`)
	second.holds("select.phase", "closure")
	second.Close()
	d.playSet()
	d.inspect("calming")
	d.Click("[name=calming]")
	d.room.Await("an ordinary set", func(s testroom.State) bool { return s.Settings.Kind == "" })

	d.Click(".open-session")
	d.Click(".open-closing")
	d.Fill("#closing textarea", strings.Repeat("long ", 101))
	d.Click("#closing .save")
	d.shows("#closing .mistake", "500")
	d.Fill("#closing textarea", "Ask about sleep.")
	d.inspect("closing")
	d.Click("#closing .save")
	d.shows("#session", "Ask about sleep.")
	d.Click("#session .end-session")
	d.press("Copy summary")
	for _, words := range []string{
		"Phases: assessment, desensitisation, closure", "Path: side to side", "Calming sets: 1 (0.5 Hz)", "The client pressed Stop: during set 1",
		"The bridge (unfinished)\nImage: The railing", "Sets: 1\nDistress (SUD): 8 → 4", "Saw the water.\n  Less tight.", "For next time: Ask about sleep.",
	} {
		d.WaitFor(fmt.Sprintf(`globalThis.copied?.includes(%q)`, words))
	}
	d.inspect("summary")
	d.Click("#summary [name=notes]")
	d.WaitFor(`!copied.includes("water")`)
	d.closeDialog()
	d.want("the choice is kept", `localStorage["antiphase.console.summary.v1"].includes("notes")`)
	d.Eval(summaryPartsV1+`copied = ""`, nil)
	d.press("Copy summary")
	d.WaitFor(`copied.includes("bridge") && !/water|J.S./.test(copied)`)
	d.closeDialog()
	d.lacks(".alerts", "Ask about sleep.")

	t.Log("the note greets this client, and no other")
	d.addClient("A.B.")
	d.lacks("body", "Ask about sleep.")
	d.Click(".open-clients")
	d.Click(named("Switch", "J.S."))
	d.shows(".alert", "Ask about sleep.")
	d.wantPrivate("sleep", "bridge")
	d.press("Continue target")
	d.shows("#notes .sud", "I am in danger")
	d.holds("select.phase", "")
	d.wantInView("reminder")
}

func TestNothingIsCutOffOrOverlapsInAnyLanguage(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.room.Do("PATCH", "", testroom.Fields{"name": "Wolfgang-Maximilian v. H."})
	d.room.Do("POST", "/targets", testroom.Fields{"title": "The night on the bridge", "negative": strings.Repeat("I am in danger ", 9), "positive": "It is over"})
	d.room.Do("PUT", "/phase", testroom.Fields{"phase": "desensitisation"})
	d.room.Do("POST", "/notes", testroom.Fields{"sud": 8})
	d.room.Do("PATCH", "/settings", testroom.Fields{"kind": "calming"})
	left := d.admitted(d.room, "Red phone", "left")
	d.admitted(d.room, "Blue phone", "right")
	for _, language := range []string{"en", "de", "es"} {
		d.openIn(language)
		left.Stop()
		d.shows(".alert button", "")
		d.wantInView("hour-" + language)
		d.wantApart("hour-" + language)
		d.Click(".alert button")
		for _, opener := range []string{".open-session", ".open-targets", ".open-ratings", ".open-clients", ".open-records", ".open-options", ".open-presets", ".open-scene", ".add-device"} {
			d.Click(opener)
			d.shows("dialog h2", "")
			d.wantApart(opener[1:] + "-" + language)
			d.closeDialog()
		}
		d.Close()
	}
}

func TestTheEnterThatConfirmsAWordSavesNothing(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.server.Call("POST /rooms", `{"name":"Łukasz"}`)
	const confirmWord = `document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", keyCode: 229, bubbles: true, cancelable: true}))`
	d.Click(".open-targets")
	d.Fill("#target [name=title]", "はし")
	d.Eval(`document.querySelector("#target [name=title]").focus();`+confirmWord, nil)
	d.Fill("#target [name=title]", "橋")
	d.Press(kb.Enter)
	d.shows(".open-targets", "橋")

	d.Click(".open-clients")
	d.shows("#clients", "Łukasz")
	d.Click("#clients [name=label]")
	d.Fill("#clients [name=label]", "lukasz")
	d.Strike(testbrowser.Enter)
	d.WaitFor(`document.activeElement.ariaLabel?.includes("Łukasz")`)
	d.want("there is no twin", `clients.querySelectorAll(".row").length === 1`)
}
