package peer

import (
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// The protocol's behaviour is tested in package sim, where true time is known.

// bench is two units on one clock, joined by a link with no delay. It allocates nothing.
type bench struct {
	now              clock.Local
	units            [2]*Unit
	work             [2]*Work
	pulses, messages int
	onFrame          func(to int, frame []byte)
}

func newBench(tb testing.TB) *bench {
	tb.Helper()
	b := &bench{}
	for i := range b.units {
		settings := plan.Default()
		settings.Ending, settings.Session = plan.Ending{}, plan.MaxSession
		b.units[i] = NewUnit(UnitConfig{Identity: uint64(i), Seed: uint64(i), Zone: plan.Zone(i), Settings: settings, Holdover: RoomHoldover})
		b.work[i] = NewWork()
		b.units[i].SetBattery(0, 50, b.work[i])
	}
	b.run(10 * time.Second)
	if !b.units[1].Status(b.now).Ready {
		tb.Fatal("not ready")
	}
	return b
}

func (b *bench) run(d time.Duration) {
	for end := b.now.Add(d); b.now < end; {
		for len(b.work[0].Packets)+len(b.work[1].Packets) > 0 {
			b.carryOut(0)
			b.carryOut(1)
		}
		b.now = max(b.now+1, min(b.work[0].Wake, b.work[1].Wake, end))
		for i, u := range b.units {
			b.carryOut(i)
			u.Tick(b.now, b.work[i])
		}
	}
}

func (b *bench) carryOut(i int) {
	w := b.work[i]
	if w.On.Length > 0 {
		b.pulses++
	}
	for p := range w.Packets {
		b.messages++
		if b.onFrame != nil {
			b.onFrame(1-i, w.Packets[p].Frame())
		}
		b.units[1-i].Receive(b.now, b.now, w.Packets[p].Frame(), b.work[1-i])
	}
	w.Clear()
}

// set starts, changes and stops a set, which takes every kind of message but a hello.
func (b *bench) set() {
	_ = b.units[1].Command(b.now, wire.Command{Verb: wire.Start}, b.work[1]) // the pulse count shows a refusal
	b.run(12 * time.Second)
	_ = b.units[0].Command(b.now, wire.Command{Change: plan.Change{Fields: plan.FieldDuty, To: plan.Settings{Duty: 50}}}, b.work[0])
	b.run(12 * time.Second)
	b.units[1].Stop(b.now, wire.Stopped, b.work[1])
	b.run(time.Second)
}

func TestTheCoreAllocatesNothingAfterConstruction(t *testing.T) {
	b := newBench(t)
	allocations := testing.AllocsPerRun(1, func() {
		for range 40 {
			b.set()
		}
		b.units[0].Woke(b.now, b.work[0]) // a new election
		b.run(10 * time.Second)
	})
	if allocations != 0 || b.pulses < 2*40*40 {
		t.Errorf("%v allocations in %d pulses and %d messages", allocations, b.pulses, b.messages)
	}
}

func BenchmarkASetOnAPair(b *testing.B) {
	pair := newBench(b)
	b.ReportAllocs()
	for b.Loop() {
		pair.set()
	}
	b.ReportMetric(float64(pair.pulses)/float64(b.N), "pulses/op")
	b.ReportMetric(float64(pair.messages)/float64(b.N), "messages/op")
}

// FuzzReceive gives a playing pair one well-sealed frame of any content. A peer
// that holds the key can spoil a set, but must not crash or hang a unit, nor
// keep it from stopping.
func FuzzReceive(f *testing.F) {
	recorded := newBench(f)
	recorded.onFrame = func(to int, frame []byte) { f.Add(to == 1, append([]byte(nil), frame...)) }
	_ = recorded.units[1].Command(recorded.now, wire.Command{Verb: wire.Start}, recorded.work[1])
	recorded.run(4 * time.Second)

	f.Fuzz(func(t *testing.T, toFollower bool, input []byte) {
		if len(input) < 3 {
			return
		}
		b, to := newBench(t), 0
		if toFollower {
			to = 1
		}
		_ = b.units[1].Command(b.now, wire.Command{Verb: wire.Start}, b.work[1])
		b.run(time.Second)
		frame := append([]byte(nil), input...)
		b.units[to].Receive(b.now, b.now, frame[:wire.Seal(frame)], b.work[to])
		b.run(2 * time.Second)
		for i, u := range b.units {
			b.carryOut(i)
			u.Stop(b.now, wire.Stopped, b.work[i])
		}
		b.run(time.Second)
		if b.units[0].leader.player.on || b.units[1].follower.player.on {
			t.Error("on after a stop")
		}
	})
}
