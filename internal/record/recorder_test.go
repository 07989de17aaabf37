package record

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

func second(s float64) clock.Local { return clock.Local(s * float64(time.Second)) }

func started(at float64, set int) peer.Event {
	return peer.Event{Kind: peer.SetStarted, At: second(at), Set: set, Plan: plan.Plan{Settings: plan.Default(), Epoch: clock.Shared(second(at + 0.25))}}
}

func observe(r *Recorder, events ...peer.Event) {
	for _, e := range events {
		r.Observe(e)
	}
}

// told gives each entry in a line, leaving out what is zero.
func told(record *Record) string {
	var lines []string
	for _, e := range record.Entries {
		words := []string{fmt.Sprint(e.AtMS), string(e.Kind)}
		for _, value := range []any{e.Set, e.LeadMS, e.Device, e.Zone, e.Event, e.ReadyMS, e.Reason, e.Passes, e.Note, e.Activation} {
			if word := fmt.Sprint(value); word != "" && word != "0" && word != "<nil>" {
				words = append(words, word)
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "\n")
}

func expect(t *testing.T, record *Record, want ...string) {
	t.Helper()
	if got := told(record); got != strings.Join(want, "\n") {
		t.Errorf("the record tells\n%s\nand not\n%s", got, strings.Join(want, "\n"))
	}
}

func rate(t *testing.T, r *Recorder, at float64, text string) string {
	t.Helper()
	receipt, err := r.Rate(second(at), Rating{Note: text})
	if err := errors.Join(err, receipt.Wait(t.Context())); err != nil {
		t.Fatal(err)
	}
	return receipt.Record
}

func onDisk(t *testing.T, r *Recorder, id string) *Record {
	t.Helper()
	if err := r.Flush().Wait(t.Context()); err != nil {
		t.Fatal(err)
	}
	record, err := r.cfg.Store.Read(id)
	if err != nil {
		t.Fatal(err)
	}
	return record
}

func TestALeadersSessionsEachBecomeARecord(t *testing.T) {
	r := NewRecorder(Config{Label: "left"})
	observe(r,
		peer.Event{Kind: peer.Elected, At: second(1), Role: wire.Leader, Peer: 7, Hello: wire.Hello{Zone: plan.Right, Name: wire.NameOf("pi")}},
		peer.Event{Kind: peer.SyncChanged, At: second(2), Peer: 7, State: clock.Connected},
		peer.Event{Kind: peer.Measured, At: second(3), Peer: 7},
		peer.Event{Kind: peer.SyncChanged, At: second(4), Peer: 7, State: clock.Synced},
		started(10, 1),
		peer.Event{Kind: peer.Activated, At: second(20), Peer: 7, Activation: wire.Activation{Slot: 19, Planned: 5000, Actual: 2000}},
		peer.Event{Kind: peer.SetEnded, At: second(22), Peer: 7, Set: 1, Passes: 11, Reason: wire.Stopped},
		peer.Event{Kind: peer.SessionEnded, At: second(30), Reason: wire.SessionOver},
		peer.Event{Kind: peer.SyncChanged, At: second(31), Peer: 7, State: clock.Disconnected},
		started(40, 1),
		peer.Event{Kind: peer.Elected, At: second(45), Role: wire.Leader, Peer: 8},
	)
	expect(t, r.Records()[0],
		"0 device pi right synced 3000", "0 sync pi right", "0 set-start 1 250", "10000 activation 1 pi right &{10 -3 0}",
		"12000 set-end 1 pi right stop 11", "20000 session-end session")
	expect(t, r.Records()[1], "0 set-start 1 250", "5000 session-end restarted")
	if got := r.Records()[0].Source; got != Simulated {
		t.Errorf("a record with no store is %s", got)
	}
}

func TestAFollowerPlacesTheFirstPulseOnItsOwnClock(t *testing.T) {
	r := NewRecorder(Config{Label: "right"})
	start := started(10, 3)
	start.At += second(3600)
	observe(r, peer.Event{Kind: peer.Measured, Quality: clock.Quality{Offset: time.Hour}}, start)
	expect(t, r.Records()[0], "0 set-start 3 250")
}

func TestARoomsRecordBeginsWithANoteAndOutlastsTheCoresSession(t *testing.T) {
	r := NewRecorder(Config{Store: NewStore(t.TempDir()), OwnSessions: true})
	id := rate(t, r, 5, "before")
	observe(r, started(10, 1), peer.Event{Kind: peer.SessionEnded, At: second(20)}, started(30, 1))
	rate(t, r, 40, "after")
	r.End(second(50), wire.ByHand)
	record := onDisk(t, r, id)
	expect(t, record, "0 rating before", "5000 set-start 1 250", "25000 set-start 2 250", "35000 rating 2 after", "45000 session-end hand")
	if record.Source != SelfReported || r.ID() != "" {
		t.Errorf("source %s, open record %q", record.Source, r.ID())
	}
}

func TestWithRecordingOffNothingReachesTheDisk(t *testing.T) {
	folder := t.TempDir()
	r := NewRecorder(Config{Store: NewStore(folder)})
	r.SetRecording(0, false)
	observe(r, started(1, 1))
	_, err := r.Rate(second(2), Rating{Note: "a"})
	if files, _ := os.ReadDir(folder); !errors.Is(err, ErrOff) || r.Flush() != (Receipt{}) || len(files) != 0 {
		t.Fatalf("%v, files %v", err, files)
	}
	r.SetRecording(second(3), true)
	id := rate(t, r, 4, "b")
	r.SetRecording(second(5), false)
	observe(r, started(6, 2))
	expect(t, onDisk(t, r, id), "0 rating b", "1000 session-end recording-off")
}

func TestAfterItsRecordIsDeletedASessionGoesOnInANewOne(t *testing.T) {
	r := NewRecorder(Config{Store: NewStore(t.TempDir())})
	if err := r.cfg.Store.Delete(rate(t, r, 1, "a")); err != nil {
		t.Fatal(err)
	}
	if err := r.Flush().Wait(t.Context()); !errors.Is(err, ErrNotFound) {
		t.Fatal(err)
	}
	expect(t, onDisk(t, r, rate(t, r, 2, "b")), "0 rating b")
}

func TestABadRatingIsRefusedWithoutQuotingTheNote(t *testing.T) {
	r := NewRecorder(Config{Store: NewStore(t.TempDir())})
	for _, rating := range []Rating{{}, {SUD: new(11)}, {SUD: new(-1)}, {VoC: new(0)}, {VoC: new(8)}, {Note: strings.Repeat("é", MaxNote+1)}} {
		if _, err := r.Rate(0, rating); err == nil || problem.Of(err).Code != problem.OutOfRange || strings.Contains(err.Error(), "é") || r.ID() != "" {
			t.Errorf("%+v: %v", rating, err)
		}
	}
	longest := strings.Repeat("<", MaxNote) // six bytes each in JSON
	expect(t, onDisk(t, r, rate(t, r, 0, longest)), "0 rating "+longest)
}

func TestAFloodingDeviceCannotFillTheRecord(t *testing.T) {
	r := NewRecorder(Config{})
	r.Observe(started(0, 1))
	for ms := range 60_000 {
		at := second(float64(ms) / 1000)
		observe(r, peer.Event{Kind: peer.Measured, At: at, Peer: 7}, peer.Event{Kind: peer.Activated, At: at, Peer: 7})
		r.DeviceEvent(at, 7, "hidden")
	}
	if got := len(r.Records()[0].Entries); got != 1+6+60+eventsPerMinute {
		t.Errorf("%d entries in a minute", got)
	}
}

// BenchmarkAThousandOpenRecords reports the memory that each holds between entries.
func BenchmarkAThousandOpenRecords(b *testing.B) {
	heap := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	for b.Loop() {
		store, before := NewStore(b.TempDir()), heap()
		rooms := make([]*Recorder, 1000)
		for i := range rooms {
			rooms[i] = NewRecorder(Config{Store: store})
			observe(rooms[i], started(0, 1), peer.Event{Kind: peer.Measured, Peer: 1}, peer.Event{Kind: peer.Measured, Peer: 2})
		}
		for _, r := range rooms {
			if err := r.Flush().Wait(b.Context()); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric((heap()-before)/1000, "B/record")
		runtime.KeepAlive(rooms)
	}
}
