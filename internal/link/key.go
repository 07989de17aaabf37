package link

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"

	"antiphase/internal/link/carrier"
)

// Key is the secret that the devices of one pair or room share.
type Key [32]byte

// NewKey returns a random key.
func NewKey() Key {
	var k Key
	rand.Read(k[:])
	return k
}

// String keeps a key out of logs.
func (Key) String() string { return "(secret)" }

// derive gives each use of the key a secret of its own.
func (k Key) derive(use string) []byte {
	mac := hmac.New(sha256.New, k[:])
	mac.Write([]byte("antiphase " + use))
	return mac.Sum(nil)
}

func (k Key) badge() carrier.Badge {
	return carrier.Badge(max(1, binary.BigEndian.Uint32(k.derive("badge"))))
}
