package api

import (
	"errors"
	"net/http"
	"strings"

	"github.com/coder/websocket"
	"golang.org/x/time/rate"

	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// promiseOfSilence needs its reason, since proxies and browsers send the status alone of their own accord.
var promiseOfSilence = websocket.CloseError{Code: websocket.StatusNormalClosure, Reason: "silent"}

var (
	errNoHello = problem.Define("device.noHello", problem.BadMessage, "the first message must be a hello")
	errChatter = problem.Define("device.chatter", problem.TooFast, "a device may send %d messages a second").With(messagesPerSecond)
)

// serveDevice serves a page's socket. One that is remote has come by the client's side.
func (a *API) serveDevice(w http.ResponseWriter, r *http.Request, remote bool) {
	a.withSocket(w, r, a.opening(r, remote), func(k *socket, first []byte) {
		out := &outbox{socket: k}
		defer out.awaitEnd()
		visit, revoked, err := a.greet(first, out, remote)
		if err != nil {
			a.sendAway(out, err)
			return
		}
		out.closeWhen(revoked)
		a.listen(visit, out)
	})
}

// opening returns what a page has asked to be told before it shows its secrets, or nil.
func (a *API) opening(r *http.Request, remote bool) any {
	if query := r.URL.Query(); remote && query.Has("recognise") {
		return recognitionBy(a.cfg.Gate.OwnerToken(), query.Get("recognise"))
	}
	return nil
}

func (a *API) sendAway(out *outbox, err error) {
	why := refusalOf(err)
	a.warnings.warn(string(why.Code), "a device was turned away: "+why.Message)
	a.metrics.refusals.WithLabelValues(string(why.Code)).Inc()
	out.Close(why)
}

// greet lets a page into the room that its hello proves a right to.
func (a *API) greet(first []byte, out *outbox, remote bool) (visit *room.Visit, revoked <-chan struct{}, err error) {
	hello, err := standin.Parse(first)
	switch hello.Remote = remote; {
	case err != nil:
		return nil, nil, err
	case hello.Type != "hello":
		return nil, nil, errNoHello
	case hello.Token != "" && !remote:
		therapist, l, err := a.roomFor(hello.Token, hello.Room)
		if err != nil {
			return nil, nil, problem.Of(err).Under(problem.BadLink)
		}
		visit, err = l.JoinLocal(hello, out)
		return visit, therapist.Revoked, err
	}
	visit, err = a.cfg.Offices.Join(hello, out, hello.Code, strings.ToUpper(pastCode.ReplaceAllString(hello.Code, "")))
	return visit, nil, err
}

// listen hands a page's messages to its room until one side hangs up.
func (a *API) listen(visit *room.Visit, out *outbox) {
	allowance := rate.NewLimiter(messagesPerSecond, messageBurst)
	for {
		data, err := out.socket.read()
		at := a.cfg.Now()
		if err != nil {
			closed, _ := errors.AsType[websocket.CloseError](err)
			visit.End(closed == promiseOfSilence)
			out.socket.hangUp()
			return
		}
		a.metrics.messages.Inc()
		message, err := standin.Parse(data)
		allowed := allowance.Allow()
		if err == nil && (allowed || message.Type == "stop") {
			visit.Receive(message, at)
		}
		if err == nil && !allowed {
			err = errChatter
		}
		if err != nil {
			visit.End(false)
			a.sendAway(out, err)
			return
		}
	}
}
