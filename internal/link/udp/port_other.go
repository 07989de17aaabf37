//go:build !linux

package udp

import (
	"net"
	"net/netip"
	"time"

	"antiphase/internal/core/clock"
)

// port reads and writes with what every platform has.
type port struct {
	conn *net.UDPConn
	now  func() clock.Local
}

func newPort(conn *net.UDPConn, now func() clock.Local) (*port, error) {
	return &port{conn: conn, now: now}, nil
}

func (p *port) read(buf []byte) (int, netip.AddrPort, clock.Local, error) {
	n, from, err := p.conn.ReadFromUDPAddrPort(buf)
	return n, from, p.now(), err
}

// write gives up on a full socket buffer. A failure is a lost packet.
func (p *port) write(packet []byte, to netip.AddrPort) {
	_ = p.conn.SetWriteDeadline(time.Now().Add(5 * time.Millisecond))
	_, _ = p.conn.WriteToUDPAddrPort(packet, to)
}
