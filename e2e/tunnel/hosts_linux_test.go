// Package tunnel_test runs the real program against stand-ins for the public SSH hosts. It dials none of them.
package tunnel_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"antiphase/internal/room"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

type laptop struct {
	*testroom.Server
	t *testing.T
}

func start(t *testing.T, host *testhost.Host, flags ...string) laptop {
	t.Helper()
	return laptop{testroom.ServeUnder(t, []string{"env", "SSL_CERT_FILE=" + host.CertFile, testkit.Binary(t)}, flags...), t}
}

func (l laptop) shutDown() {
	testkit.Check(l.t, l.Process.Signal(os.Interrupt))
	_, _ = l.Process.Wait()
}

func (l laptop) await(what string, holds func(tunnel.Status) bool) (s tunnel.Status) {
	l.t.Helper()
	defer func() {
		if l.t.Failed() {
			l.t.Logf("%+v\n%s", s, l.Log())
		}
	}()
	testkit.Eventually(l.t, what, func() bool {
		l.Call("GET /tunnel", "", &s)
		return holds(s)
	})
	return s
}

func (l laptop) awaitURL(address string) tunnel.Status {
	l.t.Helper()
	return l.await("open at "+address, func(s tunnel.Status) bool { return s.State == tunnel.Open && s.URL == address })
}

func (l laptop) awaitCause(cause tunnel.Cause) tunnel.Status {
	l.t.Helper()
	status := l.await(string(cause), func(s tunnel.Status) bool { return s.Cause == cause })
	if link := l.link(); !strings.HasPrefix(link, l.Base) {
		l.t.Errorf("the link shown is %s, which does not work", link)
	}
	testkit.Eventually(l.t, "the log names it", func() bool { return strings.Contains(l.Log(), "cause="+string(cause)) })
	return status
}

func (l laptop) link() string {
	var link struct{ URL string }
	l.Call("GET /rooms/"+l.FirstRoom()+"/link", "", &link)
	return link.URL
}

// join connects a page by the link that the console shows.
func (l laptop) join() *testroom.Page {
	outside, page := l.Client, testroom.NewPage("phone", time.Hour, 50)
	var code string
	outside.Base, code, _ = strings.Cut(l.link(), "/join#")
	outside.Connect(page, testroom.Fields{"code": code})
	return page
}

// playing returns a page that has played a little of a set with no end.
func (l laptop) playing() *testroom.Page {
	page, id := l.join(), l.FirstRoom()
	l.Admit(id, "phone", "")
	l.Call("POST /rooms/"+id+"/start", `{"hz":2,"passes":0}`)
	testkit.Eventually(l.t, "pulses", func() bool { return len(page.Pulses()) >= 4 })
	return page
}

func TestAClientPlaysThroughEachKindOfPublicHost(t *testing.T) {
	t.Parallel()
	for name, manner := range map[string]testhost.Manner{"srv.us": testhost.SrvUs, "sish": testhost.Sish, "localhost.run": testhost.LocalhostRun} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			host := testhost.Start(t, manner)
			l := start(t, host, "--tunnel", host.Addr)
			l.awaitURL(host.URL())
			page := l.playing()
			page.Stop()
			l.Await(l.FirstRoom(), "the stop", func(s testroom.State) bool { return s.Set.Ended == room.ClientStop })
			time.Sleep(8 * time.Second) // past the limits on idling and on keep-alives
			if l.AwaitDevice(l.FirstRoom(), "phone", room.Ready); host.Logins() != 1 {
				t.Errorf("it connected %d times", host.Logins())
			}
		})
	}
}

