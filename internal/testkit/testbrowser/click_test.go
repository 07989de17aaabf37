package testbrowser

import "testing"

func TestAClickFindsAButtonThatMovedAsItWasAimed(t *testing.T) {
	p := Start(t).Open("data:text/html,<button id=other style=display:none>a</button><button id=wanted>b</button>", Options{})
	p.Eval(`globalThis.clicked = [];
		document.body.onclick = ({target}) => clicked.push(target.id);
		const find = document.elementFromPoint.bind(document);
		document.elementFromPoint = (x, y) => (queueMicrotask(() => (other.style.display = "block")), find(x, y)); 0`, nil)
	p.Click("#wanted")
	var clicked string
	if p.Eval(`clicked.join()`, &clicked); clicked != "wanted" {
		t.Errorf("it clicked %q", clicked)
	}
}
