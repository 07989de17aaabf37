package standin_test

import (
	"strings"
	"testing"
	"time"

	"antiphase/internal/device"
)

var present = device.Visit{Room: "a", Run: 0x1f, Number: 2}

// connectHolding connects a page that keeps its user's choices under that name.
func (p *tab) connectHolding(visit string) {
	p.connected = true
	p.Connect(p.rig.now, p.parse(`{"type":"hello","version":1,"page":"p","visit":%q}`, visit), "KEY", p)
}

// visits lists what the page has been told to hold and to forget.
func (p *tab) visits() string {
	p.rig.wait(time.Second)
	var all []string
	for _, m := range p.sent["visit"] {
		all = append(all, "hold "+strings.Replace(m.ID, p.rig.visit.ID(), "this", 1)+", forget "+m.Forget)
	}
	return strings.Join(all, "; ")
}

func TestAPageForgetsWhatAnotherPersonMayHaveChosen(t *testing.T) {
	for name, c := range map[string]struct{ held, waiting, admitted string }{
		"its first visit":    {"", "", "hold this, forget "},
		"the same visit":     {present.ID(), "", ""},
		"an earlier session": {device.Visit{Room: "a", Run: 0x1f, Number: 1}.ID(), "hold , forget choices", "hold this, forget choices"},
		"another room":       {device.Visit{Room: "b", Run: 0x1f, Number: 2}.ID(), "hold , forget choices", "hold this, forget choices"},
		"before a restart":   {device.Visit{Room: "a", Run: 0x1f2, Number: 2}.ID(), "hold , forget consent", "hold this, forget consent"},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				r.visit = present
				waiting, admitted := r.newTab(0), r.newTab(left)
				admitted.admit()
				waiting.connectHolding(c.held)
				admitted.connectHolding(c.held)
				equal(r, "one that waits", waiting.visits(), c.waiting)
				equal(r, "one that is admitted", admitted.visits(), c.admitted)
			})
		})
	}
}

func TestAPageIsToldOfItsVisitOnAdmissionAndWhenTheSessionEndsUnlessItKnowsNothingOfVisits(t *testing.T) {
	play(t, func(r *rig) {
		r.visit = present
		p, older := r.newTab(left), r.newTab(right).join()
		p.connectHolding("")
		r.settle()
		p.admit()
		equal(r, "on admission", p.visits(), "hold this, forget ")
		p.sent["visit"] = nil
		r.visit.Number++
		equal(r, "after the session", p.visits(), "hold this, forget choices")
		equal(r, "a page that knows nothing of visits", older.visits(), "")
	})
}
