package link

import (
	"bytes"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/link/carrier"
)

// receive sorts a packet. Nothing in it is believed before a tag or a seal has been checked.
func (e *Endpoint) receive(from carrier.Route, packet []byte, at clock.Local, now time.Time) {
	h, ok := parseHeader(packet)
	g := e.keyed
	if h.pairing {
		g = e.window.groupOrNil()
	} else if h.kind == kindDial && e.window != nil {
		e.window.dialedWithKey(from)
	}
	if ok && h.version == Version && g != nil && g.receive(h, from, packet, at, now) {
		return
	}
	e.dropped.Add(1)
	if ok && h.kind != kindSealed && intact(packet) {
		e.explain(h, g, from, packet)
	}
}

// receive reports whether the packet has been counted.
func (g *group) receive(h header, from carrier.Route, packet []byte, at clock.Local, now time.Time) bool {
	s := g.find(h.session)
	switch {
	case h.kind != kindSealed:
		body, ours := g.tagger.unwrap(packet)
		return ours && intact(packet) && g.receiveTagged(h, s, from, body, now)
	case s == nil:
		g.endpoint.notify(from, g.tagger, g.header(kindNoSession, h.session))
		return false
	case s.stage == shaking:
		first := s.early == nil
		s.early = bytes.Clone(packet)
		return first
	}
	g.receiveSealed(s, packet, at, now)
	return true
}

func (g *group) receiveTagged(h header, s *session, from carrier.Route, body []byte, now time.Time) bool {
	if s == nil {
		if h.kind != kindDial || !startsHandshake(body) || slices.Contains(g.past, h.session) {
			return false
		}
		s = g.begin(h.session, from, false, now)
	}
	switch {
	case h.kind == kindNoSession && isLive(s):
		s.doubt(now, doubtPatience)
	case h.kind == kindNoSession && s.stage == secured:
		g.end(s, 0, nil)
	case h.kind == kindDial && s.dialed && s.stage == shaking:
		g.endpoint.trouble("self", errOwnAddress.With(s.route))
		g.rest(s, restAfterRefusal)
		g.end(s, 0, nil)
		return false
	case h.kind == kindDial && !s.dialed && !isLive(s), h.kind == kindAnswer && s.dialed && !isLive(s):
		if s.stage == shaking && s.unproven == 0 {
			s.since = now // the time allowed counts from the first answer
		}
		s.unproven++
		s.pipe.feed(body)
		return true
	default:
		return false
	}
	g.endpoint.received.Add(1)
	return true
}

// startsHandshake reports whether the records begin with a ClientHello (RFC 6347, 4.1 and 4.2.2).
func startsHandshake(records []byte) bool {
	const recordHeaderLen, typeHandshake, clientHello = 13, 22, 1
	return len(records) > recordHeaderLen && records[0] == typeHandshake &&
		records[3]|records[4] == 0 && records[recordHeaderLen] == clientHello
}

func (g *group) receiveSealed(s *session, packet []byte, at clock.Local, now time.Time) {
	c, data, ok := s.opener.open(packet)
	if !ok {
		g.endpoint.dropped.Add(1)
		return
	}
	g.endpoint.received.Add(1)
	if c == contentBye {
		g.receiveBye(s, data)
		return
	}
	s.hear(now)
	switch {
	case !isLive(s):
		g.consider(s, now, new(alarm))
	case c == contentPing:
		s.send(contentPong, nil)
	}
	if c == contentFrame && isLive(s) && len(data) <= MaxFrame {
		g.handler.Frame(s, data, at)
	}
}

func (g *group) receiveBye(s *session, data []byte) {
	if !isLive(s) {
		g.rest(s, restAfterEnd)
	}
	g.end(s, 0, errPeerLeft)
	if len(data) == 1 && farewell(data[0]) == byeFull {
		g.rest(s, restAfterRefusal)
		if !g.full() {
			g.endpoint.trouble("full", errFull.With(s.route, MaxUnits))
		}
	}
}

// explain looks at an undamaged packet that was dropped, for a mistake that a person can mend.
func (e *Endpoint) explain(h header, g *group, from carrier.Route, packet []byte) {
	hello := h.kind == kindDial && len(packet) >= minHello
	var dialed *session
	if g != nil {
		if s := g.find(h.session); s != nil && s.dialed && s.stage == shaking && s.unproven == 0 {
			dialed = s
		}
	}
	var topic string
	var err error
	switch {
	case !hello && dialed == nil:
		return
	case h.version != Version:
		topic, err = "version", errVersion.With(from, h.version, Version)
	case h.pairing || e.window != nil:
		return // the other button has not been pressed yet, or the key is on its way
	case g == nil:
		topic, err = "key", errNoKey.With(from)
	case hello && !g.signed(packet), dialed != nil && h.kind == kindWrongKey:
		topic, err = "key", errWrongKey.With(from)
	default:
		return
	}
	if hello {
		e.notify(from, nil, header{Version, kindWrongKey, h.pairing, h.session})
	} else {
		g.rest(dialed, restAfterRefusal)
		g.end(dialed, 0, nil)
	}
	if g == nil || !g.full() {
		e.trouble(topic, err)
	}
}

func (g *group) signed(packet []byte) bool {
	_, ours := g.tagger.unwrap(packet)
	return ours
}

// notify answers a packet that belongs to no session, at a limited rate.
func (e *Endpoint) notify(to carrier.Route, t tagger, h header) {
	if e.notices.Allow() {
		e.send(to, t.wrap(h, nil))
	}
}
