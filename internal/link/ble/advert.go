package ble

import (
	"encoding/binary"

	"antiphase/internal/link/carrier"
)

// The GATT service. Each packet is one write or one notification.
const (
	ServiceUUID = "a7e10001-5b1c-4d2e-9f63-0c8e2b74d159"
	// InboxUUID takes the other side's packets, as writes without response.
	InboxUUID = "a7e10002-5b1c-4d2e-9f63-0c8e2b74d159"
	// OutboxUUID gives the peripheral's packets, as notifications, to a central whose inbox it has not found.
	OutboxUUID = "a7e10003-5b1c-4d2e-9f63-0c8e2b74d159"
)

// advert is the service data of an advertisement. With the flags and the
// service's UUID, its ten bytes fill the 31 that every controller can send.
type advert struct {
	room  bool
	badge carrier.Badge
	rank  uint32 // random; of two units, the lower connects
}

const (
	advertVersion = 1
	advertLen     = 10
	advertRoom    = 1
)

func (a advert) marshal() []byte {
	b := []byte{advertVersion, 0}
	if a.room {
		b[1] = advertRoom
	}
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(b, uint32(a.badge)), a.rank)
}

// parseAdvert takes later versions too, so that the two can connect and name the mismatch.
func parseAdvert(b []byte) (advert, bool) {
	if len(b) < advertLen || b[0] < advertVersion {
		return advert{}, false
	}
	return advert{
		room:  b[1]&advertRoom != 0,
		badge: carrier.Badge(binary.BigEndian.Uint32(b[2:])),
		rank:  binary.BigEndian.Uint32(b[6:]),
	}, true
}
