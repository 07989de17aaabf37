package udp

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"sync"
	"time"

	"github.com/pion/logging"
	"github.com/pion/mdns/v2"
	"golang.org/x/net/ipv4"

	"antiphase/internal/link/carrier"
)

const (
	serviceType = "_antiphase._udp"
	// roundLength is how long one responder lives. A new one sees the machine's
	// present interfaces and addresses, and starts with an empty cache.
	roundLength = 10 * time.Second
	// Whoever starts last finds the other with its first query, so a long search can be sparing.
	eagerRounds     = 6
	eagerQueryEvery = time.Second
	lazyQueryEvery  = 5 * time.Second
	retryNoNetwork  = time.Second
)

// discovery finds peers by DNS-SD over mDNS, on IPv4. It is silent unless a
// peer is being sought. A room only answers; a unit asks as well.
type discovery struct {
	room    bool
	name    string
	changed chan struct{}

	mu     sync.Mutex
	search carrier.Search
	seen   sightings
}

// Discover returns a Finder that uses mDNS.
func Discover(room bool) Finder {
	return &discovery{room: room, name: fmt.Sprintf("antiphase-%08x", rand.Uint32()), changed: make(chan struct{}, 1)}
}

func (d *discovery) Seek(s carrier.Search) {
	s.InUse = nil
	d.mu.Lock()
	defer d.mu.Unlock()
	if !s.Equal(d.search) {
		d.search = s
		select {
		case d.changed <- struct{}{}:
		default:
		}
	}
}

func (d *discovery) Addresses(b carrier.Badge) []netip.AddrPort {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.seen.addresses(b, d.search.RoomOnly, time.Now())
}

func (d *discovery) Run(ctx context.Context, local netip.AddrPort, sink carrier.Sink) {
	for rounds := 0; ctx.Err() == nil; rounds++ {
		if !d.round(ctx, local, rounds < eagerRounds, sink) {
			rounds = -1
		}
	}
}

// round reports whether it ran its full length.
func (d *discovery) round(ctx context.Context, local netip.AddrPort, eager bool, sink carrier.Sink) bool {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	d.mu.Lock()
	search := d.search
	d.mu.Unlock()
	if !search.Active() {
		d.wait(ctx, nil)
		return false
	}
	responder, err := d.respond(ctx, search, local, eager, sink)
	if err != nil {
		sink.Trouble(errSearch.With(err))
		d.wait(ctx, time.After(retryNoNetwork))
		return false
	}
	defer responder.Close()
	if !d.wait(ctx, time.After(roundLength)) {
		return false
	}
	d.review(search, sink)
	return true
}

// wait reports whether the time came before a change of search or the end.
func (d *discovery) wait(ctx context.Context, until <-chan time.Time) bool {
	select {
	case <-ctx.Done():
	case <-d.changed:
	case <-until:
		return true
	}
	return false
}

// respond starts answering for this device and, in a unit, asking for others.
func (d *discovery) respond(ctx context.Context, s carrier.Search, local netip.AddrPort, eager bool, sink carrier.Sink) (*mdns.Conn, error) {
	every := lazyQueryEvery
	if eager {
		every = eagerQueryEvery
	}
	options := []mdns.ServerOption{
		mdns.WithLoggerFactory(&logging.DefaultLoggerFactory{Writer: io.Discard}),
		mdns.WithLocalNames(d.name + ".local"),
		mdns.WithQueryInterval(every),
		mdns.WithCacheRefresh(false),
		mdns.WithService(mdns.ServiceInstance{
			Instance: d.name, Service: serviceType, Domain: "local", Port: local.Port(),
			Text: announcement{room: d.room, key: s.Key, pairing: s.Pairing}.text(),
		}),
	}
	if ip := local.Addr(); !ip.IsUnspecified() {
		options = append(options, mdns.WithLocalAddress(ip.AsSlice()))
	}
	nics, err := multicastInterfaces(local.Addr())
	if err != nil {
		return nil, err
	}
	// A multicast address makes Go share the port with any other responder on this machine.
	socket, err := net.ListenPacket("udp4", mdns.DefaultAddressIPv4)
	if err != nil {
		return nil, err
	}
	responder, err := mdns.NewServer(ipv4.NewPacketConn(socket), nil, append(options, mdns.WithInterfaces(nics...))...)
	if err != nil {
		socket.Close()
		return nil, err
	}
	if !d.room {
		responder.OnServiceDiscovered(func(e mdns.ServiceEvent) { d.note(e, sink) })
		_ = responder.Browse(ctx, serviceType) // fails only on a closed responder or a bad name
	}
	return responder, nil
}

// multicastInterfaces returns those through which a socket bound at ip can be reached.
func multicastInterfaces(ip netip.Addr) ([]net.Interface, error) {
	all, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	var usable []net.Interface
	for _, nic := range all {
		if nic.Flags&(net.FlagUp|net.FlagMulticast|net.FlagLoopback) != net.FlagUp|net.FlagMulticast {
			continue
		}
		addresses, _ := nic.Addrs()
		for _, a := range addresses {
			if p, err := netip.ParsePrefix(a.String()); err == nil && p.Addr().Is4() && (ip.IsUnspecified() || p.Addr() == ip) {
				usable = append(usable, nic)
				break
			}
		}
	}
	if usable == nil {
		return nil, errNoNetwork
	}
	return usable, nil
}

func (d *discovery) note(e mdns.ServiceEvent, sink carrier.Sink) {
	a, ok := parseAnnouncement(e.Instance.Text)
	if !ok || e.Instance.Instance == d.name || !e.Addr.Is4() || e.Addr.IsMulticast() || e.Addr.IsLoopback() {
		return
	}
	d.mu.Lock()
	d.seen.note(netip.AddrPortFrom(e.Addr, e.Instance.Port), a, d.search, time.Now())
	d.mu.Unlock()
	sink.Found()
	time.AfterFunc(preferRoomFor, sink.Found)
}

// review ends a round that found nobody to connect to.
func (d *discovery) review(s carrier.Search, sink carrier.Sink) {
	d.mu.Lock()
	d.seen.age()
	matches, strangers := len(d.seen.addresses(s.Key, s.RoomOnly, time.Now())), d.seen.hasOtherKey(s.Key)
	d.mu.Unlock()
	switch {
	case d.room || s.Key == 0 || matches > 0:
	case strangers:
		sink.Trouble(errOtherKey)
	default:
		sink.Trouble(errNoPartner)
	}
}
