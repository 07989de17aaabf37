package udp

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/pion/mdns/v2"

	"antiphase/internal/link/carrier"
)

func at(port int) netip.AddrPort { return netip.AddrPortFrom(netip.IPv4Unspecified(), uint16(port)) }

func TestTheFrozenAnnouncementIsStillMadeAndRead(t *testing.T) {
	a := announcement{room: true, key: 0xabc, pairing: 0xffffffff}
	if got := fmt.Sprintf("%s", a.text()); got != "[{txtvers 1} {role room} {key 00000abc} {pair ffffffff}]" {
		t.Error(got)
	}
	if got, ok := parseAnnouncement(append(a.text(), mdns.TXTEntry{Key: "later"})); !ok || got != a {
		t.Errorf("read as %+v", got)
	}
}

func TestARoomIsPreferredAndStrangersCrowdNobodyOut(t *testing.T) {
	var seen sightings
	search, now := carrier.Search{Key: 1}, time.Now()
	want := func(roomOnly bool, ports ...netip.AddrPort) {
		t.Helper()
		if got := seen.addresses(1, roomOnly, now); !slices.Equal(got, ports) {
			t.Errorf("got %v, want %v", got, ports)
		}
	}
	seen.note(at(1), announcement{key: 1}, search, now)
	want(false)
	now = now.Add(preferRoomFor)
	for port := range 1000 {
		seen.note(at(100+port), announcement{key: 2}, search, now)
	}
	want(false, at(1))
	want(true)
	seen.note(at(2), announcement{room: true, key: 1}, search, now)
	want(false, at(2))
	if len(seen) > maxSightings {
		t.Errorf("%d sightings are kept", len(seen))
	}
	for range keepRounds + 1 {
		seen.age()
	}
	want(false)
}

func FuzzAnnouncement(f *testing.F) {
	f.Add("key", []byte("00000abc"))
	f.Fuzz(func(t *testing.T, name string, value []byte) {
		if a, ok := parseAnnouncement([]mdns.TXTEntry{{Key: name, Value: value}}); ok {
			if again, _ := parseAnnouncement(a.text()); again != a {
				t.Errorf("%+v became %+v", a, again)
			}
		}
	})
}
