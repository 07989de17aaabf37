package api

import (
	"slices"
	"sync"

	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// outboxSize is how many messages may wait for one device.
const outboxSize = 64

var errRevoked = problem.Define("device.revoked", problem.BadLink, "the token has been revoked")

// outbox is the room's end of a device's socket. The room never waits on it.
// It has a goroutine only while there is something to write.
type outbox struct {
	socket *socket

	mu       sync.Mutex
	messages []any
	writing  bool // or has ended
}

func isList(message any) bool {
	_, list := message.(standin.CueList)
	return list
}

// Send hangs up on a device that has fallen too far behind. A list of cues takes the
// place of one that is still waiting, so a stop never queues behind it.
func (o *outbox) Send(message any) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if isList(message) {
		o.messages = slices.DeleteFunc(o.messages, isList)
	}
	if len(o.messages) >= outboxSize {
		o.socket.hangUp()
		return
	}
	o.messages = append(o.messages, message)
	if !o.writing {
		o.writing = true
		go o.deliver()
	}
}

// Close says why, after all that was sent before, and hangs up.
func (o *outbox) Close(why *problem.Problem) { o.Send(why) }

// next returns the oldest message, or nil.
func (o *outbox) next() (message any) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.writing = len(o.messages) > 0; o.writing {
		message = o.messages[0]
		o.messages = slices.Delete(o.messages, 0, 1)
	}
	return message
}

func (o *outbox) deliver() {
	for message := o.next(); message != nil; message = o.next() {
		why, last := message.(*problem.Problem)
		if last {
			o.dismiss(why)
		}
		if last || o.write(message) != nil {
			o.socket.hangUp()
			return
		}
	}
}

// closeWhen sends the device away once its token is revoked. With nil it has none.
func (o *outbox) closeWhen(revoked <-chan struct{}) {
	if revoked == nil {
		return
	}
	go func() {
		select {
		case <-revoked:
			o.Close(errRevoked)
		case <-o.socket.ctx.Done():
		}
	}()
}

// awaitEnd returns once the socket is closed.
func (o *outbox) awaitEnd() { <-o.socket.ctx.Done() }

func (o *outbox) write(message any) error {
	if data, forPulser := message.([]byte); forPulser {
		return o.socket.writeBytes(data)
	}
	return o.socket.write(message)
}

// dismiss leaves it to a page that has been replaced to close. Were we first,
// its browser would answer for it, and its promise of silence would be lost.
func (o *outbox) dismiss(why *problem.Problem) {
	if why.Code != problem.Replaced {
		o.socket.part(browser.Bye(why))
	} else if o.socket.write(browser.Bye(why)) == nil {
		o.socket.stuck.Reset(takeWithin)
		<-o.socket.ctx.Done()
	}
}
