package link

import (
	"crypto/cipher"
	"encoding/binary"
	"math"

	"github.com/pion/transport/v5/replaydetector"
	"golang.org/x/crypto/chacha20poly1305"
)

// A sealed packet is the header, a counter, and ChaCha20-Poly1305 over one
// content byte and its data. The keys are exported from the session's DTLS
// handshake, as in DTLS-SRTP. Sealing here, not inside the DTLS connection,
// keeps goroutines and queues out of the path whose delay is being measured,
// and keeps each frame with its own time of arrival.
const (
	counterLen   = 8
	sealedPrefix = headerLen + counterLen
	// replayWindow is how many later packets may overtake one that is still accepted.
	replayWindow = 256
)

type content uint8

const (
	contentFrame content = 1
	contentPing  content = 2
	contentPong  content = 3
	contentBye   content = 4 // its data is one byte, a farewell
)

type farewell uint8

const (
	byeClosed    farewell = 1
	byeDuplicate farewell = 2 // both sides dialled, and the other session was kept
	byeFull      farewell = 3
)

// sealer seals one direction of one session. The counter is the nonce.
type sealer struct {
	aead    cipher.AEAD
	counter uint64
	nonce   [chacha20poly1305.NonceSize]byte
	buf     [sealedPrefix + 1 + MaxFrame + chacha20poly1305.Overhead]byte
}

// seal returns a packet that is valid until the next call.
func (s *sealer) seal(h header, c content, data []byte) []byte {
	s.counter++
	prefix := binary.BigEndian.AppendUint64(h.append(s.buf[:0]), s.counter)
	plain := append(append(prefix, byte(c)), data...)[sealedPrefix:]
	copy(s.nonce[len(s.nonce)-counterLen:], prefix[headerLen:])
	return s.buf[:sealedPrefix+len(s.aead.Seal(plain[:0], s.nonce[:], plain, prefix))]
}

// opener opens the other direction.
type opener struct {
	aead  cipher.AEAD
	seen  replaydetector.ReplayDetector
	nonce [chacha20poly1305.NonceSize]byte
}

// open decrypts in place. It accepts each genuine packet once.
func (o *opener) open(packet []byte) (content, []byte, bool) {
	if len(packet) < sealedPrefix+1+chacha20poly1305.Overhead {
		return 0, nil, false
	}
	prefix, box := packet[:sealedPrefix], packet[sealedPrefix:]
	accept, fresh := o.seen.Check(binary.BigEndian.Uint64(prefix[headerLen:]))
	if !fresh {
		return 0, nil, false
	}
	copy(o.nonce[len(o.nonce)-counterLen:], prefix[headerLen:])
	plain, err := o.aead.Open(box[:0], o.nonce[:], box, prefix)
	if err != nil {
		return 0, nil, false
	}
	accept()
	return content(plain[0]), plain[1:], true
}

func newSealer(k Key) *sealer { return &sealer{aead: newAEAD(k)} }

func newOpener(k Key) *opener {
	return &opener{aead: newAEAD(k), seen: replaydetector.New(replayWindow, math.MaxInt64)}
}

func newAEAD(k Key) cipher.AEAD {
	aead, err := chacha20poly1305.New(k[:])
	if err != nil {
		panic(err) // a Key has the right length
	}
	return aead
}
