package pulser

import (
	"fmt"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

const (
	// A list that has not been acknowledged is sent again. A radio loses little, and queues what it is given.
	repeatOnWire, repeatOnRadio = 150 * time.Millisecond, time.Second
	statusEvery                 = 2 * time.Second

	unknownBattery = 101
)

// A console hears that a pulser vibrates. The record has it as a hand-held unit, since there vibration is a phone's.
var outputs, recordedAs = []string{"vibration"}, []string{delivery.UnitOutput}

// results has the meaning of each number in a 'p'.
var results = []standin.Pulse{
	{Result: "given", Outputs: recordedAs}, {Result: "short", Outputs: recordedAs, Cause: "late"},
	{Result: "missed", Cause: "late"}, {Result: "missed", Cause: delivery.Muted},
}

// connection is one boot of a pulser, from its hello on. To the room it is a socket.
type connection struct {
	*session
	load    string
	boot    int
	visit   Visit
	heardAt clock.Local
	stop    int // the newest that the room has been told of
	report  [3]int

	mu       sync.Mutex // the room calls with its own lock held, so this is never held across a call to the room
	reading  int64      // of its clock, in microseconds and not wrapped,
	readAt   clock.Local
	list     []byte // nil once it is acknowledged
	seq      int
	listAt   clock.Local
	running  int
	stopped  int
	statusAt clock.Local
	closed   bool
}

// clockAt returns roughly what the pulser's clock reads. It needs mu.
func (c *connection) clockAt(t clock.Local) int64 { return c.reading + t.Sub(c.readAt).Microseconds() }

// unwrap returns the time nearest to what is expected of which those are the low bits.
func (c *connection) unwrap(ticks int, at clock.Local) int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	expected := c.clockAt(at)
	c.reading, c.readAt = expected+(int64(ticks)-expected)<<34>>34, at
	return c.reading
}

// Send implements browser.Socket.
func (c *connection) Send(message any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch m := message.(type) {
	case standin.Numbered:
		if m.Type == "probe" {
			c.say(line('P', m.N&MaxNumber, int(m.Hold.Microseconds())))
		} else {
			c.stopped = m.N
			c.sayStatus()
		}
	case standin.CueList:
		c.seq, c.listAt = m.Seq, c.Now()
		c.list = appendList(nil, c.boot, m.Seq, runsOf(m.Cues, c.clockAt(c.listAt)))
		c.Write(c.list)
	case standin.Status:
		if c.running = 0; m.Running {
			c.running = 1
		}
		c.sayStatus()
		c.tell(m)
	case standin.Greeting:
		c.tell(m)
	}
}

func (c *connection) tell(message any) {
	if c.Tell != nil {
		c.Tell(message)
	}
}

func (c *connection) sayStatus() {
	c.statusAt = c.Now()
	c.say(line('S', c.running, c.stopped))
}

// Close implements browser.Socket.
func (c *connection) Close(why *problem.Problem) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	c.say(line('B'))
	select {
	case c.dismissed <- why:
	default:
	}
}

func (c *connection) repeat(now clock.Local) {
	c.mu.Lock()
	defer c.mu.Unlock()
	patience := repeatOnWire
	if c.Host != "" {
		patience = repeatOnRadio
	}
	if now.Sub(c.heardAt) > 3*time.Second { // it is frozen or gone, and they would only pile up
		patience = statusEvery
	}
	if c.list != nil && !c.closed && now.Sub(c.listAt) >= patience {
		c.listAt = now
		c.Write(c.list)
	}
	if !c.closed && now.Sub(c.statusAt) >= statusEvery {
		c.sayStatus()
	}
}

// take passes a line, which has enough numbers, to the room.
func (c *connection) take(l Line, at clock.Local) {
	n := l.Numbers
	switch c.heardAt = at; l.Kind {
	case 'e':
		received := c.unwrap(n[1], at)
		c.visit.Receive(standin.Message{Type: "echo", N: n[0], Received: float64(received) / 1e3, Sent: float64(received+int64(n[2])) / 1e3}, at)
	case 'a':
		c.mu.Lock()
		if n[0] == c.seq {
			c.list = nil
		}
		c.mu.Unlock()
		c.visit.Receive(standin.Message{Type: "ack", Seq: n[0]}, at)
	case 's':
		if n[0] == c.stop { // the answer was lost
			c.Send(standin.Stopped(n[0], false))
			return
		}
		c.stop = n[0]
		c.visit.Receive(standin.Message{Type: "stop", N: n[0]}, at)
	case 'r':
		if report := [3]int(n); report != c.report {
			c.report = report
			c.visit.Receive(reportOf(report), at)
		}
	case 'p':
		if n[2] < len(results) {
			pulse := results[n[2]]
			pulse.ID = fmt.Sprintf("#%d.%d", n[0], n[1])
			c.visit.Receive(standin.Message{Type: "pulses", Pulses: []standin.Pulse{pulse}}, at)
		}
		c.say(line('G', n[0], n[1]))
	}
}

func reportOf(n [3]int) standin.Message {
	m := standin.Message{Type: "report", Ready: n[0] == 1, Outputs: outputs}
	if n[1] < unknownBattery {
		m.Battery = new(float64(n[1]))
	}
	if n[2] != 0 {
		m.Outputs, m.Lacks, m.Faults = []string{}, []string{"left", "right", "left2", "right2"}, []string{"output_fault"}
	}
	return m
}
