package standin_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"antiphase/internal/device/standin"
)

const hello = `{"type":"hello","version":1,`

// limits holds messages on both sides of each limit, with a word of the error, or "" for none.
var limits = map[string]string{
	hello + `"page":"p"}`:                                           "",
	hello + `"page":""}`:                                            "page",
	hello + `"page":"` + strings.Repeat("p", 64) + `"}`:             "",
	hello + `"page":"` + strings.Repeat("p", 65) + `"}`:             "page",
	hello + `"page":"p","earlier":["a","b","c","d"]}`:               "",
	hello + `"page":"p","earlier":["a","b","c","d","e"]}`:           "earlier",
	hello + `"page":"p","visit":"` + strings.Repeat("v", 64) + `"}`: "",
	hello + `"page":"p","visit":"` + strings.Repeat("v", 65) + `"}`: "visit",
	hello + `"page":"p","step":100}`:                                "",
	hello + `"page":"p","step":100.1}`:                              "step",
	hello + `"page":"p","step":-0.1}`:                               "step",

	`{"type":"echo","received":-2e12,"sent":2e12}`: "",
	`{"type":"echo","received":-3e12}`:             "milliseconds",
	`{"type":"echo","sent":3e12}`:                  "milliseconds",
	`{"type":"echo","received":5,"sent":5}`:        "",
	`{"type":"echo","received":5,"sent":4.9}`:      "before",
	`{"type":"played","planned":3e12}`:             "milliseconds",
	`{"type":"played","actual":-3e12}`:             "milliseconds",
	`{"type":"played","skipped":1000000}`:          "",
	`{"type":"played","skipped":1000001}`:          "skipped",
	`{"type":"played","skipped":-1}`:               "skipped",
	`{"type":"report","battery":0,"ahead":0}`:      "",
	`{"type":"report","battery":100,"ahead":2000}`: "",
	`{"type":"report","battery":-1}`:               "battery",
	`{"type":"report","battery":101}`:              "battery",
	`{"type":"report","ahead":-1}`:                 "ahead",
	`{"type":"report","ahead":2001}`:               "ahead",

	`{"type":"reactions","id":"1-1.1","hits":2,"total_ms":200}`:  "",
	`{"type":"reactions","id":"1-1.1","hits":2,"total_ms":3000}`: "",
	`{"type":"reactions","hits":2,"total_ms":199}`:               "reactions",
	`{"type":"reactions","hits":2,"total_ms":3001}`:              "reactions",
	`{"type":"reactions","misses":100000,"stray":100000}`:        "",
	`{"type":"reactions","misses":100001}`:                       "reactions",
	`{"type":"reactions","stray":-1}`:                            "reactions",

	`{"type":"ack","seq":"one"}`:      "cannot be read",
	`{"type":"woke","clock":1.5}`:     "cannot be read",
	`{"type":"pulses","pulses":true}`: "cannot be read",
	`{"type":"ack"`:                   "cannot be read",
	`{}`:                              "type",

	`{"type":"stop","n":"one","battery":500}`: "",
	`{"type":"later","n":[],"step":-1}`:       "",
	`{"type":"ack","later":{}}`:               "",

	`{"type":"ack"}` + strings.Repeat(" ", standin.MaxMessage-14): "",
	`{"type":"ack"}` + strings.Repeat(" ", standin.MaxMessage-13): "bytes",
}

func TestAMessageIsRefusedByTheLimitThatItBreaksButAStopOrAnUnknownTypeNever(t *testing.T) {
	for text, want := range limits {
		if _, err := standin.Parse([]byte(text)); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.90s: got %v, want %q", text, err, want)
		}
	}
}

func TestAHelloInAnotherVersionIsToldSoWhateverElseItHolds(t *testing.T) {
	for _, text := range []string{`{"type":"hello","page":"p"}`, `{"type":"hello","page":{},"version":2}`} {
		if _, err := standin.Parse([]byte(text)); !errors.Is(err, standin.ErrVersion) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

// Whatever Parse lets through from a page in a set, the stand-in can still write
// its messages, and the other page plays on in its own windows.
func FuzzParse(f *testing.F) {
	for text, refusal := range limits {
		if refusal == "" {
			f.Add(text)
		}
	}
	f.Add(`{"type":"pulses","pulses":[{"id":"1-1.1","result":"short"},{"id":"1-1.2147483647"}]}` + "\n" + `{"type":"played","id":"1-1.1"}`)
	f.Add(`{"type":"woke","clock":3}` + strings.Repeat("\n"+`{"type":"echo","received":-2e12,"sent":2e12}`, 8))
	f.Add(`{"type":"report","ready":true,"outputs":[],"look":{"scene":{"size":1e9},"aspect":-1}}`)
	f.Fuzz(func(t *testing.T, lines string) {
		play(t, func(r *rig) {
			r.newTab(right).join()
			l, rogue := r.pair()
			r.start()
			rogue.jam(true)
			rogue.hold(message{})
			rogue.jumped = true
			for line := range strings.Lines(lines) {
				m, err := standin.Parse([]byte(line))
				if err != nil || m.Type == "hello" || m.Type == "stop" {
					continue
				}
				m.N, m.Seq = m.N+rogue.last("probe").N, m.Seq+rogue.newest().Seq // or none would count
				rogue.held.Seq = rogue.newest().Seq
				rogue.arrive(m)
				r.wait(50 * ms)
			}
			r.wait(2 * time.Second)
			equal(r, "the other page plays on", l.mayPlay(), true)
		})
	})
}
