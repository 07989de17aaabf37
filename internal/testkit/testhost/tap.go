package testhost

import (
	"bytes"
	"io"
	"net"
	"sync"

	"antiphase/internal/testkit"
)

// Tap passes connections on, and keeps every byte, as a host could.
type Tap struct {
	Addr string

	mu   sync.Mutex
	to   string
	seen bytes.Buffer
}

// NewTap listens at an address until the test ends.
func NewTap(t testkit.T, at, to string) *Tap {
	t.Helper()
	listener, err := net.Listen("tcp", at)
	testkit.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	tap := &Tap{Addr: listener.Addr().String(), to: to}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go tap.pass(conn)
		}
	}()
	return tap
}

func (t *Tap) pass(near net.Conn) {
	defer near.Close()
	t.mu.Lock()
	to := t.to
	t.mu.Unlock()
	far, err := net.Dial("tcp", to)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(far, io.TeeReader(near, t))
		far.Close()
	}()
	_, _ = io.Copy(near, io.TeeReader(far, t))
}

func (t *Tap) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.seen.Write(p)
}

// Lead sends later connections to another address.
func (t *Tap) Lead(to string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.to = to
}

// Saw reports whether that text has passed.
func (t *Tap) Saw(text string) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return bytes.Contains(t.seen.Bytes(), []byte(text))
}
