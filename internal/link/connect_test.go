package link

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// connected returns a listener and the device that dialled it.
func connected(t *testing.T) (n *network, key *Key, a, b *device) {
	n, key = newNetwork(t, 1), new(NewKey())
	a, b = n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
	awaitLink(t, time.Second, a, b)
	return n, key, a, b
}

func undisturbed(t *testing.T, a, b *device) {
	t.Helper()
	exchange(t, a, b)
	for _, d := range []*device{a, b} {
		if seen := d.seen(); seen.ups != 1 || seen.downs != 0 || len(seen.troubles) != 0 {
			t.Errorf("%s saw %d ups, %d downs and troubles %v", d.Addr(), seen.ups, seen.downs, seen.troubles)
		}
	}
}

func TestConnectingTakesThreeAndAHalfRoundTripsAtMost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key := newNetwork(t, 1), new(NewKey())
		a, b := n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
		time.Sleep(7*pathDelay + time.Microsecond)
		if !a.up() || !b.up() {
			t.Fatal("not up yet")
		}
		undisturbed(t, a, b)
		if dropped := a.Stats().Dropped + b.Stats().Dropped; dropped != 0 {
			t.Errorf("%d packets dropped on a clean path", dropped)
		}
	})
}

func TestLosingAnyOneHandshakePacketCostsOneRetry(t *testing.T) {
	for lost := range 14 { // each twice, since either side may be the one that decides
		synctest.Test(t, func(t *testing.T) {
			n, key := newNetwork(t, 1), new(NewKey())
			n.alter = func(p taped) [][]byte {
				if len(n.tape) == 1+lost/2 {
					return nil
				}
				return [][]byte{p.data}
			}
			a, b := n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
			awaitLink(t, 200*time.Millisecond, a, b)
		})
	}
}

func TestBothDiallingAtOnceGivesOneLink(t *testing.T) {
	for seed := range uint64(40) {
		synctest.Test(t, func(t *testing.T) {
			n, key := newNetwork(t, seed), new(NewKey())
			n.jitter, n.loss = time.Duration(seed%4)*30*time.Millisecond, float64(seed%3)/10
			a, b := n.start("a", key, Options{Peer: "b"}), n.start("b", key, Options{Peer: "a"})
			awaitLink(t, 10*time.Second, a, b)
			n.setLoss(0)
			time.Sleep(30 * time.Second)
			undisturbed(t, a, b)
		})
	}
}

func TestAnIdleLinkStaysUpOnOneExchangeInSixSeconds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, _, a, b := connected(t)
		before := len(n.recording())
		time.Sleep(10 * time.Minute)
		if packets := len(n.recording()) - before; packets > 200 {
			t.Errorf("%d packets in ten idle minutes", packets)
		}
		undisturbed(t, a, b)
	})
}

func TestABusyLinkSendsNoKeepalive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, _, a, b := connected(t)
		before := len(n.recording())
		for range 100 {
			a.say("beacon")
			b.say("reply")
			time.Sleep(5 * time.Second)
		}
		if packets := len(n.recording()) - before; packets != 200 {
			t.Errorf("%d packets for 200 frames", packets)
		}
	})
}

func TestFramesFlowAtOnceAfterAShortOutage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, _, a, b := connected(t)
		n.setLoss(1)
		time.Sleep(7500 * time.Millisecond)
		n.setLoss(0)
		a.say("back")
		time.Sleep(pathDelay + time.Millisecond)
		if !slices.Contains(b.seen().frames, "back") {
			t.Error("the first frame after the outage did not arrive")
		}
		time.Sleep(time.Minute)
		undisturbed(t, a, b)
	})
}

func TestDownFollowsThreeTriesAndTheLinkReturnsWithThePath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, _, a, b := connected(t)
		var pings []time.Time
		n.with(func() {
			n.alter = func(p taped) [][]byte {
				if p.from == "b" && kind(p.data[1]) == kindSealed {
					pings = append(pings, time.Now())
				}
				return nil
			}
		})
		await(t, 10*time.Second, "the dialler reports down", func() bool { return !b.up() })
		n.with(func() {
			// The fourth packet is the goodbye.
			if len(pings) != 4 || pings[1].Sub(pings[0]) != time.Second || pings[3].Sub(pings[0]) != 3*time.Second {
				t.Errorf("tried at %v", pings)
			}
		})
		time.Sleep(3 * time.Minute)
		n.with(func() { n.alter = nil })
		awaitLink(t, 300*time.Millisecond, a, b)
		exchange(t, a, b)
	})
}

