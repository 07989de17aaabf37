package remote_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testhost"
	"antiphase/internal/testkit/testroom"
)

func TestASessionRunsBehindOtherProxiesAsTheManualSetsThemUp(t *testing.T) {
	t.Parallel()
	// Each frame takes the port, the certificate, its key, both in one file, and the manual's lines.
	for name, proxy := range map[string]struct{ program, debian, flags, frame string }{
		"caddy": {"caddy", "caddy", "run --adapter caddyfile --config",
			"{\nadmin off\nauto_https off\n}\nhttps://:%[1]s {\nbind 127.0.0.1\ntls %[2]s %[3]s\n%[5]s}\n"},
		"apache": {"apache2", "apache2-bin", "-DFOREGROUND -f",
			apacheModules("mpm_event", "authz_core", "ssl", "proxy", "proxy_http") + "ServerName localhost\nPidFile %[4]s.pid\nErrorLog %[4]s.log\n" +
				"User nobody\nGroup nogroup\nListen 127.0.0.1:%[1]s\nSSLEngine on\nSSLCertificateFile %[2]s\nSSLCertificateKeyFile %[3]s\n%[5]s"},
		"haproxy": {"haproxy", "haproxy", "-f", "global\nmaxconn 100\nlisten site\nbind 127.0.0.1:%[1]s ssl crt %[4]s\n%[5]s"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			port, cert := freePort(), testhost.NewCertificate(t)
			base := "https://" + domain + ":" + port
			server, upstream := serveBehind(t, base)
			lines := testhost.Adapt(t, testhost.Examples(t, "../../docs/setup/remote.md", name)[0], map[string]string{"7480": upstream})
			both, err := exec.Command("cat", cert.File, cert.KeyFile).Output()
			testkit.Check(t, err)
			config := fmt.Sprintf(proxy.frame, port, cert.File, cert.KeyFile, testhost.Write(t, "both.pem", both), lines)
			cmd := exec.Command(testhost.Program(t, proxy.program, proxy.debian), append(strings.Fields(proxy.flags), testhost.Write(t, "config", []byte(config)))...)
			cmd.Env = append(os.Environ(), "HOME="+t.TempDir())
			testhost.Daemon(t, cmd, port)
			holdSession(t, consoleOf(t, server, trusting(t, cert.File)), base)
		})
	}
}

func apacheModules(names ...string) (lines string) {
	lines = "ServerRoot /usr/lib/apache2\n"
	for _, name := range names {
		lines += fmt.Sprintf("LoadModule %[1]s_module modules/mod_%[1]s.so\n", name)
	}
	return lines
}

func TestTheConsoleNamesEachCommonMistakeOfAProxy(t *testing.T) {
	t.Parallel()
	const (
		sockets = "proxy_http_version 1.1; proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;"
		pass    = "proxy_pass http://UPSTREAM;"
	)
	for name, c := range map[string]struct {
		locations   string
		told        bool // of its public address
		says, notes string
	}{
		"only proxy_pass":    {"location / {" + pass + "}", true, "blocks WebSockets", "WebSocket"},
		"no public address":  {"location / {" + pass + sockets + "}", false, "does not know this address", "--public-url"},
		"an unknown name":    {"location / {" + pass + sockets + "proxy_set_header Host $http_host; }", false, "--public-url", "--public-url"},
		"a wrong port":       {"location / {" + pass + "} location /api { proxy_pass http://127.0.0.1:" + freePort() + "; }", true, "is not behind it", ""},
		"a gate of its own":  {"location / { if ($http_authorization) { return 403; }" + pass + sockets + "}", true, "turns this page’s requests away", ""},
		"the token stripped": {"location / {" + pass + sockets + `proxy_set_header Authorization ""; }`, true, "turns this page’s requests away", "Authorization header"},
		"no TLS":             {"location / {" + pass + sockets + "}", true, "This connection is not encrypted", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			port := freePort()
			site, flags := "http://"+domain+":"+port, []string{}
			if c.told {
				flags = []string{"--public-url", site}
			}
			upstream := loopback(freePort())
			server := testroom.Serve(t, testkit.Binary(t), append(flags, "--listen", upstream)...)
			testhost.Nginx(t, "server { listen "+loopback(port)+";"+strings.ReplaceAll(c.locations, "UPSTREAM", upstream)+"}", port)
			console := testbrowser.Start(t).Open(site+"/#token="+server.Token, testbrowser.Options{})
			console.WaitText(c.says)
			console.Screenshot("proxy-" + strings.ReplaceAll(name, " ", "-"))
			testkit.Eventually(t, "the log to name it", func() bool { return strings.Contains(server.Log(), c.notes) })
		})
	}
}
