package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"

	"antiphase/internal/host/datadir"
)

// run starts a server until the test ends, and returns the line that it prints.
func run(t *testing.T, o Options) string {
	t.Helper()
	printed, out := io.Pipe()
	o.Out, o.Log = out, slog.New(slog.DiscardHandler)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() {
		err := Run(ctx, o)
		out.Close()
		ended <- err
	}()
	t.Cleanup(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	line, _ := bufio.NewReader(printed).ReadString('\n')
	return strings.TrimSpace(line)
}

func TestStartedTwiceItOpensTheConsoleThatIsRunning(t *testing.T) {
	data, opened := t.TempDir(), make(chan string, 1)
	open := func(address string) error { opened <- address; return nil }
	first := run(t, Options{Listen: "127.0.0.1:0", Data: data, Open: open})
	base, token, _ := strings.Cut(strings.TrimPrefix(first, "console: "), "/#token=")
	// The browser is given a ticket that works once, and never the token.
	signsIn := func(address string) bool {
		response, err := http.Post(strings.Replace(address, "/#ticket=", "/api/v1/sign-in/", 1), "", nil)
		if err != nil || strings.Contains(address, token) {
			t.Fatalf("it opened %q: %v", address, err)
		}
		defer response.Body.Close()
		answer, _ := io.ReadAll(response.Body)
		return strings.Contains(string(answer), token)
	}
	if address := <-opened; signsIn(address+"0") || !signsIn(address) || signsIn(address) {
		t.Errorf("%s does not sign in exactly once", address)
	}
	if second := run(t, Options{Data: data, Open: open}); second != first || !signsIn(<-opened) {
		t.Errorf("the second start printed %q, want %q and a ticket", second, first)
	}

	request, _ := http.NewRequest("GET", base+"/api/v1/rooms", nil)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("the first server answers %v, %v", response, err)
	}
	response.Body.Close()

	err = Run(t.Context(), Options{Listen: "127.0.0.1:0", Data: data})
	if !errors.As(err, new(*datadir.BusyError)) {
		t.Errorf("a second server on the same folder got %v, want it refused", err)
	}
}

func TestABusyDefaultPortIsNoObstacleAndABusyChosenOneIsNamed(t *testing.T) {
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer busy.Close()
	taken := map[string]bool{busy.Addr().String(): true}
	for range sparePorts + 1 { // more than there are spare ports
		listener, err := listenFrom("127.0.0.1", busy.Addr().(*net.TCPAddr).Port)
		if err != nil || taken[listener.Addr().String()] {
			t.Fatalf("got %v, %v; want a free port", listener, err)
		}
		defer listener.Close()
		taken[listener.Addr().String()] = true
	}
	if _, err := listen(busy.Addr().String()); err == nil || !strings.Contains(err.Error(), busy.Addr().String()) {
		t.Errorf("got %v, want an error that names the address", err)
	}
}

func TestAddressesAreTakenAsPeopleTypeThem(t *testing.T) {
	for typed, want := range map[string]string{
		"8080": ":8080", ":8080": ":8080", "localhost:0": "localhost:0", "[::1]:80": "[::1]:80",
		"127.0.0.1": "", "host:70000": "", "http://host:80": "", "::1": "",
	} {
		if got, err := ParseListen(" " + typed + " "); got != want || (err == nil) != (want != "") {
			t.Errorf("--listen %q: got %q, %v; want %q", typed, got, err, want)
		}
	}
	for typed, want := range map[string]string{
		"HTTPS://Example.org:443/": "https://example.org", "http://example.org:8080/a/": "http://example.org:8080/a",
		"example.org": "", "ftp://example.org": "", "https://example.org/#token=x": "", "https://me@example.org": "",
	} {
		if got, err := ParsePublicURL(" " + typed + " "); (err == nil) != (want != "") || err == nil && got.String() != want {
			t.Errorf("--public-url %q: got %v, %v; want %q", typed, got, err, want)
		}
	}
}
