package https

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"antiphase/internal/host/vault"
)

const (
	day = 24 * time.Hour
	// selfSignedLife is within the 825 days that Apple's systems accept.
	selfSignedLife = 800 * day
	renewBefore    = 30 * day
	maxNames       = 32
)

// useSelfSigned keeps the stored certificate while it serves, since every new
// one brings the browser's warning back on every phone.
func useSelfSigned(config *tls.Config, folder string, names []string, log *slog.Logger) error {
	certFile, keyFile := filepath.Join(folder, "self-signed.crt"), filepath.Join(folder, "self-signed.key")
	pair, err := loadPair(certFile, keyFile)
	if err != nil || !serves(pair.Leaf, names) {
		if err == nil { // a laptop that moves between two networks keeps the names of both
			names = withEarlier(names, pair.Leaf)
		}
		cert, key, err := selfSign(names)
		if err != nil {
			return fmt.Errorf("cannot make a certificate: %w", err)
		}
		made, err := tls.X509KeyPair(cert, key)
		if err != nil {
			return fmt.Errorf("cannot make a certificate: %w", err)
		}
		pair = &made
		if err := cmp.Or(vault.WriteFile(keyFile, key), vault.WriteFile(certFile, cert)); err != nil {
			log.Warn("the certificate will change at the next start", "cause", err)
		}
	}
	fingerprint := strings.ReplaceAll(fmt.Sprintf("% X", sha256.Sum256(pair.Leaf.Raw)), " ", ":")
	log.Info("the certificate is self-signed, so each browser will warn once", "file", certFile, "sha256", fingerprint)
	config.Certificates = []tls.Certificate{*pair}
	return nil
}

func serves(cert *x509.Certificate, names []string) bool {
	lacks := func(name string) bool { return cert.VerifyHostname(name) != nil }
	return time.Until(cert.NotAfter) > renewBefore && time.Now().After(cert.NotBefore) && !slices.ContainsFunc(names, lacks)
}

func withEarlier(names []string, cert *x509.Certificate) []string {
	for _, ip := range cert.IPAddresses {
		if len(names) < maxNames && !slices.Contains(names, ip.String()) {
			names = append(names, ip.String())
		}
	}
	return names
}

// localNames leaves out IPv6 addresses but the loopback, because they change daily.
func localNames() []string {
	names := []string{"localhost", "::1"}
	addresses, _ := net.InterfaceAddrs() // without them, a phone's warning has one more reason
	for _, address := range addresses {
		if network, ok := address.(*net.IPNet); ok && network.IP.To4() != nil {
			names = append(names, network.IP.String())
		}
	}
	return names
}

// selfSign makes a certificate that is no authority: a phone that is told to
// trust it trusts this server alone.
func selfSign(names []string) (certPEM, keyPEM []byte, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: "Antiphase"},
		NotBefore: time.Now().Add(-day), // a phone's clock may be behind
		NotAfter:  time.Now().Add(selfSignedLife),
		KeyUsage:  x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		BasicConstraintsValid: true,
	}
	for _, name := range names {
		if ip := net.ParseIP(name); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, name)
		}
	}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return nil, nil, err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, nil, err
	}
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), nil
}
