package room_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/journal"
	"antiphase/internal/room"
	"antiphase/internal/roomtest"
)

// stage is a room with pages on simulated links, in simulated time.
type stage struct {
	*testing.T
	*room.Room
	records *journal.Store
	now     func() clock.Local
	random  *rand.Rand
	phones  []*phone
}

func play(t *testing.T, script func(*stage)) { playWith(t, room.Config{}, 1, script) }

// playWith runs a script, and then checks that no two zones came within the dead time.
func playWith(t *testing.T, cfg room.Config, seed uint64, script func(*stage)) {
	t.Helper()
	cfg.ID, cfg.Options, cfg.Records = "r", room.DefaultOptions(), journal.NewStore(t.TempDir())
	synctest.Test(t, func(t *testing.T) {
		born := time.Now()
		cfg.Now = func() clock.Local { return clock.Local(time.Hour + time.Since(born)) }
		s := &stage{T: t, Room: room.New(cfg), records: cfg.Records, now: cfg.Now, random: rand.New(rand.NewPCG(seed, 0))}
		defer func() {
			s.Close(room.Refuse(room.Restarting, "the test is over"))
			for _, p := range s.phones {
				p.drop()
			}
			s.wait(time.Minute)
		}()
		script(s)
		if a, b, found := roomtest.Overlap(s.pulses(), plan.DeadTime); found {
			t.Errorf("zones overlap:\n%+v\n%+v", a, b)
		}
	})
}

func (s *stage) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (s *stage) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *stage) refused(err error, want room.Code) *room.Refusal {
	s.Helper()
	refusal, ok := errors.AsType[*room.Refusal](err)
	if !ok || refusal.Code != want {
		s.Fatalf("got %#v, want a refusal with the code %s", err, want)
	}
	return refusal
}

func equal[T comparable](s *stage, what string, got, want T) {
	s.Helper()
	if got != want {
		s.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func decoded[T any](s *stage, text string) (value T) {
	s.Helper()
	s.must(json.Unmarshal([]byte(text), &value))
	return value
}

func (s *stage) start(settings string) error  { return s.Start(decoded[room.Command](s, settings)) }
func (s *stage) change(settings string) error { return s.Change(decoded[room.Command](s, settings)) }

func (s *stage) pulses() []roomtest.Pulse {
	var all []roomtest.Pulse
	for _, p := range s.phones {
		all = append(all, p.Pulses()...)
	}
	return roomtest.InOrder(all)
}

// alternating checks that the pulses visit the zones in turn, and returns how many there are.
func (s *stage) alternating(zones int) int {
	s.Helper()
	pulses := s.pulses()
	for i, p := range pulses {
		if want := plan.Zone(i % zones).String(); p.Zone != want {
			s.Fatalf("pulse %d is on the %s, want %s", i, p.Zone, want)
		}
	}
	return len(pulses)
}

func (s *stage) notices() string {
	var all []string
	for _, n := range s.State().Notices {
		all = append(all, strings.TrimSpace(string(n.Code)+" "+n.Name))
	}
	return strings.Join(all, ", ")
}

// lane is one direction of a socket. Like TCP it keeps order, and when it is
// jammed it holds messages back rather than losing them.
type lane struct {
	mu     sync.Mutex
	delay  func() time.Duration
	queue  []func()
	due    []time.Time
	jammed bool
	dead   bool
}

func (l *lane) carry(deliver func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delay := l.delay()
	l.queue, l.due = append(l.queue, deliver), append(l.due, time.Now().Add(delay))
	time.AfterFunc(delay, l.drain)
}

func (l *lane) drain() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.queue) > 0 && l.queue[0] != nil && !l.jammed && !l.dead && !time.Now().Before(l.due[0]) {
		deliver := l.queue[0]
		l.queue[0] = nil // tells any other drain that this one is at work
		l.mu.Unlock()
		deliver()
		l.mu.Lock()
		l.queue, l.due = l.queue[1:], l.due[1:]
	}
}

func (l *lane) jam(jammed bool) {
	l.mu.Lock()
	l.jammed = jammed
	l.mu.Unlock()
	l.drain()
}

func (l *lane) kill() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.dead = true
}

// socket is one connection between a page and the room.
type socket struct {
	page     *roomtest.Page
	down, up lane
	mu       sync.Mutex
	visit    *room.Visit
}

func (k *socket) Send(message any) {
	data, _ := json.Marshal(message)
	k.down.carry(func() { k.page.Receive(data) })
}

