package server

import (
	"cmp"
	"errors"
	"net/http"
	"strings"
	"sync"

	"github.com/coder/websocket"
	"golang.org/x/time/rate"

	"antiphase/internal/room"
)

// promiseOfSilence needs its reason, since proxies and browsers send the status alone of their own accord.
var promiseOfSilence = websocket.CloseError{Code: websocket.StatusNormalClosure, Reason: "silent"}

// serveDevice serves a page's socket. One that is remote has come by the client's side.
func (s *Server) serveDevice(w http.ResponseWriter, r *http.Request, remote bool) {
	s.withSocket(w, r, func(k *socket, first []byte) {
		out := newOutbox(k)
		visit, revoked, err := s.greet(first, out, remote)
		if err != nil {
			s.sendAway(out, err)
		} else if l := s.rooms.withID(visit.Room()); remote && l != nil {
			l.remote.Add(1)
			defer l.remote.Add(-1)
		}
		var writer sync.WaitGroup
		defer writer.Wait()
		writer.Go(func() { out.deliver(revoked) })
		if err == nil {
			s.listen(visit, out)
		}
	})
}

func (s *Server) sendAway(out *outbox, err error) {
	why := refusalOf(err)
	s.warnings.warn(string(why.Code), "a device was turned away: "+why.Message)
	s.metrics.refusals.WithLabelValues(string(why.Code)).Inc()
	out.Close(why)
}

// greet lets a page into the room that its hello proves a right to.
func (s *Server) greet(first []byte, out *outbox, remote bool) (visit *room.Visit, revoked <-chan struct{}, err error) {
	hello, err := room.ParseMessage(first)
	switch hello.Remote = remote; {
	case err != nil:
		return nil, nil, err
	case hello.Type != "hello":
		return nil, nil, room.Refuse(room.BadMessage, "the first message must be a hello")
	case hello.Token != "" && !remote:
		therapist, l, err := s.roomFor(hello.Token, hello.Room)
		if err != nil {
			return nil, nil, room.Refuse(room.BadLink, "%v", err)
		}
		visit, err = l.JoinLocal(hello, out)
		return visit, therapist.Revoked, err
	}
	if l := cmp.Or(s.rooms.withCode(hello.Code), s.rooms.withCode(strings.ToUpper(pastCode.ReplaceAllString(hello.Code, "")))); l != nil {
		visit, err = l.Join(hello, out)
	} else if l := s.rooms.withID(room.IDInKey(hello.Key)); l != nil {
		visit, err = l.Rejoin(hello, out)
	} else {
		err = room.ErrBadLink
	}
	return visit, nil, err
}

// listen hands a page's messages to its room until one side hangs up.
func (s *Server) listen(visit *room.Visit, out *outbox) {
	allowance := rate.NewLimiter(messagesPerSecond, messageBurst)
	for {
		data, err := out.socket.read()
		at := s.cfg.Now()
		if err != nil {
			closed, _ := errors.AsType[websocket.CloseError](err)
			visit.End(closed == promiseOfSilence)
			out.socket.hangUp()
			return
		}
		s.metrics.messages.Inc()
		message, err := room.ParseMessage(data)
		allowed := allowance.Allow()
		if err == nil && (allowed || message.Type == "stop") {
			visit.Receive(message, at)
		}
		if err == nil && !allowed {
			err = room.Refuse(room.TooFast, "a device may send %d messages a second", messagesPerSecond)
		}
		if err != nil {
			visit.End(false)
			s.sendAway(out, err)
			return
		}
	}
}
