package testserver

import (
	"encoding/json"
	"net/url"
	"slices"

	"antiphase/internal/testwait"
)

// Body is a request's JSON object.
type Body = map[string]any

// Room does what a therapist does, through the API.
type Room struct {
	server *Server
	path   string
}

// State is the part of a room's state that tests look at.
type State struct {
	Phase    string
	Blocked  *struct{ Code, Message string }
	Settings struct {
		Hz   float64
		Duty int
	}
	Set *struct {
		Number, Passes int
		ShareMS        float64 `json:"share_ms"`
		Changing       bool
		Ended          string
	}
	Session *struct {
		Over   bool
		Record string
	}
	Devices []Device
	Notices []struct{ Code, Device string }
}

// Device is one entry of State.Devices.
type Device struct {
	ID, Kind, Status string
	Admitted         bool
	Zones, Outputs   []string
	SilentInMS       *float64 `json:"silent_in_ms"`
}

// Device returns the device with that id, or the zero Device.
func (s State) Device(id string) Device {
	if i := slices.IndexFunc(s.Devices, func(d Device) bool { return d.ID == id }); i >= 0 {
		return s.Devices[i]
	}
	return Device{}
}

// Room returns the therapist's first room, which is the one that the console opens.
func (s *Server) Room() *Room {
	s.t.Helper()
	var list struct{ Rooms []struct{ ID string } }
	s.Call("GET", "/api/v1/rooms", nil, &list)
	return &Room{server: s, path: "/api/v1/rooms/" + list.Rooms[0].ID}
}

// Do calls a route below the room's own, such as "/stop".
func (r *Room) Do(method, route string, body any) {
	r.server.t.Helper()
	r.server.Call(method, r.path+route, body, nil)
}

// State reads the room's state.
func (r *Room) State() (s State) {
	r.server.t.Helper()
	r.server.Call("GET", r.path, nil, &s)
	return s
}

// Await returns the first state that ok accepts.
func (r *Room) Await(what string, ok func(State) bool) (s State) {
	r.server.t.Helper()
	if !testwait.Until(func() bool { s = r.State(); return ok(s) }) {
		shown, _ := json.Marshal(s) // it came from JSON
		r.server.t.Fatalf("waited %v for %s; the room is %s", testwait.Patience, what, shown)
	}
	return s
}

// AwaitStatus waits until a device has that status.
func (r *Room) AwaitStatus(id, status string) {
	r.server.t.Helper()
	r.Await(id+" to be "+status, func(s State) bool { return s.Device(id).Status == status })
}

// AwaitEnd waits until every device is known to be silent, and returns why the set ended.
func (r *Room) AwaitEnd() string {
	r.server.t.Helper()
	return r.Await("the set to end", func(s State) bool { return s.Phase == "idle" && s.Set != nil }).Set.Ended
}

// Start waits until a set can start, and starts it.
func (r *Room) Start(settings Body) {
	r.server.t.Helper()
	r.Await("a set to be possible", func(s State) bool { return s.Phase == "idle" && s.Blocked == nil })
	r.Do("POST", "/start", settings)
}

// Link returns the join link with another host and port, such as a relay's.
func (r *Room) Link(host string) string {
	r.server.t.Helper()
	var link struct{ URL string }
	r.server.Call("GET", r.path+"/link", nil, &link)
	u, err := url.Parse(link.URL)
	if err != nil {
		r.server.t.Fatalf("the join link: %v", err)
	}
	u.Host = host
	return u.String()
}

// Admit waits for a device to ask, gives it the zones, and returns its id once it is ready.
func (r *Room) Admit(zones ...string) string {
	r.server.t.Helper()
	waiting := func(d Device) bool { return !d.Admitted }
	s := r.Await("a device to ask to join", func(s State) bool { return slices.ContainsFunc(s.Devices, waiting) })
	id := s.Devices[slices.IndexFunc(s.Devices, waiting)].ID
	r.Do("POST", "/devices/"+id+"/admit", Body{"zones": zones})
	r.AwaitStatus(id, "ready")
	return id
}
