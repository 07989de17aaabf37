package standin

import "antiphase/internal/device"

type visitMessage struct {
	Type   string `json:"type"`
	ID     string `json:"id"`
	Forget string `json:"forget"`
}

// tellVisit keeps the page's visit in step with the room's. When in doubt it has the page ask
// for consent again and keep its user's refusals, since neither can harm whoever holds it.
func (p *Page) tellVisit() {
	if p.visit == nil || p.visit.as == p.place.Visit && p.visit.admitted == (p.place.Leader != 0) {
		return
	}
	p.visit.as, p.visit.admitted = p.place.Visit, p.place.Leader != 0
	m := visitMessage{Type: "visit", ID: p.place.Visit.ID()}
	switch {
	case p.visit.held == m.ID:
		return
	case p.place.Visit.Follows(p.visit.held):
		m.Forget = "choices"
	case p.visit.held != "":
		m.Forget = "consent"
	}
	if !p.visit.admitted { // one that waits learns nothing of the session
		m.ID = ""
	}
	if m.ID != p.visit.held {
		p.visit.held = m.ID
		p.socket.Send(m)
	}
}

// heldVisit is what a page holds, and what that was last compared with.
type heldVisit struct {
	held     string
	as       device.Visit
	admitted bool
}
