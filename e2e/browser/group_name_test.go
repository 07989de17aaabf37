package browser_test

import (
	"fmt"
	"testing"

	"antiphase/internal/testkit/testbrowser"
)

func TestANameIsNotSentByAnInputMethodsKeysNorLeftForTheNextPerson(t *testing.T) {
	t.Parallel()
	g := newDesk(t).openNewGroup()
	phone := g.browser.Open(g.link(), testbrowser.Options{Phone: true})
	phone.Click("#ready")
	phone.Click("#person")
	phone.Fill("#person", "はし")
	// A browser sends a form at an Enter whose default was not prevented.
	const press = `person.dispatchEvent(new KeyboardEvent("keydown", {key: %q, keyCode: %d, bubbles: true, cancelable: true}))`
	wantOn(t, phone, "the Enter that confirms a word sends nothing", "!"+fmt.Sprintf(press, "Enter", 229))
	wantOn(t, phone, "a plain Enter would", fmt.Sprintf(press, "Enter", 13))
	phone.Eval(fmt.Sprintf(press, "Escape", 229), nil)
	wantOn(t, phone, "the Escape that drops a word leaves the question", `document.body.dataset.view === "naming" && person.value === "はし"`)

	g.server.Call("POST /groups/"+g.id+"/devices/"+g.state().Waiting[0].ID+"/admit", `{"person":{"name":"Hashi"}}`)
	phone.WaitFor(`document.body.dataset.view !== "naming"`)
	wantOn(t, phone, "what was begun is gone", `person.value === ""`)
}
