package testboard

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"github.com/coder/websocket"
)

// writeTakes spreads what an outage has held back, as a radio does. In one instant it would fill the model's own heap.
const writeTakes = 2 * time.Millisecond

// Pipe stands for a page that has a board on Bluetooth.
type Pipe struct {
	Conn *websocket.Conn

	mu       sync.Mutex
	key, bye string
}

// Pipe connects to the board, says hello on the socket with those fields added, and then passes bytes both ways until the socket ends.
func (b *Board) Pipe(conn *websocket.Conn, hello map[string]any) *Pipe {
	b.Link(true)
	p := &Pipe{Conn: conn}
	hello["type"], hello["version"], hello["host"] = "hello", 1, "this browser's own secret"
	first, _ := json.Marshal(hello)                                    // tests give plain values
	_ = conn.Write(context.Background(), websocket.MessageText, first) // the reader notices
	notified, over := make(chan func(), 256), make(chan struct{})
	b.Listen(Notify, func(data []byte, sent time.Time) {
		select {
		case notified <- func() {
			time.Sleep(time.Until(sent))
			_ = conn.Write(context.Background(), websocket.MessageBinary, data)
		}:
		default:
		}
	})
	go func() {
		for {
			select {
			case pass := <-notified:
				pass()
			case <-over:
				return
			}
		}
	}()
	go func() {
		defer close(over)
		p.read(b)
	}()
	return p
}

func (p *Pipe) read(b *Board) {
	for {
		kind, data, err := p.Conn.Read(context.Background())
		if err != nil {
			return
		}
		if kind == websocket.MessageBinary {
			b.Give(Write, data)
			time.Sleep(writeTakes)
			continue
		}
		var told struct{ Type, Key, Code string }
		_ = json.Unmarshal(data, &told)
		p.mu.Lock()
		switch told.Type {
		case "welcome":
			p.key = told.Key
		case "bye":
			p.bye = told.Code
		}
		p.mu.Unlock()
	}
}

// Heard returns the newest key that the page was given, and the code with which it was sent away, if any.
func (p *Pipe) Heard() (key, bye string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.key, p.bye
}
