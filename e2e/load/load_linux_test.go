// Package load measures a real server process. See docs/programmers/performance.md.
package load

import (
	"fmt"
	"net/http"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
)

// BenchmarkListening is the time from starting the process, on an empty data folder, to its first answer.
func BenchmarkListening(b *testing.B) {
	binary := testkit.Binary(b)
	var times []time.Duration
	for b.Loop() {
		began := time.Now()
		server := testroom.Serve(b, binary)
		testroom.Client{TB: b, Base: server.Base}.Fetch("GET", "/healthz", "")
		times = append(times, time.Since(began))
		_ = server.Process.Kill()
	}
	report(b, "median", judge.Quantile(times, 0.5))
	report(b, "max", slices.Max(times))
	if judge.Quantile(times, 0.5) > 200*time.Millisecond {
		b.Log("MISSED: the target is 200 ms")
	}
}

func report(b *testing.B, name string, d time.Duration) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(d.Seconds()*1e3, name+"-ms")
}

// BenchmarkPlayingRooms keeps every room playing and recording, with a console and two pages each.
// The target for the processor is 0.65 of release 0.2.0's.
func BenchmarkPlayingRooms(b *testing.B) {
	for _, rooms := range []int{100, 500, 1000} {
		for _, release := range [][2]string{{"0.2.0", testkit.SecondRelease(b)}, {"now", testkit.Binary(b)}} {
			b.Run(fmt.Sprint(rooms, "/", release[0]), func(b *testing.B) {
				for b.Loop() {
					measure(b, release[1], rooms)
				}
			})
		}
	}
}

const (
	roomsEach = 10 // for one therapist
	workers   = 10
	stops     = 1000
	stopEvery = 20 * time.Millisecond
	steadyFor = 10 * time.Second
)

// session is one room and its clients.
type session struct {
	testroom.Client
	id      string
	console *testroom.Console
	pages   [2]*testroom.Page
	hangUps []func() error
	starts  int // tries at it
}

func measure(b *testing.B, binary string, rooms int) {
	b.Setenv("GOMAXPROCS", "2") // for the server
	server := testroom.Serve(b, binary)
	owner := testroom.Client{TB: b, Base: server.Base, Token: server.Token, HTTP: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: workers}}}
	idle := owner.Metric("go_goroutines")

	sessions := gather(owner, server.Data, rooms)
	each(sessions, (*session).start)
	each(sessions, (*session).awaitPlaying)
	// The clients' own collections would take both cores from the server, and hold up their timestamps.
	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	cpu, began := owner.Metric("process_cpu_seconds_total"), time.Now()
	time.Sleep(steadyFor)
	b.ReportMetric(100*(owner.Metric("process_cpu_seconds_total")-cpu)/time.Since(began).Seconds(), "%core")
	var misses []time.Duration
	for _, s := range sessions {
		if state, _ := s.console.Last(); state.Phase != room.Playing {
			b.Fatalf("a room is not playing: %+v", state)
		}
		misses = append(misses, judge.PhaseErrors(s.pulses(), time.Second/2)...)
	}
	report(b, "phase-median", judge.Quantile(misses, 0.5))
	report(b, "phase-p99", judge.Quantile(misses, 0.99))

	delays := stopInTurn(sessions)
	p99 := judge.Quantile(delays, 0.99)
	report(b, "stop-median", judge.Quantile(delays, 0.5))
	report(b, "stop-p99", p99)
	report(b, "stop-max", slices.Max(delays))

	again := -rooms - stops
	for _, s := range sessions {
		again += s.starts
	}
	b.ReportMetric(float64(again), "starts-retried")
	each(sessions, (*session).finish)
	owner.HTTP.CloseIdleConnections()
	testkit.Eventually(b, "the goroutines are back to those of an idle server", func() bool { return owner.Metric("go_goroutines") <= idle+1 })
	peak := testkit.Megabytes(b, server.Process, "VmHWM")
	b.ReportMetric(peak, "peak-MB")
	if peak > 300 || p99 > 10*time.Millisecond {
		b.Log("MISSED: the targets are 300 MB and 10 ms at the 99th percentile") // a failure would hide the figures
	}
}