func TestARestartedDeviceIsConnectedAgain(t *testing.T) {
	for _, c := range []struct {
		name, crashes, address, peer string
		within                       time.Duration
	}{
		{"the dialler, at its old address", "b", "b", "a", 50 * time.Millisecond},
		{"the dialler, at a new address", "b", "c", "a", 1200 * time.Millisecond},
		{"the listener, while the core is silent", "a", "a", "", 7500 * time.Millisecond},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				n, key, crashed, survivor := connected(t)
				if c.crashes == "b" {
					crashed, survivor = survivor, crashed
				}
				n.crash(crashed)
				back := n.start(c.address, key, Options{Peer: c.peer})
				await(t, c.within, "a second connection", func() bool { return back.up() && survivor.seen().ups == 2 })
				exchange(t, back, survivor)
			})
		})
	}
}

func TestClosingAConnectionEndsItOnBothSidesAndANewOneFollows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, _, a, b := connected(t)
		old := a.seen().conns[0]
		old.Close()
		await(t, time.Second, "a second connection", func() bool { return a.seen().ups == 2 && b.seen().ups == 2 })
		old.Send([]byte("stale"))
		exchange(t, a, b)
		if seen := b.seen(); seen.downs != 1 || slices.Contains(seen.frames, "stale") {
			t.Errorf("%d downs, frames %q", seen.downs, seen.frames)
		}
	})
}

func TestTheLargestFramePassesAndALargerOneDoesNot(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, _, a, b := connected(t)
		largest := strings.Repeat("x", MaxFrame)
		a.say(largest + "x")
		a.say(largest)
		time.Sleep(time.Second)
		if frames := b.seen().frames; !slices.Equal(frames, []string{largest}) {
			t.Errorf("got %q", frames)
		}
	})
}

func TestARoomKeepsSixteenUnitsAndTellsTheNext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key := newNetwork(t, 1), new(NewKey())
		room := n.start("room", key, Options{Room: true})
		var units []*device
		for i := range MaxUnits {
			units = append(units, n.start(fmt.Sprint("unit", i), key, Options{Peer: "room"}))
		}
		await(t, time.Second, "all are up", func() bool { return len(room.seen().conns) == MaxUnits })
		extra := n.start("extra", key, Options{Peer: "room"})
		time.Sleep(20 * time.Second)
		wantTrouble(t, extra, "no free place")
		if seen := room.seen(); seen.ups != MaxUnits || seen.downs != 0 {
			t.Errorf("%d ups, %d downs", seen.ups, seen.downs)
		}
		units[0].stop()
		await(t, 3*time.Second, "the free place is taken", extra.up)
	})
}

func TestDiallingOneselfIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		a := newNetwork(t, 1).start("a", new(NewKey()), Options{Peer: "a"})
		time.Sleep(20 * time.Second)
		wantTrouble(t, a, "own address")
	})
}

// wantTrouble checks that d is not connected and has said why, once.
func wantTrouble(t *testing.T, d *device, words string) {
	t.Helper()
	if seen := d.seen(); seen.ups != 0 || len(seen.troubles) != 1 || !strings.Contains(seen.troubles[0].Error(), words) {
		t.Errorf("%s: %d ups and troubles %q, want one about %q", d.Addr(), seen.ups, seen.troubles, words)
	}
}

func TestAHandshakeOutlastsAnswersThatAreLostForAWhile(t *testing.T) {
	for seed := range uint64(20) {
		synctest.Test(t, func(t *testing.T) {
			n, key := newNetwork(t, seed), new(NewKey())
			outage := time.Duration(seed) * 200 * time.Millisecond
			heals := time.Now().Add(outage)
			n.alter = func(p taped) [][]byte {
				if kind(p.data[1]) == kindAnswer && time.Now().Before(heals) {
					return nil
				}
				return [][]byte{p.data}
			}
			a, b := n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
			awaitLink(t, outage+300*time.Millisecond, a, b)
		})
	}
}
