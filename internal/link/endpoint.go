package link

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/core/clock"
	"antiphase/internal/link/carrier"
)

const (
	// MaxUnits is how many units a room keeps. A unit keeps one peer.
	MaxUnits = 16

	noticesPerSecond = 20
	repeatTrouble    = 5 * time.Minute
	maxTroubles      = 32
)

// Endpoint is this device's end of a Link. One loop owns its state and makes
// every call to the Handler; only Conn.Send goes straight to the carrier.
type Endpoint struct {
	carrier carrier.Carrier
	options Options
	now     func() clock.Local
	self    instance
	stored  atomic.Pointer[KeyFile] // nil until a unit has paired

	sent, received, dropped atomic.Uint64

	packets chan arrival
	tasks   chan func(now time.Time)
	wakes   chan struct{}
	presses chan struct{}
	stopped chan struct{}
	workers sync.WaitGroup

	handler  Handler
	keyed    *group  // nil until a unit has paired
	window   *window // nil unless pairing
	paired   newlyPaired
	search   carrier.Search
	notices  *rate.Limiter
	troubles map[string]time.Time
}

type arrival struct {
	from carrier.Route
	at   clock.Local
	size int
	data [carrier.MaxPacket + 1]byte
}

func newEndpoint(c carrier.Carrier, o Options, stored *KeyFile) *Endpoint {
	e := &Endpoint{
		carrier: c, options: o, now: o.Now, self: instance(rand.Uint64()),
		packets: make(chan arrival, 64), tasks: make(chan func(time.Time), 16),
		wakes: make(chan struct{}, 1), presses: make(chan struct{}, 1), stopped: make(chan struct{}),
		notices: rate.NewLimiter(noticesPerSecond, noticesPerSecond), troubles: map[string]time.Time{},
	}
	e.stored.Store(stored)
	return e
}

// Run implements Link. It may be called once, and closes the endpoint.
func (e *Endpoint) Run(ctx context.Context, h Handler) error {
	e.handler = h
	if stored := e.stored.Load(); stored != nil {
		e.useKey(stored.Key)
	}
	// The carrier outlives ctx by the moment that it takes to say goodbye.
	carrierCtx, stopCarrier := context.WithCancel(context.WithoutCancel(ctx))
	ctx, stopLoop := context.WithCancel(ctx)
	var err error
	e.workers.Go(func() {
		defer stopLoop()
		err = e.carrier.Run(carrierCtx, sink{e})
	})

	e.loop(ctx)
	for _, g := range e.groups() {
		g.close()
	}
	close(e.stopped)
	stopCarrier()
	e.workers.Wait()
	e.Close()
	return err
}

// Close frees the socket or adapter of an endpoint that will not be run.
func (e *Endpoint) Close() { _ = e.carrier.Close() }

// Stats implements Link.
func (e *Endpoint) Stats() Stats {
	return Stats{Sent: e.sent.Load(), Received: e.received.Load(), Dropped: e.dropped.Load()}
}

func (e *Endpoint) loop(ctx context.Context) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	var a arrival
	for {
		select {
		case <-ctx.Done():
			return
		case a = <-e.packets:
			e.receive(a.from, a.data[:a.size], a.at, time.Now())
		case task := <-e.tasks:
			task(time.Now())
		case <-e.presses:
			e.openWindow(time.Now())
		case <-e.wakes:
		case <-timer.C:
		}
		timer.Reset(time.Until(e.tick(time.Now())))
	}
}

// tick does what is due, and returns when more will be.
func (e *Endpoint) tick(now time.Time) time.Time {
	next := alarm{now.Add(time.Minute)}
	if e.window != nil {
		e.window.tick(now, &next)
	}
	var search carrier.Search
	if g := e.keyed; g != nil {
		g.tick(now, &next)
		if !g.full() {
			search.Key, search.RoomOnly = g.badge, e.stored.Load().Room && !e.options.Room
		}
	}
	if e.window != nil {
		search.Pairing = e.window.group.badge
	}
	for _, g := range e.groups() {
		for _, s := range g.where(isLive) {
			search.InUse = append(search.InUse, s.route)
		}
	}
	if !search.Equal(e.search) {
		e.search = search
		e.carrier.Seek(search)
		next.by(now) // the carrier's targets follow the search
	}
	return next.at
}

// alarm gathers the earliest of several times.
type alarm struct{ at time.Time }

func (a *alarm) by(t time.Time) {
	if t.Before(a.at) {
		a.at = t
	}
}

func (e *Endpoint) groups() []*group {
	return slices.DeleteFunc([]*group{e.keyed, e.window.groupOrNil()}, func(g *group) bool { return g == nil })
}

func (e *Endpoint) useKey(key Key) {
	places := 1
	if e.options.Room {
		places = MaxUnits
	}
	e.keyed = newGroup(e, key, places, e.handler)
}

func (e *Endpoint) targets(g *group, now time.Time) []carrier.Route {
	routes := e.carrier.Targets(g.badge)
	if !g.pairing && now.Before(e.paired.until) {
		routes = append(routes, e.paired.route)
	}
	return routes
}

func (e *Endpoint) send(to carrier.Route, packet []byte) {
	to.Send(packet)
	e.sent.Add(1)
}

// post has the loop run a task.
func (e *Endpoint) post(task func(now time.Time)) {
	select {
	case e.tasks <- task:
	case <-e.stopped:
	}
}

func (e *Endpoint) wake() {
	select {
	case e.wakes <- struct{}{}:
	default:
	}
}

// trouble reports err, unless its topic was reported a short while ago.
func (e *Endpoint) trouble(topic string, err error) {
	now := time.Now()
	for old, at := range e.troubles {
		if now.Sub(at) >= repeatTrouble {
			delete(e.troubles, old)
		}
	}
	if _, told := e.troubles[topic]; !told && len(e.troubles) < maxTroubles {
		e.troubles[topic] = now
		e.handler.Trouble(err)
	}
}

func (e *Endpoint) forgetTroubles() { clear(e.troubles) }

// sink hands the carrier's reports to the loop.
type sink struct{ *Endpoint }

func (s sink) Packet(from carrier.Route, packet []byte, at clock.Local) {
	a := arrival{from: from, at: at}
	a.size = copy(a.data[:], packet)
	select {
	case s.packets <- a:
	case <-s.stopped:
	}
}

func (s sink) Found() { s.wake() }

func (s sink) Lost(r carrier.Route, cause error) {
	s.post(func(time.Time) {
		if s.paired.route == r {
			s.paired = newlyPaired{}
		}
		for _, g := range s.groups() {
			g.endAll(func(t *session) bool { return t.route == r }, 0, cause)
		}
	})
}

func (s sink) Trouble(err error) { s.post(func(time.Time) { s.trouble(err.Error(), err) }) }
