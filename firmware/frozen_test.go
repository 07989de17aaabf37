package firmware_test

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/firmware"
	"antiphase/internal/device/pulser"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testboard"
)

func sample(t testing.TB, name string) []byte {
	data, err := os.ReadFile("testdata/" + name)
	testkit.Check(t, err)
	return data
}

// bench is one board with a host that a test plays by hand.
type bench struct {
	*testboard.Board
	mu   sync.Mutex
	said []byte
}

func onBench(t *testing.T, chip *testboard.Chip, from testboard.Port, script func(*testing.T, *bench)) {
	synctest.Test(t, func(t *testing.T) {
		b := &bench{Board: chip.PowerOn(testboard.Config{Serial: 1})}
		b.Listen(from, func(data []byte, _ time.Time) {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.said = append(b.said, data...)
		})
		defer func() {
			for _, hazard := range b.PowerOff() {
				t.Error(hazard)
			}
		}()
		time.Sleep(100 * ms)
		script(t, b)
	})
}

// ask returns what it says within 100 ms.
func (b *bench) ask(to testboard.Port, data []byte) []byte {
	b.Give(to, data)
	time.Sleep(100 * ms)
	b.mu.Lock()
	defer b.mu.Unlock()
	said := b.said
	b.said = nil
	return said
}

func encode(kind byte, numbers ...int) []byte {
	return pulser.Line{Kind: kind, Numbers: numbers}.Append(nil)
}

// A transcript has a line to the pulser after "> ", and after "< " one that it must have said since.
// Times and the build, which may differ, are "_". The sample's board has the seed 0 and the serial number 1.
func converse(t *testing.T, b *bench, to testboard.Port, transcript []byte) {
	var said []byte
	for line := range strings.Lines(string(transcript)) {
		switch how, text, _ := strings.Cut(line, " "); how {
		case ">":
			said = b.ask(to, []byte(text))
		case "wait":
			time.Sleep(time.Second)
			said = b.ask(to, nil)
		case "press":
			b.Press(100 * ms)
			said = b.ask(to, nil)
		case "<":
			if !slices.ContainsFunc(new(pulser.Scanner).Scan(said), func(l pulser.Line) bool {
				got, want := strings.Fields(string(l.Append(nil))), strings.Fields(text)
				return len(got) >= len(want) && slices.EqualFunc(got[:len(want)], want, func(g, w string) bool { return g == w || w == "_" })
			}) {
				t.Errorf("got %q, want %q", said, text)
			}
		}
	}
}

func frozenChip(t *testing.T) *testboard.Chip {
	chip := testboard.NewChip(t, testboard.Options{}, firmware.Choices{})
	chip.Write(firmware.SettingsFile, sample(t, "settings-1.json"))
	return chip
}

func TestTheFirmwareStillSpeaksVersion1OnUSB(t *testing.T) {
	onBench(t, frozenChip(t), testboard.USB, func(t *testing.T, b *bench) {
		converse(t, b, testboard.USB, sample(t, "usb-1.txt"))
		equal(t, "pulses, of which the press cut the last short, and whether it gave way", [...]int{len(b.Pulses()), len(b.Events("prompt"))}, [...]int{3, 1})
	})
}

func TestAStoredHostIsStillKnownOnBluetooth(t *testing.T) {
	chip := frozenChip(t)
	chip.Write("pulser/state.json", sample(t, "state-1.json"))
	onBench(t, chip, testboard.Notify, func(t *testing.T, b *bench) {
		b.Link(true)
		time.Sleep(100 * ms)
		converse(t, b, testboard.Write, sample(t, "bluetooth-1.txt"))
	})
}

func TestAnUpdateKeepsWhatWasInstalled(t *testing.T) {
	kept, _ := json.Marshal(firmware.Choices{Duty: 30}.Over(sample(t, "settings-1.json")))
	equal(t, "the choices", string(kept), `{"zone":"right","board":"reference","flip":true,"duty":30,"intensity":60,"minutes":45,"holdover":90}`)
	equal(t, "flipping on another board", firmware.Choices{Board: "prototype"}.Over(sample(t, "settings-1.json")).Flip, nil)
	equal(t, "the side after damage", firmware.Choices{}.Over([]byte(`{"zone":"up"`)).Zone, "left")
}

