package room_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"time"

	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func (k *socket) broken() bool { return k.up.Dead() }

// socket is one connection between a page and the room.
type socket struct {
	page     *testroom.Page
	room     *room.Room
	down, up testroom.Lane
	sentMu   sync.Mutex
	sent     []string
	mu       sync.Mutex
	visit    *room.Visit
}

func (k *socket) Send(message any) {
	data, _ := json.Marshal(message)
	k.sentMu.Lock()
	k.sent = append(k.sent, string(data))
	k.sentMu.Unlock()
	k.down.Carry(func() { k.page.Receive(data) })
}

func (k *socket) transcript() []string {
	k.sentMu.Lock()
	defer k.sentMu.Unlock()
	return slices.Clip(k.sent)
}

func (k *socket) Close(why *problem.Problem) { k.Send(browser.Bye(why)) }

func (k *socket) end(inOrder bool) {
	if k.broken() {
		return
	}
	k.down.Kill()
	k.up.Kill()
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.visit != nil {
		k.visit.End(inOrder)
	}
}

// phone is one load of a page, and its present connection.
type phone struct {
	*testroom.Page
	*socket
	stage    *stage
	join     func(*room.Room, standin.Message, browser.Socket) (*room.Visit, error)
	down, up time.Duration    // the least delays; each message takes up to twice as long
	model    *linkmodel.Model // in place of those, if not nil
}

// newPhone returns one with a clock of its own, far off and drifting.
func (s *stage) newPhone(name string) *phone {
	page := testroom.NewPage(name, time.Duration(s.random.Int64N(int64(3*time.Hour))), s.random.Float64()*400-200)
	p := &phone{Page: page, stage: s, join: (*room.Room).Join, down: time.Millisecond, up: time.Millisecond}
	s.phones = append(s.phones, p)
	return p
}

func (p *phone) connect(proof testroom.Fields) *phone {
	s, k := p.stage, &socket{page: p.Page, room: p.stage.Room}
	jitter := func(least time.Duration) func() time.Duration {
		random := rand.New(rand.NewPCG(s.random.Uint64(), 0))
		return func() time.Duration { return least + time.Duration(random.Int64N(int64(least))) }
	}
	k.down.Delay, k.up.Delay, p.socket = jitter(p.down), jitter(p.up), k
	if p.model != nil {
		k.down.Delay, k.up.Delay = s.stream(*p.model, linkmodel.Down), s.stream(*p.model, linkmodel.Up)
	}
	p.Connect(func(data []byte) { k.up.Carry(func() { p.arrive(k, data) }) }, proof)
	return p
}

// stream draws delays for TCP, which sends what was lost again 200 ms later.
func (s *stage) stream(model linkmodel.Model, way linkmodel.Direction) func() time.Duration {
	link := model.New(s.random.Uint64())
	return func() time.Duration {
		delay, delivered := link.Delay(time.Since(s.born), way, 0)
		if !delivered {
			delay += 200 * time.Millisecond
		}
		return delay
	}
}

func (p *phone) arrive(k *socket, data []byte) {
	k.mu.Lock()
	defer k.mu.Unlock()
	m, err := standin.Parse(data)
	switch {
	case err == nil && m.Type == "hello":
		k.visit, err = p.join(k.room, m, k)
	case err == nil && k.visit != nil:
		k.visit.Receive(m, p.stage.now())
	}
	if refusal, ok := errors.AsType[*problem.Problem](err); ok {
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
	p.socket.down.Jam(jammed)
	p.socket.up.Jam(jammed)
}

// successor returns a new load of the page, which has kept the key.
func (p *phone) successor() *phone {
	next := p.stage.newPhone(p.Name)
	next.join = p.join
	return next.connect(testroom.Fields{"key": p.Heard().Key})
}

func (p *phone) state() room.DeviceState {
	p.stage.Helper()
	return p.stage.device(p.Name)
}

func (s *stage) device(name string) room.DeviceState {
	s.Helper()
	devices := s.State().Devices
	i := slices.IndexFunc(devices, func(d room.DeviceState) bool { return d.Name == name })
	if i < 0 {
		s.Fatalf("%s is not in the room", name)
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
	p.stage.Helper()
	p.connect(nil).stage.admit(p.Name)
	return p
}

func (s *stage) admit(name string) {
	s.Helper()
	s.wait(time.Second)
	s.must(s.Admit(s.device(name).ID, room.DeviceChange{}))
	for range 40 {
		if s.wait(250 * time.Millisecond); s.device(name).Status == room.Ready {
			return
		}
	}
	s.Fatalf("%s is %s, want ready", name, s.device(name).Status)
}

func (s *stage) pair() (left, right *phone) {
	s.Helper()
	return s.newPhone("L").admit(), s.newPhone("R").admit()
}

// computer is a console's own device.
func (s *stage) computer(proof testroom.Fields) *phone {
	p := s.newPhone("computer")
	p.join = (*room.Room).JoinLocal
	p.connect(proof)
	s.wait(2 * time.Second)
	return p
}
