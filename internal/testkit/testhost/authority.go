package testhost

import (
	"crypto/tls"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/net/dns/dnsmessage"

	"antiphase/internal/testkit"
)

// Authority is pebble, the test server of Let's Encrypt.
type Authority struct {
	Directory string
	OwnCert   string // of its own HTTPS
	Root      string // of what it issues
	Stop      func()
}

// BuildPebble needs the network the first time, so a test that will have none calls it early.
func BuildPebble(path string) error {
	build := exec.Command("go", "-C", "../../tools", "build", "-trimpath", "-o", path, "github.com/letsencrypt/pebble/v2/cmd/pebble")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if said, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building pebble: %w\n%s", err, said)
	}
	return nil
}

// StartAuthority runs one at two free ports of 127.0.0.1. It really checks each challenge, at the third.
func StartAuthority(t *testing.T, port, managementPort, challengePort string) Authority {
	t.Helper()
	pebble, cert := filepath.Join(t.TempDir(), "pebble"), NewCertificate(t)
	testkit.Check(t, BuildPebble(pebble))
	config := fmt.Appendf(nil, `{"pebble": {"listenAddress": "127.0.0.1:%s", "managementListenAddress": "127.0.0.1:%s", "certificate": %q, "privateKey": %q,
		"tlsPort": %s, "httpPort": 1, "keyAlgorithm": "ecdsa", "retryAfter": {"authz": 1, "order": 1}}}`, port, managementPort, cert.File, cert.KeyFile, challengePort)
	cmd := exec.Command(pebble, "-config", Write(t, "pebble.json", config), "-dnsserver", startDNS(t))
	cmd.Env = []string{"PEBBLE_VA_NOSLEEP=1", "PEBBLE_WFE_NONCEREJECT=0"}
	stop := Daemon(t, cmd, port, managementPort)

	management := &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{InsecureSkipVerify: true}}} // it has just been started here
	answer, err := management.Get("https://127.0.0.1:" + managementPort + "/roots/0")
	testkit.Check(t, err)
	defer answer.Body.Close()
	root, err := io.ReadAll(answer.Body)
	testkit.Check(t, err)
	return Authority{Directory: "https://127.0.0.1:" + port + "/dir", OwnCert: cert.File, Root: Write(t, "root.pem", root), Stop: stop}
}

// startDNS returns the address of a name server that puts every name at 127.0.0.1.
func startDNS(t *testing.T) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			answerDNS(conn)
		}
	}()
	return listener.Addr().String()
}

// answerDNS leaves it to the authority to report a failure.
func answerDNS(conn net.Conn) {
	defer conn.Close()
	var size uint16
	_ = binary.Read(conn, binary.BigEndian, &size)
	query, _ := io.ReadAll(io.LimitReader(conn, int64(size)))
	var m dnsmessage.Message
	if m.Unpack(query) != nil || len(m.Questions) != 1 {
		return
	}
	if q := m.Questions[0]; q.Type == dnsmessage.TypeA {
		m.Answers = []dnsmessage.Resource{{Header: dnsmessage.ResourceHeader{Name: q.Name, Class: q.Class}, Body: &dnsmessage.AResource{A: [4]byte{127, 0, 0, 1}}}}
	}
	m.Response = true
	answer, _ := m.Pack()
	_, _ = conn.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(answer))), answer...))
}
