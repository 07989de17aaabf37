// Package remote_test runs the real program behind each kind of HTTPS. All of
// it stays on loopback: no test looks a name up or reaches a public authority.
package remote_test

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// domain stands for the server's public name.
const domain = testbrowser.LANHost

var portsTried atomic.Int32

// freePort is for programs that must be told their port. It stays below the
// range that the kernel hands out, so nothing takes the port meanwhile.
func freePort() string {
	for {
		port := fmt.Sprint(20000 + (os.Getpid()*37+int(portsTried.Add(1)))%10000)
		if probe, err := net.Listen("tcp", loopback(port)); err == nil {
			probe.Close()
			return port
		}
	}
}

func loopback(port string) string { return net.JoinHostPort("127.0.0.1", port) }

// trusting returns a client that accepts only certificates under the root in
// that PEM file, and that finds every name at 127.0.0.1.
func trusting(t *testing.T, rootFile string) *http.Client {
	t.Helper()
	root, err := os.ReadFile(rootFile)
	testkit.Check(t, err)
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(root) {
		t.Fatalf("no certificate in %q", root)
	}
	return &http.Client{Transport: &http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: roots},
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			_, port, _ := net.SplitHostPort(address)
			return new(net.Dialer).DialContext(ctx, network, loopback(port))
		},
	}}
}

// consoleOf goes to the address that a server printed.
func consoleOf(t *testing.T, server *testroom.Server, client *http.Client) testroom.Client {
	base, token, _ := strings.Cut(server.Console, "/#token=")
	return testroom.Client{TB: t, Base: base, Token: token, HTTP: client}
}

// holdSession has a device follow the join link, which must be under base, and
// takes it through a set to the report.
func holdSession(t *testing.T, therapist testroom.Client, base string) {
	t.Helper()
	id := therapist.FirstRoom()
	var link struct {
		URL    string
		Secure bool
	}
	therapist.Call("GET /rooms/"+id+"/link", "", &link)
	linkBase, code, _ := strings.Cut(link.URL, "/join#")
	if therapist.Base != base || linkBase != base || !link.Secure {
		t.Fatalf("the console is at %s and the link is %+v; want both under %s", therapist.Base, link, base)
	}
	client, page := testroom.Client{TB: t, Base: linkBase, HTTP: therapist.HTTP}, testroom.NewPage("Client", time.Hour, 20)
	if answer := client.Fetch("GET", "/join", ""); answer.Status != http.StatusOK {
		t.Fatalf("the join page: %+v", answer)
	}
	client.Connect(page, testroom.Fields{"code": code})
	therapist.Admit(id, page.Name, "")

	console := therapist.Attend(id)
	therapist.Call("POST /rooms/"+id+"/start", `{"hz":2,"passes":0}`)
	testkit.Eventually(t, "the device plays and the console sees it", func() bool {
		state, _ := console.Last()
		return len(page.Pulses()) >= 2 && state.Phase == "playing"
	})
	page.Stop()
	state := therapist.Await(id, "the set ends", func(s testroom.State) bool { return s.Phase == "idle" })
	therapist.Call("POST /rooms/"+id+"/notes", `{"note":"from afar"}`)

	var ticket struct{ Report string }
	therapist.Call("POST /records/"+state.Session.Record+"/ticket", "", &ticket)
	if report := client.Fetch("GET", "/"+ticket.Report, "").Body; !strings.Contains(report, "from afar") || !strings.Contains(report, "The client pressed Stop") {
		t.Errorf("the report lacks the set or the note:\n%s", report)
	}
}
