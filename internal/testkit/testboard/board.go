package testboard

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"antiphase/internal/testkit/judge"
)

// bootTakes is how long a chip is dead after a reset.
const bootTakes = 700 * time.Millisecond

// Config describes one board.
type Config struct {
	Serial     int // its unique ID
	Seed       uint64
	PPM        int
	WrapsIn    time.Duration // its clock, for the first time
	Millivolts int           // 0 for a cell that is three quarters full
	// Grain, if set, makes the interpreter wake only that often unless input comes, which is quicker to simulate.
	Grain time.Duration
}

// Port is a way in or out of a board.
type Port string

// The ports.
const (
	USB    Port = "usb"
	Air    Port = "air"    // ESP-NOW
	Write  Port = "write"  // Bluetooth, to the board
	Notify Port = "notify" // and from it
)

// Board is a chip that has power. It is safe for concurrent use.
type Board struct {
	cfg     Config
	chip    *Chip
	born    time.Time
	arrived chan struct{}
	done    chan struct{}

	mu       sync.Mutex
	input    []string
	ending   bool
	down     bool // the button
	linked   bool
	receiver map[Port]func(data []byte, sent time.Time)
	pulses   []judge.Pulse
	events   map[string][]string
}

// PowerOn starts the firmware. PowerOff must follow.
func (c *Chip) PowerOn(cfg Config) *Board {
	cfg.Millivolts = cmp.Or(cfg.Millivolts, 3900)
	b := &Board{
		cfg: cfg, chip: c, born: time.Now(), arrived: make(chan struct{}, 1), done: make(chan struct{}),
		receiver: map[Port]func([]byte, time.Time){}, events: map[string][]string{},
	}
	go b.run()
	return b
}

// PowerOff ends it, and returns the hazards that the model has seen.
func (b *Board) PowerOff() []string {
	b.mu.Lock()
	b.ending = true
	b.mu.Unlock()
	b.Reset()
	<-b.done
	return b.Events("hazard")
}

func (b *Board) give(kind string, value any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.input = append(b.input, kind, fmt.Sprint(value))
	select {
	case b.arrived <- struct{}{}:
	default:
	}
}

func bit(on bool) int {
	if on {
		return 1
	}
	return 0
}

// Give has bytes arrive now.
func (b *Board) Give(p Port, data []byte) {
	if len(data) > 0 {
		b.give(string(p), hex.EncodeToString(data))
	}
}

// Listen has receive called with what the board sends, which may be a little before it does. It must not block.
func (b *Board) Listen(p Port, receive func(data []byte, sent time.Time)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.receiver[p] = receive
}

// Press holds the button for that long.
func (b *Board) Press(length time.Duration) {
	for _, down := range []bool{true, false} {
		b.mu.Lock()
		b.down = down
		b.mu.Unlock()
		if b.give("button", bit(down)); down {
			time.Sleep(length)
		}
	}
}

// Reset is a reset, or a brown-out.
func (b *Board) Reset() { b.give("reset", 0) }

// The places at which a Freeze is worst. Their sum freezes at each. A positive place is that many readings of the clock from now.
const (
	BeforeArming    = -1
	AfterArming     = -2
	BeforeLettingGo = -4 // of a latched pad
)

// Freeze stops the interpreter, and not the peripherals.
func (b *Board) Freeze(where int, length time.Duration) {
	b.give("freeze", fmt.Sprint(where, ",", length.Microseconds()))
}

// SetCell sets the cell's voltage.
func (b *Board) SetCell(millivolts int) {
	b.mu.Lock()
	b.cfg.Millivolts = millivolts
	b.mu.Unlock()
	b.give("cell", millivolts)
}

// SetRead says whether anybody reads what it writes to USB.
func (b *Board) SetRead(read bool) { b.give("read", bit(read)) }

// Link has a central try to connect, or disconnect.
func (b *Board) Link(up bool) {
	b.mu.Lock()
	b.linked = b.linked && up
	b.mu.Unlock()
	b.give("link", bit(up))
}

