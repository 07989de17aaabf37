package api

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/time/rate"

	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/server/door"
)

const (
	pipePath = apiPrefix + "/pulser"
	// A pipe has proven no right until its pulser has said hello, so it has only this long.
	pipeJoinWithin = 15 * time.Second
)

var (
	errPipeHello = problem.Define("message.pipeHello", problem.BadMessage, "a pipe begins with a hello of version 1, whose host has 16 to 64 characters")
	errNoAnswer  = problem.Define("pulser.noAnswer", problem.NotReady, "the pulser does not answer; connect it again")
)

// pipeHello is a page's first message. From then on it only carries its pulser's bytes.
type pipeHello struct {
	Type    string `json:"type"`
	Version int    `json:"version"`
	Token   string `json:"token"`
	Code    string `json:"code"`
	Key     string `json:"key"`
	Host    string `json:"host"`
	Person  string `json:"person"`

	mu sync.Mutex // guards Key
}

type joinPulser = func(pulser.Who, standin.Message, browser.Socket) (pulser.Visit, error)

// servePipe serves a page that has a pulser on Bluetooth. One that is remote has come by the client's side.
func (a *API) servePipe(w http.ResponseWriter, r *http.Request, remote bool) {
	a.withSocket(w, r, a.opening(r, remote), func(k *socket, first []byte) {
		out := &outbox{socket: k}
		defer out.awaitEnd()
		var running sync.WaitGroup
		defer running.Wait()
		var hello pipeHello
		join, revoked, err := a.greetPipe(first, &hello, k, remote)
		out.closeWhen(revoked)
		if err != nil {
			a.sendAway(out, err)
			return
		}
		ctx, end := context.WithCancelCause(k.ctx)
		defer end(nil)
		unproven := time.AfterFunc(pipeJoinWithin, func() { end(errNoAnswer) })
		defer unproven.Stop()
		input := make(chan pulser.Chunk, outboxSize)
		running.Go(func() { end(a.readPipe(ctx, k, input)) })
		err = pulser.Serve(ctx, pulser.Config{
			Now: a.cfg.Now, Input: input, Host: hello.Host, Write: func(data []byte) { out.Send(data) }, Tell: out.Send,
			Left: func() { unproven.Reset(pipeJoinWithin) },
			Join: func(who pulser.Who, m standin.Message, s browser.Socket) (pulser.Visit, error) {
				unproven.Stop()
				return join(who, m, keyKeeper{s, &hello})
			},
		})
		if err == nil {
			err = context.Cause(ctx)
		}
		if problem.Of(err).Code == "" && ctx.Err() != nil { // the page has gone
			k.hangUp()
			return
		}
		a.sendAway(out, err)
	})
}

// keyKeeper notes a guest's newest key, so that it keeps its place when it resets.
type keyKeeper struct {
	browser.Socket
	hello *pipeHello
}

func (k keyKeeper) Send(message any) {
	if greeting, ok := message.(standin.Greeting); ok {
		k.hello.mu.Lock()
		k.hello.Key = greeting.Key
		k.hello.mu.Unlock()
	}
	k.Socket.Send(message)
}

func (a *API) greetPipe(first []byte, hello *pipeHello, k *socket, remote bool) (join joinPulser, revoked <-chan struct{}, err error) {
	if json.Unmarshal(first, hello) != nil || hello.Type != "hello" || hello.Version != 1 || len(hello.Host) < 16 || len(hello.Host) > 64 {
		return nil, nil, errPipeHello
	}
	if hello.Token == "" || remote {
		return func(_ pulser.Who, m standin.Message, s browser.Socket) (pulser.Visit, error) {
			hello.mu.Lock()
			m.Key, m.Person, m.Remote = hello.Key, hello.Person, remote
			hello.mu.Unlock()
			return a.cfg.Offices.Join(m, s, hello.Code, strings.ToUpper(pastCode.ReplaceAllString(hello.Code, "")))
		}, nil, nil
	}
	therapist, ok := a.cfg.Gate.Authenticate(hello.Token)
	if !ok {
		return nil, nil, errUnauthorized.Under(problem.BadLink)
	}
	k.raw.Prove(door.Trusted)
	return func(who pulser.Who, m standin.Message, s browser.Socket) (pulser.Visit, error) {
		return a.cfg.Offices.Of(therapist.ID).Dock.JoinPulser(who.ID, m, s)
	}, therapist.Revoked, nil
}

// readPipe stamps what the page passes on, and returns why that has ended.
func (a *API) readPipe(ctx context.Context, k *socket, input chan<- pulser.Chunk) error {
	allowance := rate.NewLimiter(messagesPerSecond, messageBurst)
	for {
		data, err := k.read()
		at := a.cfg.Now()
		switch {
		case err != nil:
			return err
		case len(data) > standin.MaxMessage:
			return errTooLarge.With(standin.MaxMessage).Under(problem.BadMessage)
		case !allowance.Allow():
			return errChatter
		}
		a.metrics.messages.Inc()
		select {
		case input <- pulser.Chunk{Data: slices.Clone(data), At: at}:
		case <-ctx.Done():
			return nil
		}
	}
}

// writeBytes sends a binary message.
func (k *socket) writeBytes(data []byte) error {
	k.stuck.Reset(takeWithin)
	defer k.stuck.Stop()
	return k.conn.Write(context.Background(), websocket.MessageBinary, data)
}
