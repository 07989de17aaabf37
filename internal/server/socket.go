package server

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/coder/websocket"

	"antiphase/internal/room"
)

const (
	// greetWithin is how long a new socket has to say who it is.
	greetWithin = 5 * time.Second
	// takeWithin is how long a peer has to take one message.
	takeWithin = 5 * time.Second
	// hearWithin is how long a peer may stay silent, although it is spoken to every few seconds.
	hearWithin = 30 * time.Second
	// maxStrangers is how many sockets may be open without having said who they are.
	maxStrangers = 1024

	messagesPerSecond = 100
	messageBurst      = 200
)

// socket is a WebSocket on which every wait has a limit.
type socket struct {
	conn   *websocket.Conn
	ctx    context.Context
	hangUp context.CancelFunc
	// Timers that are reset cost less than a context for each message.
	deaf, stuck *time.Timer
	buffer      [room.MaxMessage + 1]byte
}

// rawConn is the key under which a request's context holds its net.Conn.
type rawConn struct{}

func withRawConn(ctx context.Context, conn net.Conn) context.Context {
	return context.WithValue(ctx, rawConn{}, conn)
}

// withSocket upgrades a request, and runs talk with the peer's first message.
func (s *Server) withSocket(w http.ResponseWriter, r *http.Request, talk func(k *socket, first []byte)) {
	s.sockets.Add(1)
	defer s.sockets.Done()
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true}) // ServeHTTP has checked the origin
	if err != nil {
		return // Accept has answered
	}
	defer conn.CloseNow() //nolint:errcheck // it may be closed already
	ctx, hangUp := context.WithCancel(s.alive)
	defer hangUp()
	// The library would watch a context anew for every frame, and not at all while it closes.
	raw := r.Context().Value(rawConn{}).(net.Conn)
	defer context.AfterFunc(ctx, func() { _ = raw.Close() })()
	k := &socket{conn: conn, ctx: ctx, hangUp: hangUp, deaf: time.AfterFunc(greetWithin, hangUp), stuck: time.AfterFunc(greetWithin, hangUp)}
	defer k.deaf.Stop()
	defer k.stuck.Stop()
	k.stuck.Stop()

	s.strangers.add(k)
	first, err := k.read()
	s.strangers.remove(k)
	if err == nil {
		talk(k, first)
	}
}

// read returns a message that is valid until the next read. One over the limit
// comes back cut off one byte past it, and must end the conversation.
func (k *socket) read() ([]byte, error) {
	_, message, err := k.conn.Reader(context.Background())
	if err != nil {
		return nil, err
	}
	n := 0
	for err == nil && n < len(k.buffer) {
		var more int
		more, err = message.Read(k.buffer[n:])
		n += more
	}
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a broken connection
		return nil, err
	}
	k.deaf.Reset(hearWithin)
	return k.buffer[:n], nil
}

// write is for one goroutine at a time.
func (k *socket) write(message any) error {
	data, err := json.Marshal(message)
	if err != nil {
		return err
	}
	k.stuck.Reset(takeWithin)
	defer k.stuck.Stop()
	return k.conn.Write(context.Background(), websocket.MessageText, data)
}

// part sends a last message and closes.
func (k *socket) part(last any) {
	if k.write(last) == nil {
		_ = k.conn.Close(websocket.StatusNormalClosure, "")
	}
	k.hangUp()
}

// strangers holds the sockets that have not yet said who they are. When it is
// full the oldest goes, so a flood cannot keep out a device that speaks at once.
type strangers struct {
	mu      sync.Mutex
	sockets []*socket
}

func (s *strangers) add(k *socket) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.sockets) >= maxStrangers {
		s.sockets[0].hangUp()
		s.sockets = slices.Delete(s.sockets, 0, 1)
	}
	s.sockets = append(s.sockets, k)
}

func (s *strangers) remove(k *socket) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sockets = slices.DeleteFunc(s.sockets, func(other *socket) bool { return other == k })
}
