package testroom

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/coder/websocket"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
)

// Client is a therapist's script. Its methods fail the test on anything unexpected.
type Client struct {
	TB          testkit.T
	Base, Token string
	HTTP        *http.Client // nil for the default
}

// Answer is a response that has been read.
type Answer struct {
	Status int
	Header http.Header
	Body   string
}

// Refusal returns the error in the answer, or one with no code.
func (a Answer) Refusal() problem.Problem {
	var body struct{ Error problem.Problem }
	_ = json.Unmarshal([]byte(a.Body), &body)
	return body.Error
}

// Fetch sends a request for a path under Base. Headers come as name, value, name, value.
func (c Client) Fetch(method, path, body string, headers ...string) Answer {
	c.TB.Helper()
	answer, err := c.fetch(method, path, body, headers...)
	testkit.Check(c.TB, err)
	return answer
}

func (c Client) fetch(method, path, body string, headers ...string) (Answer, error) {
	request, err := http.NewRequest(method, c.Base+path, strings.NewReader(body))
	if err != nil {
		return Answer{}, err
	}
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := cmp.Or(c.HTTP, http.DefaultClient).Do(request)
	if err != nil {
		return Answer{}, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return Answer{response.StatusCode, response.Header, string(content)}, err
}

// Try calls a route such as "GET /rooms".
func (c Client) Try(route, body string) Answer {
	c.TB.Helper()
	method, path, _ := strings.Cut(route, " ")
	return c.Fetch(method, "/api/v1"+path, body)
}

// Call calls a route that must succeed, and reads its answer into each of into.
func (c Client) Call(route, body string, into ...any) {
	c.TB.Helper()
	testkit.Check(c.TB, c.Attempt(route, body, into...))
}

// Attempt is Call for a server that may refuse, or die.
func (c Client) Attempt(route, body string, into ...any) error {
	method, path, _ := strings.Cut(route, " ")
	answer, err := c.fetch(method, "/api/v1"+path, body)
	if err == nil && answer.Status/100 != 2 {
		err = fmt.Errorf("%s: %d %s", route, answer.Status, answer.Body)
	}
	for i := 0; err == nil && i < len(into); i++ {
		err = json.Unmarshal([]byte(answer.Body), into[i])
	}
	return err
}

// Metric returns the value of one series, such as `antiphase_rooms{phase="idle"}`.
func (c Client) Metric(series string) float64 {
	c.TB.Helper()
	all := c.Fetch("GET", "/metrics", "").Body
	_, rest, _ := strings.Cut(all, "\n"+series+" ")
	number, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(number, 64)
	if err != nil {
		c.TB.Fatalf("there is no %s in:\n%s", series, all)
	}
	return value
}

// FirstRoom returns the ID of the therapist's oldest room.
func (c Client) FirstRoom() string {
	c.TB.Helper()
	var list struct{ Rooms []office.State }
	c.Call("GET /rooms", "", &list)
	return list.Rooms[0].ID
}

// Code returns the secret part of a room's join link.
func (c Client) Code(id string) string {
	c.TB.Helper()
	return c.codeAt("/rooms/" + id)
}

func (c Client) codeAt(path string) string {
	c.TB.Helper()
	var link struct{ URL string }
	c.Call("GET "+path+"/link", "", &link)
	_, code, _ := strings.Cut(link.URL, "#")
	return code
}

// Await returns a room's state once something holds of it.
func (c Client) Await(id, what string, holds func(office.State) bool) (state office.State) {
	c.TB.Helper()
	met := false
	defer func() {
		if !met {
			last, _ := json.Marshal(state)
			c.TB.Logf("the room was last: %s", last)
		}
	}()
	testkit.Eventually(c.TB, what, func() bool {
		state = office.State{}
		c.Call("GET /rooms/"+id, "", &state)
		met = holds(state)
		return met
	})
	return state
}

// AwaitDevice returns the device with that name once it has that status.
func (c Client) AwaitDevice(id, name string, status room.Status) room.DeviceState {
	c.TB.Helper()
	match := func(d room.DeviceState) bool { return d.Name == name && d.Status == status }
	state := c.Await(id, name+" is "+string(status), func(s office.State) bool { return slices.ContainsFunc(s.Devices, match) })
	return state.Devices[slices.IndexFunc(state.Devices, match)]
}

// Admit waits for a device, admits it with that body, and waits until it is ready.
func (c Client) Admit(id, name, body string) room.DeviceState {
	c.TB.Helper()
	c.Call("POST /rooms/"+id+"/devices/"+c.AwaitDevice(id, name, room.Waiting).ID+"/admit", body)
	return c.AwaitDevice(id, name, room.Ready)
}

// Dial opens a WebSocket to a path under the API, until the test ends.
func (c Client) Dial(path string) *websocket.Conn {
	c.TB.Helper()
	conn, _, err := websocket.Dial(context.Background(), c.Base+"/api/v1"+path, &websocket.DialOptions{HTTPClient: c.HTTP}) //nolint:bodyclose // the library does
	testkit.Check(c.TB, err)
	conn.SetReadLimit(1 << 20)
	c.TB.Cleanup(func() { _ = conn.CloseNow() })
	return conn
}

// Send writes a text message, and leaves it to the reader to notice a failure.
func Send(conn *websocket.Conn, message []byte) {
	_ = conn.Write(context.Background(), websocket.MessageText, message)
}

// pump passes on messages until the connection ends, which at the latest is with the test.
func (c Client) pump(conn *websocket.Conn, receive func([]byte)) {
	var reader sync.WaitGroup
	c.TB.Cleanup(func() {
		_ = conn.CloseNow()
		reader.Wait()
	})
	reader.Go(func() {
		for {
			_, data, err := conn.Read(context.Background())
			if err != nil {
				return
			}
			receive(data)
		}
	})
}

// Connect connects a page, with that proof in its hello.
func (c Client) Connect(p *Page, proof Fields) *websocket.Conn {
	c.TB.Helper()
	conn := c.Dial("/device")
	p.Connect(func(data []byte) { Send(conn, data) }, proof)
	c.pump(conn, p.Receive)
	return conn
}

// Console is the live connection of a console.
type Console struct {
	Conn *websocket.Conn

	mu           sync.Mutex
	state, group json.RawMessage
	refusal      problem.Code
	arrived      string
}

// Attend opens a room's live state, and answers it as a console does.
func (c Client) Attend(id string) *Console {
	c.TB.Helper()
	return c.attend("/rooms/" + id + "/live")
}

// AttendGroup is Attend for a group.
func (c Client) AttendGroup(id string) *Console {
	c.TB.Helper()
	return c.attend("/groups/" + id + "/live")
}

// Group returns the group's state that the console was last told.
func (c *Console) Group() (state office.GroupState) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = json.Unmarshal(c.group, &state)
	return state
}

// GroupCode returns the secret part of a group's link.
func (c Client) GroupCode(id string) string {
	c.TB.Helper()
	return c.codeAt("/groups/" + id)
}

func (c Client) attend(path string) *Console {
	c.TB.Helper()
	console := &Console{Conn: c.Dial(path)}
	hello, _ := json.Marshal(Fields{"token": c.Token})
	Send(console.Conn, hello)
	c.pump(console.Conn, func(data []byte) {
		var m struct {
			Room, Group json.RawMessage
			Error       problem.Problem
			Arrived     json.RawMessage
		}
		_ = json.Unmarshal(data, &m)
		console.mu.Lock()
		console.state, console.refusal, console.arrived = m.Room, m.Error.Code, string(m.Arrived)
		console.group = m.Group
		console.mu.Unlock()
		Send(console.Conn, []byte(`{"type":"seen"}`))
	})
	return console
}

// Last returns what the console was last told: a state, or why it was turned away.
func (c *Console) Last() (state office.State, refusal problem.Code) {
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = json.Unmarshal(c.state, &state)
	return state, c.refusal
}

// Arrived returns, as JSON, the other rooms in which the console was last told that someone waits.
func (c *Console) Arrived() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.arrived
}