func gather(client testroom.Client, data string, rooms int) (sessions []*session) {
	for i := range rooms {
		if i%roomsEach == 0 {
			var err error
			if client.Token, err = (account.Tokens{Folder: data}).Add(fmt.Sprint("therapist ", i)); err != nil {
				client.TB.Fatalf("%v", err)
			}
		}
		sessions = append(sessions, &session{Client: client})
	}
	each(sessions, (*session).open)
	each(sessions, func(s *session) {
		s.Admit(s.id, "L", "")
		s.Admit(s.id, "R", "")
	})
	return sessions
}

func each(sessions []*session, do func(*session)) {
	var running sync.WaitGroup
	for share := range slices.Chunk(sessions, len(sessions)/workers) {
		running.Go(func() {
			for _, s := range share {
				do(s)
			}
		})
	}
	running.Wait()
	if tb := sessions[0].TB.(testing.TB); tb.Failed() {
		tb.FailNow()
	}
}

func (s *session) open() {
	var made testroom.State
	s.Call("POST /rooms", "", &made)
	s.id, s.console = made.ID, s.Attend(made.ID)
	s.hangUps = append(s.hangUps, s.console.Conn.CloseNow)
	link := testroom.Fields{"code": s.Code(s.id)}
	for side, name := range []string{"L", "R"} {
		s.pages[side] = testroom.NewPage(name, time.Duration(side)*time.Hour, float64(169-189*side))
		s.hangUps = append(s.hangUps, s.Connect(s.pages[side], link).CloseNow)
	}
}

// start is tried again if the room finds its pages too slow to answer, as on a machine that is busy with other work.
func (s *session) start() {
	testkit.Eventually(s.TB, "a set is accepted", func() bool {
		s.starts++
		return s.Try("POST /rooms/"+s.id+"/start", `{"passes":0}`).Status == http.StatusOK
	})
}

func (s *session) awaitPlaying() {
	for s.Await(s.id, "the set has begun or failed to", func(state testroom.State) bool { return state.Phase != room.Starting }).Phase != room.Playing {
		s.start()
	}
}

func (s *session) awaitCues(want bool) {
	testkit.Eventually(s.TB, "both pages have their list", func() bool {
		return s.pages[0].Heard().Cues > 0 == want && s.pages[1].Heard().Cues > 0 == want
	})
}

// stopInTurn returns the times from a console's stop until both pages have
// dropped their cues. Each room starts again soon after, to keep up the load.
func stopInTurn(sessions []*session) (delays []time.Duration) {
	const resting = 10 // rooms
	sent := make([]time.Time, stops)
	pace := time.NewTicker(stopEvery)
	defer pace.Stop()
	for i := range stops + resting {
		<-pace.C
		if i < stops {
			s := sessions[i%len(sessions)]
			s.awaitPlaying()
			s.awaitCues(true)
			sent[i] = time.Now()
			testroom.Send(s.console.Conn, []byte(`{"type":"stop"}`))
		}
		if n := i - resting; n >= 0 {
			s := sessions[n%len(sessions)]
			s.awaitCues(false)
			delays = append(delays, max(s.pages[0].Heard().Emptied.Sub(sent[n]), s.pages[1].Heard().Emptied.Sub(sent[n])))
			s.start()
		}
	}
	return delays
}

func (s *session) pulses() []judge.Turn {
	return judge.Merge(s.pages[0].Pulses(), s.pages[1].Pulses())
}

// finish checks what the pages played, and leaves.
func (s *session) finish() {
	s.Call("POST /rooms/"+s.id+"/session/end", "")
	for _, hangUp := range s.hangUps {
		_ = hangUp()
	}
	pulses := s.pulses()
	if overlaps := judge.Overlaps(pulses); len(overlaps) > 0 || len(pulses) < int(steadyFor/time.Second) {
		s.TB.Errorf("a room played %d pulses; overlaps: %v", len(pulses), overlaps)
	}
}
