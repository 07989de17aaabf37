package link

import "time"

// Two devices that dial each other end up with two secured sessions, and must
// keep the same one. So the device with the higher instance offers each session
// that it could admit, by pinging on it, and the other decides, by answering.

// duplicateWindow is how long a new connection is kept in favour of a second one to the same peer.
const duplicateWindow = 3 * time.Second

func (s *session) decides() bool { return s.group.endpoint.self < s.peer }

// consider moves a secured session on: to live, to its end, or to the next offer.
func (g *group) consider(s *session, now time.Time, next *alarm) {
	if s.decides() && s.heard.IsZero() {
		return
	}
	if !g.findPlace(s, now) {
		return
	}
	if !s.heard.IsZero() {
		g.admit(s, now)
		return
	}
	if !now.Before(s.pingAt) {
		s.pingAt = now.Add(g.endpoint.carrier.Retry())
		s.send(contentPing, nil)
	}
	next.by(s.pingAt)
}

// supersedes reports whether s leads to the device that old led to.
func (s *session) supersedes(old *session) bool {
	return isLive(old) && (old.peer == s.peer || old.route == s.route)
}

// findPlace reports whether s could go live now. If it never can, it is ended.
// A newcomer may be the old peer after a restart, or a third holder of the key:
// it gets a place only from a peer that no longer answers.
func (g *group) findPlace(s *session, now time.Time) bool {
	if old := g.where(s.supersedes); len(old) > 0 {
		if s.decides() && old[0].peer == s.peer && now.Sub(old[0].since) < duplicateWindow {
			g.rest(s, restAfterRefusal)
			g.end(s, byeDuplicate, nil)
		}
		return s.stage != ended
	}
	if !g.full() {
		return true
	}
	unheard := g.where(func(t *session) bool { return isLive(t) && t.heard.Before(s.since) })
	for _, t := range unheard {
		t.doubt(now, doubtPatience)
	}
	if len(unheard) == 0 {
		g.end(s, byeFull, nil)
	}
	return false
}

func (g *group) admit(s *session, now time.Time) {
	g.endAll(s.supersedes, byeClosed, errReplaced)
	// In a room, the newcomer may be one of the others back from a restart.
	for _, t := range g.where(isLive) {
		if now.Sub(t.heard) > pingPatience {
			t.doubt(now, pingPatience)
		}
	}
	s.stopHandshake()
	s.stage, s.since = live, now
	s.hear(now)
	full := g.full()
	g.endAll(func(t *session) bool {
		return isPending(t) && (t.peer == s.peer || t.dialed && full)
	}, byeDuplicate, nil)
	if s.decides() {
		s.send(contentPong, nil)
	}
	g.endpoint.forgetTroubles()
	g.handler.Up(s)
}
