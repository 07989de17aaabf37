package firmware_test

import (
	"cmp"
	"context"
	"encoding/json"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/firmware"
	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/plan"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
)

const ms = time.Millisecond

// way is how two pulsers keep in step.
type way string

const (
	byUSB       way = "usb"
	byBluetooth way = "bluetooth"
	alone       way = "alone"
)

var (
	ways    = []way{byUSB, byBluetooth, alone}
	sides   = [2]string{"left", "right"}
	errOver = problem.Define("test.over", problem.Restarting, "the test is over")
	// usbLink is a full-speed device's: the host polls it in each frame of 1 ms.
	usbLink = linkmodel.Model{Floor: [2]time.Duration{100 * time.Microsecond, 100 * time.Microsecond}, Uniform: ms}
)

type chips [2]*testboard.Chip

func newChips(t testing.TB, o testboard.Options, c firmware.Choices) (pair chips) {
	for i, side := range sides {
		c.Zone = side
		pair[i] = testboard.NewChip(t, o, c)
	}
	return pair
}

// setup describes a rig.
type setup struct {
	way       way
	seed      uint64
	boards    [2]testboard.Config
	lopsided  [2]time.Duration // how much slower each link is toward its pulser
	untrimmed bool             // the host's cues ignore the bound
}

// rig is two pulsers, their links and any room, in simulated time.
type rig struct {
	*testing.T
	setup
	born  time.Time
	room  *room.Room
	hands [2]*hand
	ctx   context.Context
	tasks sync.WaitGroup
}

// hand is one pulser with its link.
type hand struct {
	*testboard.Board
	cut     atomic.Bool  // nothing gets through, either way
	deaf    atomic.Bool  // nothing reaches it
	mute    atomic.Bool  // nothing reaches its host
	garbled atomic.Int32 // the percentage of writes that are damaged
	host    atomic.Value // the secret of the browser that dials it
	refusal atomic.Value // why its host last sent it away

	mu     sync.Mutex
	link   *linkmodel.Link
	random *rand.Rand
	last   [2]time.Time // the newest arrival each way
	heard  [2][][]byte  // all that was sent, by direction
	keep   bool
}

func play(t *testing.T, pair chips, s setup, script func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		r := &rig{T: t, setup: s, born: time.Now(), ctx: ctx}
		for i, cfg := range s.boards {
			model := map[way]linkmodel.Model{byUSB: usbLink, byBluetooth: linkmodel.BLE(), alone: linkmodel.WiFi()}[s.way]
			model.Floor[linkmodel.Down] += s.lopsided[i]
			cfg.Serial, cfg.Seed = i+1, s.seed
			seed := s.seed*2 + uint64(i)
			r.hands[i] = &hand{Board: pair[i].PowerOn(cfg), link: model.New(seed), random: rand.New(rand.NewPCG(seed, 7))}
			r.hands[i].host.Store("the therapist's browser")
		}
		r.wire()
		defer func() {
			if r.room != nil {
				r.room.Close(errOver)
			}
			cancel()
			r.tasks.Wait()
			for i, h := range r.hands {
				for _, hazard := range h.PowerOff() {
					t.Errorf("%s, seed %d: %s", sides[i], s.seed, hazard)
				}
			}
			time.Sleep(time.Minute)
		}()
		script(r)
	})
}

// session is play for a script that begins with pulsers that are ready, and must keep the dead time.
func session(t *testing.T, w way, c firmware.Choices, script func(*rig)) {
	t.Helper()
	play(t, newChips(t, testboard.Options{}, c), setup{way: w, seed: 1, boards: [2]testboard.Config{{WrapsIn: 11 * time.Second}, {PPM: 169}}}, func(r *rig) {
		r.getReady()
		script(r)
		r.keptDeadTime()
	})
}

func (r *rig) keptDeadTime() {
	r.Helper()
	for _, gap := range judge.CloserThan(plan.DeadTime, r.turns()) {
		r.Errorf("seed %d: zones overlap: %v", r.seed, gap)
	}
}

func (r *rig) now() clock.Local { return clock.Local(time.Hour + time.Since(r.born)) }

