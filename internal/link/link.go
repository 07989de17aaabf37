// Package link carries frames between devices, encrypted, over UDP or Bluetooth LE.
package link

import (
	"context"

	"antiphase/internal/core/clock"
)

// MaxFrame is the largest frame, in bytes, that every link carries whole.
const MaxFrame = 200

// Link finds peers, and keeps connecting to them for as long as it runs.
type Link interface {
	// Run reports to h until ctx ends, and leaves no goroutine behind. It
	// returns early only with an error that trying again cannot mend.
	Run(ctx context.Context, h Handler) error
	// Stats may be called at any time from any goroutine.
	Stats() Stats
}

// Conn is an authenticated connection to one peer. Frames may be lost, late or
// out of order, but are never altered or replayed. A Conn is comparable.
type Conn interface {
	// Send never blocks and does not keep frame. What cannot be sent soon is dropped.
	Send(frame []byte)
	// Close ends the connection. The link may make a new one.
	Close()
	// String names the peer's address for people.
	String() string
}

// Handler receives what happens on a link, from the link's goroutines. For one
// Conn the order is Up, any number of Frame, then Down. No method may block for long.
type Handler interface {
	Up(c Conn)
	// Frame lends the bytes for the duration of the call. The frame arrived no
	// later than at: an earlier stamp would break the clock bound.
	Frame(c Conn, frame []byte, at clock.Local)
	Down(c Conn, cause error)
	// Trouble reports something that a person should mend, such as a wrong key.
	// The link goes on trying, and does not repeat itself on every try.
	Trouble(err error)
}

// Stats counts a link's packets.
type Stats struct {
	Sent     uint64 `json:"sent"`
	Received uint64 `json:"received"`
	// Dropped counts damaged, truncated, replayed and wrong-key packets.
	Dropped uint64 `json:"dropped"`
}
