// Package https gives a listener its certificate: one from files, one fetched
// by ACME, or a self-signed one for a LAN.
package https

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"path/filepath"
)

// Options choose at most one source of certificates. The zero value is plain HTTP.
type Options struct {
	CertFile, KeyFile string

	ACMEDomains   []string
	ACMEEmail     string
	ACMEDirectory string // "" for Let's Encrypt
	ACMERootFile  string // a PEM file to trust for the directory's own HTTPS

	// ForTunnel says that a private tunnel uses the authority, so that the three above need no domain.
	ForTunnel bool

	SelfSigned bool
}

// Enabled reports whether the server speaks HTTPS itself.
func (o Options) Enabled() bool { return o.CertFile != "" || len(o.ACMEDomains) > 0 || o.SelfSigned }

// Validate returns the first mistake on the command line.
func (o Options) Validate() error {
	given, acme := o.CertFile != "", len(o.ACMEDomains) > 0
	switch {
	case given != (o.KeyFile != ""):
		return errors.New("--tls-cert and --tls-key go together; if one file holds both, give it twice")
	case given && acme || given && o.SelfSigned || acme && o.SelfSigned:
		return errors.New("choose one of --tls-cert, --acme-domain and --self-signed")
	case !acme && !o.ForTunnel && o.ACMEEmail+o.ACMEDirectory+o.ACMERootFile != "":
		return errors.New("--acme-email, --acme-directory and --acme-root need --acme-domain or --tunnel-private")
	}
	return o.validateACME()
}

// Wrap returns a listener that speaks HTTPS, or plain itself if o is not
// Enabled. Keys that it makes are kept in the server's data folder.
func (o Options) Wrap(plain net.Listener, dataFolder string, log *slog.Logger) (net.Listener, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	// A WebSocket needs HTTP/1.1, and little else travels here.
	config := &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"http/1.1"}}
	folder := filepath.Join(dataFolder, "https")
	var err error
	switch {
	case o.CertFile != "":
		err = useFiles(config, o.CertFile, o.KeyFile, log)
	case o.SelfSigned:
		err = useSelfSigned(config, folder, localNames(), log)
	case o.Enabled():
		err = o.useACME(config, folder, log)
	default:
		return plain, nil
	}
	if err != nil {
		return nil, err
	}
	return tls.NewListener(plain, config), nil
}

// Names returns the host names under which a client can expect a valid
// certificate: the ACME domains, or those in the given certificate, which may
// be wildcards. A self-signed certificate has none.
func (o Options) Names() []string {
	if o.CertFile == "" {
		return o.domains()
	}
	pair, err := loadPair(o.CertFile, o.KeyFile)
	if err != nil {
		return nil // Wrap says why
	}
	return pair.Leaf.DNSNames
}
