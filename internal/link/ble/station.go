package ble

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/godbus/dbus/v5"

	"antiphase/internal/link/carrier"
)

const (
	steerEvery = 250 * time.Millisecond
	// refreshEvery is how often a fruitless search is begun anew, in case the controller has dropped it.
	refreshEvery = 20 * time.Second
	// settleFor is the time that an incoming connection gets before its first packet.
	settleFor = 8 * time.Second
	// flushFor lets the last packet reach BlueZ before the connection is ended.
	flushFor = 200 * time.Millisecond

	// Scanning takes radio time from connections. A room that has units, and has
	// seen no change for eagerFor, scans for lazyScan in every refreshEvery.
	eagerFor = time.Minute
	lazyScan = 4 * time.Second

	failuresBeforeTrouble = 3
)

// station is a Radio's use of an adapter, for as long as that stays up. Its
// loop owns the fields from neighbours down.
type station struct {
	*Radio
	*adapter
	sink      carrier.Sink
	rank      uint32
	routesCtx context.Context
	workers   sync.WaitGroup

	neighbours neighbours
	sought     carrier.Search
	advertised advert
	scanning   bool
	connecting chan error      // nil unless an attempt is under way
	failures   int             // to connect, in a row
	refusals   int             // to scan or advertise, since the search changed
	visitor    dbus.ObjectPath // the device that connected last, at connectedAt
	partner    dbus.ObjectPath // the last that this station connected to and that proved the key

	changedAt, refreshedAt, connectedAt time.Time
}

// run returns why the adapter can no longer be used, or must be taken up afresh.
func (s *station) run(ctx context.Context) error {
	var endRoutes context.CancelCauseFunc
	s.routesCtx, endRoutes = context.WithCancelCause(context.WithoutCancel(ctx))
	attempts, endAttempts := context.WithCancel(ctx)
	s.neighbours = neighbours{}
	defer func() {
		endAttempts()
		time.Sleep(flushFor)
		s.mu.Lock()
		endRoutes(errDisconnected)
		s.mu.Unlock()
		s.workers.Wait()
		s.bus.Close()
	}()

	signals, err := s.watch()
	if err == nil {
		err = s.offerService(ctx)
	}
	for err == nil {
		if err = s.reap(time.Now()); err != nil {
			break
		}
		var tick <-chan time.Time
		if s.steer(attempts, time.Now()) {
			tick = time.After(steerEvery)
		}
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case signal := <-signals:
			err = s.handle(signal)
		case result := <-s.connecting:
			s.attempted(result)
		case <-s.changed:
		case <-tick:
		}
	}
	return err
}

// steer brings scan, advertisement and connections in line with the search.
// It reports whether the passing of time can change that.
func (s *station) steer(ctx context.Context, now time.Time) bool {
	s.neighbours.forgetOld(now)
	s.mu.Lock()
	search, routes := s.search, len(s.routes)
	for device := range s.routes {
		delete(s.neighbours, device)
	}
	s.mu.Unlock()
	if !search.Equal(s.sought) {
		s.sought, s.changedAt, s.refusals = search, now, 0
	}

	room := s.config.Room
	self := advert{room: room, badge: cmp.Or(search.Pairing, search.Key), rank: s.rank}
	free := search.Active() && s.connecting == nil && (room || routes == 0 && now.Sub(s.connectedAt) > settleFor)
	if free && now.Sub(s.refreshedAt) > refreshEvery {
		s.refresh(ctx, now)
	}
	resting := room && routes > 0 && now.Sub(s.changedAt) > eagerFor && now.Sub(s.refreshedAt) > lazyScan
	var chosen dbus.ObjectPath
	if free = free && !search.RoomOnly; free {
		chosen = s.neighbours.choose(self, search, s.partner, now)
	}
	if !room && (routes > 0 || s.connecting != nil || chosen != "") {
		self.badge = 0
	}
	if err := cmp.Or(s.advertise(ctx, self), s.scan(ctx, free && !resting && chosen == "")); err != nil {
		s.refused(err, now)
	}
	if chosen != "" {
		badge, result := s.neighbours[chosen].badge, make(chan error, 1)
		delete(s.neighbours, chosen)
		s.connecting = result
		s.workers.Go(func() { result <- s.connect(ctx, chosen, badge) })
	}
	return search.Active() || routes > len(search.InUse)
}

