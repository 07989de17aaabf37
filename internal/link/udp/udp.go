// Package udp carries packets over one UDP socket.
package udp

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"sync"
	"syscall"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/link/carrier"
)

// Config says where a socket listens and how it finds its peers.
type Config struct {
	Listen string // HOST:PORT; empty for any free port
	Finder Finder // nil to wait to be dialled
	Now    func() clock.Local
}

// Finder comes up with addresses to dial.
type Finder interface {
	// Run looks for peers of the socket bound at local until ctx ends.
	Run(ctx context.Context, local netip.AddrPort, sink carrier.Sink)
	Seek(carrier.Search)
	Addresses(carrier.Badge) []netip.AddrPort
}

// Socket is a carrier.Carrier.
type Socket struct {
	conn   *net.UDPConn
	port   *port
	finder Finder
}

// Open binds the socket.
func Open(c Config) (*Socket, error) {
	local := &net.UDPAddr{}
	if c.Listen != "" {
		var err error
		if local, err = net.ResolveUDPAddr("udp", c.Listen); err != nil {
			return nil, fmt.Errorf("cannot listen on %q: %w; write it as HOST:PORT or :PORT, such as :7400", c.Listen, err)
		}
	}
	conn, err := net.ListenUDP("udp", local)
	if err != nil {
		return nil, explainBind(local, err)
	}
	port, err := newPort(conn, c.Now)
	if err != nil {
		conn.Close()
		return nil, fmt.Errorf("cannot set up the UDP socket: %w", err)
	}
	return &Socket{conn: conn, port: port, finder: c.Finder}, nil
}

func explainBind(local *net.UDPAddr, err error) error {
	const windowsAddrInUse = syscall.Errno(10048)
	switch {
	case errors.Is(err, syscall.EADDRINUSE), errors.Is(err, windowsAddrInUse):
		return fmt.Errorf("UDP port %d is already in use: stop the program that holds it, or choose another port", local.Port)
	case errors.Is(err, os.ErrPermission):
		return fmt.Errorf("no permission to listen on UDP port %d: choose a port above 1023", local.Port)
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return fmt.Errorf("%s is not an address of this machine: give one that is, or :%d for all of them", local.IP, local.Port)
	}
	return fmt.Errorf("cannot listen on %s: %w", local, err)
}

// String returns the address that the socket is bound to.
func (s *Socket) String() string { return s.local().String() }

func (s *Socket) local() netip.AddrPort {
	return unmap(s.conn.LocalAddr().(*net.UDPAddr).AddrPort())
}

// Run reads packets until ctx ends.
func (s *Socket) Run(ctx context.Context, sink carrier.Sink) error {
	var finding sync.WaitGroup
	defer finding.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if s.finder != nil {
		finding.Go(func() { s.finder.Run(ctx, s.local(), sink) })
	}
	context.AfterFunc(ctx, func() { _ = s.conn.SetReadDeadline(time.Unix(1, 0)) })

	// The spare byte lets the link see that a packet was too long.
	buf := make([]byte, carrier.MaxPacket+1)
	for {
		n, from, at, err := s.port.read(buf)
		switch {
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, net.ErrClosed):
			return errRead.With(err)
		case err == nil: // Windows reports an overlong or refused datagram as a passing error
			sink.Packet(route{s, unmap(from)}, buf[:n], at)
		}
	}
}

// Seek passes the search to the finder.
func (s *Socket) Seek(search carrier.Search) {
	if s.finder != nil {
		s.finder.Seek(search)
	}
}

// Targets returns what the finder has found.
func (s *Socket) Targets(b carrier.Badge) []carrier.Route {
	if s.finder == nil {
		return nil
	}
	var routes []carrier.Route
	for _, addr := range s.finder.Addresses(b) {
		routes = append(routes, route{s, unmap(addr)})
	}
	return routes
}

// Retry is short enough that two lost packets still leave a pair ready within a second.
func (s *Socket) Retry() time.Duration { return 150 * time.Millisecond }

// Close closes the socket.
func (s *Socket) Close() error { return s.conn.Close() }

type route struct {
	socket *Socket
	to     netip.AddrPort
}

func (r route) Send(packet []byte) { r.socket.port.write(packet, r.to) }
func (r route) String() string     { return r.to.String() }

// unmap gives an IPv4 address the same form on a dual-stack socket as on any other.
func unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

func splitAddress(address string) (host string, port uint16, ok bool) {
	host, digits, err := net.SplitHostPort(address)
	n, badPort := strconv.ParseUint(digits, 10, 16)
	return host, uint16(n), err == nil && badPort == nil && n != 0
}
