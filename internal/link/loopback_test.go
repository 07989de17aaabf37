package link

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/clock"
)

func newKeyFile(t testing.TB) string {
	path := filepath.Join(t.TempDir(), "pair.key")
	if err := CreateKeyFile(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t testing.TB, o Options) *Endpoint {
	o.Now = wallClock
	e, err := Open(o)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestTwoEndpointsTalkOverLoopback(t *testing.T) {
	for _, host := range []string{"127.0.0.1", "localhost"} {
		key := newKeyFile(t)
		a := run(t, open(t, Options{KeyFile: key, Listen: "127.0.0.1:0"}))
		b := run(t, open(t, Options{KeyFile: key, Peer: strings.Replace(a.Addr(), "127.0.0.1", host, 1)}))
		awaitLink(t, 20*time.Second, a, b)
		var sent []clock.Local
		for i := range 50 {
			sent = append(sent, wallClock())
			b.say("frame")
			await(t, 20*time.Second, "the frame arrives", func() bool { return len(a.seen().frames) > i })
		}
		for i, at := range a.seen().stamps {
			if at < sent[i] || at > wallClock() {
				t.Errorf("a frame was stamped %v after it was sent", at.Sub(sent[i]))
			}
		}
		b.stop()
		await(t, 20*time.Second, "the listener sees the dialler leave", func() bool { return !a.up() })
	}
}

func TestOpenSaysWhatIsWrong(t *testing.T) {
	key := newKeyFile(t)
	holder := open(t, Options{KeyFile: key, Listen: "127.0.0.1:0"})
	defer holder.Close()
	for words, o := range map[string]Options{
		"already in use":           {KeyFile: key, Listen: holder.Addr()},
		"HOST:PORT or :PORT":       {KeyFile: key, Listen: "7400"},
		"write the peer as":        {KeyFile: key, Peer: "127.0.0.1"},
		"antiphase keygen":         {KeyFile: key + ".missing", Listen: "127.0.0.1:0"},
		"use udp or ble":           {KeyFile: key, Kind: "wifi"},
		"add --link ble":           {KeyFile: key, Adapter: "hci0"},
		"one kind of link":         {KeyFile: key, Room: true, Kind: BLE, Discover: true},
		"or --announce":            {KeyFile: key, Room: true},
		"leave out --listen and -": {KeyFile: key, Kind: "BLE", Peer: "127.0.0.1:1"},
	} {
		if _, err := Open(o); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

// BenchmarkSendToStamp measures from the call of Send to the receiver's stamp,
// on loopback, with both sides idle in between.
func BenchmarkSendToStamp(b *testing.B) {
	key := newKeyFile(b)
	to := run(b, open(b, Options{KeyFile: key, Listen: "127.0.0.1:0"}))
	from := run(b, open(b, Options{KeyFile: key, Peer: to.Addr()}))
	awaitLink(b, 20*time.Second, to, from)
	conn, frame := from.seen().conns[0], make([]byte, 64)
	var delays []clock.Local
	for b.Loop() {
		sent := wallClock()
		conn.Send(frame)
		await(b, time.Second, "the frame arrives", func() bool { return len(to.seen().stamps) > len(delays) })
		delays = append(delays, to.seen().stamps[len(delays)]-sent)
		time.Sleep(time.Millisecond)
	}
	slices.Sort(delays)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(delays[len(delays)/2])/1e3, "median-µs")
	b.ReportMetric(float64(delays[len(delays)*95/100])/1e3, "p95-µs")
}
