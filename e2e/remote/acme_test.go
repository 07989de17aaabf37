package remote_test

import (
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

type authority testhost.Authority

// serve is the only way in which a test turns ACME on, so the authority is always this one.
func (a authority) serve(t *testing.T, port, data, logged string) *testroom.Server {
	t.Helper()
	server := testroom.Serve(t, testkit.Binary(t), "--listen", loopback(port), "--data", data,
		"--acme-domain", domain, "--acme-directory", a.Directory, "--acme-root", a.OwnCert)
	testkit.Eventually(t, "the log to tell of the certificate", func() bool { return strings.Contains(server.Log(), "domain="+domain) })
	if !strings.Contains(server.Log(), logged) {
		t.Fatalf("the log lacks %q:\n%s", logged, server.Log())
	}
	return server
}

func TestACMEFetchesACertificateKeepsItAndExplainsAFailure(t *testing.T) {
	t.Parallel()
	port, data := freePort(), t.TempDir()
	ca := authority(testhost.StartAuthority(t, freePort(), freePort(), port))

	ca.serve(t, freePort(), t.TempDir(), "check that the domain points here") // the challenge goes to another port

	server := ca.serve(t, port, data, "the certificate is ready")
	holdSession(t, consoleOf(t, server, trusting(t, ca.Root)), "https://"+domain+":"+port)

	shutDown(t, server)
	ca.Stop()
	consoleOf(t, ca.serve(t, port, data, "the certificate is ready"), trusting(t, ca.Root)).FirstRoom()
}
