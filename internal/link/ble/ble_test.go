package ble

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"

	"antiphase/internal/link/carrier"
)

func TestTheFrozenAdvertisementIsStillMadeAndRead(t *testing.T) {
	a := advert{room: true, badge: 0x01020304, rank: 0x0a0b0c0d}
	if got := hex.EncodeToString(a.marshal()); got != "0101010203040a0b0c0d" {
		t.Error(got)
	}
	if got, ok := parseAdvert(a.marshal()); !ok || got != a {
		t.Errorf("read as %+v", got)
	}
}

func FuzzAdvert(f *testing.F) {
	f.Add(advert{badge: 1}.marshal())
	f.Fuzz(func(t *testing.T, b []byte) {
		if a, ok := parseAdvert(b); ok {
			if again, _ := parseAdvert(a.marshal()); again != a {
				t.Errorf("%+v became %+v", a, again)
			}
		}
	})
}

func TestWhoConnectsToWhom(t *testing.T) {
	const never = time.Duration(-1)
	unit, room := advert{badge: 1, rank: 5}, advert{room: true, badge: 1}
	for name, c := range map[string]struct {
		self  advert
		seen  []advert
		after time.Duration
	}{
		"the lower rank connects":               {unit, []advert{{badge: 1, rank: 9}}, preferRoomFor},
		"only the higher rank has seen a peer":  {unit, []advert{{badge: 1, rank: 2}}, deferFor},
		"another key is ignored":                {unit, []advert{{badge: 2, rank: 9}}, never},
		"units wait for a room with their key":  {unit, []advert{{badge: 1, rank: 9}, room}, never},
		"a room with another key is no matter":  {unit, []advert{{badge: 1, rank: 9}, {room: true, badge: 2}}, preferRoomFor},
		"a room connects to units, not to room": {room, []advert{unit, room}, 0},
	} {
		n, search, began, got := neighbours{}, carrier.Search{Key: 1}, time.Now(), never
		for i, a := range c.seen {
			n.note(dbus.ObjectPath(rune('a'+i)), a, search, began)
		}
		for d := time.Minute; d >= 0 && n.choose(c.self, search, "", began.Add(d)) == "a"; d -= steerEvery {
			got = d
		}
		if got != c.after {
			t.Errorf("%s: connects after %v, want %v", name, got, c.after)
		}
	}
}

func TestALostPartnerIsRedialledAtOnce(t *testing.T) {
	n, search, now := neighbours{}, carrier.Search{Key: 1}, time.Now()
	n.note("a", advert{badge: 1, rank: 1}, search, now)
	if self := (advert{badge: 1, rank: 2}); n.choose(self, search, "a", now) != "a" || n.choose(self, search, "b", now) != "" {
		t.Error("only the partner is to be spared the wait")
	}
}

func TestARefusedAdvertisementBlamesOtherProgramsOnlyIfTheAdapterIsFull(t *testing.T) {
	for name, words := range map[string]string{"NotPermitted": "other programs", "Failed": "Linux 6.12.93 or the adapter refused it"} {
		if cure := advertisingCure(dbus.Error{Name: "org.bluez.Error." + name}, "6.12.93"); !strings.Contains(cure.Error(), words) {
			t.Errorf("%s: %s", name, cure)
		}
	}
}

func TestChoosingAnAdapter(t *testing.T) {
	all := objects{
		"/org/bluez/hci0": {ifaceAdapter: variants(map[string]any{"Powered": false}), ifaceGattManager: nil},
		"/org/bluez/hci1": {ifaceAdapter: variants(map[string]any{"Powered": true})},
		"/org/bluez/hci2": {ifaceAdapter: variants(map[string]any{"Powered": true}), ifaceGattManager: nil},
	}
	if got, err := chooseAdapter(all, ""); got != "/org/bluez/hci2" {
		t.Errorf("chose %q: %v", got, err)
	}
	for name, words := range map[string]string{"hci0": "powered off", "hci1": "no Bluetooth LE", "hci7": "choose hci0 or hci1 or hci2"} {
		if _, err := chooseAdapter(all, name); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
