package api

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/net/http/httpguts"

	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/server/door"
)

const (
	// greetWithin is how long a new socket has to say who it is.
	greetWithin = 5 * time.Second
	// takeWithin is how long a peer has to take one message.
	takeWithin = 5 * time.Second
	// hearWithin is how long a peer may stay silent, although it is spoken to every few seconds.
	hearWithin = 30 * time.Second

	messagesPerSecond = 100
	messageBurst      = 200
)

// errNoWebSocket also tells a page whose socket fails that the server itself is there, and takes its requests.
var errNoWebSocket = problem.Define("api.noWebSocket", problem.NoWebSocket, "this must be a WebSocket, and arrived as a plain request; a proxy in between must speak HTTP/1.1 and pass the headers Upgrade and Connection")

// socket is a WebSocket on which every wait has a limit.
type socket struct {
	conn   *websocket.Conn
	raw    *door.Conn
	ctx    context.Context
	hangUp context.CancelFunc
	// Timers that are reset cost less than a context for each message.
	deaf, stuck *time.Timer
	buffer      [standin.MaxMessage + 1]byte
}

// withSocket upgrades a request, sends the opening unless that is nil, and runs talk with the peer's first message.
// It does not wait for that, so the request and all that served it can be freed. Talk must not use it.
func (a *API) withSocket(w http.ResponseWriter, r *http.Request, opening any, talk func(k *socket, first []byte)) {
	if r.Method != http.MethodGet || !r.ProtoAtLeast(1, 1) || !httpguts.HeaderValuesContainsToken(r.Header["Connection"], "upgrade") || r.Header.Get("Upgrade") == "" {
		if r.Header.Get("Sec-WebSocket-Key") != "" { // it left the browser as one
			a.warnings.warn("socket", errNoWebSocket.Message)
		}
		a.refuse(w, errNoWebSocket)
		return
	}
	a.sockets.Add(1)
	conn, err := websocket.Accept(smallReads{w}, r, &websocket.AcceptOptions{InsecureSkipVerify: true}) // ServeHTTP has checked the origin, where it matters
	if err != nil {
		a.sockets.Done()
		return // Accept has answered
	}
	go a.converse(conn, connOf(r), opening, talk)
}

// smallReads gives a socket a buffer that fits what its peer usually sends, in place of a request's 4 KB.
type smallReads struct{ http.ResponseWriter }

func (w smallReads) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err == nil && buffers.Reader.Buffered() == 0 {
		buffers = bufio.NewReadWriter(bufio.NewReaderSize(conn, 512), buffers.Writer)
	}
	return conn, buffers, err
}

func (a *API) converse(conn *websocket.Conn, raw *door.Conn, opening any, talk func(k *socket, first []byte)) {
	defer a.sockets.Done()
	defer func() { // as net/http does, so that one socket's fault ends no other room's set
		if cause := recover(); cause != nil {
			a.cfg.Log.Error("a socket has failed", "cause", cause, "stack", string(debug.Stack()))
		}
	}()
	defer conn.CloseNow() //nolint:errcheck // it may be closed already
	ctx, hangUp := context.WithCancel(a.alive)
	defer hangUp()
	// The library would watch a context anew for every frame, and not at all while it closes.
	defer context.AfterFunc(ctx, func() { _ = raw.Close() })()
	k := &socket{conn: conn, raw: raw, ctx: ctx, hangUp: hangUp, deaf: time.AfterFunc(greetWithin, hangUp), stuck: time.AfterFunc(greetWithin, hangUp)}
	defer k.deaf.Stop()
	defer k.stuck.Stop()
	k.stuck.Stop()

	if opening != nil && k.write(opening) != nil {
		return
	}
	if first, err := k.read(); err == nil {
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
func (k *socket) write(message any) error { return json.NewEncoder(k).Encode(message) }

// Write sends an encoder's line as one message. Unlike json.Marshal, an encoder lends
// its buffer, which spares the collector a copy of every state.
func (k *socket) Write(line []byte) (int, error) {
	data := bytes.TrimSuffix(line, []byte("\n"))
	rankByMessage(k.raw, data)
	k.stuck.Reset(takeWithin)
	defer k.stuck.Stop()
	if err := k.conn.Write(context.Background(), websocket.MessageText, data); err != nil {
		return 0, err
	}
	return len(line), nil
}

// part sends a last message and closes.
func (k *socket) part(last any) {
	if k.write(last) == nil {
		_ = k.conn.Close(websocket.StatusNormalClosure, "")
	}
	k.hangUp()
}
