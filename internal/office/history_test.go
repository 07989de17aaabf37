package office_test

import (
	"flag"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"antiphase/internal/room"
)

var (
	histories = flag.Uint64("histories", 50, "how many random histories to play, or a tenth with -short")
	from      = flag.Uint64("from", 0, "the seed of the first")
)

func pick[T any](c *clinic, choices ...T) T { return choices[c.random.IntN(len(choices))] }

func TestInAnyHistoryOfMovesAndGroupsNobodysZonesOverlapAndNoStopIsLost(t *testing.T) {
	count := *histories
	if testing.Short() {
		count /= 10
	}
	for seed := *from; seed < *from+count; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			inClinic(t, 3, seed, func(c *clinic) {
				for range 80 {
					c.actAtRandom()
					c.wait(time.Duration(c.random.Int64N(int64(pick(c, 5*time.Millisecond, 300*time.Millisecond, 2*time.Second)))))
				}
				c.recover()
			})
		})
	}
}

func (c *clinic) actAtRandom() {
	person, p := c.random.IntN(len(c.rooms)), pick(c, pick(c, c.pages(), c.hands)...)
	rhythm := fmt.Sprintf(`{"hz":%g,"duty":100,"passes":%d}`, pick(c, 0.7, 1, 1.3, 2), pick(c, 0, 0, 4))
	switch act := pick(c, "start", "start", "start", "change", "stop", "stop", "next", "next", "move", "press", "acknowledge", "acknowledge",
		"leave out", "end", "jam", "drop", "drop", "heal", "heal", "heal all", "crash"); act {
	case "start":
		c.doWithout()
		c.startAll(rhythm)
	case "change":
		c.note("change to %s: %v", rhythm, c.group.Change(fromJSON[room.Command](c, rhythm)))
	case "stop":
		c.stopAll()
	case "next":
		if hand := pick(c, c.hands...); c.random.IntN(2) == 0 {
			c.note("%s is dropped", hand.Name)
			hand.drop()
		}
		c.stopAll()
		c.wait(100 * time.Millisecond)
		c.move(person)
		c.acknowledge(person)
		c.heal(c.screens[person])
		c.doWithout()
		c.wait(300 * time.Millisecond)
		c.startAll(rhythm)
	case "move":
		c.move(person)
	case "press":
		c.pressStop(p)
	case "acknowledge":
		c.acknowledge(person)
	case "leave out":
		out := c.random.IntN(3) == 0
		c.note("person %d is left out: %v", person, out)
		c.must(c.group.LeaveOut(c.room(person), out))
	case "end":
		c.note("the session ends")
		c.group.EndSession(c.random.IntN(2) == 0)
	case "jam":
		c.note("%s is jammed", p.Name)
		p.jam(true)
	case "drop":
		c.note("%s is dropped", p.Name)
		p.drop()
	case "heal":
		c.note("%s is mended", p.Name)
		c.heal(p)
	case "heal all":
		c.note("all are mended")
		c.heal(c.pages()...)
	case "crash":
		if c.random.IntN(2) == 0 {
			c.stopAll()
			c.wait(100 * time.Millisecond)
		}
		c.crashInMove(person, c.random.IntN(2) == 0)
		c.heal(c.screens...)
	}
}

var depth = flag.Int("depth", 1, "how many faults one run of the search may have")

// It plays one afternoon with every choice of a few faults, each before one of its steps.
func TestNoFewFaultsAmongMovesAndGroupCommandsMakeZonesOverlapOrLoseAStop(t *testing.T) {
	steps := []func(*clinic){
		func(c *clinic) { c.startAll(`{"hz":1,"duty":100,"passes":0}`) },
		func(c *clinic) { _ = c.group.Change(room.Command{Hz: new(1.3)}) }, // a refusal is one more outcome
		(*clinic).stopAll,
		func(c *clinic) { c.move(1) },
		func(c *clinic) { c.doWithout(); c.startAll(`{"hz":1.7}`) },
		func(c *clinic) { c.pressStop(c.screens[1]) },
		(*clinic).stopAll,
		func(c *clinic) { c.move(0); c.doWithout(); c.startAll(`{"hz":0.7}`) },
	}
	faults := []func(*clinic){
		func(c *clinic) { c.hands[0].drop() },
		func(c *clinic) { c.hands[1].jam(true) },
		func(c *clinic) { c.screens[1].drop() },
		func(c *clinic) { c.crashInMove(1-c.holder(), false); c.heal(c.screens...) },
		func(c *clinic) { c.crashInMove(1-c.holder(), true); c.heal(c.screens...) },
	}
	runs := 0
	var explore func(chosen []int, from int)
	explore = func(chosen []int, from int) {
		runs++
		t.Run(fmt.Sprint(chosen), func(t *testing.T) {
			t.Parallel()
			inClinic(t, 2, 1, func(c *clinic) {
				for i, step := range steps {
					for _, choice := range chosen {
						if choice/len(faults) == i {
							c.note("fault %d", choice%len(faults))
							faults[choice%len(faults)](c)
							c.wait(500 * time.Millisecond)
						}
					}
					step(c)
					c.wait(700 * time.Millisecond)
				}
				c.recover()
			})
		})
		for next := from; next < len(steps)*len(faults) && len(chosen) < *depth; next++ {
			explore(append(chosen[:len(chosen):len(chosen)], next), next+1)
		}
	}
	explore(nil, 0)
	t.Logf("up to %d faults: %d runs", *depth, runs)
}

// A start looks at the clock whenever it enters a room, so the stop comes at each point of it in turn.
func TestAGroupsStopThatComesInTheMiddleOfAStartLeavesNobodyPlaying(t *testing.T) {
	inClinic(t, 3, 1, func(c *clinic) {
		for nth := int32(1); ; nth++ {
			var looks atomic.Int32
			var stopping sync.WaitGroup
			c.onNow.Store(new(func() {
				if looks.Add(1) == nth {
					stopping.Go(c.group.Stop)
					for range 10_000 { // it gets as far as it can
						runtime.Gosched()
					}
				}
			}))
			_ = c.group.Start(room.Command{}) // it may be dropped
			c.onNow.Store(nil)
			if stopping.Wait(); looks.Load() < nth {
				if nth < 10 || !c.playing(2) {
					c.Fatalf("a start with no stop looked at the clock %d times, and plays: %v", nth, c.playing(2))
				}
				return
			}
			if c.wait(time.Second); c.playing(0) || c.playing(1) || c.playing(2) {
				c.Fatalf("somebody plays after a stop at look %d", nth)
			}
		}
	})
}
