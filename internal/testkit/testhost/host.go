// Package testhost is what stands between a server and a remote client: real programs
// such as nginx, and a stand-in on loopback for the public SSH hosts that give an HTTPS address.
package testhost

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"antiphase/internal/testkit"
)

// Manner is how a host behaves.
type Manner struct {
	Version   string // of SSH, if it has its own
	Port      uint32 // the only one that it forwards
	Prints    string // with %[1]s for its address
	Answers   uint32 // the port that it names in its answer and its channels, if another
	IdleLimit time.Duration

	RefusesKey, Outdated bool // an outdated web server drops the upgrade to a WebSocket
}

// The public hosts, as their source and documentation describe them. The other links lead nowhere, and must not be tried.
var (
	SrvUs = Manner{Version: "SSH-2.0-srv.us-1.0", Port: 1, Answers: 443, Prints: "1: %[1]s/, https://other.invalid/\r\n"}
	Sish  = Manner{Version: "SSH-2.0-sish", Port: 80, IdleLimit: 5 * time.Second, Prints: "\x1b[41mPress Ctrl-C to close the session.\x1b[0m\r\nhttps://docs.invalid\r\n" +
		"\x1b[44mHTTP\x1b[0m: http://plain.invalid\r\n\x1b[44mHTTPS\x1b[0m: %[1]s\r\n"}
	LocalhostRun = Manner{Port: 80, Prints: "Follow us at https://social.invalid/us\r\nManage domains at https://admin.invalid/\r\n\r\n" +
		"name.invalid tunneled with tls termination, %[1]s\r\nSee https://docs.invalid/free/ for more.\r\n"}
)

// Host is a running stand-in. Like the real ones it names a host as a channel's origin, closes a session that
// has no forward after a second, takes only shell and pty-req, and drops a client that ignores its keep-alives.
type Host struct {
	Addr     string // for SSH
	CertFile string // to trust, as SSL_CERT_FILE

	t        testkit.T
	mu       sync.Mutex
	manner   Manner
	key      ssh.Signer
	front    *httptest.Server
	conn     ssh.Conn
	first    ssh.Conn // with Share it takes every other visitor
	sharing  bool
	visitors int
	raw      *stalling
	shell    io.Writer

	logins, refusals int
	asked            string // the name that was last asked for
}

// Start runs a host until the test ends.
func Start(t testkit.T, manner Manner) *Host {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	h := &Host{t: t, manner: manner, Addr: listener.Addr().String(), CertFile: filepath.Join(t.TempDir(), "root.pem")}
	h.ChangeKey()
	h.Move()
	testkit.Check(t, os.WriteFile(h.CertFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: h.front.Certificate().Raw}), 0o600))
	t.Cleanup(func() {
		listener.Close()
		h.Drop()
	})
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go h.serve(&stalling{Conn: conn})
		}
	}()
	return h
}

func (h *Host) with(do func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	do()
}

// URL returns its present address.
func (h *Host) URL() (address string) {
	h.with(func() { address = h.front.URL })
	return address
}

// Refusals counts the keys that have been refused.
func (h *Host) Refusals() (n int) {
	h.with(func() { n = h.refusals })
	return n
}

// Asked returns the name that the last forward was to be bound to.
func (h *Host) Asked() (name string) {
	h.with(func() { name = h.asked })
	return name
}

// Logins counts the connections that have signed in.
func (h *Host) Logins() (n int) {
	h.with(func() { n = h.logins })
	return n
}

// ChangeKey gives it a new host key, for the next connection.
func (h *Host) ChangeKey() {
	_, key, _ := ed25519.GenerateKey(nil)
	signer, err := ssh.NewSignerFromKey(key)
	testkit.Check(h.t, err)
	h.with(func() { h.key = signer })
}

// Move gives it a new address, and prints that to a client that is connected.
func (h *Host) Move() {
	proxy := &httputil.ReverseProxy{
		ErrorLog: log.New(io.Discard, "", 0), Transport: &http.Transport{DialContext: h.open, DisableKeepAlives: true},
		Rewrite: func(r *httputil.ProxyRequest) {
			if r.SetURL(&url.URL{Scheme: "http", Host: "client.invalid"}); h.manner.Outdated {
				r.Out.Header.Del("Upgrade")
			}
		},
	}
	front := httptest.NewUnstartedServer(proxy)
	front.Config.ErrorLog = proxy.ErrorLog
	front.StartTLS()
	h.t.Cleanup(func() { front.Listener.Close() })
	h.with(func() {
		if h.front != nil {
			h.front.Listener.Close()
		}
		h.front = front
	})
	h.Print(h.manner.Prints)
}

