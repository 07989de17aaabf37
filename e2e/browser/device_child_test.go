package browser_test

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

func TestAChildGetsABrightPictureWithoutReadingAWarning(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	tablet := d.laptop(testbrowser.Options{})
	for range 2 {
		tablet.WaitText("seizure")
		d.Click(".device[data-kind=page] .light-agreed")
		d.shows("#confirm", "seizure")
		d.CheckAccessibility("the question about light")
		d.Click("#confirm .sheet .primary")
		tablet.WaitFor(`document.body.hasAttribute("data-rest")`)
		d.shows(".device[data-kind=page] .light-agreed", "Light was agreed in person")
		d.start()
		s := d.room.Await("a pass", func(s testroom.State) bool { return s.Set != nil && s.Set.Played["right"] > 0 })
		d.Press(kb.Escape)
		d.wantEnd("stopped")
		d.room.Do("POST", "/session/end", nil)
		if body := d.server.Try("GET /records/"+s.Session.Record+"/summary", "").Body; !strings.Contains(body, "agreed in person") {
			t.Errorf("the summary says nothing of it:\n%s", body)
		}
	}

	tablet.Click("#light-on")
	d.Click(".open-scene")
	for theme, background := range map[string]string{"sea": "223, 232, 236", "meadow": "223, 232, 236", "stars": "17, 28, 48"} {
		d.Click(".theme-" + theme)
		d.room.Await("the client to show "+theme, func(s testroom.State) bool {
			look := s.Devices[len(s.Devices)-1].Look
			return look != nil && look.Scene.Backdrop == theme
		})
		tablet.WaitFor(`getComputedStyle(stage).backgroundColor === "rgb(` + background + `)"`)
		tablet.Eval(settled, nil)
		tablet.CheckAccessibility(theme)
		tablet.Screenshot("child-" + theme)
	}
	d.CheckAccessibility("the pictures for children")
	d.Screenshot("child-console")
	d.room.Do("PATCH", "/scene", testroom.Fields{"backdrop": "sea", "background": "night", "shape": "fish"})
	tablet.WaitFor(`getComputedStyle(stage).backgroundColor === "rgb(13, 18, 18)"`)
	tablet.Screenshot("child-sea-by-night")
}

func TestBetweenSetsTheClientsScreenIsCalm(t *testing.T) {
	t.Parallel()
	d := openDesk(t).long()
	laptop := d.laptop(testbrowser.Options{})
	for _, answer := range []string{"#light-on", "#light-off"} {
		laptop.Click(answer)
		laptop.WaitText("Headphones work best")
		laptop.WaitText("Both sides")
		d.start()
		laptop.WaitFor(`document.body.dataset.status === "playing"`)
		d.Press(kb.Escape)
		laptop.WaitFor(`document.body.dataset.status === "idle"`)
		var words string
		laptop.Eval(`[...document.querySelectorAll("h1, p")].filter((e) => e.checkVisibility({opacityProperty: true, visibilityProperty: true})).map((e) => e.textContent).join("")`, &words)
		if want := map[string]string{"#light-off": "Take your time"}[answer]; words != want {
			t.Errorf("after %s the screen says %q, want %q", answer, words, want)
		}
		laptop.CheckAccessibility("between sets")
		laptop.Screenshot("calm-" + answer[1:])
		d.room.Do("POST", "/session/end", nil)
	}
}
