package server

import (
	"errors"
	"slices"
	"time"

	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/tunnel"
)

var errOwnerOnly = room.Refuse(forbidden, "only whoever started the server may do that")

func (s *Server) tunnelRoutes() map[string]func(call) error {
	return map[string]func(call) error{"GET /tunnel": s.showTunnel, "PUT /tunnel": s.openTunnel, "DELETE /tunnel": s.closeTunnel}
}

func (s *Server) showTunnel(c call) error { return c.ok(s.tunnel.Status()) }

func (s *Server) openTunnel(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	var body struct {
		tunnel.Host
		Trust string `json:"trust"`
	}
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	host, err := body.Tidy()
	if wrong, ok := errors.AsType[*tunnel.FieldError](err); ok {
		return &room.Refusal{Code: room.OutOfRange, Field: wrong.Field, Message: wrong.Error()}
	}
	if was := s.tunnel.Status(); was.State != tunnel.Open || was.Chosen != host {
		s.silenceRemote()
		s.tunnel.Choose(host, body.Trust)
	}
	return s.showTunnel(c)
}

func (s *Server) closeTunnel(c call) error {
	if c.therapist.ID != account.Owner {
		return errOwnerOnly
	}
	s.silenceRemote()
	s.tunnel.TurnOff()
	return s.showTunnel(c)
}

// silenceRemote stops the sets of those who are about to lose their connection, while they can still hear of it.
func (s *Server) silenceRemote() {
	_ = silence(slices.DeleteFunc(s.rooms.all(), func(l *listing) bool { return l.remote.Load() == 0 })...) // the ledgers keep whoever does not confirm
}

// tunnelPatience lets a dead tunnel be noticed before any client behind it falls silent.
func (s *Server) tunnelPatience() time.Duration {
	shortest := room.DefaultOptions().Holdover()
	for _, l := range s.rooms.all() {
		if l.remote.Load() > 0 {
			shortest = min(shortest, l.Options().Holdover())
		}
	}
	return shortest - time.Second/2 - shortest/10
}

func (s *Server) tunnelDown() bool {
	state := s.tunnel.Status().State
	return state == tunnel.Connecting || state == tunnel.Failed
}
