package unit

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"antiphase/internal/core/peer"
)

const (
	// maxNotices is how many notices may wait for a slow reader.
	maxNotices = 256
	// drainFor is how long the last notices get before exit, if their reader is stuck.
	drainFor = time.Second
)

// Notice is something that happened, for people and for programs.
type Notice struct {
	Event   string     // its name in JSON; empty if it is only for records
	Text    string     // a sentence for the log; empty if it is only for programs
	Problem bool       // somebody may need to act
	Core    peer.Event // what it stems from, if its Kind is not 0
	fields  []field
}

type field struct {
	name  string
	value any
}

func notice(event, format string, args ...any) Notice {
	// A peer's name must not reach a terminal as control codes.
	text := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, fmt.Sprintf(format, args...))
	return Notice{Event: event, Text: text}
}

func problem(event, format string, args ...any) Notice {
	n := notice(event, format, args...)
	n.Problem = true
	return n.with("message", n.Text)
}

// Problem returns an "error" notice for err.
func Problem(err error) Notice { return problem("error", "%v", err) }

func (n Notice) with(name string, value any) Notice {
	n.fields = append(n.fields, field{name, value})
	return n
}

// MarshalJSON gives one object, whose first member is "event".
func (n Notice) MarshalJSON() ([]byte, error) {
	object := bytes.NewBufferString(`{"event":"` + n.Event + `"`)
	for _, f := range n.fields {
		value, err := json.Marshal(f.value)
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(object, `,"%s":%s`, f.name, value)
	}
	return append(object.Bytes(), '}'), nil
}

// Print returns a Notify that writes readable lines to log. If events is not nil,
// it writes JSON lines there, and only problems to log.
func Print(log, events io.Writer) func(Notice) {
	return func(n Notice) {
		if events != nil && n.Event != "" {
			if line, err := json.Marshal(n); err != nil {
				fmt.Fprintf(log, "The event %q was left out: %v\n", n.Event, err)
			} else {
				_, _ = events.Write(append(line, '\n')) // a reader that has gone is no reason to stop playing
			}
		}
		if n.Text != "" && (events == nil || n.Problem) {
			fmt.Fprintln(log, time.Now().Format(time.TimeOnly), n.Text)
		}
	}
}

// notices is the queue between those who must not wait and the one who may.
type notices struct {
	queue   chan Notice
	dropped atomic.Uint64
	closing chan struct{}
	done    chan struct{}
}

func newNotices() *notices {
	return &notices{queue: make(chan Notice, maxNotices), closing: make(chan struct{}), done: make(chan struct{})}
}

func (q *notices) add(n Notice) {
	select {
	case q.queue <- n:
	default:
		q.dropped.Add(1)
	}
}

func (q *notices) drain() {
	close(q.closing)
	select {
	case <-q.done:
	case <-time.After(drainFor):
	}
}

// Tell passes a notice to Config.Notify, without waiting.
func (u *Unit) Tell(n Notice) { u.notices.add(n) }

func (u *Unit) deliverNotices() {
	defer u.Guard()
	q := u.notices
	defer close(q.done)
	for {
		select {
		case n := <-q.queue:
			u.deliver(n)
		case <-q.closing:
			for range len(q.queue) {
				u.deliver(<-q.queue)
			}
			return
		}
	}
}

func (u *Unit) deliver(n Notice) {
	if n.Core.Kind != 0 {
		n = describe(n.Core)
	}
	u.cfg.Notify(n)
	if lost := u.notices.dropped.Swap(0); lost > 0 {
		u.cfg.Notify(problem("events-dropped", "%d events were dropped, as nothing was reading them.", lost).with("count", lost))
	}
}
