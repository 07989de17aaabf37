package testbrowser

import (
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// Point is a place in the viewport, in CSS pixels.
type Point struct{ X, Y float64 }

// Reach scrolls an element into the middle of the view, and returns the point that lies a fraction of the way across it.
func (p *Page) Reach(selector string, fraction float64) (at Point) {
	p.t.Helper()
	find := "document.querySelector(" + quote(selector) + ")"
	p.WaitFor(find + "?.checkVisibility()")
	p.Eval(find+`.scrollIntoView({block: "center", behavior: "instant"})`, nil)
	p.AwaitStill()
	p.Eval(`((r) => ({x: r.x + r.width * `+quote(fraction)+`, y: r.y + r.height / 2}))(`+find+`.getBoundingClientRect())`, &at)
	return at
}

// AwaitStill waits until nothing has scrolled for several frames.
func (p *Page) AwaitStill() {
	p.t.Helper()
	p.Eval(`(async () => {
		let frames = 0;
		const moved = () => (frames = 0);
		addEventListener("scroll", moved, true);
		while (frames++ < 8) await new Promise(requestAnimationFrame);
		removeEventListener("scroll", moved, true);
	})()`, nil)
}

// Swipe draws a finger from a point, by that many pixels to the right and down.
func (p *Page) Swipe(from Point, right, down float64) {
	p.t.Helper()
	const steps = 10
	p.touch("touchStart", &input.TouchPoint{X: from.X, Y: from.Y})
	for i := 1.0; i <= steps; i++ {
		p.touch("touchMove", &input.TouchPoint{X: from.X + right*i/steps, Y: from.Y + down*i/steps})
	}
	p.touch("touchEnd")
	p.AwaitStill()
}

// Tap touches a point.
func (p *Page) Tap(at Point) {
	p.t.Helper()
	p.touch("touchStart", &input.TouchPoint{X: at.X, Y: at.Y})
	p.touch("touchEnd")
}

// Squeeze presses a palm on several points at once, shifts it by that many pixels, and lets go.
func (p *Page) Squeeze(shift float64, at ...Point) {
	p.t.Helper()
	contacts := func(by float64) (all []*input.TouchPoint) {
		for i, each := range at {
			all = append(all, &input.TouchPoint{ID: new(float64(i + 1)), X: each.X, Y: each.Y + by, RadiusX: new(30.0), RadiusY: new(30.0)})
		}
		return all
	}
	p.touch("touchStart", contacts(0)...)
	p.touch("touchMove", contacts(shift)...)
	p.touch("touchEnd")
}

func (p *Page) touch(kind input.DispatchTouchEventType, points ...*input.TouchPoint) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, input.DispatchTouchEvent,
		input.DispatchTouchEventParams{Type: kind, TouchPoints: append([]*input.TouchPoint{}, points...)})
	p.must("touch the screen", err)
}

// Wheel turns the mouse wheel over a point, to scroll down by that many pixels.
func (p *Page) Wheel(at Point, down float64) {
	p.t.Helper()
	const across = 1e-6 // the browser wants both distances, and a zero is not sent
	p.mouse(input.DispatchMouseEventParams{Type: "mouseWheel", X: at.X, Y: at.Y, DeltaX: across, DeltaY: down})
	p.AwaitStill()
}

// MouseDown presses the left button, for the first time or as the second of a double click.
func (p *Page) MouseDown(at Point, count int64) {
	p.t.Helper()
	p.mouse(input.DispatchMouseEventParams{Type: "mousePressed", X: at.X, Y: at.Y, Button: "left", Buttons: 1, ClickCount: count})
}

// MouseDrag moves the mouse with its left button down.
func (p *Page) MouseDrag(to Point) {
	p.t.Helper()
	p.mouse(input.DispatchMouseEventParams{Type: "mouseMoved", X: to.X, Y: to.Y, Button: "left", Buttons: 1})
}

// MouseUp ends what MouseDown began.
func (p *Page) MouseUp(at Point, count int64) {
	p.t.Helper()
	p.mouse(input.DispatchMouseEventParams{Type: "mouseReleased", X: at.X, Y: at.Y, Button: "left", ClickCount: count})
}

func (p *Page) mouse(event input.DispatchMouseEventParams) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, input.DispatchMouseEvent, event)
	p.must("use the mouse", err)
}

// Key is one that can be held, or pressed with Shift, which Press cannot do.
type Key struct {
	name, text string
	code       int64
	modifiers  int64
}

// The keys.
var (
	Space = Key{name: " ", text: " ", code: 32}
	Enter = Key{name: "Enter", text: "\r", code: 13}
	Tab   = Key{name: "Tab", code: 9}
	Left  = Key{name: "ArrowLeft", code: 37}
	Up    = Key{name: "ArrowUp", code: 38}
	Right = Key{name: "ArrowRight", code: 39}
	Down  = Key{name: "ArrowDown", code: 40}
)

// Shifted returns the key as pressed with Shift.
func (k Key) Shifted() Key { k.modifiers = 8; return k }

// Strike presses a key and releases it.
func (p *Page) Strike(k Key) { p.t.Helper(); p.KeyDown(k); p.KeyUp(k) }

// KeyDown presses a key and holds it.
func (p *Page) KeyDown(k Key) { p.t.Helper(); p.key("keyDown", k, false) }

// KeyRepeat is one auto-repeat of a held key.
func (p *Page) KeyRepeat(k Key) { p.t.Helper(); p.key("keyDown", k, true) }

// KeyUp releases a key.
func (p *Page) KeyUp(k Key) { p.t.Helper(); p.key("keyUp", k, false) }

func (p *Page) key(kind input.DispatchKeyEventType, k Key, repeat bool) {
	p.t.Helper()
	_, err := chromedp.Call(p.ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{
		Type: kind, Key: k.name, Text: k.text, WindowsVirtualKeyCode: k.code, Modifiers: k.modifiers, AutoRepeat: &repeat,
	})
	p.must("use the keyboard", err)
}
