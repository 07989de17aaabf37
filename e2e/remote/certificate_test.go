package remote_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"antiphase/internal/testbin"
	"antiphase/internal/testserver"
)

func TestASessionRunsUnderAGivenCertificateAndItsName(t *testing.T) {
	t.Parallel()
	cert := newCertificate(t)
	server := testserver.Serve(t, testbin.Path(t), "--tls-cert", cert.file, "--tls-key", cert.keyFile)
	holdSession(t, consoleOf(t, server, trusting(t, cert.file)), "https://"+strings.Replace(server.Addr, "127.0.0.1", domain, 1))
}

func TestASessionRunsUnderASelfSignedCertificateThatOutlastsARestart(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	first := testserver.Serve(t, testbin.Path(t), "--self-signed", "--data", data)
	phone := trusting(t, filepath.Join(data, "https", "self-signed.crt"))
	shutDown(t, first)

	second := testserver.Serve(t, testbin.Path(t), "--self-signed", "--data", data)
	holdSession(t, consoleOf(t, second, phone), "https://"+second.Addr)
}

func shutDown(t *testing.T, server *testserver.Server) {
	t.Helper()
	must(t, server.Process.Signal(os.Interrupt))
	_, err := server.Process.Wait()
	must(t, err)
}