// Print writes to the client's shell, if it has one, with the address for %[1]s.
func (h *Host) Print(format string) {
	var shell io.Writer
	if h.with(func() { shell = h.shell }); shell != nil {
		fmt.Fprintf(shell, format+"%.0[1]s", h.URL())
	}
}

// Drop closes the client's connection.
func (h *Host) Drop() {
	h.with(func() {
		if h.raw != nil {
			h.raw.Close()
		}
	})
}

// Share deals visitors out between the first connection and the newest, as to two computers with one key.
func (h *Host) Share() { h.with(func() { h.sharing = true }) }

// Stall leaves the client's connection open, and carries nothing more on it.
func (h *Host) Stall() { h.with(func() { h.raw.stalled.Store(true) }) }

func (h *Host) serve(raw *stalling) {
	defer raw.Close()
	config := &ssh.ServerConfig{ServerVersion: h.manner.Version, PublicKeyCallback: func(ssh.ConnMetadata, ssh.PublicKey) (*ssh.Permissions, error) {
		if h.manner.RefusesKey {
			h.with(func() { h.refusals++ })
			return nil, errors.New("unknown key")
		}
		return nil, nil
	}}
	h.with(func() { config.AddHostKey(h.key) })
	conn, channels, requests, err := ssh.NewServerConn(raw, config)
	if err != nil {
		return
	}
	h.with(func() {
		h.first, h.conn, h.raw, h.shell, h.logins = cmp.Or(h.first, ssh.Conn(conn)), conn, raw, nil, h.logins+1
	})
	forwarded := make(chan struct{})
	go h.takeSessions(conn, channels, forwarded)
	go keepAlive(conn, raw)
	for request := range requests {
		var wanted struct {
			Address string
			Port    uint32
		}
		ok := request.Type == "tcpip-forward" && ssh.Unmarshal(request.Payload, &wanted) == nil && wanted.Port == h.manner.Port
		_ = request.Reply(ok, ssh.Marshal(struct{ Port uint32 }{max(h.manner.Answers, h.manner.Port)}))
		if ok {
			h.with(func() { h.asked = wanted.Address })
			close(forwarded)
		}
	}
}

func keepAlive(conn ssh.Conn, raw *stalling) {
	for err := error(nil); err == nil && !raw.stalled.Load(); time.Sleep(time.Second) {
		drop := time.AfterFunc(5*time.Second, func() {
			if !raw.stalled.Load() {
				conn.Close()
			}
		})
		_, _, err = conn.SendRequest("keepalive@openssh.com", true, nil)
		drop.Stop()
	}
}

func (h *Host) takeSessions(conn ssh.Conn, channels <-chan ssh.NewChannel, forwarded <-chan struct{}) {
	for offer := range channels {
		shell, requests, err := offer.Accept()
		if err != nil {
			return
		}
		select {
		case <-forwarded:
		case <-time.After(time.Second):
			conn.Close()
		}
		for request := range requests {
			if request.Type != "shell" && request.Type != "pty-req" {
				conn.Close()
			}
			if _ = request.Reply(true, nil); request.Type == "shell" {
				h.with(func() { h.shell = shell })
				h.Print(h.manner.Prints)
			}
		}
	}
}

func (h *Host) open(context.Context, string, string) (net.Conn, error) {
	var conn ssh.Conn
	h.with(func() {
		if conn, h.visitors = h.conn, h.visitors+1; h.sharing && h.visitors%2 == 0 {
			conn = h.first
		}
	})
	if conn == nil {
		return nil, errors.New("no client")
	}
	channel, requests, err := conn.OpenChannel("forwarded-tcpip", ssh.Marshal(struct {
		Address    string
		Port       uint32
		Origin     string
		OriginPort uint32
	}{"localhost", max(h.manner.Answers, h.manner.Port), "visitor.invalid", 0}))
	if err != nil {
		return nil, err
	}
	go ssh.DiscardRequests(requests)
	return pipe(channel, h.manner.IdleLimit), nil
}
