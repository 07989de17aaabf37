package native

import "antiphase/internal/core/wire"

// Conn is an authenticated connection to one unit. It is comparable.
type Conn interface {
	// Send never blocks and does not keep frame.
	Send(frame []byte)
	Close()
}

// Link is what a room knows of one connection.
type Link struct {
	Run      wire.Boot // of the last frame's sender
	Declined bool      // the therapist removed it; it may ask again once it reconnects
}

// Links are a room's connections to units, including those that have no place in it yet.
type Links map[Conn]*Link

// Of returns a connection's link, which is new the first time.
func (l Links) Of(conn Conn) *Link {
	if l[conn] == nil {
		l[conn] = &Link{}
	}
	return l[conn]
}

// Send sends a frame on every connection of that run.
func (l Links) Send(to wire.Boot, frame []byte) {
	for conn, link := range l {
		if link.Run == to {
			conn.Send(frame)
		}
	}
}

// Decline marks the present connections of that run.
func (l Links) Decline(run wire.Boot) {
	for _, link := range l {
		link.Declined = link.Declined || link.Run == run
	}
}

// Remove forgets a connection, and reports whether its run is left without one.
func (l Links) Remove(conn Conn) (run wire.Boot, last bool) {
	link := l[conn]
	if link == nil {
		return 0, false
	}
	delete(l, conn)
	for _, other := range l {
		if other.Run == link.Run {
			return link.Run, false // it has reconnected already
		}
	}
	return link.Run, true
}
