package link

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/link/carrier"
)

const (
	// maxPending limits the sessions that are not yet live. The oldest gives way.
	maxPending = 48
	// attemptRetries is how many of the carrier's retry times a stage before live may last.
	attemptRetries = 30
	// remembered is how many ended sessions are known again when they are replayed.
	remembered = 256

	restAfterEnd     = 100 * time.Millisecond
	restAfterRefusal = 2 * time.Second
)

var (
	errClosed   = problem.Define("link.closed", "", "closed by this device")
	errPeerLeft = problem.Define("link.peerLeft", "", "closed by the other device")
	errReplaced = problem.Define("link.replaced", "", "the other device reconnected")
)

// group is the sessions under one key. An endpoint has one for its own key,
// and another while it pairs.
type group struct {
	endpoint *Endpoint
	handler  Handler
	pairing  bool
	places   int
	badge    carrier.Badge
	tagger   tagger
	psk      []byte

	sessions []*session // oldest first
	past     []sessionID
	resting  map[carrier.Route]time.Time // not to be dialled until then
}

func newGroup(e *Endpoint, key Key, places int, h Handler) *group {
	return &group{
		endpoint: e, handler: h, places: places, pairing: key == pairingKey,
		badge: key.badge(), tagger: key.derive("tag"), psk: key.derive("psk"),
		resting: map[carrier.Route]time.Time{},
	}
}

func (g *group) header(k kind, id sessionID) header { return header{Version, k, g.pairing, id} }

func (g *group) find(id sessionID) *session {
	for _, s := range g.sessions {
		if s.id == id {
			return s
		}
	}
	return nil
}

// where returns a list of its own, which stays valid while sessions end.
func (g *group) where(match func(*session) bool) []*session {
	var found []*session
	for _, s := range g.sessions {
		if match(s) {
			found = append(found, s)
		}
	}
	return found
}

func isLive(s *session) bool    { return s.stage == live }
func isPending(s *session) bool { return s.stage != live }
func (g *group) full() bool     { return len(g.where(isLive)) >= g.places }

// begin starts a handshake.
func (g *group) begin(id sessionID, route carrier.Route, dialed bool, now time.Time) *session {
	if pending := g.where(isPending); len(pending) >= maxPending {
		g.end(pending[0], 0, nil)
	}
	e := g.endpoint
	ctx, cancel := context.WithCancel(context.Background())
	s := &session{group: g, id: id, route: route, dialed: dialed, since: now, stopHandshake: cancel}
	out := g.header(kindAnswer, id)
	if dialed {
		out.kind = kindDial
	}
	s.pipe = newPipe(ctx.Done(), func(records []byte) { e.send(route, g.tagger.wrap(out, records)) })
	g.sessions = append(g.sessions, s)

	h := handshake{psk: g.psk, self: e.self, dialed: dialed, retry: e.carrier.Retry(), pipe: s.pipe}
	e.workers.Go(func() {
		h.run(ctx, func(keys secrets, err error) {
			e.post(func(now time.Time) { g.shaken(s, keys, err, now) })
		})
	})
	return s
}

// shaken takes the result of a handshake.
func (g *group) shaken(s *session, keys secrets, err error, now time.Time) {
	if s.stage == ended {
		return
	}
	if err != nil {
		g.rest(s, restAfterRefusal)
		g.end(s, 0, nil)
		return
	}
	g.endpoint.received.Add(s.unproven)
	s.stage, s.since, s.unproven = secured, now, 0
	s.peer, s.spare, s.opener = keys.peer, keys.spare, newOpener(keys.receive)
	s.setSealer(newSealer(keys.send))
	if early := s.early; early != nil {
		s.early = nil
		g.receiveSealed(s, early, g.endpoint.now(), now)
	}
}

// end removes a session, and tells the peer unless bye is zero.
func (g *group) end(s *session, bye farewell, cause error) {
	if bye != 0 {
		s.send(contentBye, []byte{byte(bye)})
	}
	s.setSealer(nil)
	s.stopHandshake()
	if s.early != nil {
		s.unproven++
	}
	g.endpoint.dropped.Add(s.unproven)
	g.sessions = slices.DeleteFunc(g.sessions, func(t *session) bool { return t == s })
	g.past = append(g.past[max(0, len(g.past)-remembered+1):], s.id)
	was := s.stage
	s.stage = ended
	if was == live {
		g.rest(s, restAfterEnd)
		g.handler.Down(s, cause)
	}
}

func (g *group) endAll(match func(*session) bool, bye farewell, cause error) {
	for _, s := range g.where(match) {
		g.end(s, bye, cause)
	}
}

func (g *group) close() { g.endAll(func(*session) bool { return true }, byeClosed, errClosed) }

func (g *group) rest(s *session, d time.Duration) {
	if s.dialed {
		g.resting[s.route] = time.Now().Add(d)
	}
}

// tick does what is due, and brings next forward to when more will be.
func (g *group) tick(now time.Time, next *alarm) {
	limit := attemptRetries * g.endpoint.carrier.Retry()
	for _, s := range g.where(isPending) {
		switch {
		case s.stage == ended:
		case now.Sub(s.since) >= limit:
			g.end(s, byeClosed, nil)
		case s.stage == secured:
			g.consider(s, now, next)
		}
	}
	for _, s := range g.where(isLive) {
		if s.closing.Load() {
			g.end(s, byeClosed, errClosed)
		} else if err := s.keepAlive(now); err != nil {
			g.end(s, byeClosed, err)
			next.by(now) // a session may be waiting for the place
		} else {
			next.by(s.pingAt)
		}
	}
	for route, until := range g.resting {
		if now.Before(until) {
			next.by(until)
		} else {
			delete(g.resting, route)
		}
	}
	g.dial(now)
	for _, s := range g.where(isPending) {
		next.by(s.since.Add(limit))
	}
}

// dial begins a handshake with each target that has none.
func (g *group) dial(now time.Time) {
	if g.full() {
		return
	}
	for _, route := range g.endpoint.targets(g, now) {
		_, resting := g.resting[route]
		taken := slices.ContainsFunc(g.sessions, func(s *session) bool { return s.route == route && (s.dialed || isLive(s)) })
		if !resting && !taken {
			g.begin(sessionID(rand.Uint32()), route, true, now)
		}
	}
}
