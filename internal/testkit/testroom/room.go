package testroom

import (
	"encoding/json"
	"net/url"
	"slices"

	"antiphase/internal/office"
	"antiphase/internal/room"
)

// State spares a test that has a variable named room from importing that package.
type State = office.State

// Device does likewise.
type Device = room.DeviceState

// Room does what a therapist does in one room.
type Room struct {
	Client
	ID string
}

// Room returns the therapist's first room, which is the one that the console opens.
func (c Client) Room() *Room {
	c.TB.Helper()
	return &Room{c, c.FirstRoom()}
}

// Do calls a route below the room's own, such as "/stop". The fields may be nil.
func (r *Room) Do(method, route string, fields Fields) {
	r.TB.Helper()
	var body []byte
	if fields != nil {
		body, _ = json.Marshal(fields) // tests give plain values
	}
	r.Call(method+" /rooms/"+r.ID+route, string(body))
}

// State reads the room's state.
func (r *Room) State() (s State) {
	r.TB.Helper()
	r.Call("GET /rooms/"+r.ID, "", &s)
	return s
}

// Await returns the first state that ok accepts.
func (r *Room) Await(what string, ok func(State) bool) State {
	r.TB.Helper()
	return r.Client.Await(r.ID, what, ok)
}

// DeviceIn returns the device with that id, or the zero Device.
func DeviceIn(s State, id string) Device {
	if i := slices.IndexFunc(s.Devices, func(d Device) bool { return d.ID == id }); i >= 0 {
		return s.Devices[i]
	}
	return Device{}
}

// AwaitStatus waits until a device has that status.
func (r *Room) AwaitStatus(id, status string) {
	r.TB.Helper()
	r.Await(id+" to be "+status, func(s State) bool { return string(DeviceIn(s, id).Status) == status })
}

// AwaitEnd waits until every device is known to be silent, and returns why the set ended.
func (r *Room) AwaitEnd() string {
	r.TB.Helper()
	return string(r.Await("the set to end", func(s State) bool { return s.Phase == "idle" && s.Set != nil }).Set.Ended)
}

// Start waits until a set can start, and starts it.
func (r *Room) Start(settings Fields) {
	r.TB.Helper()
	r.Await("a set to be possible", func(s State) bool { return s.Phase == "idle" && s.Blocked == nil })
	r.Do("POST", "/start", settings)
}

// Link returns the join link with another host and port, such as a relay's.
func (r *Room) Link(host string) string {
	r.TB.Helper()
	var link struct{ URL string }
	r.Call("GET /rooms/"+r.ID+"/link", "", &link)
	u, err := url.Parse(link.URL)
	if err != nil {
		r.TB.Fatalf("the join link: %v", err)
	}
	u.Host = host
	return u.String()
}

// Admit waits for a device to ask, gives it the zones, and returns its id once it is ready.
func (r *Room) Admit(zones ...string) string {
	r.TB.Helper()
	waiting := func(d Device) bool { return !d.Admitted }
	s := r.Await("a device to ask to join", func(s State) bool { return slices.ContainsFunc(s.Devices, waiting) })
	id := s.Devices[slices.IndexFunc(s.Devices, waiting)].ID
	r.Do("POST", "/devices/"+id+"/admit", Fields{"zones": zones})
	r.AwaitStatus(id, "ready")
	return id
}
