package https

import (
	"cmp"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/crypto/acme"
	"golang.org/x/crypto/acme/autocert"
	"golang.org/x/net/idna"
)

// domains returns the ACME domains as certificates spell them, with "" for one that is not a domain.
func (o Options) domains() []string {
	var names []string
	for _, typed := range o.ACMEDomains {
		name, err := idna.Lookup.ToASCII(strings.TrimSuffix(strings.TrimSpace(typed), "."))
		if err != nil || net.ParseIP(name) != nil || !strings.Contains(name, ".") {
			name = ""
		}
		names = append(names, name)
	}
	return names
}

func (o Options) validateACME() error {
	if i := slices.Index(o.domains(), ""); i >= 0 {
		return fmt.Errorf("--acme-domain takes a name such as emdr.example.org, with no https://, port or *, not %q; on a LAN, use --self-signed", o.ACMEDomains[i])
	}
	if directory, err := url.Parse(o.ACMEDirectory); o.ACMEDirectory != "" && (err != nil || directory.Scheme != "https" || directory.Host == "") {
		return fmt.Errorf("--acme-directory takes an address that begins with https://, not %q", o.ACMEDirectory)
	}
	return nil
}

// useACME answers the authority's challenge inside the TLS handshake
// (tls-alpn-01), so port 443 is the only one that must be open.
func (o Options) useACME(config *tls.Config, folder string, log *slog.Logger) error {
	client, err := o.acmeClient()
	if err != nil {
		return err
	}
	// A cache for each authority, or a trial's certificate would be served in earnest.
	authority := sha256.Sum256([]byte(client.DirectoryURL))
	certificates := &autocert.Manager{
		Prompt: autocert.AcceptTOS, Client: client, Email: o.ACMEEmail,
		HostPolicy: autocert.HostWhitelist(o.domains()...),
		Cache:      autocert.DirCache(filepath.Join(folder, fmt.Sprintf("acme-%x", authority[:4]))),
	}
	config.GetCertificate = certificates.GetCertificate
	config.NextProtos = append(config.NextProtos, acme.ALPNProto)
	for _, domain := range o.domains() {
		go fetchEarly(certificates, domain, log)
	}
	return nil
}

// fetchEarly lets the operator, not the first client, learn of a wrong DNS entry or a closed port.
func fetchEarly(certificates *autocert.Manager, domain string, log *slog.Logger) {
	likeABrowser := &tls.ClientHelloInfo{ServerName: domain, CipherSuites: []uint16{tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256}}
	cert, err := certificates.GetCertificate(likeABrowser)
	if err != nil {
		log.Error("no certificate: check that the domain points here and that its port 443 reaches this server; a visit after a minute tries again",
			"domain", domain, "cause", err)
		return
	}
	log.Info("the certificate is ready, and renews by itself", "domain", domain, "expires", cert.Leaf.NotAfter)
}

// Authority returns a client of the certificate authority, and the contact address for it.
func (o Options) Authority() (client *acme.Client, email string, err error) {
	client, err = o.acmeClient()
	return client, o.ACMEEmail, err
}

func (o Options) acmeClient() (*acme.Client, error) {
	client := &acme.Client{DirectoryURL: cmp.Or(o.ACMEDirectory, autocert.DefaultACMEDirectory)}
	if o.ACMERootFile == "" {
		return client, nil
	}
	text, err := readPEM("--acme-root", o.ACMERootFile)
	if err != nil {
		return nil, err
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("--acme-root: %s holds no PEM certificate", o.ACMERootFile)
	}
	client.HTTPClient = &http.Client{Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{RootCAs: roots}}}
	return client, nil
}
