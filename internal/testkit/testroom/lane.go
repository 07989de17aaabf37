package testroom

import (
	"sync"
	"time"
)

// Lane is one direction of a socket. Like TCP it keeps order, and when it is
// jammed it holds messages back rather than losing them.
type Lane struct {
	Delay func() time.Duration

	mu     sync.Mutex
	queue  []func()
	due    []time.Time
	jammed bool
	dead   bool
}

// Carry calls deliver when the message has arrived.
func (l *Lane) Carry(deliver func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	delay := l.Delay()
	l.queue, l.due = append(l.queue, deliver), append(l.due, time.Now().Add(delay))
	time.AfterFunc(delay, l.drain)
}

func (l *Lane) drain() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.queue) > 0 && l.queue[0] != nil && !l.jammed && !l.dead && !time.Now().Before(l.due[0]) {
		deliver := l.queue[0]
		l.queue[0] = nil // tells any other drain that this one is at work
		l.mu.Unlock()
		deliver()
		l.mu.Lock()
		l.queue, l.due = l.queue[1:], l.due[1:]
	}
}

// Jam holds messages back, or lets them go.
func (l *Lane) Jam(jammed bool) {
	l.mu.Lock()
	l.jammed = jammed
	l.mu.Unlock()
	l.drain()
}

// Kill loses all that has not arrived, for good.
func (l *Lane) Kill() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.dead = true
}

// Dead reports whether it has been killed.
func (l *Lane) Dead() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.dead
}
