package server_test

import (
	"bytes"
	"context"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// network is a listener whose connections are pipes. Nothing buffers what the
// server writes, so a peer that stops reading holds up its writer at once.
type network struct {
	arrivals chan net.Conn
	closed   chan struct{}
	close    func()
	delay    atomic.Int64 // of each write by those who dial from now on

	mu    sync.Mutex
	conns []net.Conn
}

func newNetwork() *network {
	n := &network{arrivals: make(chan net.Conn), closed: make(chan struct{})}
	n.close = sync.OnceFunc(func() { close(n.closed) })
	return n
}

func (n *network) dial() (net.Conn, error) {
	near, far := net.Pipe()
	n.mu.Lock()
	n.conns = append(n.conns, near)
	n.mu.Unlock()
	select {
	case n.arrivals <- far:
		return buffer(near, time.Duration(n.delay.Load())), nil
	case <-n.closed:
		return nil, net.ErrClosed
	}
}

func (n *network) cut() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, conn := range n.conns {
		conn.Close()
	}
}

func (n *network) Accept() (net.Conn, error) {
	select {
	case conn := <-n.arrivals:
		return conn, nil
	case <-n.closed:
		return nil, net.ErrClosed
	}
}

func (n *network) Close() error {
	n.close()
	return nil
}

func (n *network) Addr() net.Addr { return &net.TCPAddr{} }

// buffered is a client's end, whose writes need not wait for the server to read.
type buffered struct {
	net.Conn
	writes chan []byte
	closed context.Context
	close  context.CancelFunc
}

func buffer(conn net.Conn, delay time.Duration) *buffered {
	b := &buffered{Conn: conn, writes: make(chan []byte, 4096)}
	b.closed, b.close = context.WithCancel(context.Background())
	go func() {
		for {
			select {
			case data := <-b.writes:
				if delay > 0 {
					select {
					case <-time.After(delay):
					case <-b.closed.Done():
					}
				}
				_, _ = conn.Write(data) // the reader notices a broken pipe
			case <-b.closed.Done():
				return
			}
		}
	}()
	return b
}

func (b *buffered) Write(data []byte) (int, error) {
	select {
	case b.writes <- bytes.Clone(data):
		return len(data), nil
	case <-b.closed.Done():
		return 0, net.ErrClosed
	}
}

func (b *buffered) Close() error {
	b.close()
	return b.Conn.Close()
}
