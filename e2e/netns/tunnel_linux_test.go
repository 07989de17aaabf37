package netns

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/lab/relay"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

const recipe = "../../docs/setup/clinic.md"

// replacing runs a command that sees that content in place of a system file.
func replacing(t *testing.T, file, content string, command ...string) []string {
	return append([]string{"unshare", "--mount", "sh", "-c", `mount --bind "$0" ` + file + ` && exec "$@"`, testhost.Write(t, "file", []byte(content))}, command...)
}

// startSSH runs OpenSSH as the recipe's user, and returns a way to kill it with all its connections.
func startSSH(t *testing.T, home, hostKey string) (kill func()) {
	config := fmt.Sprintf("HostKey %s\nPort 2222\nPidFile none\nStrictModes no\n", hostKey) + testhost.Examples(t, recipe, "sshd")[0]
	command := replacing(t, "/etc/passwd", "tunnel:x:1000:1000::"+home+":/usr/sbin/nologin\n",
		"unshare", "--map-user=1000", "--map-group=1000", testhost.Program(t, "sshd", "openssh-server"), "-De", "-f", testhost.Write(t, "sshd_config", []byte(config)))
	cmd := exec.Command(command[0], command[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWPID}
	testhost.Daemon(t, cmd, "2222")
	return func() { testkit.Check(t, cmd.Process.Kill()) }
}

// dial connects from inside the host, as a browser there would.
func (h *host) dial(_ context.Context, network, address string) (conn net.Conn, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread() // for good, so that the thread ends with the goroutine
		var namespace *os.File
		if namespace, err = os.Open("/proc/" + h.pid + "/ns/net"); err != nil {
			return
		}
		defer namespace.Close()
		if err = unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET); err == nil {
			conn, err = net.Dial(network, address)
		}
	}()
	<-done
	return conn, err
}

// The laptop listens on nothing that the network can reach. The clinic and the client's browser share the test's own namespace.
func TestAClientJoinsThroughAClinicsTunnelAsTheManualSetsItUp(t *testing.T) {
	t.Run("private", func(t *testing.T) { joinThroughAClinic(t, true) })
	t.Run("read by the host", func(t *testing.T) { joinThroughAClinic(t, false) })
}

