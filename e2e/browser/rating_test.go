package browser_test

import (
	"fmt"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

const (
	stopUncovered = `((r) => r.bottom <= innerHeight && [r.top + 4, r.bottom - 4].every((y) => document.elementFromPoint(r.x + r.width / 2, y).id === "stop"))(
		document.querySelector("#stop").getBoundingClientRect())`
	nothingScrolls = `((e) => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight + 1)(document.querySelector("main"))`
)

func wantOn(t *testing.T, page *testbrowser.Page, what, expression string) {
	t.Helper()
	var ok bool
	if page.Eval("Boolean("+expression+")", &ok); !ok {
		t.Errorf("not so: %s\nthe page shows:\n%s", what, page.Text("body"))
	}
}

func TestAChildAnswersByFacesOnTheirOwnScreen(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	d.want("with no screen to ask on, nothing offers to", `!document.querySelector(".ask").checkVisibility()`)
	phone, row := d.phone(d.joinLink())
	d.Click(row + " .admit")
	phone.Click("#light-on")
	asked := func() { phone.WaitFor(`document.body.dataset.view === "rating"`) }
	gone := func() { phone.WaitFor(`document.body.dataset.view !== "rating"`) }

	t.Log("a press that began before the question chooses nothing")
	d.Click(".ask-faces")
	asked()
	face := phone.Reach(`#rating [value="8"]`, 0.5)
	d.Click(".ask-withdraw")
	gone()
	phone.Eval(`new MutationObserver(() => (globalThis.guarded ||= rating.hasAttribute("data-new"))).observe(rating, {attributes: true})`, nil)
	phone.MouseDown(face, 1)
	d.Click(".ask-faces")
	asked()
	phone.MouseUp(face, 1)
	wantOn(t, phone, "it is guarded, and nothing is chosen", `guarded && !document.querySelector("#rating :checked")`)

	phone.Click(`#rating [value="2"]`)
	phone.Click(`#rating [value="8"]`)
	phone.CheckAccessibility("faces")
	phone.Screenshot("rating-faces")
	d.shows(".ask", "No answer yet")
	phone.Click("#rating-send")
	d.shows(".ask", "SUD 8 · by faces")
	d.lacks(".ask", "not saved")
	record := d.room.State().Session.Record
	wantSame(t, "the ratings", d.ratingsIn(record), "8 by client true, faces true")
	wantOn(t, phone, "no answer stays on the page", `!document.querySelector("#rating input")`)
	d.Resize(1280, 720)
	d.Screenshot("rating-console")
	d.inspect("rating")

	t.Log("a set takes a question away, Stop puts it aside, and one that is asked after a Stop is shown")
	d.Click(".ask-numbers")
	asked()
	d.start()
	gone()
	d.Click("#toggle")
	d.Click(".ask-numbers")
	asked()
	phone.Click("#stop")
	gone()
	d.Click(".ask-withdraw")
	d.Click(".ask-numbers")
	asked()

	t.Log("it outlasts a reload, and an answer outlasts the socket that loses it")
	phone.Reload()
	phone.Click("#ready")
	phone.Click(`#rating [value="3"]`)
	phone.Eval(`{
		const { send } = WebSocket.prototype;
		WebSocket.prototype.send = function (data) {
			if (!data.includes('"answer"')) return send.call(this, data);
			WebSocket.prototype.send = send;
			this.close();
		};
	}`, nil)
	phone.Click("#rating-send")
	d.shows(".ask", "SUD 3")
	d.lacks(".ask", "not saved")
	wantSame(t, "the ratings", d.ratingsIn(record), "8 by client true, faces true; 3 by client true, faces false")
}

func TestWhereTheConsoleIsTheClientsScreenTheQuestionIsPutThere(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.room.Do("PATCH", "/devices/"+d.room.State().Devices[0].ID, testroom.Fields{"purpose": "everything"})
	d.Click(".ask-faces")
	d.Click(`#rating [value="4"]`)
	d.inspect("rating-here")
	d.Click("#rating .send")
	d.shows(".ask", "SUD 4 · by faces")
	d.WaitFor(`!document.querySelector("dialog")`)
}

func TestTheNameAndTheRatingsFitAPhoneInEveryLanguage(t *testing.T) {
	t.Parallel()
	g := newDesk(t).openNewGroup()
	phone := g.browser.Open(g.link(), testbrowser.Options{Phone: true})
	phone.Click("#ready")
	look := func(view, name string) {
		phone.WaitFor(fmt.Sprintf(`document.body.dataset.view === %q`, view))
		for _, language := range []string{"ar", "de", "es", "fr", "it", "nl", "pt", "uk", "en"} {
			phone.Fill("#settings .language select", language)
			phone.WaitFor(fmt.Sprintf(`document.documentElement.lang === %q`, language))
			for _, size := range [][2]int64{{740, 360}, {1280, 720}, {360, 740}} {
				phone.ResizePhone(size[0], size[1])
				screen := fmt.Sprint("asked-", name, "-", language, "-", size[0])
				phone.Screenshot(screen)
				wantOn(t, phone, screen+" leaves Stop whole", stopUncovered)
				wantOn(t, phone, screen+" needs no scrolling", nothingScrolls)
			}
		}
		phone.CheckAccessibility(name)
	}
	look("naming", "name")
	giveName(phone, "Ana María")
	g.Click("#arrivals .admit")
	phone.Click("#light-on")
	g.await("Ana María ready")
	for _, scale := range []string{"numbers", "faces"} {
		g.Click(".ask-" + scale)
		look("rating", scale)
		phone.Click("#rating-skip")
		testkit.Eventually(t, "the answer", func() bool { return g.state().Members[0].Question.Answered })
	}
}
