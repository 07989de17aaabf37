package link

import (
	"bytes"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestAWrongKeyIsReportedOnceOnBothSides(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNetwork(t, 1)
		a, b := n.start("a", new(NewKey()), Options{}), n.start("b", new(NewKey()), Options{Peer: "a"})
		time.Sleep(time.Minute)
		wantTrouble(t, a, "copy one key file to both")
		wantTrouble(t, b, "copy one key file to both")
		if got := a.Stats(); got.Dropped != b.Stats().Sent || got.Received != 0 {
			t.Errorf("the listener counted %+v of %d sent", got, b.Stats().Sent)
		}
	})
}

func TestAThirdUnitDoesNotDisturbAPair(t *testing.T) {
	for name, sameKey := range map[string]bool{"with another key": false, "with the same key": true} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				n, key, a, b := connected(t)
				words := "no free place"
				if !sameKey {
					key, words = new(NewKey()), "wrong key"
				}
				third := n.start("c", key, Options{Peer: "a"})
				time.Sleep(time.Minute)
				wantTrouble(t, third, words)
				undisturbed(t, a, b)
			})
		})
	}
}

func TestARecordingOfOldPacketsIsDroppedAndCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key, a, b := connected(t)
		b.say("old")
		time.Sleep(time.Second)
		b.stop()
		a.stop()
		time.Sleep(time.Second)
		a, b = n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
		awaitLink(t, time.Second, a, b)
		b.say("new")
		time.Sleep(time.Second)

		// The tape holds an earlier run, its goodbye included, and this one.
		before, played := a.Stats().Dropped, uint64(0)
		for _, p := range n.recording() {
			for _, from := range []string{"b", "elsewhere"} {
				if p.to == "a" {
					n.deliver(taped{from, "a", p.data})
					played++
				}
			}
		}
		time.Sleep(time.Minute)
		if frames := a.seen().frames; !slices.Equal(frames, []string{"new"}) {
			t.Errorf("delivered %q", frames)
		}
		if dropped := a.Stats().Dropped - before; dropped != played {
			t.Errorf("%d dropped of %d replayed", dropped, played)
		}
		undisturbed(t, a, b)
	})
}

func TestDamagedAndTruncatedPacketsAreDroppedAndCounted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key := newNetwork(t, 1), new(NewKey())
		var spoilt uint64
		n.alter = func(p taped) (copies [][]byte) {
			if p.to != "a" {
				return [][]byte{p.data}
			}
			for i := range p.data {
				flipped := slices.Clone(p.data)
				flipped[i] ^= 1 << (i % 8)
				copies = append(copies, flipped, p.data[:i])
			}
			spoilt += uint64(len(copies) + 1)
			return append(copies, append(slices.Clone(p.data), 0), p.data)
		}
		a, b := n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
		awaitLink(t, 50*time.Millisecond, a, b)
		b.say("once")
		time.Sleep(time.Second)
		n.with(func() {
			if n.alter = nil; a.Stats().Dropped != spoilt {
				t.Errorf("%d dropped of %d spoilt", a.Stats().Dropped, spoilt)
			}
		})
		if frames := a.seen().frames; !slices.Equal(frames, []string{"once"}) {
			t.Errorf("delivered %q", frames)
		}
		undisturbed(t, a, b)
	})
}

func TestNeitherFramesNorTheKeyAppearOnThePath(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key, a, b := connected(t)
		exchange(t, a, b)
		for _, p := range n.recording() {
			if bytes.Contains(p.data, []byte(a.seen().frames[0])) || bytes.Contains(p.data, key[:8]) {
				t.Errorf("in the clear: %x", p.data)
			}
		}
	})
}

func TestTheTagAloneDoesNotAdmitAStranger(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key, other := newNetwork(t, 1), new(NewKey()), new(NewKey())
		tags := map[string]tagger{"a": key.derive("tag"), "b": other.derive("tag")}
		n.alter = func(p taped) [][]byte {
			h, _ := parseHeader(p.data)
			body, _ := tags[p.from].unwrap(p.data)
			return [][]byte{tags[p.to].wrap(h, body)}
		}
		a, b := n.start("a", key, Options{}), n.start("b", other, Options{Peer: "a"})
		time.Sleep(10 * time.Second)
		if a.Stats().Sent < 2 || a.seen().ups+b.seen().ups != 0 {
			t.Errorf("the listener sent %d packets, and there were %d ups", a.Stats().Sent, a.seen().ups+b.seen().ups)
		}
	})
}

func TestAnotherLinkVersionIsNamedOnBothSides(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key := newNetwork(t, 1), new(NewKey())
		n.alter = func(p taped) [][]byte {
			h, _ := parseHeader(p.data)
			body, _ := tagger(nil).unwrap(p.data)
			h.version = 2
			return [][]byte{tagger(nil).wrap(h, body)}
		}
		a, b := n.start("a", key, Options{}), n.start("b", key, Options{Peer: "a"})
		time.Sleep(time.Minute)
		wantTrouble(t, a, "link version 2 and this one version 1")
		wantTrouble(t, b, "link version 2 and this one version 1")
	})
}