// impostor answers with a certificate that the laptop trusts, and would pass everything on.
func impostor(t *testing.T, cert testhost.Certificate) (address string) {
	pair, err := tls.LoadX509KeyPair(cert.File, cert.KeyFile)
	testkit.Check(t, err)
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.TLS, server.Config.ErrorLog = &tls.Config{Certificates: []tls.Certificate{pair}}, log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func joinThroughAClinic(t *testing.T, private bool) {
	n := newNetwork(t)
	clinic, laptop := n.join(), n.host()
	internet, err := relay.NewTCP("127.0.0.1:443", linkmodel.Internet(), 1)
	testkit.Check(t, err)
	t.Cleanup(internet.Close)
	_, port, _ := net.SplitHostPort(internet.Addr())
	cert, home := testhost.NewCertificate(t), t.TempDir()
	const forwarded = "127.0.0.1:7481"
	tap := testhost.NewTap(t, "127.0.0.1:0", forwarded)
	site, command := testbrowser.LANHost+":"+port, testhost.Examples(t, recipe, "sh")[0]
	if private {
		tap.Lead(impostor(t, cert))
		testhost.NginxStream(t, testhost.Adapt(t, testhost.Examples(t, recipe, "nginx")[0], map[string]string{
			"listen 443;": "listen 127.0.0.1:443; listen " + clinic + ":" + port + ";", "k7x2.emdr.example.org": testbrowser.LANHost, forwarded: tap.Addr,
		}), "443")
		authority := testhost.StartAuthority(t, "14000", "15000", "443")
		testhost.NewTap(t, clinic+":14000", "127.0.0.1:14000")
		command += " --acme-directory https://" + testbrowser.LANHost + ":14000/dir --acme-root " + authority.OwnCert
	} else {
		testhost.Nginx(t, testhost.Adapt(t, testhost.Examples(t, recipe, "nginx")[1], map[string]string{
			"listen 443 ssl;": "listen 127.0.0.1:443 ssl; listen " + clinic + ":" + port + " ssl;", "k7x2.emdr.example.org": testbrowser.LANHost, forwarded: tap.Addr,
			"/etc/ssl/emdr/fullchain.pem": cert.File, "/etc/ssl/emdr/privkey.pem": cert.KeyFile,
		}), "443")
		command = testhost.Adapt(t, command, map[string]string{"--tunnel-private": ""})
	}
	kill := startSSH(t, home, cert.KeyFile)

	flags := strings.Fields(testhost.Adapt(t, command, map[string]string{"@emdr.example.org": "@" + testbrowser.LANHost + ":2222", "//k7x2.emdr.example.org": "//" + site}))[1:]
	server := testroom.ServeUnder(t, laptop.inside(replacing(t, "/etc/hosts", clinic+" "+testbrowser.LANHost+"\n", "env", "SSL_CERT_FILE="+cert.File, binary)...), flags...)
	server.HTTP.Transport = &http.Transport{DialContext: laptop.dial}
	await := func(state tunnel.State, cause tunnel.Cause) (status tunnel.Status) {
		t.Helper()
		defer func() { t.Log(status.State, status.Message) }()
		testkit.Eventually(t, "the tunnel is "+string(state), func() bool {
			server.Call("GET /tunnel", "", &status)
			return status.State == state && (cause == "" || status.Cause == cause)
		})
		return status
	}
	refused := await(tunnel.Failed, tunnel.KeyRefused)
	testkit.Check(t, os.Mkdir(filepath.Join(home, ".ssh"), 0o700))
	testkit.Check(t, os.WriteFile(filepath.Join(home, ".ssh", "authorized_keys"), []byte(refused.PublicKey+"\n"), 0o600))
	server.Call("PUT /tunnel", fmt.Sprintf(`{"host":%q,"url":%q,"private":%t}`, refused.Chosen.Address, refused.Chosen.URL, private)) // rather than wait a minute
	if private {
		await(tunnel.Failed, tunnel.Impostor)
		tap.Lead(forwarded)
	}
	if caa := await(tunnel.Open, "").CAA; strings.Contains(caa, "accounturi=https://") != private {
		t.Errorf("the CAA record is %q", caa)
	}
	if open, _ := exec.Command("nsenter", "--net", "--target", laptop.pid, "ss", "-Hltun", "not", "src", "127.0.0.1").CombinedOutput(); len(open) > 0 {
		t.Fatalf("the laptop listens on:\n%s", open)
	}

	room := server.Room()
	var link struct{ URL, Readers string }
	server.Call("GET /rooms/"+room.ID+"/link", "", &link)
	if !strings.HasPrefix(link.URL, "https://"+site+"/join#") || (link.Readers == "nobody") != private {
		t.Fatalf("the link is %+v", link)
	}
	room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 5})
	_, code, _ := strings.Cut(link.URL, "#")
	escaped := strings.Replace(link.URL, "#", "%23", 1) // as a mail program may, so that the code is in a request too, where no mask hides it
	phone := testbrowser.Start(t).Open(escaped, testbrowser.Options{Phone: true, Script: `
		const request = navigator.wakeLock.request.bind(navigator.wakeLock);
		navigator.wakeLock.request = async (type) => (window.lock = await request(type));`})
	phone.Click("#ready")
	device := room.Admit()
	play := func() {
		before := len(phone.Pulses(testbrowser.Audio))
		room.Start(testroom.Fields{"hz": 2, "passes": 0})
		testkit.Eventually(t, "tones", func() bool { return len(phone.Pulses(testbrowser.Audio)) > before+6 })
	}
	play()
	phone.WaitFor("window.lock?.released === false")
	phone.Click("#stop")
	if ended := room.AwaitEnd(); ended != "client_stop" {
		t.Errorf("the set ended as %q", ended)
	}

	for _, text := range []string{code, `"type":"cues"`, "GET /join"} {
		if tap.Saw(text) == private {
			t.Errorf("the host has seen %s: %t", text, private)
		}
	}

	play()
	kill()
	silentBy := time.Now().Add(5 * time.Second)
	await(tunnel.Failed, "")
	if ended := room.AwaitEnd(); ended != "zone_lost" {
		t.Errorf("without the tunnel the set ended as %q", ended)
	}
	startSSH(t, home, cert.KeyFile)
	await(tunnel.Open, "")
	room.AwaitStatus(device, "ready")
	time.Sleep(2 * time.Second)
	if tones := phone.Pulses(testbrowser.Audio); tones[len(tones)-1].Off.After(silentBy) || room.State().Phase != "idle" {
		t.Errorf("the last tone ended %v after the holdover, and the room is %s", tones[len(tones)-1].Off.Sub(silentBy), room.State().Phase)
	}
}
