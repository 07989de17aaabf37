package link

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/plan"
)

func TestFrozenPacketsAreStillMadeAndRead(t *testing.T) {
	key, id := sampleKey(), sessionID(0x01020304)
	tags, sealer := tagger(key.derive("tag")), newSealer(key)
	sealed := func(c content, data string) []byte {
		return bytes.Clone(sealer.seal(header{Version, kindSealed, false, id}, c, []byte(data)))
	}
	unit := offer{hasZone: true, zone: plan.Right, waited: 1500 * time.Millisecond}
	frame := sealed(contentFrame, "frame")
	var made []byte
	for _, sample := range []struct {
		name string
		data []byte
	}{
		{"badge", fmt.Appendf(nil, "%08x %08x", key.badge(), pairingKey.badge())},
		{"psk", key.derive("psk")},
		{"export-label", []byte(exportLabel)},
		{"dial", tags.wrap(header{Version, kindDial, false, id}, []byte("records"))},
		{"answer-pairing", tagger(pairingKey.derive("tag")).wrap(header{Version, kindAnswer, true, id}, []byte("records"))},
		{"no-session", tags.wrap(header{Version, kindNoSession, false, id}, nil)},
		{"wrong-key", tagger(nil).wrap(header{Version, kindWrongKey, false, id}, nil)},
		{"frame", frame},
		{"ping", sealed(contentPing, "")},
		{"pong", sealed(contentPong, "")},
		{"bye", sealed(contentBye, string(rune(byeFull)))},
		{"offer-unit", unit.marshal()},
		{"offer-room", offer{room: true, key: key}.marshal()},
	} {
		made = fmt.Appendf(made, "%s %s\n", sample.name, hex.EncodeToString(sample.data))
	}
	if frozen, err := os.ReadFile("testdata/v1-packets.txt"); !bytes.Equal(made, frozen) {
		t.Errorf("the packets differ from the frozen ones (%v):\n%s", err, made)
	}
	if c, data, ok := newOpener(key).open(frame); !ok || c != contentFrame || string(data) != "frame" {
		t.Errorf("opened as %d %q", c, data)
	}
	if got, ok := parseOffer(unit.marshal()); !ok || got != unit {
		t.Errorf("read as %+v", got)
	}
}

func TestSealingAllocatesNothing(t *testing.T) {
	sealer, frame := newSealer(sampleKey()), make([]byte, MaxFrame)
	if n := testing.AllocsPerRun(100, func() { sealer.seal(header{}, contentFrame, frame) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// FuzzPacket gives a connected pair any packet, aimed at its live session.
func FuzzPacket(f *testing.F) {
	for k := kindDial; k <= kindWrongKey; k++ {
		f.Add(tagger(nil).wrap(header{Version, k, false, 0}, make([]byte, minHello)))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		synctest.Test(t, func(t *testing.T) {
			n, _, a, b := connected(t)
			packet := bytes.Clone(packet)
			copy(packet[min(2, len(packet)):], n.recording()[0].data[2:headerLen])
			n.deliver(taped{"b", "a", packet})
			time.Sleep(time.Second)
			if dropped := a.Stats().Dropped; dropped != 1 {
				t.Errorf("%d dropped", dropped)
			}
			undisturbed(t, a, b)
		})
	})
}

func FuzzOffer(f *testing.F) {
	f.Add(offer{room: true, zone: plan.Right}.marshal())
	f.Fuzz(func(t *testing.T, b []byte) {
		if o, ok := parseOffer(b); ok && !bytes.Equal(o.marshal(), b) {
			t.Errorf("%x reads as %+v", b, o)
		}
	})
}