func TestOnlyTheClientsSideIsServedWhateverTokenIsShown(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.Sish)
	local := freeAddress(t)
	l := start(t, host, "--tunnel", host.Addr, "--client-listen", local)
	l.awaitURL(host.URL())
	id := l.FirstRoom()
	var saved struct{ Record string }
	var ticket struct{ Report string }
	var signIn struct{ URL string }
	l.Call("POST /rooms/"+id+"/notes", `{"note":"private"}`, &saved)
	l.Call("POST /records/"+saved.Record+"/ticket", "", &ticket)
	l.Call("POST /sign-in", "", &signIn)
	if !strings.HasPrefix(signIn.URL, l.Base) {
		t.Errorf("a second screen is sent to %s", signIn.URL)
	}
	routes := []string{
		"GET /", "GET /metrics", "GET /healthz", "GET /help/index.html", "GET /console/main.js", "GET /shared/text/console.en.js", "GET /play/../console/main.js",
		"GET /" + ticket.Report, "GET /api/v1/rooms/" + id + "/live", "POST /api/v1/sign-in/" + strings.Split(signIn.URL, "=")[1],
	}
	manual, _ := os.ReadFile("../../docs/programmers/api.md") // another test holds it to the routes that exist
	for _, row := range regexp.MustCompile("(?m)^\\| `([A-Z]+) (?:/api/v1)?(/[^`?]*)").FindAllStringSubmatch(string(manual), -1) {
		routes = append(routes, row[1]+" /api/v1"+strings.NewReplacer("{room}", id, "{id}", saved.Record).Replace(row[2]))
	}
	if len(routes) < 45 {
		t.Fatalf("only %d routes were found", len(routes))
	}
	for _, base := range []string{host.URL(), "http://" + local} {
		outside := l.Client
		outside.Base = base
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			if answer := outside.Fetch(method, path, ""); answer.Status != http.StatusNotFound {
				t.Errorf("%s at %s: %d %.80s", route, base, answer.Status, answer.Body)
			}
		}
		for _, path := range []string{"/join", "/device/main.js", "/play/player.js", "/shared/text/device.en.js"} {
			if answer := outside.Fetch("GET", path, ""); answer.Status != http.StatusOK || answer.Header.Get("Content-Security-Policy") == "" {
				t.Errorf("%s at %s: %d", path, base, answer.Status)
			}
		}
		computer := testroom.NewPage("computer", 0, 0)
		outside.Connect(computer, testroom.Fields{"token": l.Token, "room": id})
		testkit.Eventually(t, "the token is refused", func() bool { return computer.Heard().Bye == "bad_link" })
	}
}

func freeAddress(t *testing.T) string {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	defer free.Close()
	return free.Addr().String()
}

func TestEachFailureToConnectNamesItsCause(t *testing.T) {
	t.Parallel()
	stranger := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(stranger.Close)
	for cause, c := range map[tunnel.Cause]struct {
		manner testhost.Manner
		flags  []string
		says   string
	}{
		tunnel.Blocked:        {flags: []string{"--tunnel", freeAddress(t)}, says: "may block that port"},
		tunnel.NotSSH:         {flags: []string{"--tunnel", stranger.Listener.Addr().String()}, says: "as an SSH host"},
		tunnel.BadKeyFile:     {flags: []string{"--tunnel-key", "hosts_linux_test.go"}, says: "not an OpenSSH private key"},
		tunnel.KeyRefused:     {manner: testhost.Manner{RefusesKey: true}, says: "ssh-ed25519 "},
		tunnel.ForwardRefused: {manner: testhost.Manner{Port: 1}, says: "port 80"},
		tunnel.NoAddress:      {manner: testhost.Manner{Port: 80, Prints: strings.Repeat("x", 4<<20) + "\n\x1b[2J\x1b]0;title\aover \u202equota\n"}, says: `"over quota"`},
		tunnel.Unreachable:    {manner: testhost.Manner{Port: 7481}, flags: []string{"--tunnel-url", "https://" + freeAddress(t)}, says: "cannot be reached"},
		tunnel.WrongAddress:   {manner: testhost.Manner{Port: 7481}, flags: []string{"--tunnel-url", stranger.URL}, says: "status 404"},
		tunnel.BadCertificate: {manner: testhost.Sish, says: "certificate"},
		tunnel.NoWebSockets:   {manner: testhost.Manner{Port: 1, Prints: testhost.SrvUs.Prints[:9] + "\n", Outdated: true}, flags: []string{"--tunnel-port", "1"}, says: "Upgrade"},
	} {
		t.Run(string(cause), func(t *testing.T) {
			t.Parallel()
			host := testhost.Start(t, c.manner)
			if cause == tunnel.BadCertificate {
				host.CertFile = os.DevNull
			}
			status := start(t, host, append([]string{"--tunnel", host.Addr}, c.flags...)...).awaitCause(cause)
			if !strings.Contains(status.Message, c.says) || len(status.Message) > 600 {
				t.Errorf("it says %q", status.Message)
			}
		})
	}
}

func TestTheChoiceAndTheHostsKeyAreRememberedAndAChangedKeyIsRefused(t *testing.T) {
	t.Parallel()
	host, data := testhost.Start(t, testhost.Sish), filepath.Join(t.TempDir(), "data")
	l, choice := start(t, host, "--data", data), `{"host":"`+host.Addr+`"`
	l.await("off at first", func(s tunnel.Status) bool { return s.State == tunnel.Off })
	l.Call("PUT /tunnel", choice+"}")
	key := l.awaitURL(host.URL()).PublicKey
	l.shutDown()

	host.ChangeKey()
	l = start(t, host, "--data", data)
	refused := l.awaitCause(tunnel.HostKeyChanged)
	l.Call("PUT /tunnel", choice+`,"trust":"SHA256:another"}`)
	if l.awaitCause(tunnel.HostKeyChanged); host.Logins() != 1 {
		t.Error("it signed in to a host with another key")
	}
	l.Call("PUT /tunnel", choice+`,"trust":"`+refused.Offered+`"}`)
	if s := l.awaitURL(host.URL()); s.PublicKey != key || s.Previous != "" {
		t.Errorf("after a restart: %+v", s)
	}

	page := l.playing()
	l.Call("DELETE /tunnel", "")
	testkit.Eventually(t, "closing it has stopped the set", func() bool { return page.Heard().Cues == 0 })
	l.shutDown()
	start(t, host, "--data", data).await("it stays closed", func(s tunnel.Status) bool { return s.State == tunnel.Off && s.Chosen.Address == host.Addr })
}

