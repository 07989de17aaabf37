package server

import (
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"

	"antiphase/internal/device/pulser"
	"antiphase/internal/host/hostclock"
	"antiphase/internal/server/account"
	"antiphase/internal/server/api"
	"antiphase/internal/server/door"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// bothSides serves one server on loopback twice: as its therapist reaches it, and as a tunnel shows it. Both clients hold the owner's token.
func bothSides(t *testing.T) (direct, tunnelled testroom.Client) {
	t.Helper()
	folder, log := t.TempDir(), slog.New(slog.DiscardHandler)
	gate, err := account.OpenGate(folder, log)
	testkit.Check(t, err)
	s, err := New(Config{Folder: folder, Gate: gate, Now: hostclock.New(0).Now, Log: log})
	testkit.Check(t, err)
	listen := func() (net.Listener, testroom.Client) {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		testkit.Check(t, err)
		return l, testroom.Client{TB: t, Base: "http://" + l.Addr().String(), Token: gate.OwnerToken()}
	}
	inside, direct := listen()
	outside, tunnelled := listen()
	entrance, ended := door.New(inside, door.FileLimit, log), make(chan error)
	go func() { ended <- s.serve(t.Context(), entrance, entrance, outside) }()
	t.Cleanup(func() { testkit.Check(t, <-ended) })
	return direct, tunnelled
}

func TestATokenAdmitsNoDeviceThroughTheTunnel(t *testing.T) {
	direct, tunnelled := bothSides(t)
	id := direct.FirstRoom()
	answer := func(side testroom.Client, proof testroom.Fields) testroom.Heard {
		page := testroom.NewPage("page", 0, 0)
		side.Connect(page, proof)
		testkit.Eventually(t, "an answer to the hello", func() bool { return page.Heard().Bye != "" || page.Heard().Zones != nil })
		return page.Heard()
	}
	proof := testroom.Fields{"token": direct.Token, "room": id, "take": true}
	if heard := answer(tunnelled, proof); heard.Bye != "bad_link" || len(direct.Room().State().Devices) != 0 {
		t.Errorf("with the token alone: %+v", heard)
	}
	if heard := answer(direct, proof); !heard.Admitted {
		t.Errorf("not through the tunnel: %+v", heard)
	}
	if heard := answer(tunnelled, testroom.Fields{"key": id}); heard.Bye != "bad_link" {
		t.Errorf("with the key of the console's own device: %+v", heard)
	}
	proof["code"] = direct.Code(id)
	if heard := answer(tunnelled, proof); heard.Bye != "" || heard.Admitted {
		t.Errorf("with the link too, it should wait like any other: %+v", heard)
	}
}

func TestATokenOpensNoRouteThroughTheTunnel(t *testing.T) {
	direct, tunnelled := bothSides(t)
	id := direct.FirstRoom()
	routes := append(api.Routes(), "GET /rooms/{room}/live", "GET /tickets/a/report", "POST /sign-in/a")
	for _, route := range routes {
		answer := tunnelled.Try(strings.Replace(route, "{room}", id, 1), "")
		if answer.Status != http.StatusNotFound || !strings.Contains(answer.Body, "nothing at this address") {
			t.Errorf("%s: got %d %s", route, answer.Status, answer.Body)
		}
	}
	for path, want := range map[string]int{"/join": http.StatusOK, "/metrics": http.StatusNotFound, "/": http.StatusNotFound} {
		if got := tunnelled.Fetch("GET", path, "").Status; got != want {
			t.Errorf("%s: got %d, want %d", path, got, want)
		}
	}
}

func TestATokenMakesNoPulserTheOfficesThroughTheTunnel(t *testing.T) {
	direct, tunnelled := bothSides(t)
	for want, side := range map[string]testroom.Client{`"code":"bad_link"`: tunnelled, `"office":true`: direct} {
		conn := side.Dial("/pulser")
		testroom.Send(conn, []byte(`{"type":"hello","version":1,"host":"this browser's own secret","token":"`+direct.Token+`"}`))
		testroom.Send(conn, pulser.Line{Kind: 'h', Numbers: []int{1, 2, 3, 4, 0, 0, 0, 0}}.Append(nil))
		for heard := ""; !strings.Contains(heard, want); {
			_, message, err := conn.Read(t.Context())
			if heard += string(message); err != nil {
				t.Fatalf("got %s, want %s", heard, want)
			}
		}
	}
}
