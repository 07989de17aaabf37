package ble

import (
	"context"
	"slices"
	"time"

	"github.com/godbus/dbus/v5"

	"antiphase/internal/host/problem"
	"antiphase/internal/link/carrier"
)

const (
	// minMTU is a packet and the header of a multiple notification, which BlueZ prefers to the plain kind.
	minMTU = carrier.MaxPacket + 5
	// proveWithin is how long a new connection may go without proving the key.
	proveWithin = 15 * time.Second
	// lingerFor keeps a connection after its session, for the next: pairing is followed by one.
	lingerFor = 5 * time.Second
	queueLen  = 16
)

var errDisconnected = problem.Define("ble.disconnected", "", "the Bluetooth connection was lost")

func smallMTU(device dbus.ObjectPath, mtu uint16) error {
	return errSmallMTU.With(address(device), mtu, minMTU)
}

// route is one Bluetooth connection.
type route struct {
	device dbus.ObjectPath
	badge  carrier.Badge // that the device showed; zero if it connected to us
	queue  chan []byte
	end    context.CancelCauseFunc
	// expires is when an unused route is dropped, and zero while it is in use.
	expires time.Time
	proved  bool // it has been in use
}

func (r *route) String() string { return address(r.device) }

func (r *route) Send(packet []byte) {
	select {
	case r.queue <- slices.Clone(packet):
	default:
	}
}

// addRoute starts a route that sends with write and, at its end, calls hangUp.
// It returns nil if there are too many. The caller holds mu.
func (s *station) addRoute(device dbus.ObjectPath, badge carrier.Badge, write func([]byte) error, hangUp func()) *route {
	if len(s.routes) >= maxRoutes || s.routes[device] != nil || s.routesCtx.Err() != nil {
		return nil
	}
	ctx, end := context.WithCancelCause(s.routesCtx)
	r := &route{device: device, badge: badge, queue: make(chan []byte, queueLen), end: end, expires: time.Now().Add(proveWithin)}
	s.routes[device] = r
	s.workers.Go(func() {
		for ctx.Err() == nil {
			select {
			case packet := <-r.queue:
				if write(packet) != nil {
					end(errDisconnected)
				}
			case <-ctx.Done():
			}
		}
		hangUp()
		s.mu.Lock()
		delete(s.routes, device)
		s.mu.Unlock()
		s.sink.Lost(r, context.Cause(ctx))
		s.wake()
	})
	s.wake()
	return r
}

// reap ends the routes that have gone unused, so that a stranger cannot hold
// the radio and a peer that has crashed leaves no connection behind.
//
// A connection that came to nothing may mean that BlueZ is stuck. If there is no
// other to lose, reap returns an error, so that the adapter is taken up afresh.
func (s *station) reap(now time.Time) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range s.routes {
		switch {
		case slices.Contains(s.search.InUse, carrier.Route(r)):
			r.expires, r.proved = time.Time{}, true
			if r.badge != 0 {
				s.partner = r.device
			}
		case r.expires.IsZero():
			r.expires = now.Add(lingerFor)
		case now.After(r.expires):
			r.end(errDisconnected)
			if !r.proved && len(s.routes) == 1 {
				err = errUnproven.With(r, proveWithin.Seconds())
			}
		}
	}
	return err
}

func (s *station) endRoute(device dbus.ObjectPath) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.routes[device]; r != nil {
		r.end(errDisconnected)
	}
}
