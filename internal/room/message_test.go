package room_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/device/standin"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

// frozen returns the samples of version 1 that one side sends. They never change.
func frozen(tb testing.TB, side string) (samples []string) {
	names, _ := filepath.Glob("testdata/device-v1*.txt")
	for _, name := range names {
		file, _ := os.ReadFile(name)
		for line := range strings.Lines(string(file)) {
			if sample, ok := strings.CutPrefix(line, side+" "); ok {
				samples = append(samples, sample)
			}
		}
	}
	if samples == nil {
		tb.Fatal("there are no samples")
	}
	return samples
}

func TestADevicesFrozenMessagesAreStillRead(t *testing.T) {
	for _, sample := range frozen(t, "device") {
		m, err := standin.Parse([]byte(sample))
		read, _ := json.Marshal(m)
		if misfit := testroom.Misfit(sample, string(read)); err != nil || misfit != "" {
			t.Errorf("%s: %v %s", sample, err, misfit)
		}
	}
}

func TestTheRoomStillSendsItsFrozenMessages(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("L").connect(testroom.Fields{"visit": ""})
		s.wait(time.Second)
		s.must(s.Admit(p.state().ID, room.DeviceChange{}))
		s.wait(2 * time.Second)
		s.must(s.SetScene(nil))
		s.must(s.AgreeLight(p.state().ID, true))
		s.must(s.Test(p.state().ID))
		s.wait(2 * time.Second)
		s.must(s.start(`{"zones":4}`))
		s.wait(time.Second)
		p.Stop()
		s.wait(time.Second)
		s.Dismiss(fmt.Sprint(s.State().Notices[0].ID))
		s.must(s.Ask("faces", false))
		s.edit("L", `{"purpose":"hand","zones":"right","office":true}`)
		s.must(s.Remove(p.state().ID, false))
		for _, sample := range frozen(s, "room") {
			if !slices.ContainsFunc(p.transcript(), func(sent string) bool { return testroom.Misfit(sample, sent) == "" }) {
				s.Errorf("nothing like %s was sent", sample)
			}
		}
	})
}

func TestAStopIsReadHoweverOddAndUnknownMessagesAreIgnored(t *testing.T) {
	for message, want := range map[string]string{
		`{"type":"stop","n":"one","battery":500}`: "stop", `{"type":"later","n":[]}`: "later", `{"type":"ack","later":{}}`: "ack",
	} {
		if m, err := standin.Parse([]byte(message)); err != nil || m.Type != want {
			t.Errorf("%s: got %q, %v", message, m.Type, err)
		}
	}
}

// Whatever one admitted device says during a set, the two others play on in
// turn unless it says stop, and the console can still be shown the room.
func FuzzDeviceMessages(f *testing.F) {
	f.Add(strings.Join(frozen(f, "device"), ""))
	f.Add(`{"type":"woke","clock":3}` + strings.Repeat("\n"+`{"type":"echo","received":-2e12,"sent":2e12}`, 8))
	f.Add(`{"type":"woke"}` + strings.Repeat("\n"+`{"type":"echo","received":5,"sent":5}`, 12))
	f.Add(`{"type":"echo","received":2e12,"sent":2e12}` + "\n" + `{"type":"echo","received":-2e12,"sent":-2e12}`)
	f.Fuzz(func(t *testing.T, messages string) {
		play(t, func(s *stage) {
			left, right := s.pair()
			rogue := s.newPhone("rogue").admit()
			s.must(s.start(`{"duty":100,"passes":4}`))
			s.wait(time.Second)
			rogue.socket.down.Jam(true)
			rogue.Silence()
			stopped := false
			for line := range strings.Lines(messages) {
				if m, err := standin.Parse([]byte(line)); err == nil {
					m.N, m.Seq = m.N+rogue.lastSent("probe").N, m.Seq+rogue.lastSent("cues").Seq // or none would count
					rogue.visit.Receive(m, s.now())
					stopped = stopped || m.Type == "stop"
				}
				s.wait(50 * time.Millisecond)
				_, err := json.Marshal([]any{s.State(), s.Sync()})
				s.must(err)
			}
			if s.wait(5 * time.Second); !stopped {
				equal(s, "pulses", len(left.Pulses())+len(right.Pulses()), 8)
			}
		})
	})
}

func (k *socket) lastSent(kind string) (m standin.Message) {
	for _, sent := range slices.Backward(k.transcript()) {
		if m = (standin.Message{}); json.Unmarshal([]byte(sent), &m) == nil && m.Type == kind {
			break
		}
	}
	return m
}
