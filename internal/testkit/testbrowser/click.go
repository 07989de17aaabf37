package testbrowser

import (
	"fmt"

	"github.com/chromedp/chromedp"
)

// aim returns where to click, and guards that one click. Finding the place and pressing there are separate
// calls, and on a busy machine a row or an alert can come between them. Such a click is kept from the page.
const aim = `(() => {
	const e = document.querySelector(%s);
	if (!e?.checkVisibility() || e.disabled) return null;
	e.scrollIntoView({block: "nearest", behavior: "instant"});
	const r = e.getBoundingClientRect(), x = r.x + r.width / 2, y = r.y + r.height / 2;
	const hits = (top) => e.contains(top) || top?.closest?.("label")?.control === e;
	if (!hits(document.elementFromPoint(x, y))) return null;

	const guard = (globalThis.clickGuard = Object.assign(new AbortController(), {missed: false}));
	const moved = () => e.checkVisibility() && ((now) => now.x !== r.x || now.y !== r.y)(e.getBoundingClientRect());
	for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
		addEventListener(type, (event) => {
			// A page may act on the press, and hide or cover what was pressed. That is no miss.
			guard.missed ||= !hits(event.target) && (type === "pointerdown" || type === "pointerup" && moved());
			if (!guard.missed) return;
			event.preventDefault();
			event.stopImmediatePropagation();
		}, {capture: true, signal: guard.signal});
	}
	return [x, y];
})()`

// Click waits until an element is in reach, and clicks it with the mouse.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.await("a clickable "+selector, func() bool {
		var at []float64
		if p.eval(fmt.Sprintf(aim, quote(selector)), &at) != nil || at == nil {
			return false
		}
		p.Do(chromedp.MouseClickXY(at[0], at[1]))
		var missed bool
		_ = p.eval(`globalThis.clickGuard?.abort(), Boolean(globalThis.clickGuard?.missed)`, &missed) // a page that the click has ended was hit
		return !missed
	})
}
