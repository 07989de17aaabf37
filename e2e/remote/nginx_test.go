package remote_test

import (
	"fmt"
	"net/http"
	"regexp"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

// documented returns the manual's nginx examples: a whole server, and the locations for several.
func documented(t *testing.T) (server, locations string) {
	t.Helper()
	blocks := testhost.Examples(t, "../../docs/setup/remote.md", "nginx")
	if len(blocks) != 2 {
		t.Fatalf("the manual has %d nginx examples, and this test knows 2", len(blocks))
	}
	return blocks[0], blocks[1]
}

// startNginx runs a server block from the manual. Only its name, its addresses
// and its certificate change; upstreams are the ports in place of 7480, 7481 and so on.
func startNginx(t *testing.T, block, port string, cert testhost.Certificate, upstreams ...string) {
	t.Helper()
	changes := map[string]string{
		"listen 443": "listen " + loopback(port), "emdr.example.org": domain,
		"/etc/ssl/emdr/fullchain.pem": cert.File, "/etc/ssl/emdr/privkey.pem": cert.KeyFile,
	}
	for i, upstream := range upstreams {
		changes[fmt.Sprintf("//127.0.0.1:%d;", 7480+i)] = "//" + loopback(upstream) + ";"
	}
	testhost.Nginx(t, testhost.Adapt(t, block, changes), port)
}

// serveBehind starts a server for a proxy, and also returns its own port.
func serveBehind(t *testing.T, publicURL string) (*testroom.Server, string) {
	t.Helper()
	port := freePort()
	return testroom.Serve(t, testkit.Binary(t), "--listen", loopback(port), "--public-url", publicURL), port
}

func TestASessionRunsBehindNginxAsTheManualSetsItUp(t *testing.T) {
	t.Parallel()
	port, cert := freePort(), testhost.NewCertificate(t)
	base := "https://" + domain + ":" + port
	server, upstream := serveBehind(t, base)
	block, _ := documented(t)
	startNginx(t, block, port, cert, upstream)
	holdSession(t, consoleOf(t, server, trusting(t, cert.File)), base)
}

func TestNginxSpreadsRoomsOverTwoServersAsTheManualSetsItUp(t *testing.T) {
	t.Parallel()
	port, cert := freePort(), testhost.NewCertificate(t)
	site := "https://" + domain + ":" + port
	serverA, upstreamA := serveBehind(t, site+"/a")
	serverB, upstreamB := serveBehind(t, site+"/b")
	block, locations := documented(t)
	startNginx(t, regexp.MustCompile(`location / \{.*\}`).ReplaceAllLiteralString(block, locations), port, cert, upstreamA, upstreamB)

	a, b := consoleOf(t, serverA, trusting(t, cert.File)), consoleOf(t, serverB, trusting(t, cert.File))
	holdSession(t, a, site+"/a")
	shutDown(t, serverA)
	holdSession(t, b, site+"/b")
	if b.Token = a.Token; b.Try("GET /rooms", "").Status != http.StatusUnauthorized {
		t.Error("one server's token opened the other")
	}
}
