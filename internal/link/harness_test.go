package link

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"antiphase/internal/core/clock"
	"antiphase/internal/link/carrier"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func wallClock() clock.Local { return clock.Local(time.Now().UnixNano()) }

// recorder is a Handler that notes what it is told, and checks the order.
type recorder struct {
	t  testing.TB
	mu sync.Mutex
	record
}

type record struct {
	conns      []Conn
	ups, downs int
	frames     []string
	stamps     []clock.Local
	troubles   []error
	pairings   []Pairing
}

func (r *recorder) change(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	f()
}

func (r *recorder) seen() (c record) {
	r.change(func() { c = r.record; c.conns = slices.Clone(c.conns) })
	return c
}

func (r *recorder) Up(c Conn)         { r.change(func() { r.conns = append(r.conns, c); r.ups++ }) }
func (r *recorder) Trouble(err error) { r.change(func() { r.troubles = append(r.troubles, err) }) }
func (r *recorder) paired(p Pairing)  { r.change(func() { r.pairings = append(r.pairings, p) }) }

func (r *recorder) Frame(c Conn, frame []byte, at clock.Local) {
	r.change(func() {
		if !slices.Contains(r.conns, c) {
			r.t.Errorf("a frame from %s, which is not up", c)
		}
		r.frames, r.stamps = append(r.frames, string(frame)), append(r.stamps, at)
	})
}

func (r *recorder) Down(c Conn, cause error) {
	r.change(func() {
		if !slices.Contains(r.conns, c) || cause == nil {
			r.t.Errorf("%s went down without being up, or with no cause: %v", c, cause)
		}
		r.conns = slices.DeleteFunc(r.conns, func(d Conn) bool { return d == c })
		r.downs++
	})
}

// device is a running endpoint.
type device struct {
	*Endpoint
	*recorder
	stop func()
}

func run(t testing.TB, e *Endpoint) *device {
	d := &device{Endpoint: e, recorder: &recorder{t: t}}
	e.options.OnPairing = d.recorder.paired
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- e.Run(ctx, d.recorder) }()
	d.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(d.stop)
	return d
}

func (d *device) up() bool { return len(d.seen().conns) > 0 }

func (d *device) say(text string) {
	for _, c := range d.seen().conns {
		c.Send([]byte(text))
	}
}

// await returns how long it took for ok to hold.
func await(t testing.TB, limit time.Duration, what string, ok func() bool) time.Duration {
	t.Helper()
	began := time.Now()
	for !ok() {
		if time.Since(began) > limit {
			t.Fatalf("not within %v: %s", limit, what)
		}
		time.Sleep(5 * time.Millisecond)
	}
	return time.Since(began)
}

func awaitLink(t testing.TB, limit time.Duration, a, b *device) time.Duration {
	t.Helper()
	return await(t, limit, "both sides are up", func() bool { return a.up() && b.up() })
}

// exchange checks that a frame passes each way.
func exchange(t testing.TB, a, b *device) {
	t.Helper()
	text := time.Now().String()
	await(t, 10*time.Second, "a frame passes each way", func() bool {
		a.say(text)
		b.say(text)
		return slices.Contains(a.seen().frames, text) && slices.Contains(b.seen().frames, text)
	})
}

// network moves packets between named hosts, in a synctest bubble.
type network struct {
	t      *testing.T
	mu     sync.Mutex
	hosts  map[string]*host
	random *rand.Rand
	loss   float64
	jitter time.Duration
	tape   []taped
	// alter may replace a packet with any number of others.
	alter func(p taped) [][]byte
}

type taped struct {
	from, to string
	data     []byte
}

const pathDelay = 2 * time.Millisecond

func newNetwork(t *testing.T, seed uint64) *network {
	n := &network{t: t, hosts: map[string]*host{}, random: rand.New(rand.NewPCG(seed, 0))}
	t.Cleanup(func() { time.Sleep(time.Second) }) // lets the last packets land
	return n
}

func (n *network) with(change func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	change()
}

func (n *network) setLoss(loss float64) { n.with(func() { n.loss = loss }) }

func (n *network) recording() (tape []taped) {
	n.with(func() { tape = slices.Clone(n.tape) })
	return tape
}

func (n *network) deliver(p taped) {
	var to *host
	n.with(func() { to = n.hosts[p.to] })
	if to != nil {
		to.sink.Packet(path{to, p.from}, p.data, wallClock())
	}
}

// start runs a device at an address. It dials o.Peer, if there is one.
func (n *network) start(address string, key *Key, o Options) *device {
	var stored *KeyFile
	if key != nil {
		stored = &KeyFile{Key: *key}
	}
	o.Now = wallClock
	h := &host{network: n, address: address, peer: o.Peer}
	e := newEndpoint(h, o, stored)
	h.sink = sink{e}
	n.with(func() { n.hosts[address] = h })
	return run(n.t, e)
}

// crash stops a device without its goodbye getting out.
func (n *network) crash(d *device) {
	n.with(func() { delete(n.hosts, d.Addr()) })
	d.stop()
}

type host struct {
	network       *network
	address, peer string
	sink          carrier.Sink
}

func (h *host) Run(ctx context.Context, _ carrier.Sink) error { <-ctx.Done(); return nil }
func (h *host) Seek(carrier.Search)                           {}
func (h *host) Retry() time.Duration                          { return 150 * time.Millisecond }
func (h *host) String() string                                { return h.address }
func (h *host) Close() error                                  { return nil }

func (h *host) Targets(carrier.Badge) []carrier.Route {
	if h.peer == "" {
		return nil
	}
	return []carrier.Route{path{h, h.peer}}
}

type path struct {
	from *host
	to   string
}

func (p path) String() string { return p.to }

func (p path) Send(packet []byte) {
	n := p.from.network
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(packet) > carrier.MaxPacket {
		n.t.Errorf("a packet of %d bytes is over the limit", len(packet))
	}
	if n.hosts[p.from.address] != p.from || n.random.Float64() < n.loss {
		return
	}
	sent := taped{p.from.address, p.to, slices.Clone(packet)}
	n.tape = append(n.tape, sent)
	copies := [][]byte{sent.data}
	if n.alter != nil {
		copies = n.alter(sent)
	}
	delay := pathDelay + time.Duration(n.random.Float64()*float64(n.jitter))
	for i, data := range copies {
		time.AfterFunc(delay+time.Duration(i), func() { n.deliver(taped{sent.from, sent.to, data}) })
	}
}
