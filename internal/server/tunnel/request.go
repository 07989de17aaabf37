package tunnel

import (
	"cmp"
	"crypto/sha256"
	"encoding/base32"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/crypto/ssh"
)

// srvUsVersion is how the program behind srv.us greets, under whichever domain it runs.
var srvUsVersion = regexp.MustCompile(`^SSH-2\.0-[a-z0-9.:-]+-1\.0$`)

// request is what a host is asked for. It depends on the program there, which is known by its SSH version.
type request struct {
	name    string // to bind
	port    int
	session bool   // the host wants one, or prints the address in it
	command string // to run there in place of a shell
	named   bool   // the name is to begin the address
	shared  bool   // the host deals one address out among all who have its key
}

func (h Host) requestTo(version string, key ssh.PublicKey) request {
	_, address, _ := h.target()
	switch r := (request{name: "localhost", port: h.Port, session: true}); {
	case strings.HasPrefix(version, "SSH-2.0-sish"):
		return h.requestToSish(key)
	case srvUsVersion.MatchString(version), strings.HasPrefix(address, "srv.us:"):
		r.port, r.shared = cmp.Or(h.Port, 1), true
		return r
	case h.URL == "":
		r.port = cmp.Or(h.Port, 80)
		return r
	}
	return request{name: "localhost", port: cmp.Or(h.Port, ClinicPort)}
}

func (h Host) requestToSish(key ssh.PublicKey) request {
	sum := sha256.Sum256(key.Marshal())
	r := request{name: strings.ToLower(base32.StdEncoding.EncodeToString(sum[:10])), port: cmp.Or(h.Port, 80), session: true, named: h.URL == "", shared: true}
	u, _ := url.Parse(h.URL) // it is tidy
	switch {
	case h.URL == "":
	case h.Private:
		port, _ := strconv.Atoi(u.Port())
		r.name, _, _ = strings.Cut(u.Hostname(), ".")
		r.port, r.command = cmp.Or(h.Port, port, 443), "sni-proxy=true"
	case r.port != 80 && r.port != 443:
		r.name = "localhost" // a bare port, with somebody's own web server before it
	default:
		r.name, _, _ = strings.Cut(u.Hostname(), ".")
	}
	return r
}

// gave reports whether an address has the name that was asked for. A host may add the user's to it.
func (r request) gave(address string) bool { return strings.HasPrefix(address, "https://"+r.name) }
