package heard

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// rig is the real program and a sound server, for browsers to join.
type rig struct {
	tb     testing.TB
	model  linkmodel.Model
	server *testroom.Server
	room   *testroom.Room
	sound  *soundServer
}

func newRig(tb testing.TB, model linkmodel.Model) *rig {
	tb.Helper()
	server := testroom.Serve(tb, testkit.Binary(tb))
	return &rig{tb, model, server, server.Room(), startSound(tb)}
}

// relay returns the address of a new modelled link to the target. Each run draws other delays.
func (r *rig) relay(target string) string {
	r.tb.Helper()
	link, err := relay.NewTCP(target, r.model, rand.Uint64())
	testkit.Check(r.tb, err)
	r.tb.Cleanup(link.Close)
	return link.Addr()
}

// page is a device page in a browser of its own.
type page struct {
	tab
	tb testing.TB
}

// join starts a browser, taps its device page ready with the tone on, and gives it the zones.
func (r *rig) join(browser string, on *screen, zones ...string) page {
	r.tb.Helper()
	p := page{engines[browser](r.tb, r.sound, on), r.tb}
	p.open(r.room.Link(r.relay(r.server.Addr)))
	p.press("#ready")
	p.choose("volume", "1")
	r.room.Admit(zones...)
	return p
}

// press waits until an element is shown and takes taps, and clicks it.
func (p page) press(selector string) {
	p.tb.Helper()
	var box struct{ X, Y, Width, Height float64 }
	testkit.Eventually(p.tb, selector+" to be shown", func() bool {
		text := p.text(fmt.Sprintf("JSON.stringify([document.querySelector(%q)].filter((e) => e && getComputedStyle(e).pointerEvents !== 'none')"+
			".map((e) => (e.scrollIntoView(), e.getBoundingClientRect()))[0] ?? {})", selector))
		return json.Unmarshal([]byte(text), &box) == nil && box.Width > 0
	})
	p.click(int(box.X+box.Width/2), int(box.Y+box.Height/2))
}

// choose sets a control of the settings form.
func (p page) choose(name, value string) {
	p.text(fmt.Sprintf(`String(Object.assign(document.querySelector("[name=%s]"), {value: %q}).dispatchEvent(new Event("input", {bubbles: true})))`, name, value))
}

func (p page) showDot() {
	p.tb.Helper()
	p.choose("visual", "dot")
	p.press("#light-on")
}

// start begins a set, which only a stop ends if passes is 0, and returns an instant before its first tone.
func (r *rig) start(hz float64, duty, passes int) time.Time {
	r.tb.Helper()
	r.room.Await("every device to be ready", func(s testroom.State) bool {
		return !slices.ContainsFunc(s.Devices, func(d testroom.Device) bool { return d.Status != "ready" })
	})
	before := time.Now()
	r.room.Start(testroom.Fields{"hz": hz, "duty": duty, "passes": passes, "seconds": 0, "intensity": 75})
	return before
}

// awaitEnd returns why the set ended, once its last tone has had time to be heard.
func (r *rig) awaitEnd() string {
	r.tb.Helper()
	reason := r.room.AwaitEnd()
	time.Sleep(time.Second / 2)
	r.sound.catchUp()
	return reason
}
