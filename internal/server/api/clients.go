package api

import (
	"net/http"

	"antiphase/internal/practice"
)

func clientRoutes() routes {
	return routes{
		"GET /rooms":               listRooms,
		"GET /clients":             listClients,
		"POST /rooms":              addClient,
		"PATCH /rooms/{room}":      act(configure),
		"DELETE /rooms/{room}":     deleteClient,
		"POST /rooms/{room}/merge": act(func(c call, b struct{ From string }) error { return c.room.Merge(b.From) }),
	}
}

func listRooms(c call) error {
	states, err := c.office.States()
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"rooms": states})
}

func listClients(c call) error {
	details, err := flag(c.Request, "details")
	if err != nil {
		return err
	}
	clients, err := c.office.List(details)
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"clients": clients})
}

func addClient(c call) error {
	var change practice.Change
	if err := decode(c.Request, &change); err != nil {
		return err
	}
	r, err := c.office.Add(change)
	if err != nil {
		return err
	}
	reply(c.w, http.StatusCreated, r.State())
	return nil
}

func configure(c call, change practice.Change) error {
	change.Usual = c.fromConsole()
	return c.room.Configure(change)
}

func deleteClient(c call) error {
	var body struct{ Records bool }
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	return c.done(c.room.Delete(c.Context(), body.Records))
}