func (k *socket) Close(why *room.Refusal) { k.Send(room.Bye(why)) }

func (k *socket) end(inOrder bool) {
	k.down.kill()
	k.up.kill()
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.visit != nil {
		k.visit.End(inOrder)
	}
}

// phone is one load of a page, and its present connection.
type phone struct {
	*roomtest.Page
	*socket
	stage    *stage
	join     func(room.Message, room.Socket) (*room.Visit, error)
	down, up time.Duration // the least delays; each message takes up to twice as long
}

// newPhone returns one with a clock of its own, far off and drifting.
func (s *stage) newPhone(name string) *phone {
	page := roomtest.NewPage(name, time.Duration(s.random.Int64N(int64(3*time.Hour))), s.random.Float64()*400-200)
	p := &phone{Page: page, stage: s, join: s.Join, down: time.Millisecond, up: time.Millisecond}
	s.phones = append(s.phones, p)
	return p
}

func (p *phone) connect(proof roomtest.Fields) *phone {
	s, k := p.stage, &socket{page: p.Page}
	jitter := func(least time.Duration) func() time.Duration {
		random := rand.New(rand.NewPCG(s.random.Uint64(), 0))
		return func() time.Duration { return least + time.Duration(random.Int64N(int64(least))) }
	}
	k.down.delay, k.up.delay, p.socket = jitter(p.down), jitter(p.up), k
	p.Connect(func(data []byte) { k.up.carry(func() { p.arrive(k, data) }) }, proof)
	return p
}

func (p *phone) arrive(k *socket, data []byte) {
	k.mu.Lock()
	defer k.mu.Unlock()
	m, err := room.ParseMessage(data)
	switch {
	case err == nil && m.Type == "hello":
		k.visit, err = p.join(m, k)
	case err == nil && k.visit != nil:
		k.visit.Receive(m, p.stage.now())
	}
	if refusal, ok := errors.AsType[*room.Refusal](err); ok {
		k.Close(refusal)
	}
}

// drop breaks the connection. The page plays on.
func (p *phone) drop() {
	if p.socket != nil {
		p.end(false)
	}
}

// leave closes the page.
func (p *phone) leave() {
	p.Silence()
	p.end(true)
}

// jam holds back all messages both ways, with neither side told.
func (p *phone) jam(jammed bool) {
	p.socket.down.jam(jammed)
	p.socket.up.jam(jammed)
}

// successor returns a new load of the page, which has kept the key.
func (p *phone) successor() *phone {
	next := p.stage.newPhone(p.Name)
	next.join = p.join
	return next.connect(roomtest.Fields{"key": p.Heard().Key})
}

func (p *phone) state() room.DeviceState {
	p.stage.Helper()
	devices := p.stage.State().Devices
	i := slices.IndexFunc(devices, func(d room.DeviceState) bool { return d.Name == p.Name })
	if i < 0 {
		p.stage.Fatalf("%s is not in the room", p.Name)
	}
	return devices[i]
}

func (p *phone) zones() string { return strings.Join(p.state().Zones, "+") }

func (p *phone) lastOff() (off time.Time) {
	if pulses := p.Pulses(); len(pulses) > 0 {
		off = pulses[len(pulses)-1].Off
	}
	return off
}

// admit connects a phone, admits it, and waits until it is ready.
func (p *phone) admit() *phone {
	s := p.stage
	s.Helper()
	p.connect(nil)
	s.wait(time.Second)
	s.must(s.Admit(p.state().ID, room.DeviceChange{}))
	for range 40 {
		if s.wait(250 * time.Millisecond); p.state().Status == room.Ready {
			return p
		}
	}
	s.Fatalf("%s is %s, want ready", p.Name, p.state().Status)
	return nil
}

func (s *stage) pair() (left, right *phone) {
	s.Helper()
	return s.newPhone("L").admit(), s.newPhone("R").admit()
}

// computer is a console's own device.
func (s *stage) computer(proof roomtest.Fields) *phone {
	p := s.newPhone("computer")
	p.join = s.JoinLocal
	p.connect(proof)
	s.wait(2 * time.Second)
	return p
}

// attend connects a console that answers every second until it is told to leave.
func (s *stage) attend() (leave func()) {
	console, err := s.Attend()
	s.must(err)
	done := make(chan struct{})
	go func() {
		defer console.Leave()
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Second):
				console.Seen()
			}
		}
	}()
	return sync.OnceFunc(func() { close(done) })
}