func TestANewAddressIsTakenOnlyFromTheHostAndIsTold(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.LocalhostRun)
	l := start(t, host, "--tunnel", host.Addr)
	was := l.awaitURL(host.URL()).URL
	host.Print("GET /HTTPS: https://stranger.invalid\r\n")
	host.Move()
	if s := l.awaitURL(host.URL()); s.Previous != was || !strings.HasPrefix(l.link(), host.URL()) || strings.Contains(l.Log(), "stranger") {
		t.Errorf("%+v, with the link %s", s, l.link())
	}
}

func TestADeadConnectionIsNoticedWithinTheHoldoverAndMadeAgain(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.SrvUs)
	l := start(t, host, "--tunnel", host.Addr, "--tunnel-port", "1")
	l.awaitURL(host.URL())
	page := l.playing()
	host.Stall()
	stalled := time.Now()
	l.awaitCause(tunnel.Lost)
	if took := time.Since(stalled); took > 10*time.Second+2*time.Second { // the margin is for a busy machine
		t.Errorf("it took %v", took)
	}
	l.awaitURL(host.URL())
	l.Await(l.FirstRoom(), "the set has ended", func(s testroom.State) bool { return s.Phase == room.Idle && s.Set.Ended == room.ZoneLost })
	if pulses := page.Pulses(); pulses[len(pulses)-1].Off.After(stalled.Add(10 * time.Second)) {
		t.Errorf("it played until %v", pulses[len(pulses)-1])
	}
}

func TestAnotherProgramsTunnelIsCheckedAndUsedForLinks(t *testing.T) {
	t.Parallel()
	local := freeAddress(t)
	l := laptop{testroom.Serve(t, testkit.Binary(t), "--client-listen", local, "--client-url", "http://"+local+"/emdr/"), t}
	l.awaitURL("http://" + local + "/emdr")
	l.playing()
}

func TestGivingThePublicAddressOfAPublicHostChangesNothing(t *testing.T) {
	t.Parallel()
	for _, manner := range []testhost.Manner{testhost.SrvUs, testhost.Sish} {
		host := testhost.Start(t, manner)
		start(t, host, "--tunnel", host.Addr, "--tunnel-url", host.URL()).awaitURL(host.URL())
	}
}

func TestLinksOutlastAMoveByBackupAndTwoComputersWithOneKeyAreNamed(t *testing.T) {
	t.Parallel()
	host := testhost.Start(t, testhost.Sish)
	old := start(t, host, "--tunnel", host.Addr)
	was, name := old.awaitURL(host.URL()), host.Asked()
	if !was.Random || name == "localhost" {
		t.Errorf("it asked for %q, got another, and says %+v", name, was)
	}
	file := old.Try("POST /backup", `{"passphrase":"correct horse"}`).Body
	restore := func(l laptop, want string) {
		t.Helper()
		if said := l.Fetch("POST", "/api/v1/restore", file, "Antiphase-Passphrase", "correct%20horse").Body; !strings.Contains(said, `"tunnel":"`+want+`"`) {
			t.Errorf("the restore says %s, want %q", said, want)
		}
	}
	elsewhere := testhost.Start(t, testhost.Sish)
	inUse := start(t, elsewhere, "--tunnel", elsewhere.Addr)
	own := inUse.awaitURL(elsewhere.URL()).PublicKey
	inUse.Call("POST /rooms", `{"name":"A.B."}`)
	if restore(inUse, "left"); inUse.awaitURL(elsewhere.URL()).PublicKey != own {
		t.Error("a key whose links are in use was replaced")
	}

	moved := start(t, host)
	restore(moved, "taken")
	restore(moved, "")
	moved.Call("PUT /tunnel", `{"host":"`+host.Addr+`"}`)
	if now := moved.awaitURL(host.URL()); now.PublicKey != was.PublicKey || host.Asked() != name {
		t.Errorf("after the move it asks for %q with %s", host.Asked(), now.PublicKey)
	}
	host.Share()
	moved.Call("DELETE /tunnel", "")
	moved.Call("PUT /tunnel", `{"host":"`+host.Addr+`"}`)
	moved.awaitCause(tunnel.Clash)
}