// Linked reports whether a central is connected.
func (b *Board) Linked() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.linked
}

// Heap returns the bytes that the firmware holds after a collection.
func (b *Board) Heap() int {
	b.give("heap", 0)
	time.Sleep(50 * time.Millisecond)
	all := append([]string{"0"}, b.Events("heap")...) // one that is dead says nothing
	n, _ := strconv.Atoi(all[len(all)-1])
	return n
}

// Events returns the values of all events of a kind: hazard, led, light, sleep, reset, watchdog or prompt.
func (b *Board) Events(kind string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.events[kind])
}

// Pulses returns what has been on its motor pins so far, in true time. Each one's Channel is its pin.
func (b *Board) Pulses() []judge.Pulse {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(b.pulses), func(p judge.Pulse) bool { return p.On.After(time.Now()) })
}

func (b *Board) micros() int64 { return time.Since(b.born).Microseconds() }

func (b *Board) at(micros string) time.Time {
	n, _ := strconv.ParseInt(micros, 10, 64)
	return b.born.Add(time.Duration(n) * time.Microsecond)
}

func (b *Board) takeInput() (input []string, ending, down bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	input, b.input = b.input, nil
	return input, b.ending, b.down
}

func (b *Board) run() {
	defer close(b.done)
	random := rand.New(rand.NewPCG(b.cfg.Seed, uint64(b.cfg.Serial)))
	ticks := -b.cfg.WrapsIn.Microseconds() & (1<<30 - 1)
	for {
		_, ending, down := b.takeInput()
		if ending {
			return
		}
		b.mu.Lock()
		boot := fmt.Sprint(b.micros(), ticks, b.cfg.PPM, b.cfg.Grain.Microseconds(), random.Uint32(), b.cfg.Serial, b.cfg.Millivolts, bit(down))
		b.mu.Unlock()
		for asleep := b.live(boot); asleep && !down && !ending; {
			if _, ending, down = b.takeInput(); !ending && !down {
				<-b.arrived
			}
		}
		time.Sleep(bootTakes)
		ticks = bootTakes.Microseconds()
	}
}

// live runs one boot, and reports whether that has ended in sleep.
func (b *Board) live(input string) (asleep bool) {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		events := b.chip.exchange(input)
		for _, event := range events[:len(events)-1] {
			b.note(event)
		}
		kind, until, _ := strings.Cut(events[len(events)-1], " ")
		if kind == "off" {
			b.note("hangup")
			return slices.Contains(events, "sleep") || slices.Contains(events, "prompt")
		}
		timer.Reset(time.Until(b.at(until)))
		select {
		case <-timer.C:
		case <-b.arrived:
		}
		arrived, _, _ := b.takeInput()
		input = strconv.FormatInt(b.micros(), 10) + " " + strings.Join(arrived, " ")
	}
}

func (b *Board) note(event string) {
	kind, rest, _ := strings.Cut(event, " ")
	words := strings.Fields(rest)
	b.mu.Lock()
	receive := b.receiver[Port(kind)]
	switch kind {
	case "usb", "air", "notify":
	case "pulse":
		strength, _ := strconv.ParseFloat(words[3], 64)
		b.pulses = append(b.pulses, judge.Pulse{Output: "motor", Channel: words[0], On: b.at(words[1]), Off: b.at(words[2]), Strength: strength})
	case "abort":
		if last := len(b.pulses) - 1; last >= 0 && b.pulses[last].Off.After(b.at(words[1])) {
			if b.pulses[last].Off = b.at(words[1]); !b.pulses[last].Off.After(b.pulses[last].On) {
				b.pulses = b.pulses[:last]
			}
		}
	case "linked", "hangup":
		b.linked = kind == "linked"
	default:
		b.events[kind] = append(b.events[kind], rest)
	}
	b.mu.Unlock()
	if receive != nil {
		data, _ := hex.DecodeString(words[1])
		receive(data, b.at(words[0]))
	}
}
