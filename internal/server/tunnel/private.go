package tunnel

import (
	"bytes"
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/crypto/acme"
	"golang.org/x/crypto/acme/autocert"
	"golang.org/x/crypto/ssh"
)

const (
	accountKeyName = "tunnel-acme.key"
	// askAgainAfter keeps within Let's Encrypt's five failures an hour.
	askAgainAfter = 15 * time.Minute
)

// certified is a name whose TLS ends here. It lasts as long as the program, since its renewals cannot be stopped.
type certified struct {
	manager *autocert.Manager
	domain  string
	issued  atomic.Bool // until then, no stranger's handshake may make it ask the authority
}

// certificate asks as a browser does, so that there is only ever one kind.
func (c *certified) certificate() (*tls.Certificate, error) {
	return c.manager.GetCertificate(&tls.ClientHelloInfo{ServerName: c.domain, CipherSuites: []uint16{tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256}})
}

// unissued is shown until there is a real one. No browser takes it, but it shows this program that TLS ends here.
var unissued = sync.OnceValues(func() (*tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	signed, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, key.Public(), key)
	if err != nil {
		return nil, err
	}
	leaf, err := x509.ParseCertificate(signed)
	return &tls.Certificate{Certificate: [][]byte{signed}, PrivateKey: key, Leaf: leaf}, err
})

var errOtherKey = errors.New("the certificate has another key")

// only trusts one key, whoever vouches for another.
func only(ours *tls.Certificate) *tls.Config {
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		if !bytes.Equal(state.PeerCertificates[0].RawSubjectPublicKeyInfo, ours.Leaf.RawSubjectPublicKeyInfo) {
			return errOtherKey
		}
		return nil
	}}
}

// secure gets the certificate, and returns what trusts its key alone. It troubles the authority only once TLS is seen to end here.
func (t *Tunnel) secure(ctx context.Context, h *attempt) (*tls.Config, *trouble) {
	c, err := t.certifiedFor(h.domain())
	var ours *tls.Certificate
	if err == nil {
		ours, err = unissued()
	}
	if err != nil {
		return nil, fail(BadKeyFile, errKeyNotMade, err)
	}
	if !c.issued.Load() {
		if why := t.check(ctx, h.URL, only(ours)); why != nil {
			return nil, why
		}
	}
	if h.noCert != nil && time.Since(h.noCertAt) < askAgainAfter {
		return nil, h.noCert
	}
	got := make(chan error, 1) // it cannot be cancelled, and must not keep the tunnel from closing
	var issued *tls.Certificate
	go func() {
		var err error
		issued, err = c.certificate()
		got <- err
	}()
	select {
	case <-ctx.Done():
		return nil, fail(Lost, errLost, ctx.Err())
	case err := <-got:
		if err != nil {
			h.noCert, h.noCertAt = fail(NotIssued, errNotIssued, c.domain, err), time.Now()
			return nil, h.noCert
		}
	}
	if c.issued.Store(true); t.Status().CAA == "" {
		t.findAccount(ctx, c)
	}
	return only(issued), nil
}

// findAccount words the DNS record which lets nobody but this computer get a certificate for the name.
func (t *Tunnel) findAccount(ctx context.Context, c *certified) {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	account, err := c.manager.Client.GetReg(ctx, "")
	directory, _ := c.manager.Client.Discover(ctx)
	if err != nil {
		return // the next check tries again
	}
	issuer := ""
	if u, err := url.Parse(account.URI); len(directory.CAA) > 0 {
		issuer = directory.CAA[0]
	} else if err == nil {
		issuer = u.Hostname()
	}
	record := plain(fmt.Sprintf(`%s. CAA 0 issue "%s; accounturi=%s; validationmethods=tls-alpn-01"`, c.domain, issuer, account.URI), 600)
	t.update(func(s *Status) { s.CAA = record })
	t.cfg.Log.Info("this DNS record keeps anybody else from getting a certificate", "record", record)
}

func (t *Tunnel) certifiedFor(domain string) (*certified, error) {
	if known, found := t.names.Load(domain); found {
		return known.(*certified), nil
	}
	client, email, err := t.cfg.Authority()
	if err != nil {
		return nil, err
	}
	text, err := readKey(filepath.Join(t.cfg.Folder, accountKeyName), newAccountKey)
	if err != nil {
		return nil, err
	}
	key, err := ssh.ParseRawPrivateKey(text)
	if client.Key, _ = key.(*ecdsa.PrivateKey); err != nil || client.Key.(*ecdsa.PrivateKey) == nil {
		return nil, errAccountKey.With(filepath.Join(t.cfg.Folder, accountKeyName))
	}
	authority := sha256.Sum256([]byte(client.DirectoryURL)) // or a trial's certificate would be served in earnest
	known, _ := t.names.LoadOrStore(domain, &certified{domain: domain, manager: &autocert.Manager{
		Prompt: autocert.AcceptTOS, Client: client, Email: email, HostPolicy: autocert.HostWhitelist(domain),
		Cache: autocert.DirCache(filepath.Join(t.cfg.Folder, "https", fmt.Sprintf("tunnel-%x", authority[:4]))),
	}})
	return known.(*certified), nil
}

func newAccountKey() (*pem.Block, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	encoded, err := x509.MarshalPKCS8PrivateKey(key)
	return &pem.Block{Type: "PRIVATE KEY", Bytes: encoded}, err
}

func (t *Tunnel) certificateFor(hello *tls.ClientHelloInfo) (*tls.Certificate, error) {
	known, found := t.names.Load(strings.ToLower(hello.ServerName))
	switch c, _ := known.(*certified); {
	case !found:
		return nil, errors.New("there is no certificate for that name")
	case slices.Equal(hello.SupportedProtos, []string{acme.ALPNProto}):
		return c.manager.GetCertificate(hello)
	case c.issued.Load():
		return c.certificate()
	}
	return unissued()
}

// Secured ends TLS on the connections of a listener over this tunnel, while the tunnel is private.
func (t *Tunnel) Secured(l net.Listener) net.Listener {
	return secured{l, t, &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1", acme.ALPNProto}, GetCertificate: t.certificateFor}}
}

type secured struct {
	net.Listener
	tunnel *Tunnel
	config *tls.Config
}

func (s secured) Accept() (net.Conn, error) {
	conn, err := s.Listener.Accept()
	if err == nil && s.tunnel.Status().Chosen.Private {
		conn = tls.Server(conn, s.config)
	}
	return conn, err
}
