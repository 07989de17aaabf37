package room_test

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

var (
	histories = flag.Uint64("histories", 300, "how many random histories to play, or a tenth with -short")
	from      = flag.Uint64("from", 0, "the seed of the first")
)

// Each history is a therapist, clients and links that do anything, at random.
// Zones never overlap; the console is never wrong about what is silent; a stop
// from anywhere ends the set; sides stay put; no more is counted than was played;
// no set starts with a dead hand; and once the faults end, a set plays whole.
func TestInAnyHistoryZonesNeverOverlapAndStopAlwaysWorks(t *testing.T) {
	count := *histories
	if testing.Short() {
		count /= 10
	}
	for seed := *from; seed < *from+count; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			playWith(t, room.Config{}, seed, func(s *stage) {
				h := &history{stage: s, leaveConsole: func() {}}
				defer func() { h.leaveConsole() }()
				s.Cleanup(func() {
					if s.Failed() {
						s.Log("\n" + strings.Join(h.log, "\n"))
					}
				})
				h.gather()
				for range 150 {
					h.step()
				}
				h.recover()
			})
		})
	}
}

type history struct {
	*stage
	pages    []*phone // the newest load of each
	natives  []*unit  // the newest run of each
	promises []promise
	log      []string

	sides        map[string][]string // by device, as last seen
	testing      bool                // a test pulse has been asked for since the therapist's last stop
	made         int                 // devices, so that each has a name of its own
	leaveConsole func()

	began       time.Time // a second before the newest set that was seen playing
	interrupted bool      // the server has crashed or slept since the last start
}

func oneOf[T any](h *history, choices ...T) T { return choices[h.random.IntN(len(choices))] }

func (h *history) upTo(limit time.Duration) time.Duration {
	return time.Duration(h.random.Int64N(int64(limit)))
}

func (h *history) note(format string, args ...any) {
	h.log = append(h.log, time.Now().Format("04:05.000 ")+fmt.Sprintf(format, args...))
}

func (h *history) gather() {
	h.must(h.Configure(room.OptionsChange{HoldoverSeconds: new(oneOf(h, 3, 10)), SessionMinutes: new(180)}))
	h.cfg.Options = h.Options()
	for _, name := range []string{"A", "B", "C"}[:2+h.random.IntN(2)] {
		h.pages = append(h.pages, h.load(name).admit())
	}
	for i, name := range []string{"U", "V"}[:h.random.IntN(3)] {
		h.natives = append(h.natives, h.newUnit(name, plan.Zone(i)))
		h.admit(name)
	}
}

// load returns a page with a link, perhaps lopsided, and a delay trim of its own.
func (h *history) load(name string) *phone {
	p := h.newPhone(name)
	p.down, p.up = oneOf[time.Duration](h, 1, 1, 5, 40)*time.Millisecond, oneOf[time.Duration](h, 1, 1, 5, 40)*time.Millisecond
	p.Trim = oneOf[time.Duration](h, 0, 0, -200, -20, 20, 200) * time.Millisecond
	return p
}

func (h *history) step() {
	switch n := h.random.IntN(100); {
	case n < 60:
		h.therapist()
	case n < 62:
		h.serverFault()
	case n < 65:
		h.consoleEvent()
	case n < 80 && h.natives != nil:
		h.unitEvent(h.random.IntN(len(h.natives)))
	default:
		h.pageEvent(h.random.IntN(len(h.pages)))
	}
	h.wait(h.upTo(oneOf(h, 5*time.Millisecond, 200*time.Millisecond, time.Second, 4*time.Second)))
	h.look()
}

