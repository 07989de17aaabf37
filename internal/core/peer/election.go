package peer

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// The election. Batteries change while hellos are in flight, so two units that
// each compared them could disagree. Instead the one with the lower identity
// compares, once per pair of boots, and the other takes its word. A unit believes
// only a hello that echoes its present challenge, and draws a new challenge after
// each election, so a late hello from an earlier boot cannot undo a later one.

func (u *Unit) hello(now clock.Local, to wire.Boot, echo uint32, ask bool, w *Work) {
	if u.battery == wire.BatteryUnknown {
		return // the election waits for a real reading
	}
	msg := wire.Message{Header: wire.Header{Kind: wire.KindHello}, Hello: wire.Hello{
		Identity: u.cfg.Identity, Challenge: u.challenge, Echo: echo, Ask: ask,
		Zone: u.cfg.Zone, Battery: u.battery, Holdover: u.cfg.Holdover, Name: u.cfg.Name,
	}}
	if to == u.peer {
		msg.Hello.Role = u.role
	}
	u.out.send(now, to, &msg, w)
}

func (u *Unit) receiveHello(now clock.Local, msg *wire.Message, w *Work) {
	h := &msg.Hello
	if msg.From == u.out.boot || u.battery == wire.BatteryUnknown {
		return
	}
	if msg.From == u.peer {
		if h.Ask {
			u.hello(now, msg.From, h.Challenge, false, w)
		}
		return
	}
	if kind := u.objection(now, h); kind != 0 {
		if msg.From != u.refused {
			u.refused = msg.From
			w.emit(Event{Kind: kind, At: now, Peer: msg.From, Hello: *h})
		}
		if kind == WrongZone && h.Ask {
			u.hello(now, msg.From, 0, false, w) // so that it can say what is wrong too
		}
		return
	}
	role := u.roleBeside(msg)
	if role == wire.Undecided || msg.To != u.out.boot || h.Echo != u.challenge {
		u.hello(now, msg.From, h.Challenge, true, w)
		return
	}
	u.endTerm(now, wire.Restarted, w)
	u.peer, u.peerHello, u.role, u.refused = msg.From, *h, role, 0
	w.emit(Event{Kind: Elected, At: now, Role: role, Peer: msg.From, Hello: *h})
	if h.Role == wire.Undecided {
		u.hello(now, msg.From, h.Challenge, false, w)
	}
	u.beginTerm(now)
}

// objection returns the event that says why the sender cannot be this unit's peer, or 0.
func (u *Unit) objection(now clock.Local, h *wire.Hello) EventKind {
	switch {
	case h.Room:
		return 0
	case plan.Only(h.Zone)|plan.Only(u.cfg.Zone) != plan.AllZones(2):
		return WrongZone
	case h.Identity != u.peerHello.Identity && u.peerMayBePlaying(now):
		return Occupied
	}
	return 0
}

// peerMayBePlaying reports whether a peer that has gone quiet could still be in a set.
func (u *Unit) peerMayBePlaying(now clock.Local) bool {
	switch u.role {
	case wire.Leader:
		m := u.leader.member(u.peer)
		return m.inSet || m.exposedUntil > clock.Shared(now)
	case wire.Follower:
		// If only its beacons are lost, it hears this unit for one holdover and plays for another.
		b := &u.follower.beacon
		return !b.Agenda.Empty() && now.Sub(u.heardAt) < 2*b.Holdover+linkTimeout
	default:
		return false
	}
}

// roleBeside returns this unit's role beside the sender, if it can tell yet.
func (u *Unit) roleBeside(msg *wire.Message) wire.Role {
	h := &msg.Hello
	lower := u.cfg.Identity < h.Identity || (u.cfg.Identity == h.Identity && u.out.boot < msg.From)
	switch {
	case h.Role == wire.Leader:
		return wire.Follower
	case h.Role == wire.Follower:
		return wire.Leader
	case !lower:
		return wire.Undecided
	case u.battery >= h.Battery:
		return wire.Leader
	}
	return wire.Follower
}
