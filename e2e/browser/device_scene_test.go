package browser_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/png"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"antiphase/internal/device/scene"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// watching admits a page to both sides, and accepts the light that it then asks for.
func (c *clinic) watching(o testbrowser.Options) *handset {
	c.t.Helper()
	h := c.visit("localhost", linkmodel.LAN(), o)
	h.Click("#ready")
	h.id = c.letIn()
	h.Click("#light-on")
	return h
}

func (c *clinic) awaitLook(h *handset, what string, ok func(scene.Look) bool) scene.Look {
	c.t.Helper()
	return *testroom.DeviceIn(c.room.Await(what, func(s testroom.State) bool {
		look := testroom.DeviceIn(s, h.id).Look
		return look != nil && ok(*look)
	}), h.id).Look
}

// direct changes the scene, and waits until the page says that it plays just that.
func (c *clinic) direct(h *handset, changes testroom.Fields) {
	c.t.Helper()
	c.room.Do("PATCH", "/scene", changes)
	c.awaitLook(h, fmt.Sprint("the page to play ", changes), func(look scene.Look) bool {
		var members map[string]any
		text, _ := json.Marshal(look.Scene) // a plain struct
		testkit.Check(c.t, json.Unmarshal(text, &members))
		return !slices.ContainsFunc(slices.Collect(maps.Keys(changes)), func(name string) bool {
			return fmt.Sprint(members[name]) != fmt.Sprint(changes[name])
		})
	})
}

func (c *clinic) picture(h *handset) image.Image {
	c.t.Helper()
	data, err := chromedp.Run(h.Context(), chromedp.CaptureScreenshot())
	testkit.Check(c.t, err)
	picture, err := png.Decode(bytes.NewReader(data))
	testkit.Check(c.t, err)
	return picture
}

const countTaps = `globalThis.taps = 0; addEventListener("pointerdown", () => taps++, true);`

func TestDeviceNeedsTwoTapsForTheDotAndSoundAndOneForTouch(t *testing.T) {
	c := newClinic(t)
	for name, o := range map[string]testbrowser.Options{
		"laptop": {Script: countTaps + listen}, "android": {Phone: true, Script: countTaps + listen}, "iphone": {Phone: true, Script: countTaps + listen + iPhone},
	} {
		c.run(name, func() {
			h := c.watching(o)
			c.wantDot(h, name, 0.3, 0.7, `heard.left > 1000 && heard.right > 1000`)
			c.want(h, "it took two taps", `taps === 2`)
			c.room.Do("DELETE", "/devices/"+h.id, nil)
			h.Close()
		})
	}
	c.run("two phones that vibrate", func() {
		var phones []*handset
		for range 2 {
			h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true, Script: countTaps})
			h.Click("#ready")
			h.id = c.letIn()
			phones = append(phones, h)
		}
		since := c.start(2, 50, 0)
		for _, h := range phones {
			c.awaitPulses(h, testbrowser.Vibration, 2)
			c.want(h, "it took one tap, and no question is left", `taps === 1 && document.body.dataset.view === "words"`)
			if tones := h.turns(testbrowser.Audio, since); len(tones) > 0 {
				c.t.Errorf("a phone that vibrates also sounded: %v", tones)
			}
		}

		c.room.Do("PATCH", "/scene", testroom.Fields{"devices": testroom.Fields{phones[0].id: []string{"sound"}}})
		c.awaitPulses(phones[0], testbrowser.Audio, 2)
		since = time.Now()
		c.awaitPulses(phones[1], testbrowser.Vibration, 2)
		if buzzes := phones[0].turns(testbrowser.Vibration, since); len(buzzes) > 0 {
			c.t.Errorf("a phone that was given only sound still buzzed: %v", buzzes)
		}
		c.direct(phones[1], testroom.Fields{"touch": "off"})
		c.awaitPulses(phones[1], testbrowser.Audio, 2)
	})
}

// choices returns the page's lists, having checked that the room takes just the same.
func (c *clinic) choices(h *handset) map[string][]string {
	var page struct {
		Choices map[string][]string
		Ranges  map[string][2]int
		Default map[string]any `json:"default_scene"`
	}
	h.Eval(`import("./play/options.js").then((options) => ({...options}))`, &page)
	var usual map[string]any
	text, _ := json.Marshal(scene.Default()) // a plain struct
	testkit.Check(c.t, json.Unmarshal(text, &usual))
	if !maps.Equal(page.Default, usual) {
		c.t.Errorf("the page's default is %v, and the room's %v", page.Default, usual)
	}
	for name := range usual {
		want := "one of: " + strings.Join(page.Choices[name], ", ")
		if r, ok := page.Ranges[name]; ok {
			want = fmt.Sprintf("from %d to %d", r[0], r[1])
		}
		if err := new(scene.Scene).Set(name, nil); !strings.HasSuffix(err.Error(), want) {
			c.t.Errorf("the page has %q, and the room says: %v", want, err)
		}
	}
	return page.Choices
}

// holdStill makes every frame one for the same instant of a pass, so that only the scene can change the picture.
// The stage is the page's own, in the page's own place; the cues are made here.
const holdStill = `(async () => {
	const {Stage} = await import("./play/stage.js");
	const follow = Stage.prototype.follow;
	Stage.prototype.follow = function (list, ...rest) {
		const cue = {id: "still.0", zone: "left", intensity: 75, share: 1e12, beat: -0.3e12, on: 0, off: 1e12};
		follow.call(this, list.cues.length ? {...list, cues: [cue], until: 1e13} : list, ...rest);
	};
})()`

