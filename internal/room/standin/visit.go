package standin

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"antiphase/internal/core/wire"
)

// Visit is one person's time in a room. What they allow or refuse on a page holds for that long,
// so that the next person to hold the device inherits none of it.
type Visit struct {
	Room   string
	Run    wire.Boot // of the room, which cannot vouch for what happened while it was off or asleep
	Number int       // of the sessions that have ended
}

// ID returns the name under which a page keeps its user's choices.
func (v Visit) ID() string { return fmt.Sprintf("%s%x.%d", v.roomPart(), uint32(v.Run), v.Number) }

func (v Visit) roomPart() string { return fmt.Sprintf("%.6x.", sha256.Sum256([]byte(v.Room))) }

// Follows reports whether the visit with that ID is known to be over.
func (v Visit) Follows(id string) bool {
	return id != "" && (!strings.HasPrefix(id, v.roomPart()) || !strings.HasSuffix(id, fmt.Sprint(".", v.Number)))
}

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
	as       Visit
	admitted bool
}
