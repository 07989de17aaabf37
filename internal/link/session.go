package link

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"antiphase/internal/link/carrier"
)

type stage uint8

const (
	shaking stage = iota // the handshake is running
	secured              // it has keys, and waits for both sides to admit it
	live                 // the handler knows it as a Conn
	ended
)

// session is one handshake and the connection that comes of it. It stays on the
// route where it began, so no packet from elsewhere can redirect it. Only the
// endpoint's loop touches it, but for the methods of Conn.
type session struct {
	group  *group
	id     sessionID
	route  carrier.Route
	dialed bool

	stage stage
	since time.Time // when the stage began

	pipe          *pipe
	stopHandshake context.CancelFunc
	unproven      uint64 // handshake packets that may yet prove to be replays
	early         []byte // a sealed packet that overtook the end of the handshake

	peer   instance
	spare  Key
	opener *opener

	heard    time.Time     // of the last genuine sealed packet
	pings    int           // sent since then
	pingAt   time.Time     // when the next is due
	patience time.Duration // between pings

	closing atomic.Bool
	mu      sync.Mutex
	sealer  *sealer // nil before the handshake and after the end
}

func (s *session) Send(frame []byte) {
	if len(frame) <= MaxFrame && !s.closing.Load() {
		s.send(contentFrame, frame)
	}
}

func (s *session) Close() {
	s.closing.Store(true)
	s.group.endpoint.wake()
}

func (s *session) String() string { return s.route.String() }

func (s *session) send(c content, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.sealer != nil {
		s.group.endpoint.send(s.route, s.sealer.seal(s.group.header(kindSealed, s.id), c, data))
	}
}

func (s *session) setSealer(to *sealer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sealer = to
}
