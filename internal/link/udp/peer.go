package udp

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"antiphase/internal/link/carrier"
)

const (
	lookupEvery  = 5 * time.Second
	maxAddresses = 4
)

// namedPeer finds the one peer that the user named. A host name is looked up
// again for as long as the peer is missing: it may be off, or have moved.
type namedPeer struct {
	host string
	port uint16

	mu        sync.Mutex
	seeking   bool
	addresses []netip.AddrPort
}

// Peer returns a Finder for the peer at HOST:PORT.
func Peer(address string) (Finder, error) {
	host, port, ok := splitAddress(strings.TrimSpace(address))
	if !ok {
		return nil, fmt.Errorf("cannot dial %q: write the peer as HOST:PORT, such as 192.168.1.20:7400", address)
	}
	// As in package net, no host and the wildcard both mean this machine.
	if host == "" || host == "0.0.0.0" || host == "::" {
		host = "127.0.0.1"
	}
	return &namedPeer{host: host, port: port, seeking: true}, nil
}

func (p *namedPeer) Run(ctx context.Context, local netip.AddrPort, sink carrier.Sink) {
	for {
		p.mu.Lock()
		seeking := p.seeking || p.addresses == nil
		p.mu.Unlock()
		if seeking {
			if err := p.lookUp(ctx, local.Addr()); err == nil {
				sink.Found()
			} else if ctx.Err() == nil {
				sink.Trouble(err)
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(lookupEvery):
		}
	}
}

func (p *namedPeer) lookUp(ctx context.Context, local netip.Addr) error {
	literal, err := netip.ParseAddr(p.host)
	ips := []netip.Addr{literal}
	if err != nil {
		if ips, err = net.DefaultResolver.LookupNetIP(ctx, "ip", p.host); err != nil {
			return errUnknownHost.With(p.host)
		}
	}
	var addresses []netip.AddrPort
	for _, ip := range ips {
		if ip = ip.Unmap(); local == netip.IPv6Unspecified() || ip.Is4() == local.Is4() {
			addresses = append(addresses, netip.AddrPortFrom(ip, p.port))
		}
	}
	if len(addresses) == 0 {
		return errFamily.With(p.host, local)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.addresses = addresses[:min(len(addresses), maxAddresses)]
	return nil
}

func (p *namedPeer) Seek(s carrier.Search) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.seeking = s.Active()
}

func (p *namedPeer) Addresses(carrier.Badge) []netip.AddrPort {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.addresses)
}