func (r *rig) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

// carry delivers bytes after the link's delay. Only ESP-NOW may reorder them.
func (r *rig) carry(h *hand, dir linkmodel.Direction, data []byte, sent time.Time, deliver func([]byte)) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.keep {
		h.heard[dir] = append(h.heard[dir], data)
	}
	delay, arrives := h.link.Delay(sent.Sub(r.born), dir, len(data))
	if !arrives || h.cut.Load() || dir == linkmodel.Down && h.deaf.Load() || dir == linkmodel.Up && h.mute.Load() {
		return
	}
	if h.random.Int32N(100) < h.garbled.Load() {
		data = slices.Clone(data)
		data[h.random.IntN(len(data))] = byte(h.random.Uint32())
	}
	at := sent.Add(delay)
	if r.way != alone {
		if !at.After(h.last[dir]) {
			at = h.last[dir].Add(time.Microsecond)
		}
		h.last[dir] = at
	}
	time.AfterFunc(time.Until(at), func() { deliver(data) })
}

func (r *rig) wire() {
	if r.way == alone {
		for i, h := range r.hands {
			other := r.hands[1-i]
			h.Listen(testboard.Air, func(data []byte, sent time.Time) {
				r.carry(other, linkmodel.Down, data, sent, func(data []byte) { other.Give(testboard.Air, data) })
			})
		}
		return
	}
	r.openRoom()
	for _, h := range r.hands {
		r.tasks.Go(func() { r.host(h) })
	}
}

func (r *rig) openRoom() {
	r.room = room.New(room.Config{
		ID: "r", Kept: room.Kept{Options: room.DefaultOptions()}, Now: r.now, Seed: r.seed, Slept: func() bool { return false },
		Save: func(_ ledger.Note, saved func()) { time.AfterFunc(5*ms, saved) },
	})
}

// host is the server's end, and on Bluetooth the page, which dials again whenever the link has gone.
func (r *rig) host(h *hand) {
	for ; r.ctx.Err() == nil; time.Sleep(300 * ms) {
		if r.way == byUSB {
			r.serve(r.ctx, h, testboard.USB, testboard.USB, "")
			continue
		}
		if !h.cut.Load() {
			h.Link(true)
		}
		if time.Sleep(100 * ms); h.Linked() {
			ctx, cancel := context.WithCancel(r.ctx)
			r.tasks.Go(func() {
				for h.Linked() && ctx.Err() == nil {
					time.Sleep(200 * ms)
				}
				cancel()
			})
			r.serve(ctx, h, testboard.Write, testboard.Notify, h.host.Load().(string))
			cancel()
			h.Link(false)
		}
	}
}

func (r *rig) serve(ctx context.Context, h *hand, down, up testboard.Port, secret string) {
	input := make(chan pulser.Chunk, 256)
	var burst []byte // notifications that are queued together leave at one connection event
	h.Listen(up, func(data []byte, sent time.Time) {
		if burst = append(burst, data...); burst[len(burst)-1] != '\n' {
			return
		}
		r.carry(h, linkmodel.Up, burst, sent, func(data []byte) {
			select {
			case input <- pulser.Chunk{Data: data, At: r.now()}:
			default:
			}
		})
		burst = nil
	})
	if err := pulser.Serve(ctx, pulser.Config{
		Now: r.now, Input: input, Host: secret, Join: r.join,
		Write: func(data []byte) {
			r.carry(h, linkmodel.Down, data, time.Now(), func(data []byte) {
				if down == testboard.USB {
					h.Give(down, data)
					return
				}
				for piece := range slices.Chunk(data, 20) {
					h.Give(down, piece)
				}
			})
		},
	}); err != nil {
		h.refusal.Store(problem.Of(err).Key)
	}
}

func (r *rig) join(who pulser.Who, hello standin.Message, s browser.Socket) (pulser.Visit, error) {
	if r.untrimmed {
		s = untrimmed{s}
	}
	if err := r.room.AdoptPulser(who.ID, hello); err != nil {
		return nil, err
	}
	return r.room.JoinPulser(who.ID, hello, s)
}

