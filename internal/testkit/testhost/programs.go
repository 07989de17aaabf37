package testhost

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
)

// Certificate is a pair of PEM files that are valid for testbrowser.LANHost and for 127.0.0.1.
type Certificate struct{ File, KeyFile string }

// NewCertificate makes one that vouches for itself.
func NewCertificate(t testkit.T) Certificate {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testkit.Check(t, err)
	template := &x509.Certificate{
		DNSNames: []string{testbrowser.LANHost}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
	}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	testkit.Check(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	testkit.Check(t, err)
	return Certificate{
		Write(t, "fullchain.pem", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: signed})),
		Write(t, "privkey.pem", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})),
	}
}

// Daemon runs another program until it is stopped or the test ends, and waits until its ports are open.
func Daemon(t testing.TB, cmd *exec.Cmd, ports ...string) (stop func()) {
	t.Helper()
	var log strings.Builder
	cmd.Stdout, cmd.Stderr = &log, &log
	testkit.Check(t, cmd.Start())
	stop = func() {
		_ = cmd.Process.Signal(syscall.SIGTERM) // it may have ended already
		_ = cmd.Wait()
	}
	t.Cleanup(func() {
		if stop(); t.Failed() {
			t.Logf("%s said:\n%s", cmd.Path, &log)
		}
	})
	for _, port := range ports {
		testkit.Eventually(t, cmd.Path+" to listen", func() bool {
			conn, err := net.Dial("tcp", "127.0.0.1:"+port)
			return err == nil && conn.Close() == nil
		})
	}
	return stop
}

// Write returns the path of a new file.
func Write(t testkit.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, os.WriteFile(path, content, 0o600))
	return path
}

// Program returns the path of one that may be in /usr/sbin, and names the Debian package if it is missing.
func Program(t testkit.T, name, debian string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath("/usr/sbin/" + name)
	}
	if err != nil {
		testkit.Missing(t, name+" was not found: install it (Debian: apt-get install "+debian+")")
	}
	return path
}

// Nginx runs a server block until the test ends, and waits for that port on loopback.
func Nginx(t testing.TB, block, port string) {
	t.Helper()
	config := "daemon off; master_process off; pid nginx.pid; user root root; events {}\nhttp {\naccess_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		config += kind + "_temp_path scratch;\n" // the built-in folders need root
	}
	Daemon(t, exec.Command(Program(t, "nginx", "nginx"), "-p", t.TempDir(), "-e", "stderr", "-c", Write(t, "nginx.conf", []byte(config+block+"}\n"))), port)
}

// NginxStream is Nginx for a stream block.
func NginxStream(t testing.TB, block, port string) {
	t.Helper()
	const module = "/usr/lib/nginx/modules/ngx_stream_module.so"
	if _, err := os.Stat(module); err != nil {
		testkit.Missing(t, "nginx has no stream module: install it (Debian: apt-get install libnginx-mod-stream)")
	}
	config := "load_module " + module + "; daemon off; master_process off; pid nginx.pid; user root root; events {}\n" + block
	Daemon(t, exec.Command(Program(t, "nginx", "nginx"), "-p", t.TempDir(), "-e", "stderr", "-c", Write(t, "nginx.conf", []byte(config))), port)
}

// Examples returns a manual page's blocks of code in that language.
func Examples(t testkit.T, page, language string) (blocks []string) {
	t.Helper()
	text, err := os.ReadFile(page)
	testkit.Check(t, err)
	for _, found := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(string(text), -1) {
		blocks = append(blocks, found[1])
	}
	return blocks
}

// Adapt replaces what an example shows by what a test uses.
func Adapt(t testkit.T, example string, changes map[string]string) string {
	t.Helper()
	for shown, used := range changes {
		if !strings.Contains(example, shown) {
			t.Fatalf("the manual's example no longer has %q", shown)
		}
		example = strings.ReplaceAll(example, shown, used)
	}
	return example
}