// settled is true once nothing on the stage has changed for six frames.
const settled = `(async () => {
	for (let same = 0, before; same < 6; ) {
		await new Promise(requestAnimationFrame);
		for (const a of document.getAnimations()) a.finish();
		const now = stage.innerHTML.replace(/(\.\d\d)\d+/g, "$1");
		same = now === before ? same + 1 : 0;
		before = now;
	}
})()`

// differing counts the pixels in which two pictures plainly differ.
func differing(a, b image.Image) (count int) {
	size := a.Bounds().Size()
	for i := range size.X * size.Y {
		r1, g1, b1, _ := a.At(i%size.X, i/size.X).RGBA()
		r2, g2, b2, _ := b.At(i%size.X, i/size.X).RGBA()
		if apart := func(x, y uint32) uint32 { return max(x, y) - min(x, y) }; max(apart(r1, r2), apart(g1, g2), apart(b1, b2)) > 8<<8 {
			count++
		}
	}
	return count
}

func TestDeviceDrawsEveryChoiceOfTheSceneMidSet(t *testing.T) {
	c := newClinic(t)
	h := c.watching(testbrowser.Options{Unbundled: true})
	h.Resize(640, 560)
	choices := c.choices(h)
	h.Eval(holdStill, nil)
	c.direct(h, testroom.Fields{"size": 6})
	c.start(1, 50, 0)
	h.WaitFor(`document.body.dataset.view === "stage"`)
	look := func() image.Image { h.Eval(settled, nil); return c.picture(h) }
	if noise := differing(look(), look()); noise > 0 {
		t.Fatalf("%d pixels change by themselves", noise)
	}

	// Each choice must give a picture unlike that of any other for the same member.
	try := func(name string, values ...any) {
		var seen []image.Image
		for _, value := range values {
			c.direct(h, testroom.Fields{name: value})
			now := look()
			h.Screenshot(fmt.Sprintf("scene-%s-%v", name, value))
			for i, before := range seen {
				if differing(before, now) < 100 {
					t.Errorf("%s: %v looks like %v", name, value, values[i])
				}
			}
			seen = append(seen, now)
		}
	}
	words := func(name string) (values []any) {
		for _, word := range slices.Backward(choices[name]) { // so that the default comes last
			if word != scene.Auto {
				values = append(values, word)
			}
		}
		return values
	}
	for _, name := range []string{"path", "shape", "colour", "background", "backdrop", "name_it"} {
		try(name, words(name)...)
	}
	try("width", 20, 100)
	try("size", 1, 8, 7)
	try("visual", words("visual")...)
	if s := c.room.State(); s.Phase != "playing" || s.Set.Number != 1 {
		t.Errorf("the set did not outlast the changes: %+v", s.Set)
	}
}

func TestDeviceGivesItsClientTheLastWord(t *testing.T) {
	c := newClinic(t)
	c.room.Do("PATCH", "/scene", testroom.Fields{
		"visual": "dot", "sound": "music", "volume": 80, "background": "paper", "backdrop": "meadow", "shape": "butterfly", "size": 6, "name_it": "numbers",
	})
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true})
	h.Click("#ready")
	h.awaitStatus("waiting")
	c.want(h, "a page that waits knows nothing of the scene", `!/music|seizure/.test(document.body.innerText)`)
	h.id = c.letIn()
	c.awaitLook(h, "light to wait for the client", func(l scene.Look) bool { return l.Asking && l.Scene.Visual == scene.Off })
	h.Click("#light-on")
	h.WaitText("Choose your music")
	c.inspect(h, "paper-idle")

	c.start(1, 50, 0)
	c.awaitLook(h, "the number in the dot", func(l scene.Look) bool { return l.Naming != "" && l.Naming == h.Text("[data-part=dot]") })
	c.inspect(h, "paper-playing")
	h.Click("#open-settings")
	c.inspect(h, "paper-settings")
	h.Fill("[name=ceiling]", "20")
	c.awaitLook(h, "the ceiling", func(l scene.Look) bool { return l.Ceiling == 20 && l.Scene.Volume == 16 })
	h.WaitText("Volume limit 20%")
	h.Click("[name=see]")
	h.Click("[name=hear]")
	h.Click("[name=vibration]")
	c.wantEnd("zone_lost")
	c.direct(h, testroom.Fields{"colour": "blue"})
	h.Reload()
	h.Click("#ready")
	h.awaitStatus("noOutput")
	c.awaitLook(h, "all three to stay off", func(l scene.Look) bool {
		return len(l.Declined) == 3 && l.Scene.Visual == scene.Off && l.Scene.Sound == scene.Off && l.Ceiling == 20 && !l.Asking
	})
	c.room.Do("PATCH", "/scene", testroom.Fields{"visual": "off", "sound": "off"})
	h.awaitStatus("nothingChosen")
	c.inspect(h, "nothing-chosen")
}

// front serves the page's files from one server and the API from another.
func (c *clinic) front(pages, api http.Handler) (address string) {
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, "/api/") {
			api.ServeHTTP(w, r)
		} else {
			pages.ServeHTTP(w, r)
		}
	}))
	c.t.Cleanup(proxy.Close)
	return proxy.Listener.Addr().String()
}

func proxyTo(server *testroom.Server) http.Handler {
	return httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: server.Addr})
}