// refused tries again soon at first: an adapter that is being switched off
// refuses for a moment before BlueZ says why.
func (s *station) refused(err error, now time.Time) {
	if s.refusals++; s.refusals < failuresBeforeTrouble {
		s.refreshedAt = now.Add(time.Second - refreshEvery)
	} else {
		s.sink.Trouble(err)
	}
}

func (s *station) attempted(err error) {
	s.connecting, s.connectedAt = nil, time.Time{}
	if s.failures++; err == nil {
		s.failures = 0
	}
	if s.failures == failuresBeforeTrouble {
		s.sink.Trouble(errConnecting.With(err))
	}
}

// refresh begins the search anew, and ends connections that a crashed process
// has left: a controller that is connected may not advertise.
func (s *station) refresh(ctx context.Context, now time.Time) {
	if !s.config.Room && s.sought.Key != 0 && s.neighbours.onlyStrangers(s.sought) && now.Sub(s.changedAt) > refreshEvery {
		s.sink.Trouble(errOtherKey)
	}
	s.refreshedAt = now
	_ = s.scan(ctx, false)
	_ = s.advertise(ctx, advert{})
	all, _ := s.objects(ctx)
	s.mu.Lock()
	defer s.mu.Unlock()
	for p, object := range all {
		device := object[ifaceDevice]
		if within(p, s.path) && s.routes[p] == nil && get[bool](device, "Connected") && slices.Contains(get[[]string](device, "UUIDs"), ServiceUUID) {
			s.tell(p, ifaceDevice+".Disconnect")
		}
	}
}

// handle returns an error if the signal means that the adapter is gone.
func (s *station) handle(signal *dbus.Signal) error {
	if signal == nil || signal.Name == "org.freedesktop.DBus.NameOwnerChanged" {
		return errNoDaemon
	}
	var (
		p          dbus.ObjectPath
		name       string
		names      []string
		changed    properties
		interfaces map[string]properties
	)
	switch {
	case signal.Name == ifaceObjects+".InterfacesAdded" && dbus.Store(signal.Body, &p, &interfaces) == nil:
		s.deviceChanged(p, interfaces[ifaceDevice])
	case signal.Name == ifaceObjects+".InterfacesRemoved" && dbus.Store(signal.Body, &p, &names) == nil:
		if p == s.path && slices.Contains(names, ifaceAdapter) {
			return errGone.With(s.name())
		}
		if slices.Contains(names, ifaceDevice) {
			delete(s.neighbours, p)
			s.endRoute(p)
		}
	case dbus.Store(signal.Body, &name, &changed, &names) != nil:
	case name == ifaceDevice:
		s.deviceChanged(signal.Path, changed)
	case name == ifaceAdapter:
		if on, told := changed["Powered"].Value().(bool); told && !on {
			return poweredOff(s.name())
		}
	}
	return nil
}

func (s *station) deviceChanged(device dbus.ObjectPath, changed properties) {
	if !within(device, s.path) {
		return
	}
	if a, ok := parseAdvert(get[[]byte](get[properties](changed, "ServiceData"), ServiceUUID)); ok {
		s.neighbours.note(device, a, s.sought, time.Now())
	}
	switch connected, told := changed["Connected"].Value().(bool); {
	case connected:
		s.connectedAt, s.visitor = time.Now(), device
	case told:
		s.endRoute(device)
		if device == s.visitor {
			s.connectedAt = time.Time{}
		}
	}
}
