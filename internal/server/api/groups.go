package api

import (
	"net/http"
	"reflect"

	"antiphase/internal/device"
	"antiphase/internal/office"
	"antiphase/internal/room"
)

const groupStopRoute = "POST /groups/{group}/stop"

// together makes a route of something done to a group. It answers with the group's state.
func together[Body any](do func(call, Body) error) func(call) error {
	return answering(do, func(c call) any { return c.group.State() })
}

type askBody struct{ Scale device.Scale }

type admitBody struct {
	room.DeviceChange
	Person *office.Person `json:"person"`
}

func (a *API) groupRoutes() routes {
	return routes{
		"GET /groups":            listGroups,
		"POST /groups":           addGroup,
		"GET /groups/{group}":    func(c call) error { return c.ok(c.group.State()) },
		"DELETE /groups/{group}": func(c call) error { return c.done(c.group.Delete()) },

		groupStopRoute:                   func(c call) error { return c.ok(c.group.Stopped()) },
		"POST /groups/{group}/start":     together(func(c call, b room.Command) error { b.FromConsole = c.fromConsole(); return c.group.Start(b) }),
		"PATCH /groups/{group}/settings": together(func(c call, b room.Command) error { return c.group.Change(b) }),
		"POST /groups/{group}/extend":    together(func(c call, b room.Extension) error { return c.group.Extend(b) }),
		"PATCH /groups/{group}/scene":    together(func(c call, b map[string]any) error { return c.group.SetScene(b) }),
		"DELETE /groups/{group}/scene":   together(func(c call, _ nothing) error { return c.group.ClearScene() }),
		"POST /groups/{group}/ask":       together(func(c call, b askBody) error { return c.group.Ask(b.Scale, c.fromConsole()) }),
		"DELETE /groups/{group}/ask":     together(func(c call, _ nothing) error { c.group.Unask(); return nil }),

		"POST /groups/{group}/session/extend": together(func(c call, b struct{ Minutes int }) error { return c.group.ExtendSession(b.Minutes) }),
		"POST /groups/{group}/session/end":    together(func(c call, b struct{ Release bool }) error { c.group.EndSession(b.Release); return nil }),
		"DELETE /groups/{group}/notices/{id}": together(func(c call, _ nothing) error { c.group.DismissNotice(c.PathValue("id")); return nil }),

		"PUT /groups/{group}/members/{room}":    together(func(c call, _ nothing) error { return c.group.Add(c.room) }),
		"PATCH /groups/{group}/members/{room}":  together(leaveOut),
		"DELETE /groups/{group}/members/{room}": together(func(c call, _ nothing) error { return c.group.Remove(c.room) }),

		"POST /groups/{group}/devices/{device}/admit": together(admitToGroup),
		"DELETE /groups/{group}/devices/{device}":     together(func(c call, _ nothing) error { return c.group.Decline(c.PathValue("device")) }),

		"GET /groups/{group}/link":  func(c call) error { return a.showLink(c, c.group.Link) },
		"POST /groups/{group}/link": func(c call) error { return a.showLink(c, c.group.ReplaceLink) },
	}
}

func listGroups(c call) error {
	groups, err := c.office.Groups.List()
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"groups": groups})
}

func addGroup(c call) error {
	var body struct{ Rooms []string }
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	g, err := c.office.Groups.Create(body.Rooms)
	if err != nil {
		return err
	}
	reply(c.w, http.StatusCreated, g.State())
	return nil
}

func leaveOut(c call, body struct {
	LeftOut *bool `json:"left_out"`
}) error {
	if body.LeftOut == nil {
		return errWantKind[reflect.Bool].In("left_out").With("left_out")
	}
	return c.group.LeaveOut(c.room, *body.LeftOut)
}

func admitToGroup(c call, body admitBody) error {
	if body.Person == nil {
		body.Person = &office.Person{}
	}
	return c.group.Admit(c.Context(), c.PathValue("device"), *body.Person, body.DeviceChange)
}

// Admitted is a room's state after an admission.
type Admitted struct {
	office.State
	Group string `json:"group,omitempty"` // that has this client and the other person
}

func admit(c call) error {
	var body admitBody
	var group string
	err := decode(c.Request, &body)
	switch {
	case err != nil:
	case body.Person == nil:
		err = c.room.Admit(c.PathValue("device"), body.DeviceChange)
	default:
		var g *office.Group
		if g, err = c.room.AdmitAnother(c.Context(), c.PathValue("device"), *body.Person, body.DeviceChange); err == nil {
			group = g.ID()
		}
	}
	if err != nil {
		return err
	}
	return c.ok(Admitted{c.room.State(), group})
}