func (h *history) therapist() {
	rhythm := fmt.Sprintf(`{"hz":%g,"duty":%d,"passes":%d}`, oneOf(h, 0.25, 0.7, 1, 1.3, 2), oneOf(h, 25, 100, 100), oneOf(h, 0, 0, 6))
	device := "none"
	if devices := h.State().Devices; len(devices) > 0 {
		device = oneOf(h, devices...).ID
	}
	var err error
	act := oneOf(h, "start", "start", "start", "start", "change", "change", "change", "stop", "stop", "swap", "zones", "count", "test", "admit", "extend", "remove", "purpose", "purpose", "touch")
	switch act {
	case "start":
		h.checkPromises()
		before := h.State()
		if err = h.start(rhythm); err == nil {
			h.interrupted = false
			h.checkHands(before)
		}
	case "change":
		err = h.change(rhythm)
	case "stop":
		h.Stop()
		h.testing = false
		h.requireStopped("the therapist's stop")
	case "swap":
		err, h.sides = h.Swap(), nil
	case "zones":
		delete(h.sides, device)
		err = h.Edit(device, decoded[room.DeviceChange](h.stage, `{"zones":"`+oneOf(h, "auto", "both", "both", "left", "right")+`"}`))
	case "purpose":
		delete(h.sides, device)
		err = h.Edit(device, decoded[room.DeviceChange](h.stage, oneOf(h,
			`{"purpose":"hand","zones":"left"}`, `{"purpose":"hand","zones":"right"}`, `{"purpose":"hand"}`, `{"purpose":"screen"}`,
			`{"purpose":"everything"}`, `{"unused":true}`, `{"unused":false}`, `{"office":true}`, `{"office":false}`,
		)))
	case "touch":
		err = h.SetScene(map[string]any{"touch": oneOf(h, "on", "on", "off")})
	case "count":
		h.sides = nil
		err = h.change(fmt.Sprintf(`{"zones":%d}`, oneOf(h, 2, 2, 4)))
	case "test":
		h.checkPromises()
		err, h.testing = h.Test(device), true
	case "admit":
		h.admitAll()
	case "extend":
		err = h.Extend(room.Extension{Passes: 2})
	case "remove":
		err = h.Remove(device, false)
	}
	h.note("%s %s %s: %v", act, device, rhythm, err)
}

func (h *history) name() string {
	h.made++
	return fmt.Sprint("#", h.made)
}

// consoleEvent opens or closes the console. A set that it has watched from its start must not outlast it.
func (h *history) consoleEvent() {
	h.leaveConsole()
	if h.random.IntN(3) > 0 {
		h.note("a console opens")
		h.leaveConsole = h.attend()
		return
	}
	h.note("a console opens, a set starts, and the console closes")
	h.Stop()
	h.wait(200 * time.Millisecond)
	h.checkPromises()
	h.leaveConsole = h.attend()
	if h.natives != nil && h.random.IntN(2) == 0 {
		oneOf(h, h.natives...).command(wire.Command{Verb: wire.Start})
	} else {
		_ = h.start(`{"passes":0}`) // a refusal leaves nothing to end
	}
	h.wait(time.Second)
	h.leaveConsole()
	h.wait(h.Options().Holdover() + time.Second)
	h.requireStopped("the last console closed")
}

func (h *history) admitAll() {
	for _, d := range h.State().Devices {
		_ = h.Admit(d.ID, room.DeviceChange{}) // not during a set
	}
}

func (h *history) requireStopped(by string) {
	if phase := h.State().Phase; phase == room.Playing || phase == room.Starting {
		h.Fatalf("the room is %s after %s", phase, by)
	}
}

func (h *history) pageEvent(i int) {
	p := h.pages[i]
	event := oneOf(h, "jam", "jam up", "jam down", "drop", "heal", "heal", "heal", "heal", "reload", "duplicate", "reopen", "sleep", "untap", "stop")
	h.note("%s: %s", p.Name, event)
	switch event {
	case "jam":
		p.jam(true)
	case "jam up":
		p.socket.up.Jam(true)
	case "jam down":
		p.socket.down.Jam(true)
	case "drop":
		p.drop()
	case "heal":
		p.SetReady(true)
		if p.jam(false); p.broken() || p.Heard().Bye != "" {
			p.connect(nil)
		}
	case "reload":
		p.leave()
		fallthrough
	case "duplicate": // the old load plays on, and may never hear that it was replaced
		h.pages[i] = h.load(p.Name).connect(testroom.Fields{"key": p.Heard().Key})
	case "reopen": // in a new tab, with or without a word from the old one, in a browser that may have forgotten
		oneOf(h, p.leave, p.drop, func() {})()
		earlier := oneOf(h, []string{p.Heard().Key}, nil)
		h.pages[i] = h.load(p.Name[:1] + h.name()).connect(testroom.Fields{"earlier": earlier})
	case "sleep":
		length := oneOf(h, 300*time.Millisecond, 3*time.Second, 15*time.Second)
		p.jam(true)
		p.Silence()
		h.wait(length)
		p.Slept(length)
		p.jam(false)
	case "untap":
		p.SetReady(false)
	case "stop":
		admitted := slices.ContainsFunc(h.State().Devices, func(d room.DeviceState) bool { return d.Name == p.Name && d.Admitted })
		p.Stop()
		p.drop()
		p.connect(nil)
		if h.wait(200 * time.Millisecond); admitted && p.Heard().Admitted {
			h.requireStopped(p.Name + "'s stop")
		}
	}
}

