package link

import (
	"context"
	"encoding/binary"
	"io"
	"net"
	"os"
	"time"

	"github.com/pion/dtls/v3"
	"github.com/pion/logging"
	"github.com/pion/transport/v5/deadline"
)

const (
	// handshakeMTU leaves room in a packet for DTLS's 25 bytes of headers and for ours.
	handshakeMTU = 180
	exportLabel  = "EXPERIMENTAL antiphase link 1"
)

// instance names one run of one device. It travels as the PSK identity, which
// the handshake authenticates.
type instance uint64

// secrets is what a handshake yields.
type secrets struct {
	peer          instance
	send, receive Key
	spare         Key // becomes the stored key when two units pair
}

// handshake is one DTLS 1.2 handshake: X25519 authenticated by the pre-shared key.
type handshake struct {
	psk    []byte
	self   instance
	dialed bool
	retry  time.Duration
	pipe   *pipe
}

// run calls done once. After a success it stays until ctx ends, to repeat the
// last flight should the peer have missed it.
func (h handshake) run(ctx context.Context, done func(secrets, error)) {
	var s secrets
	conn, err := h.connect(&s.peer)
	if err != nil {
		done(secrets{}, err)
		return
	}
	defer conn.Close()
	if err = conn.HandshakeContext(ctx); err != nil {
		done(secrets{}, err)
		return
	}
	state, _ := conn.ConnectionState()
	keys, err := state.ExportKeyingMaterial(exportLabel, nil, 3*len(Key{}))
	if err == nil {
		s.send, s.receive, s.spare = Key(keys), Key(keys[32:]), Key(keys[64:])
	}
	if !h.dialed {
		s.send, s.receive = s.receive, s.send
	}
	done(s, err)
	<-ctx.Done()
}

func (h handshake) connect(peer *instance) (*dtls.Conn, error) {
	var server []dtls.ServerOption
	var client []dtls.ClientOption
	for _, option := range []dtls.Option{
		dtls.WithCipherSuites(dtls.TLS_ECDHE_PSK_WITH_CHACHA20_POLY1305_SHA256),
		dtls.WithExtendedMasterSecret(dtls.RequireExtendedMasterSecret),
		dtls.WithPSKIdentityHint(binary.BigEndian.AppendUint64(nil, uint64(h.self))),
		dtls.WithPSK(func(identity []byte) ([]byte, error) {
			if len(identity) != 8 {
				return nil, errIdentity
			}
			*peer = instance(binary.BigEndian.Uint64(identity))
			return h.psk, nil
		}),
		dtls.WithMTU(handshakeMTU),
		dtls.WithFlightInterval(h.retry),
		dtls.WithDisableRetransmitBackoff(true),
		dtls.WithLoggerFactory(&logging.DefaultLoggerFactory{Writer: io.Discard}),
	} {
		server, client = append(server, option), append(client, option)
	}
	if h.dialed {
		return dtls.ClientWithOptions(h.pipe, nowhere, client...)
	}
	// The tag on each packet already keeps strangers out, so the cookie's round trip is saved.
	return dtls.ServerWithOptions(h.pipe, nowhere, append(server, dtls.WithInsecureSkipVerifyHello(true))...)
}

var nowhere = &net.UDPAddr{}

// pipe is the net.PacketConn over which DTLS sees one session's records.
type pipe struct {
	in       chan []byte
	out      func(records []byte)
	ended    <-chan struct{}
	deadline *deadline.Deadline
}

func newPipe(ended <-chan struct{}, out func([]byte)) *pipe {
	return &pipe{in: make(chan []byte, 8), out: out, ended: ended, deadline: deadline.New()}
}

// feed copies records to the reader, unless it has fallen behind.
func (p *pipe) feed(records []byte) {
	select {
	case p.in <- append([]byte(nil), records...):
	default:
	}
}

func (p *pipe) ReadFrom(b []byte) (int, net.Addr, error) {
	select {
	case records := <-p.in:
		return copy(b, records), nowhere, nil
	case <-p.ended:
		return 0, nil, net.ErrClosed
	case <-p.deadline.Done():
		return 0, nil, os.ErrDeadlineExceeded
	}
}

// WriteTo is mute once the handshake is over, so that close_notify ends nothing.
func (p *pipe) WriteTo(b []byte, _ net.Addr) (int, error) {
	select {
	case <-p.ended:
		return 0, net.ErrClosed
	default:
		p.out(b)
		return len(b), nil
	}
}

func (p *pipe) SetReadDeadline(t time.Time) error {
	p.deadline.Set(t)
	return nil
}

func (p *pipe) SetDeadline(t time.Time) error    { return p.SetReadDeadline(t) }
func (p *pipe) SetWriteDeadline(time.Time) error { return nil }
func (p *pipe) LocalAddr() net.Addr              { return nowhere }
func (p *pipe) Close() error                     { return nil }
