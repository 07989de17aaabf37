package link

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"

	"antiphase/internal/link/carrier"
)

// Version is the version of the packets. Every later version must keep the
// header and the closing CRC, by which two versions can name each other.
const Version = 1

const (
	headerLen = 6 // version, kind, session
	tagLen    = 8
	crcLen    = 4
	// minHello keeps every notice shorter than the packet that drew it.
	minHello = 64
)

type kind uint8

const (
	kindDial      kind = 1 // DTLS records from the side that dialled
	kindAnswer    kind = 2 // DTLS records from the side that answered
	kindSealed    kind = 3 // see seal.go
	kindNoSession kind = 4 // notice: the sender has restarted, or has ended the session
	kindWrongKey  kind = 5 // notice: the sender cannot verify the tag

	// forPairing is added to the kind of a packet that belongs to pairing.
	forPairing kind = 0x80
)

// sessionID is drawn at random by the side that dials.
type sessionID uint32

type header struct {
	version uint8
	kind    kind
	pairing bool
	session sessionID
}

func parseHeader(packet []byte) (header, bool) {
	if len(packet) < headerLen+tagLen+crcLen || len(packet) > carrier.MaxPacket {
		return header{}, false
	}
	k := kind(packet[1])
	return header{packet[0], k &^ forPairing, k&forPairing != 0, sessionID(binary.BigEndian.Uint32(packet[2:]))}, true
}

func (h header) append(b []byte) []byte {
	if h.pairing {
		h.kind |= forPairing
	}
	return binary.BigEndian.AppendUint32(append(b, h.version, byte(h.kind)), uint32(h.session))
}

// tagger signs the packets that are not sealed. Its tag turns a stranger away
// before any state is kept or any handshake is touched, and the CRC after it
// tells a wrong key from damage. Authentication itself is left to DTLS.
type tagger []byte

func (t tagger) tag(signed []byte) []byte {
	mac := hmac.New(sha256.New, t)
	mac.Write(signed)
	return mac.Sum(nil)[:tagLen]
}

func (t tagger) wrap(h header, body []byte) []byte {
	packet := append(h.append(make([]byte, 0, carrier.MaxPacket)), body...)
	packet = append(packet, t.tag(packet)...)
	return binary.BigEndian.AppendUint32(packet, crc32.ChecksumIEEE(packet))
}

// unwrap returns the body of a packet that parseHeader has accepted, if the tag is ours.
func (t tagger) unwrap(packet []byte) ([]byte, bool) {
	end := len(packet) - tagLen - crcLen
	return packet[headerLen:end], hmac.Equal(packet[end:end+tagLen], t.tag(packet[:end]))
}

// intact checks the CRC of a packet that parseHeader has accepted.
func intact(packet []byte) bool {
	end := len(packet) - crcLen
	return crc32.ChecksumIEEE(packet[:end]) == binary.BigEndian.Uint32(packet[end:])
}