func (h *history) unitEvent(i int) {
	u := h.natives[i]
	event := oneOf(h, "lossy", "cut", "drop", "heal", "heal", "heal", "restart", "stop", "speed", "spare", "clone", "press", "press")
	h.note("%s: %s", u.name, event)
	switch event {
	case "lossy":
		u.lose(0.4)
	case "cut":
		u.lose(1)
	case "drop":
		u.disconnect()
	case "heal":
		u.lose(0)
		u.connect()
	case "restart":
		h.natives[i] = u.restart()
	case "stop":
		u.stop()
	case "spare":
		u.lose(1)
		h.natives[i] = h.newUnit(string(rune('a'+h.made%26))+h.name(), u.zone)
	case "clone":
		u.lose(oneOf(h, 0.0, 1))
		h.natives[i] = u.clone(h.name())
	case "press":
		h.press(u)
	case "speed":
		u.command(wire.Command{Verb: wire.Set, Change: plan.Change{Fields: plan.FieldPeriod, To: plan.Settings{Period: 600 * time.Millisecond}}})
	}
}

// press uses a unit's button on a good link. During a set that stops it, whatever the unit's part.
func (h *history) press(u *unit) {
	u.lose(0)
	u.connect()
	h.wait(600 * time.Millisecond)
	h.checkPromises()
	state := h.State()
	known := slices.ContainsFunc(state.Devices, func(d room.DeviceState) bool { return d.Name == u.name && d.Connected })
	if u.press(); known && state.Phase == room.Playing {
		h.wait(200 * time.Millisecond)
		h.requireStopped(u.name + "'s button")
	}
	h.wait(600 * time.Millisecond) // after which a start is too old
}

func (h *history) serverFault() {
	h.cut()
	h.wait(100 * time.Millisecond)
	h.interrupted = true
	if h.random.IntN(2) == 0 {
		h.note("the server crashes")
		h.crash()
		h.sides = nil
	} else {
		length := oneOf(h, 700*time.Millisecond, 5*time.Second)
		h.note("the server sleeps for %v", length)
		h.suspend(length)
		h.CheckSleep()
	}
	for _, p := range h.pages[1:] { // the first stays away, and plays on
		p.connect(nil)
	}
	h.wait(time.Second)
	h.admitAll()
}

// recover mends every link, and has each device play both sides of a set.
func (h *history) recover() {
	h.note("all is mended")
	h.leaveConsole()
	h.Stop()
	for _, p := range h.phones {
		p.leave()
	}
	for _, p := range h.pages {
		p.Trim = 0
		p.SetReady(true)
		p.connect(nil)
	}
	for _, u := range h.units {
		if !slices.Contains(h.natives, u) {
			u.switchOff()
			u.disconnect()
		}
	}
	for _, u := range h.natives {
		u.lose(0)
		u.connect()
	}
	h.wait(12 * time.Second)
	for _, d := range h.State().Devices {
		if !d.Connected {
			h.must(h.Remove(d.ID, false))
		}
	}
	h.wait(3 * time.Second) // for those that the room was too full for
	h.admitAll()
	for _, d := range h.State().Devices {
		h.must(h.Edit(d.ID, decoded[room.DeviceChange](h.stage, `{"zones":"both","unused":false}`)))
	}
	h.wait(5 * time.Second)
	h.checkPromises()
	before := len(h.pulses())
	h.must(h.start(`{"hz":1,"duty":25,"zones":2,"passes":5}`))
	h.wait(8 * time.Second)
	equal(h.stage, "pulses in the last set", len(h.pulses())-before, 10*(len(h.pages)+len(h.natives)))
	equal(h.stage, "its count", h.played(), "5/5, 5/5")
	equal(h.stage, "its alert", h.notice(room.NotDelivered), "")
}
