package pulser

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"

	"antiphase/internal/core/clock"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// recorder is a room that only listens.
type recorder struct {
	mu      sync.Mutex
	heard   []standin.Message
	written []byte
	socket  browser.Socket
}

func (r *recorder) Receive(m standin.Message, _ clock.Local) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.heard = append(r.heard, m)
}

func (r *recorder) End(silent bool) { r.Receive(standin.Message{Type: fmt.Sprint("end ", silent)}, 0) }

// serve runs a script against Serve, and returns why that has ended.
func serve(t *testing.T, host string, script func(r *recorder, give func([]byte))) (r *recorder, err error) {
	r = &recorder{}
	synctest.Test(t, func(t *testing.T) {
		input, born := make(chan Chunk, 1000), time.Now()
		now := func() clock.Local { return clock.Local(time.Since(born)) }
		ctx, cancel := context.WithCancel(t.Context())
		var served sync.WaitGroup
		served.Go(func() {
			err = Serve(ctx, Config{
				Now: now, Input: input, Host: host,
				Write: func(data []byte) {
					r.mu.Lock()
					defer r.mu.Unlock()
					r.written = append(r.written, data...)
				},
				Join: func(_ Who, hello standin.Message, s browser.Socket) (Visit, error) {
					r.socket = s
					r.Receive(hello, 0)
					return r, nil
				},
			})
		})
		script(r, func(data []byte) {
			input <- Chunk{data, now()}
			synctest.Wait()
		})
		cancel()
		served.Wait()
	})
	return r, err
}

func (r *recorder) types() (all []string) {
	for _, m := range r.heard {
		all = append(all, m.Type)
	}
	return all
}

func frozen(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/lines-1.txt")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestLinesOfVersion1AreStillUnderstood(t *testing.T) {
	r, err := serve(t, "a browser's secret", func(_ *recorder, give func([]byte)) {
		for piece := range slices.Chunk(frozen(t), 7) {
			give(piece)
		}
	})
	if got := strings.Join(r.types(), ","); got != "hello,report,echo,ack,pulses,stop,end false,hello,end false" || err != nil {
		t.Fatalf("the room heard %s, and then %v", got, err)
	}
	hello, report, echo, pulse := r.heard[0], r.heard[1], r.heard[2], r.heard[4].Pulses[0]
	// The clock, which had wrapped twice, has wrapped again since the hello.
	if got := fmt.Sprintf("%v %v %v %v %.3f %.3f %v %v", hello.Zones, hello.Page, report.Ready, *report.Battery, echo.Received, echo.Sent, pulse.ID, pulse.Result); got != "[right] 0000000b00000016.333 true 75 3221225.972 3221226.012 #77.3 short" {
		t.Errorf("the room heard %s", got)
	}
	for _, want := range []string{":H 1 ", ":N 318088065 123495008 547066870 571579489 ", ":A 312491036 197385619 ", ":G 77 3 ", ":S 0 1 "} {
		if !strings.Contains(string(r.written), want) {
			t.Errorf("the pulser was not sent %q in:\n%s", want, r.written)
		}
	}
}

func TestAnotherVersionAndARefusalEndItWithTheirReasons(t *testing.T) {
	for want, l := range map[*problem.Problem]Line{errVersion: line('h', 2), errStranger: line('x')} {
		if _, err := serve(t, "a browser's secret", func(_ *recorder, give func([]byte)) { give(l.Append(nil)) }); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAListIsRepeatedUntilItIsAcknowledgedAndAFloodDoesNotHideAStop(t *testing.T) {
	r, _ := serve(t, "", func(r *recorder, give func([]byte)) {
		give(line('h', 1, 1, 1, 5, 0, 0, 0, 0).Append(nil))
		r.socket.Send(standin.CueList{Seq: 4})
		time.Sleep(450 * time.Millisecond)
		for range 2 * lineBurst {
			give(line('a', 4).Append(nil))
		}
		give(line('s', 1).Append(nil))
		time.Sleep(time.Second)
	})
	if n := strings.Count(string(r.written), ":L 5 4 0 "); n != 3 {
		t.Errorf("the list was sent %d times, want 3", n)
	}
	if !slices.Contains(r.types(), "stop") || len(r.heard) > lineBurst+3 {
		t.Errorf("the room heard %d messages, ending in %v", len(r.heard), r.types()[len(r.heard)-2:])
	}
}

func TestEveryPulseOfARunLiesInsideItsCueAndLeavesItsSlack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		period := rapid.Float64Range(500, 4000).Draw(t, "period")
		length := period / 2 * rapid.Float64Range(0.1, 0.997).Draw(t, "duty")
		bound, growth := rapid.Float64Range(0, 30).Draw(t, "bound"), rapid.Float64Range(0, 600e-6).Draw(t, "growth")
		cues, bySlot := []standin.Cue{}, map[int]standin.Cue{}
		for k := range rapid.IntRange(1, 100).Draw(t, "count") {
			on, margin := 1e6+float64(k)*period, (period/2-length-1)/2-bound-float64(k)*period*growth
			c := standin.Cue{ID: fmt.Sprint("set.", 2*k), On: max(on, on-margin), Off: min(on+length, on+length+margin), Closes: on + length + margin}
			if c.Off-c.On >= 7 {
				cues, bySlot[2*k] = append(cues, c), c
			}
		}
		runs := runsOf(cues, 1e9)
		for _, r := range runs {
			for k := range int64(r.count) {
				slot := r.slot + int(k)*r.step
				c, on, off := bySlot[slot], r.on+k*r.onStep, r.off+k*r.offStep
				if on < micros(c.On) || off > micros(c.Off) || off+r.slack > micros(c.Closes) || r.slack < leastSlack || math.Abs(float64(on)-c.On*1e3) > 3*float64(k)+1 {
					t.Fatalf("%+v stands for %+v", r, c)
				}
				delete(bySlot, slot)
			}
		}
		if len(bySlot) > 0 && len(runs) < maxRuns {
			t.Fatalf("%d cues are in none of %d runs", len(bySlot), len(runs))
		}
	})
}

// FuzzServe gives a host any bytes, and the same with every checksum mended.
func FuzzServe(f *testing.F) {
	f.Add(frozen(f))
	f.Add([]byte(":h 1 0 0 0 1 1000000 1073741823 0 0\n:e 1 1073741823 1073741823 0\n:r 9 999 9 0\n:p 1 1 9 0\n:k 0\n:h 1 0\n::\n: \n:e 1 -1 1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		var mended []byte
		for text := range strings.Lines(string(data)) {
			if body, _, found := strings.Cut(strings.TrimPrefix(text, ":"), " 0\n"); found {
				mended = fmt.Appendf(mended, ":%s %d\n", body, checksum([]byte(body)))
			}
		}
		for _, l := range new(Scanner).Scan(slices.Concat(data, mended)) {
			if again := new(Scanner).Scan(l.Append(nil)); len(again) != 1 || !slices.Equal(again[0].Numbers, l.Numbers) {
				t.Errorf("%v came back as %v", l, again)
			}
		}
		r, _ := serve(t, "a browser's secret", func(_ *recorder, give func([]byte)) {
			give(data)
			give(mended)
		})
		for _, m := range r.heard {
			if m.Sent < m.Received || math.Abs(m.Sent) > 2e12 || m.Battery != nil && *m.Battery > 100 {
				t.Errorf("the room was given %+v, which it would not take from a page", m)
			}
		}
	})
}
