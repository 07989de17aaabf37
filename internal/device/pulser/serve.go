package pulser

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/core/clock"
	"antiphase/internal/device"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

const (
	tickEvery  = 100 * time.Millisecond
	greetEvery = 500 * time.Millisecond
	// silentFor is how long a pulser may say nothing before it is greeted anew.
	silentFor = 7 * time.Second

	linesPerSecond, lineBurst = 200, 400
)

var (
	errVersion  = problem.Define("pulser.version", problem.Version, "the pulser speaks protocol version %d and this program version %d; install its firmware again")
	errStranger = problem.Define("pulser.stranger", problem.Forbidden, "the pulser does not know this browser; hold its button for 3 seconds, let go, and connect within 30 seconds")
)

// Visit is a room's side of one connection.
type Visit interface {
	Receive(m standin.Message, at clock.Local)
	End(silent bool)
}

// Chunk is some bytes from a pulser, which arrived no later than At.
type Chunk struct {
	Data []byte
	At   clock.Local
}

// Who is what a pulser says of itself.
type Who struct {
	ID    string
	Zone  string // its installed side
	Build int    // of its firmware
}

// Config describes the way to one pulser. None of its functions but Join may block.
type Config struct {
	Now   func() clock.Local
	Input <-chan Chunk
	// Write may lose bytes, and must keep the rest in order. It is called from any goroutine.
	Write func([]byte)
	// Host is the secret of the browser through which it comes by Bluetooth, or "" for a wire.
	Host string
	// Join gives it a place, each time that it says hello.
	Join func(Who, standin.Message, browser.Socket) (Visit, error)
	// Left, if set, is called when that connection is over.
	Left func()
	// Tell, if set, gets each standin.Greeting and standin.Status.
	Tell func(message any)
}

// session outlasts the connections of one Serve.
type session struct {
	Config
	scanner   Scanner
	allowance *rate.Limiter
	dismissed chan *problem.Problem
	conn      *connection // nil until the pulser has said hello
	greetAt   clock.Local
}

// Serve is a pulser's host until ctx or the input ends, when it returns nil, or the pulser is sent away.
// It outlasts the pulser's resets and silences.
func Serve(ctx context.Context, cfg Config) error {
	s := &session{Config: cfg, allowance: rate.NewLimiter(linesPerSecond, lineBurst), dismissed: make(chan *problem.Problem, 1), greetAt: -clock.Never}
	defer s.leave()
	tick := time.NewTicker(tickEvery)
	defer tick.Stop()
	for s.tick(); ; {
		select {
		case <-ctx.Done():
			return nil
		case why := <-s.dismissed:
			return why
		case <-tick.C:
			s.tick()
		case chunk, open := <-cfg.Input:
			if !open {
				return nil
			}
			for _, l := range s.scanner.Scan(chunk.Data) {
				if err := s.take(l, chunk.At); err != nil {
					return err
				}
			}
		}
	}
}

func (s *session) say(l Line) { s.Write(l.Append(nil)) }

func (s *session) leave() {
	if s.conn != nil {
		s.conn.visit.End(false)
		if s.conn = nil; s.Left != nil {
			s.Left()
		}
	}
}

func (s *session) tick() {
	now := s.Now()
	if s.conn != nil && now.Sub(s.conn.heardAt) > silentFor {
		s.leave()
	}
	if s.conn != nil {
		s.conn.repeat(now)
	} else if now >= s.greetAt {
		s.greetAt = now.Add(greetEvery)
		s.say(line('H', Version))
	}
}

// fields is how many numbers each line from a pulser has at least. A later firmware may add more.
var fields = map[byte]int{'h': 1, 'u': 0, 'k': 4, 'x': 0, 'e': 3, 'a': 1, 's': 1, 'r': 3, 'p': 3}

func (s *session) take(l Line, at clock.Local) error {
	n := l.Numbers
	if least, known := fields[l.Kind]; !known || len(n) < least || !s.allowance.Allow() && (l.Kind != 's' || s.conn == nil || n[0] == s.conn.stop) {
		return nil
	}
	switch {
	case l.Kind == 'h':
		return s.greet(n, at)
	case l.Kind == 'u':
		if s.conn != nil || s.Host != "" {
			s.leave()
			s.greetAt = -clock.Never
			s.tick()
		}
	case l.Kind == 'k' && s.Host != "":
		s.leave()
		s.say(prove(s.Host, n))
	case l.Kind == 'x' && s.Host != "":
		return errStranger
	case s.conn != nil:
		s.conn.take(l, at)
	}
	return nil
}

func (s *session) greet(n []int, at clock.Local) error {
	if n[0] != Version {
		return errVersion.With(n[0], Version)
	}
	if len(n) < 8 || n[4] > 1 || n[5] > 1e6 {
		return nil
	}
	who := Who{ID: fmt.Sprintf("%08x%08x", n[1], n[2]), Zone: [...]string{"left", "right"}[n[4]], Build: n[7]}
	load := fmt.Sprint(who.ID, ".", n[3])
	if s.conn != nil && s.conn.load == load {
		return nil // it has answered two greetings
	}
	s.leave()
	c := &connection{session: s, load: load, boot: n[3], heardAt: at, reading: int64(n[5])<<30 + int64(n[6]), readAt: at}
	var err error
	c.visit, err = s.Join(who, standin.Message{
		Type: "hello", Version: standin.ProtocolVersion, Page: load, Step: 0.001, Name: "Pulser " + who.Zone, Zones: []string{who.Zone},
		Reports: true, Form: device.Buzzer, Can: []string{string(device.Touch)}, Pulser: true, Holds: s.Host != "",
	}, c)
	if err == nil {
		s.conn = c
	}
	return err
}

// prove answers a challenge. Each pulser gets a secret of its own, and only while its owner holds the window open.
func prove(host string, knock []int) Line {
	numbers := func(text string, count int) (n []int) {
		sum := sha256.Sum256([]byte(text))
		for i := range count {
			n = append(n, int(binary.BigEndian.Uint32(sum[4*i:])&MaxNumber))
		}
		return n
	}
	secret := numbers(fmt.Sprintf("%s %d %d", host, knock[0], knock[1]), 4)
	if knock[3] == 1 {
		return line('N', secret...)
	}
	return line('A', numbers(fmt.Sprintf("%d %d %d %d %d", secret[0], secret[1], secret[2], secret[3], knock[2]), 2)...)
}
