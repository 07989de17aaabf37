package browser_test

import (
	"testing"
)

func TestAGroupsConsoleShowsThatItsSetsAreCalmingAndCanEndThat(t *testing.T) {
	t.Parallel()
	g := newDesk(t).openNewGroup()
	g.gather("Ana")
	g.await("Ana ready")
	g.server.Call("PATCH /groups/"+g.id+"/settings", `{"kind":"calming"}`)
	g.pressStart()
	g.shows(".readout", "Calming set")
	g.Click("#toggle")
	g.Click("[name=calming]")
	g.WaitFor(`!document.querySelector("[name=calming]").checked`)
	g.await("Ana ready")
	g.pressStart()
	g.await("Ana playing")
	wantSame(t, "the next set's kind", g.state().Members[0].Set.Kind, "")
}