func TestAPairsPacketOfVersion1IsStillAnsweredAndCarriesAStandardHMAC(t *testing.T) {
	packet, err := hex.DecodeString(strings.TrimSpace(string(sample(t, "packet-1.hex"))))
	testkit.Check(t, err)
	onBench(t, frozenChip(t), testboard.Air, func(t *testing.T, b *bench) {
		answered := false
		for answer := range slices.Chunk(b.ask(testboard.Air, packet), len(packet)) {
			mac := hmac.New(sha256.New, testboard.Key[:])
			mac.Write(answer[:47])
			equal(t, "the tag", hex.EncodeToString(answer[47:]), hex.EncodeToString(mac.Sum(nil)[:16]))
			if bytes.Equal(answer[7:11], packet[3:7]) && bytes.Equal(answer[15:19], packet[11:15]) {
				answered = true
				equal(t, "its zone, battery, speed, duty and holdover", [...]byte{answer[31], answer[33], answer[38], answer[39], answer[40]}, [...]byte{1, 75, 1, 40, 90})
			}
		}
		equal(t, "it named the sender's boot and packet", answered, true)
	})
}

// FuzzFirmware gives a pulser that has a host any bytes, and then the same as sound lines with any numbers.
func FuzzFirmware(f *testing.F) {
	f.Add(sample(f, "usb-1.txt"))
	f.Add([]byte(":\n: \n:C\n:L  1\n:P 99999999999999999999 1\n\x03\x04:" + strings.Repeat("H 1", 80) + "\n"))
	for _, big := range []int{0, 1, 2, 100, 10000, 400000, 1 << 29, pulser.MaxNumber} {
		var seed []byte
		for i := range 40 {
			seed = binary.BigEndian.AppendUint32(seed, uint32([]int{big, 1, 500000 + 100000*(i%12)}[(i*i+big)%3]))
		}
		f.Add(seed)
	}
	chip := testboard.NewChip(f, testboard.Options{}, firmware.Choices{})
	f.Fuzz(func(t *testing.T, data []byte) {
		data = data[:min(len(data), 2000)]
		onBench(t, chip, testboard.USB, func(t *testing.T, b *bench) {
			hello := func() []int {
				lines := new(pulser.Scanner).Scan(b.ask(testboard.USB, encode('H', 1)))
				if i := slices.IndexFunc(lines, func(l pulser.Line) bool { return l.Kind == 'h' }); i >= 0 {
					return lines[i].Numbers
				}
				t.Fatal("it does not say hello")
				return nil
			}
			boot := hello()[3]
			b.ask(testboard.USB, bytes.ReplaceAll(data, []byte("Q"), nil))
			var numbers []int
			for word := range slices.Chunk(data[:len(data)/4*4], 4) {
				numbers = append(numbers, int(binary.BigEndian.Uint32(word)&pulser.MaxNumber))
			}
			for seq, n := range slices.Collect(slices.Chunk(numbers[:min(len(numbers), 40)], 10)) {
				lines := slices.Concat(encode('C', append([]int{seq, 0}, n...)...), encode('L', boot, seq, 1))
				if len(n) == 10 { // and within the limits, so that it is played
					on := (100000*(seq+3) + n[4]%600000 - 300000) & pulser.MaxNumber
					run := []int{seq + 9, 0, n[0], n[1] % 1000, n[2]%4 + 1, n[3]%50 + 1, on, n[5] % 300000, on + n[6]%400000, n[7] % (n[5]%300000 + 1), n[8] % 20000, n[9] % 101}
					lines = slices.Concat(lines, encode('C', run...), encode('L', boot, seq+9, 1))
				}
				b.ask(testboard.USB, append(lines, encode("PSGLCZ"[n[0]%6], n[:n[0]%len(n)]...)...))
			}
			b.ask(testboard.USB, encode('B'))
			for _, p := range b.Pulses() {
				within(t, "a pulse's end, from the goodbye", time.Until(p.Off), -time.Hour, -50*ms)
			}
			equal(t, "its boot", hello()[3], boot)
		})
	})
}
