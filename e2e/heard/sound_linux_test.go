package heard

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
)

const (
	rate      = 48000
	frameSize = 8 // two channels of float32
	// audible is 80 dB under full scale. A tone passes it 0.2 ms into its fade.
	audible = 1e-4
	// pause is the silence, in frames, that parts two tones. A shorter one is a dropout within a tone.
	pause = rate / 20
)

var sides = [2]string{"left", "right"}

// soundServer is a private PulseAudio with one stereo sink, and a recording of what that sink plays.
type soundServer struct {
	tb  testing.TB
	env []string // leads a program to it

	mu       sync.Mutex
	partial  []byte
	frames   int
	tones    [2][]span
	arrivals []arrival
}

// span is the first and last audible frame of a tone.
type span struct{ first, last int }

// arrival says when the block that follows so many frames was handed over.
type arrival struct {
	frames int
	at     time.Time
}

func startSound(tb testing.TB) *soundServer {
	tb.Helper()
	home := folder(tb)
	socket, config := filepath.Join(home, "pulse"), filepath.Join(home, "daemon.conf")
	testkit.Check(tb, os.WriteFile(config, []byte("default-sample-rate = 48000\n"), 0o600))
	s := &soundServer{tb: tb, env: []string{"PULSE_SERVER=unix:" + socket}}
	launch(tb, command(tb, "pulseaudio", []string{"PULSE_CONFIG=" + config}, "pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
		"-L", "module-null-sink sink_name=room rate=48000 channels=2 format=float32le",
		"-L", "module-native-protocol-unix auth-anonymous=1 socket="+socket))
	awaitListener(tb, "unix", socket)
	record := command(tb, "pulseaudio-utils", s.env, "parec", "--device=room.monitor", "--format=float32le", "--rate=48000", "--channels=2", "--latency-msec=10")
	record.Stdout = s
	launch(tb, record)
	s.catchUp()
	return s
}

// Write takes the recording as it comes.
func (s *soundServer) Write(data []byte) (int, error) {
	now := time.Now()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.arrivals, s.partial = append(s.arrivals, arrival{s.frames, now}), append(s.partial, data...)
	for ; len(s.partial) >= frameSize; s.partial, s.frames = s.partial[frameSize:], s.frames+1 {
		for side, tones := range s.tones {
			if sample := math.Float32frombits(binary.LittleEndian.Uint32(s.partial[4*side:])); max(sample, -sample) < audible {
				continue
			}
			if n := len(tones); n > 0 && s.frames-tones[n-1].last < pause {
				tones[n-1].last = s.frames
			} else {
				s.tones[side] = append(tones, span{s.frames, s.frames})
			}
		}
	}
	return len(data), nil
}

func (s *soundServer) catchUp() {
	s.tb.Helper()
	now := time.Now()
	testkit.Eventually(s.tb, "the recording to go on", func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return len(s.arrivals) > 0 && s.arrivals[len(s.arrivals)-1].at.After(now)
	})
}

// buffered returns how much sound the server says that it holds of its one stream, beyond what its sink holds.
func (s *soundServer) buffered() time.Duration {
	s.tb.Helper()
	out, err := command(s.tb, "pulseaudio-utils", append(s.env, "LC_ALL=C"), "pactl", "list", "sink-inputs").Output()
	testkit.Check(s.tb, err)
	var held time.Duration
	_, rest, _ := strings.Cut(string(out), "Buffer Latency:")
	_, err = fmt.Sscan(rest, &held)
	testkit.Check(s.tb, err)
	return held * time.Microsecond
}

func duration(frames int) time.Duration { return time.Duration(frames) * time.Second / rate }

// zero returns when frame 0 was played, going by the arrivals within a second of another frame.
// The sink hands a block to its monitor as it begins to play it.
func (s *soundServer) zero(near int) time.Time {
	var zeros []time.Time
	for i, a := range s.arrivals[1:] {
		// A block may come in pieces, of which only the first counts.
		if max(a.frames-near, near-a.frames) < rate && a.at.Sub(s.arrivals[i].at) > 2*time.Millisecond {
			zeros = append(zeros, a.at.Add(-duration(a.frames)))
		}
	}
	slices.SortFunc(zeros, time.Time.Compare)
	return zeros[len(zeros)/4]
}

// heard returns the tones that began after an instant. The times between them are counted in samples alone.
func (s *soundServer) heard(since time.Time) []judge.Turn {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.turns(since, func(int) int { return s.frames })
}

// heardAt is like heard, but each tone is put on the machine's clock by itself, from which the sink's drifts.
func (s *soundServer) heardAt(since time.Time) []judge.Turn {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.turns(since, func(frame int) int { return frame })
}

func (s *soundServer) turns(since time.Time, anchor func(frame int) int) (turns []judge.Turn) {
	for side, tones := range s.tones {
		for _, tone := range tones {
			zero := s.zero(anchor(tone.first))
			pulse := judge.Pulse{Output: "sound", On: zero.Add(duration(tone.first)), Off: zero.Add(duration(tone.last + 1))}
			turns = append(turns, judge.Turn{Zone: sides[side], Pulse: pulse})
		}
	}
	return slices.DeleteFunc(judge.Merge(turns), func(turn judge.Turn) bool { return turn.On.Before(since) })
}
