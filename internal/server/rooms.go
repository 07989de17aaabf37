package server

import (
	"errors"
	"net/http"
	"reflect"

	"antiphase/internal/room"
)

func (s *Server) listRooms(c call) error {
	rooms, err := s.rooms.furnished(c.practice)
	if err != nil {
		return err
	}
	states := make([]room.State, len(rooms))
	for i, l := range rooms {
		states[i] = l.State()
	}
	return c.ok(map[string]any{"rooms": states})
}

func (s *Server) createRoom(c call) error {
	var change room.OptionsChange
	if err := decode(c.Request, &change); err != nil {
		return err
	}
	l, err := s.rooms.create(c.practice, room.Kept{Options: change.Apply(room.DefaultOptions()), Chosen: change.SessionMinutes != nil})
	if err != nil {
		return err
	}
	reply(c.w, http.StatusCreated, l.State())
	return nil
}

func (s *Server) configureRoom(c call, change room.OptionsChange) error {
	was := c.room.Options().HoldoverSeconds
	if err := c.room.Configure(change); err != nil {
		return err
	}
	if change.SessionMinutes != nil && c.fromConsole() {
		c.practice.usualMinutes.Store(int64(*change.SessionMinutes))
	}
	err := s.rooms.save(c.practice)
	if err != nil && c.room.Options().HoldoverSeconds > was {
		// A room that has lost its ledger waits for the holdover that is on the disk, so no lease may be longer.
		c.room.Interrupt()
		_ = c.room.Configure(room.OptionsChange{HoldoverSeconds: &was})
		return room.Refuse(notSaved, "the holdover stays at %d s: %v", was, errors.Unwrap(err))
	}
	return err
}

func start(c call, command room.Command) error {
	command.FromConsole = c.fromConsole()
	return c.room.Start(command)
}

func test(c call, _ nothing) error {
	if c.fromConsole() {
		return c.room.TestFromConsole(c.PathValue("device"))
	}
	return c.room.Test(c.PathValue("device"))
}

// closeRoom keeps a room while a device may be playing, since only the room can go on telling it to stop.
func (s *Server) closeRoom(c call) error {
	var body struct{ Records bool }
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	if err := silence(c.room); err != nil {
		return err
	}
	if body.Records { // first, so that a failure leaves the client there to try again
		if err := deleteRecordsOf(c); err != nil {
			return err
		}
	}
	if err := s.rooms.remove(c.room); err != nil {
		return err
	}
	c.w.WriteHeader(http.StatusNoContent)
	return nil
}

// stop reads no body, so that none can delay or spoil it.
func stop(c call) error {
	c.room.Stop()
	return c.ok(c.room.State())
}

// act makes a route of something done to a room. It answers with the room's state.
func act[Body any](do func(call, Body) error) func(call) error {
	return func(c call) error {
		var body Body
		if err := decode(c.Request, &body); err != nil {
			return err
		}
		if err := do(c, body); err != nil {
			return err
		}
		return c.ok(c.room.State())
	}
}

type nothing struct{}

// keeping stores the rooms after a route that changes what they keep.
func (s *Server) keeping(route func(call) error) func(call) error {
	return func(c call) error {
		was := c.room.Kept()
		err := route(c)
		if !reflect.DeepEqual(c.room.Kept(), was) {
			s.rooms.saveSoon(c.practice)
		}
		return err
	}
}

// client is a room in a few words, for a list of hundreds.
type client struct {
	ID        string `json:"id"`
	Name      string `json:"name"`
	Waiting   int    `json:"waiting"`
	InSession bool   `json:"in_session,omitempty"`
}

func (s *Server) clientsOf(p *practice) (clients []client) {
	for _, l := range s.rooms.roomsOf(p) {
		clients = append(clients, client{ID: l.ID(), Name: l.Options().Name, Waiting: l.Waiting()})
	}
	return clients
}

func (s *Server) listClients(c call) error {
	rooms, err := s.rooms.furnished(c.practice)
	if err != nil {
		return err
	}
	clients := make([]client, len(rooms))
	for i, l := range rooms {
		state := l.State()
		clients[i] = client{state.ID, state.Name, l.Waiting(), state.Session != nil}
	}
	return c.ok(map[string]any{"clients": clients})
}

func (s *Server) roomRoutes() map[string]func(call) error {
	device := func(c call) string { return c.PathValue("device") }
	return map[string]func(call) error{
		"GET /rooms":           s.listRooms,
		"GET /clients":         s.listClients,
		"POST /rooms":          s.createRoom,
		"GET /rooms/{room}":    func(c call) error { return c.ok(c.room.State()) },
		"PATCH /rooms/{room}":  act(s.configureRoom),
		"DELETE /rooms/{room}": s.closeRoom,

		stopRoute:                      stop,
		"POST /rooms/{room}/start":     s.keeping(act(start)),
		"PATCH /rooms/{room}/settings": s.keeping(act(func(c call, b room.Command) error { return c.room.Change(b) })),
		"POST /rooms/{room}/extend":    act(func(c call, b room.Extension) error { return c.room.Extend(b) }),

		"PATCH /rooms/{room}/scene":  s.keeping(act(func(c call, b map[string]any) error { return c.room.SetScene(b) })),
		"DELETE /rooms/{room}/scene": s.keeping(act(func(c call, _ nothing) error { return c.room.ClearScene() })),

		"POST /rooms/{room}/session/extend": act(func(c call, b struct{ Minutes int }) error { return c.room.ExtendSession(b.Minutes) }),
		"POST /rooms/{room}/session/end":    act(func(c call, b struct{ Release bool }) error { c.room.EndSession(b.Release); return nil }),
		"DELETE /rooms/{room}/notices/{id}": act(func(c call, _ nothing) error { c.room.Dismiss(c.PathValue("id")); return nil }),

		"POST /rooms/{room}/devices/{device}/admit": act(func(c call, b room.DeviceChange) error { return c.room.Admit(device(c), b) }),
		"PATCH /rooms/{room}/devices/{device}":      act(func(c call, b room.DeviceChange) error { return c.room.Edit(device(c), b) }),
		"DELETE /rooms/{room}/devices/{device}":     act(func(c call, b struct{ Off bool }) error { return c.room.Remove(device(c), b.Off) }),
		"POST /rooms/{room}/devices/{device}/test":  act(test),
		"POST /rooms/{room}/swap":                   act(func(c call, _ nothing) error { return c.room.Swap() }),
		"POST /rooms/{room}/units":                  act(s.moveUnits),

		"GET /rooms/{room}/sync":   func(c call) error { return c.ok(map[string]any{"devices": c.room.Sync()}) },
		"GET /rooms/{room}/link":   s.showLink,
		"POST /rooms/{room}/link":  s.replaceLink,
		"PATCH /rooms/{room}/link": s.expireLink,
	}
}
