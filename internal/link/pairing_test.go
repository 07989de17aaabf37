package link

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/plan"
)

func (n *network) startUnpaired(address, peer, zone string) *device {
	return n.start(address, nil, Options{Peer: peer, Zone: zone, DataDir: n.t.TempDir()})
}

func (d *device) press() {
	d.t.Helper()
	if err := d.Pair(); err != nil {
		d.t.Fatal(err)
	}
}

// onDisk returns what the device would start with next time.
func (d *device) onDisk() *KeyFile {
	stored, err := d.options.loadKey()
	if err != nil {
		d.t.Fatal(err)
	}
	return stored
}

func TestTwoPressesWithinTheWindowMakeOneKeyAndTheFirstPressedIsLeft(t *testing.T) {
	for seed := range uint64(20) {
		synctest.Test(t, func(t *testing.T) {
			n := newNetwork(t, seed)
			n.jitter, n.loss = 20*time.Millisecond, float64(seed%3)/10
			first, second := n.startUnpaired("a", "b", ""), n.startUnpaired("b", []string{"a", ""}[seed%2], "")
			if seed%4 < 2 {
				first, second = second, first
			}
			first.press()
			time.Sleep(20 * time.Second)
			second.press()
			awaitLink(t, 15*time.Second, first, second)
			exchange(t, first, second)

			left, right := first.onDisk(), second.onDisk()
			if left.Key != right.Key || left.Zone != "left" || right.Zone != "right" {
				t.Errorf("stored %v and %v", left, right)
			}
			if told := second.seen().pairings; len(told) != 1 || told[0].Err != nil || told[0].Zone != plan.Right {
				t.Errorf("told %v", told)
			}
			for _, p := range n.recording() {
				if bytes.Contains(p.data, left.Key[:8]) {
					t.Error("the key crossed the path in the clear")
				}
			}
			undisturbed(t, first, second)
		})
	}
}

func TestPressesFurtherApartThanTheWindowPairNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNetwork(t, 1)
		a, b := n.startUnpaired("a", "b", ""), n.startUnpaired("b", "a", "")
		time.Sleep(time.Minute)
		if sent := len(n.recording()); sent != 0 {
			t.Errorf("%d packets before any press", sent)
		}
		a.press()
		time.Sleep(PairingWindow + time.Millisecond)
		b.press()
		time.Sleep(time.Minute)
		for _, d := range []*device{a, b} {
			if told := d.seen().pairings; len(told) != 1 || told[0].Err == nil || d.onDisk() != nil {
				t.Errorf("%s was told %v", d.Addr(), told)
			}
		}
	})
}

func TestPairedUnitsAcceptOnlyEachOtherUntilUnpaired(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNetwork(t, 1)
		a, b, third := n.startUnpaired("a", "", ""), n.startUnpaired("b", "a", ""), n.startUnpaired("c", "a", "")
		a.press()
		b.press()
		awaitLink(t, time.Second, a, b)
		third.press()
		if err := a.Pair(); err == nil || !strings.Contains(err.Error(), "antiphase unpair") {
			t.Errorf("pairing again: %v", err)
		}
		time.Sleep(time.Minute)
		undisturbed(t, a, b)
		if third.Paired() {
			t.Error("the third unit has a key")
		}
		for _, want := range []bool{true, false} {
			if was, err := Unpair(a.options.DataDir); (was != nil) != want || err != nil || a.onDisk() != nil {
				t.Errorf("unpairing: %v, %v", was, err)
			}
		}
	})
}

func TestAGivenZoneIsKeptAndThePartnerTakesTheOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNetwork(t, 1)
		a, b := n.startUnpaired("a", "", "right"), n.startUnpaired("b", "a", "")
		a.press()
		time.Sleep(time.Second)
		b.press()
		awaitLink(t, time.Second, a, b)
		if zone, ok := b.Zone(); !ok || zone != plan.Left || a.onDisk().Zone != "right" {
			t.Errorf("zones %s and %s", a.onDisk().Zone, zone)
		}
	})
}

func TestTwoUnitsOnOneZoneAreToldAndStoreNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n := newNetwork(t, 1)
		a, b := n.startUnpaired("a", "", "left"), n.startUnpaired("b", "a", "left")
		a.press()
		b.press()
		time.Sleep(time.Second)
		for _, d := range []*device{a, b} {
			if told := d.seen().pairings; len(told) != 1 || !strings.Contains(told[0].Err.Error(), "both units are set to left") || d.onDisk() != nil {
				t.Errorf("%s was told %v", d.Addr(), told)
			}
		}
	})
}

func TestAKeyThatCannotBeStoredPairsNeitherUnit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, notAFolder := newNetwork(t, 1), filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(notAFolder, nil, 0o600); err != nil {
			t.Fatal(err)
		}
		a, b := n.start("a", nil, Options{DataDir: notAFolder}), n.startUnpaired("b", "a", "")
		a.press()
		b.press()
		time.Sleep(time.Minute)
		if told := a.seen().pairings; len(told) != 1 || !strings.Contains(told[0].Err.Error(), "cannot store the key") || a.Paired() || b.Paired() {
			t.Errorf("told %v", told)
		}
	})
}

func TestARoomHandsItsKeyToEachUnitThatPairsWhileTheOthersStayUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		n, key := newNetwork(t, 1), new(NewKey())
		room := n.start("room", key, Options{Room: true})
		for _, zone := range []string{"left", "right"} {
			unit := n.startUnpaired(zone, "room", "")
			room.press()
			unit.press()
			await(t, time.Second, "the unit joins", unit.up)
			if got := *unit.onDisk(); got != (KeyFile{Key: *key, Zone: zone, Room: true}) {
				t.Errorf("stored %v", got)
			}
		}
		time.Sleep(time.Minute)
		if seen := room.seen(); len(seen.conns) != 2 || seen.downs != 0 || len(seen.pairings) != 2 {
			t.Errorf("the room saw %+v", seen)
		}
	})
}

func TestARoomKeepsTheKeyThatItMade(t *testing.T) {
	o := Options{Room: true, DataDir: t.TempDir()}
	made, err := o.loadKey()
	if again, err2 := o.loadKey(); err != nil || err2 != nil || *made != *again {
		t.Errorf("%v, %v", err, err2)
	}
}
