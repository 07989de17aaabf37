package room_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/ledger"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
)

var errOver = problem.Define("test.over", problem.Restarting, "the test is over")

// stage is a room with pages on simulated links, in simulated time.
type stage struct {
	*testing.T
	*room.Room
	cfg    room.Config
	random *rand.Rand
	phones []*phone
	units  []*unit

	disk    *disk
	journal *journal
	memo    atomic.Pointer[room.Memo]

	born   time.Time
	step   time.Duration // of the room's clock
	slept  atomic.Int64  // how long the room's clock has stood still
	frozen atomic.Int64  // its reading while it does, or 0
	woke   atomic.Bool   // the room has not looked since
}

// suspend lets time pass while the room's clock stands still.
func (s *stage) suspend(length time.Duration) {
	s.frozen.Store(int64(s.now()))
	s.wait(length)
	s.slept.Add(int64(length))
	s.frozen.Store(0)
	s.woke.Store(true)
}

// freeze lets time pass as if the server's process were stopped: it hears and sends nothing.
func (s *stage) freeze(length time.Duration) {
	for _, p := range s.phones {
		p.jam(true)
	}
	s.frozen.Store(int64(s.now()))
	s.wait(length)
	s.frozen.Store(0)
	for _, p := range s.phones {
		p.jam(false)
	}
}

// disk holds a ledger for one run of a room or a unit.
type disk struct {
	mu     sync.Mutex
	note   ledger.Note
	newest uint32
	takes  time.Duration
}

func (d *disk) save(note ledger.Note, saved func()) {
	time.AfterFunc(d.takes, func() {
		d.mu.Lock()
		if note.Revision >= d.newest {
			d.note, d.newest = note, note.Revision
		}
		d.mu.Unlock()
		saved()
	})
}

// next returns the disk as a power cut would leave it.
func (d *disk) next() *disk {
	d.mu.Lock()
	defer d.mu.Unlock()
	return &disk{note: d.note, takes: d.takes}
}

func (s *stage) boot(d *disk) {
	s.disk, s.cfg.Recalled, s.cfg.Save, s.cfg.Seed = d, d.note, d.save, s.random.Uint64()
	if memo := s.memo.Load(); memo != nil {
		s.cfg.Memo = *memo
	}
	s.cfg.Remember = func(m room.Memo) { s.memo.Store(&m) }
	s.journal = &journal{}
	s.cfg.Journal = func(room.Names) room.Journal { return s.journal }
	s.Room = room.New(s.cfg)
}

// crash cuts every connection without a word, and starts the room again from its disk.
func (s *stage) crash() {
	s.cut()
	stored := s.disk.next()
	s.cfg.Options = s.Options()
	memo := s.memo.Load()
	s.Close(errOver)
	s.memo.Store(memo)
	s.boot(stored)
}

func (s *stage) cut() {
	for _, p := range s.phones {
		p.drop()
	}
	for _, u := range s.units {
		u.disconnect()
	}
}

func (s *stage) now() clock.Local {
	return clock.Local(cmp.Or(s.frozen.Load(), int64((time.Hour+time.Since(s.born)).Truncate(s.step))-s.slept.Load()))
}

func play(t *testing.T, script func(*stage)) { playWith(t, room.Config{}, 1, script) }

// playWith runs a script, and then checks that no two zones came within the dead time.
func playWith(t *testing.T, cfg room.Config, seed uint64, script func(*stage)) {
	t.Helper()
	cfg.ID, cfg.Options = "r", room.DefaultOptions()
	synctest.Test(t, func(t *testing.T) {
		s := &stage{T: t, cfg: cfg, born: time.Now(), step: cfg.Step, random: rand.New(rand.NewPCG(seed, 0))}
		s.cfg.Now = s.now
		s.cfg.Slept = func() bool { return s.woke.Swap(false) }
		s.boot(&disk{note: cfg.Recalled, takes: time.Duration(seed%3) * 20 * time.Millisecond})
		defer func() {
			s.Close(errOver)
			for _, p := range s.phones {
				p.drop()
			}
			for _, u := range s.units {
				u.switchOff()
			}
			s.wait(time.Minute)
		}()
		script(s)
		for _, gap := range judge.CloserThan(plan.DeadTime, s.pulses()) {
			t.Errorf("zones overlap: %v", gap)
		}
	})
}

func (s *stage) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (s *stage) must(err error) {
	s.Helper()
	testkit.Check(s.T, err)
}

func (s *stage) refused(err error, want problem.Code) problem.Problem {
	s.Helper()
	refusal, ok := errors.AsType[*problem.Problem](err)
	if !ok || refusal.Code != want {
		s.Fatalf("got %#v, want a refusal with the code %s", err, want)
	}
	return *refusal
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

func (s *stage) pulses() []judge.Turn {
	var all []judge.Turn
	for _, p := range s.phones {
		all = append(all, p.Pulses()...)
	}
	for _, u := range s.units {
		all = append(all, u.played()...)
	}
	return judge.Merge(all)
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

// attend connects a console that answers every second until it is told to leave.
func (s *stage) attend() (leave func()) {
	console, err := s.Attend()
	s.must(err)
	done := make(chan struct{})
	go func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(time.Second):
				console.Seen()
			}
		}
	}()
	return sync.OnceFunc(func() {
		close(done)
		console.Leave()
	})
}
