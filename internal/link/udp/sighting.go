package udp

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pion/mdns/v2"

	"antiphase/internal/link/carrier"
)

const (
	maxSightings = 64
	// keepRounds is how many rounds of searching a device may miss before it is forgotten.
	keepRounds = 2
	// preferRoomFor is the head start that a room has over a unit with the same key.
	preferRoomFor = 300 * time.Millisecond
)

// announcement is a device's TXT record.
type announcement struct {
	room         bool
	key, pairing carrier.Badge
}

func (a announcement) text() []mdns.TXTEntry {
	role := "unit"
	if a.room {
		role = "room"
	}
	return []mdns.TXTEntry{
		{Key: "txtvers", Value: []byte("1")},
		{Key: "role", Value: []byte(role)},
		{Key: "key", Value: fmt.Appendf(nil, "%08x", a.key)},
		{Key: "pair", Value: fmt.Appendf(nil, "%08x", a.pairing)},
	}
}

// parseAnnouncement passes over names that it does not know, which later versions may add.
func parseAnnouncement(text []mdns.TXTEntry) (a announcement, ok bool) {
	for _, entry := range text {
		badge, err := strconv.ParseUint(string(entry.Value), 16, 32)
		switch name := strings.ToLower(entry.Key); {
		case name == "role":
			a.room = string(entry.Value) == "room"
		case name == "key" && err == nil:
			a.key = carrier.Badge(badge)
		case name == "pair" && err == nil:
			a.pairing = carrier.Badge(badge)
		}
	}
	return a, a.key != 0 || a.pairing != 0
}

type sighting struct {
	announcement
	address netip.AddrPort
	first   time.Time
	rounds  int // that have ended since it last answered
}

// sightings lists the devices that have answered, latest first.
type sightings []sighting

func (l *sightings) note(address netip.AddrPort, a announcement, s carrier.Search, now time.Time) {
	next := sighting{announcement: a, address: address, first: now}
	if i := slices.IndexFunc(*l, func(t sighting) bool { return t.address == address }); i >= 0 {
		next.first = (*l)[i].first
		*l = slices.Delete(*l, i, i+1)
	}
	// Strangers never crowd out a device that is being sought.
	if len(*l) < maxSightings || s.Wants(a.key) || s.Wants(a.pairing) {
		*l = slices.Insert((*l)[:min(len(*l), maxSightings-1)], 0, next)
	}
}

func (l *sightings) age() {
	for i := range *l {
		(*l)[i].rounds++
	}
	*l = slices.DeleteFunc(*l, func(t sighting) bool { return t.rounds > keepRounds })
}

// addresses returns the rooms that show the badge or, if there are none, the units.
func (l sightings) addresses(b carrier.Badge, roomOnly bool, now time.Time) []netip.AddrPort {
	var rooms, units []netip.AddrPort
	for _, t := range l {
		switch {
		case t.key != b && t.pairing != b:
		case t.room:
			rooms = append(rooms, t.address)
		case now.Sub(t.first) >= preferRoomFor && !roomOnly:
			units = append(units, t.address)
		}
	}
	if rooms == nil {
		rooms = units
	}
	return rooms[:min(len(rooms), maxAddresses)]
}

func (l sightings) hasOtherKey(b carrier.Badge) bool {
	return slices.ContainsFunc(l, func(t sighting) bool { return t.key != 0 && t.key != b })
}
