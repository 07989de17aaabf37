package api

import (
	"antiphase/internal/room"
)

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

// stop reads no body, so that none can delay or spoil it.
func stop(c call) error {
	c.room.Stop()
	return c.ok(c.room.State())
}

// act makes a route of something done to a room. It answers with the room's state.
func act[Body any](do func(call, Body) error) func(call) error {
	return answering(do, func(c call) any { return c.room.State() })
}

func answering[Body any](do func(call, Body) error, answer func(call) any) func(call) error {
	return func(c call) error {
		var body Body
		if err := decode(c.Request, &body); err != nil {
			return err
		}
		if err := do(c, body); err != nil {
			return err
		}
		return c.ok(answer(c))
	}
}

type nothing struct{}

// keeping is for a route that may change the settings or the scene.
func keeping(route func(call) error) func(call) error {
	return func(c call) error { return c.room.Keeping(func() error { return route(c) }) }
}

func roomRoutes() routes {
	device := func(c call) string { return c.PathValue("device") }
	return routes{
		"GET /rooms/{room}": func(c call) error { return c.ok(c.room.State()) },

		stopRoute:                      stop,
		"POST /rooms/{room}/start":     keeping(act(start)),
		"PATCH /rooms/{room}/settings": keeping(act(func(c call, b room.Command) error { return c.room.Change(b) })),
		"POST /rooms/{room}/extend":    act(func(c call, b room.Extension) error { return c.room.Extend(b) }),

		"PATCH /rooms/{room}/scene":  keeping(act(func(c call, b map[string]any) error { return c.room.SetScene(b) })),
		"DELETE /rooms/{room}/scene": keeping(act(func(c call, _ nothing) error { return c.room.ClearScene() })),

		"POST /rooms/{room}/session/extend": act(func(c call, b struct{ Minutes int }) error { return c.room.ExtendSession(b.Minutes) }),
		"POST /rooms/{room}/session/end":    act(func(c call, b struct{ Release bool }) error { c.room.EndSession(b.Release); return nil }),
		"DELETE /rooms/{room}/notices/{id}": act(func(c call, _ nothing) error { c.room.Dismiss(c.PathValue("id")); return nil }),

		"POST /rooms/{room}/devices/{device}/admit":   admit,
		"PATCH /rooms/{room}/devices/{device}":        act(func(c call, b room.DeviceChange) error { return c.room.Edit(device(c), b) }),
		"DELETE /rooms/{room}/devices/{device}":       act(func(c call, b struct{ Off bool }) error { return c.room.Remove(device(c), b.Off) }),
		"POST /rooms/{room}/devices/{device}/test":    act(test),
		"POST /rooms/{room}/devices/{device}/light":   act(func(c call, _ nothing) error { return c.room.AgreeLight(device(c), true) }),
		"DELETE /rooms/{room}/devices/{device}/light": act(func(c call, _ nothing) error { return c.room.AgreeLight(device(c), false) }),
		"POST /rooms/{room}/swap":                     act(func(c call, _ nothing) error { return c.room.Swap() }),

		"POST /rooms/{room}/ask":   act(func(c call, b askBody) error { return c.room.Ask(b.Scale, c.fromConsole()) }),
		"DELETE /rooms/{room}/ask": act(func(c call, _ nothing) error { return c.room.Unask() }),

		"GET /rooms/{room}/sync": func(c call) error { return c.ok(map[string]any{"devices": c.room.Sync()}) },
	}
}
