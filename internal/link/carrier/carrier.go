// Package carrier is what the link asks of a network or a radio: to move
// packets and to find devices. A carrier sees no key and no plain text, and
// nothing that it reports is trusted.
package carrier

import (
	"context"
	"slices"
	"time"

	"antiphase/internal/core/clock"
)

// MaxPacket is the largest packet, in bytes, that a carrier must move whole.
const MaxPacket = 232

// Carrier moves packets. Its methods are safe for concurrent use, and only Run blocks.
type Carrier interface {
	// Run reports to sink until ctx ends. It is called at most once.
	Run(ctx context.Context, sink Sink) error
	// Seek replaces the search.
	Seek(Search)
	// Targets returns the routes worth dialling under that badge, best first.
	Targets(Badge) []Route
	// Retry is how long an answer is awaited before a handshake packet is repeated.
	Retry() time.Duration
	// String names this end for people.
	String() string
	// Close frees what was opened, after Run has returned or in its place.
	Close() error
}

// Route is the way to one device. It is comparable.
type Route interface {
	// Send never blocks and does not keep packet.
	Send(packet []byte)
	String() string
}

// Sink receives what a carrier finds, from any goroutine.
type Sink interface {
	// Packet lends the bytes for the call. They arrived no later than at.
	Packet(from Route, packet []byte, at clock.Local)
	// Found says that Targets has more to offer.
	Found()
	// Lost says that a route will carry nothing more.
	Lost(r Route, cause error)
	// Trouble reports something that a person should mend. It may be repeated.
	Trouble(err error)
}

// Badge is a public sign by which holders of one key know each other. It
// reveals nothing of the key and proves nothing. Zero means none.
type Badge uint32

// Search says whom a device is looking for.
type Search struct {
	// Key is set while there is a free place for a holder of the key.
	Key Badge
	// Pairing is set while the pairing window is open.
	Pairing Badge
	// RoomOnly passes over other units that show Key.
	RoomOnly bool
	// InUse lists the routes that carry an authenticated connection.
	InUse []Route
}

// Wants reports whether a device that shows b is being looked for.
func (s Search) Wants(b Badge) bool { return b != 0 && (b == s.Key || b == s.Pairing) }

// Active reports whether anyone is being looked for.
func (s Search) Active() bool { return s.Key != 0 || s.Pairing != 0 }

// Equal reports whether the two searches are the same.
func (s Search) Equal(t Search) bool {
	return s.Key == t.Key && s.Pairing == t.Pairing && s.RoomOnly == t.RoomOnly && slices.Equal(s.InUse, t.InUse)
}