// untrimmed has cues at full duty played whole, at the best guess.
type untrimmed struct{ browser.Socket }

func (u untrimmed) Send(message any) {
	if list, ok := message.(standin.CueList); ok {
		for i, c := range list.Cues {
			c.On, c.Off, c.Closes = c.Beat, c.Beat+c.Share-1, c.Beat+c.Share
			list.Cues[i] = c
		}
	}
	u.Socket.Send(message)
}

// each does something to both hands at once.
func (r *rig) each(do func(*hand)) {
	var both sync.WaitGroup
	for _, h := range r.hands {
		both.Go(func() { do(h) })
	}
	both.Wait()
}

func (r *rig) ready() bool {
	state := r.room.State()
	return state.Blocked == nil && len(state.Devices) == 2 && state.Devices[0].Status == room.Ready && state.Devices[1].Status == room.Ready
}

func (r *rig) await(what string, limit time.Duration, ok func() bool) {
	r.Helper()
	for began := time.Now(); !ok(); r.wait(250 * ms) {
		if time.Since(began) > limit {
			r.Fatalf("seed %d: waited %v for %s", r.seed, limit, what)
		}
	}
}

// getReady does what an owner does with new pulsers.
func (r *rig) getReady() {
	r.Helper()
	switch r.wait(100 * ms); r.way {
	case alone:
		r.wait(2 * time.Second)
		return
	case byBluetooth:
		if r.wait(time.Second); !r.hands[0].Linked() && r.hands[0].refusal.Load() == nil {
			r.each(func(h *hand) { h.Press(3200 * ms) })
		}
	}
	r.await("both to be ready", 30*time.Second, r.ready)
}

func (r *rig) command(text string) (c room.Command) {
	testkit.Check(r.T, json.Unmarshal([]byte(text), &c))
	return c
}

// start begins a set: a room's with those settings, or a pair's with its own.
func (r *rig) start(settings string) {
	r.Helper()
	if r.way == alone {
		r.hands[0].Press(100 * ms)
		return
	}
	testkit.Check(r.T, r.room.Start(r.command(settings)))
}

func (r *rig) turnsAfter(t time.Time) []judge.Turn {
	return judge.Merge(judge.InZone("left", r.hands[0].Pulses(), t), judge.InZone("right", r.hands[1].Pulses(), t))
}

func (r *rig) turns() []judge.Turn { return r.turnsAfter(r.born) }

// alternating checks that the turns begin on the left and miss none, and returns how many there are.
func (r *rig) alternating(turns []judge.Turn) int {
	r.Helper()
	for i, turn := range turns {
		if turn.Zone != sides[i%2] {
			r.Fatalf("pulse %d of %d is %v", i, len(turns), turn)
		}
	}
	return len(turns)
}

// silentFrom checks that a hand has had nothing on since then.
func (r *rig) silentFrom(h *hand, t time.Time) {
	r.Helper()
	if pulses := h.Pulses(); len(pulses) > 0 && pulses[len(pulses)-1].Off.After(t) {
		r.Errorf("a motor was on until %v after it should have been off", pulses[len(pulses)-1].Off.Sub(t))
	}
}

// midPulse waits until a hand's motor has just come on.
func (r *rig) midPulse(h *hand) {
	r.Helper()
	for before, n := len(h.Pulses()), 0; len(h.Pulses()) == before; n++ {
		if r.wait(5 * ms); n == 2000 {
			r.Fatal("no pulse came")
		}
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func within[T cmp.Ordered](t testing.TB, what string, got, low, high T) {
	t.Helper()
	if got < low || got > high {
		t.Errorf("%s: got %v, want %v to %v", what, got, low, high)
	}
}

func mean(values []time.Duration) (sum time.Duration) {
	for _, v := range values {
		sum += v
	}
	return sum / time.Duration(max(len(values), 1))
}

func (r *rig) configure(text string) {
	var change room.OptionsChange
	testkit.Check(r.T, json.Unmarshal([]byte(text), &change))
	testkit.Check(r.T, r.room.Configure(change))
}
