package tunnel

import (
	"cmp"
	"net"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/idna"
)

// ClinicPort is the remote port that is forwarded when the address is known beforehand.
const ClinicPort = 7481

// Host says where to dial. With no Address, another program carries the traffic and only URL is checked.
type Host struct {
	Address string `json:"host"` // [USER@]HOST[:PORT]
	Port    int    `json:"port"` // to forward; 0 for the usual one
	URL     string `json:"url"`  // "" if the host prints it
	// Private has the host pass bare TLS, which ends here, so that it can read nothing.
	Private bool `json:"private,omitempty"`
}

// FieldError says which member of a Host is wrong.
type FieldError struct {
	Field string
	error
}

func (e *FieldError) Unwrap() error { return e.error }

// Tidy returns h as it is stored, or a *FieldError.
func (h Host) Tidy() (Host, error) {
	h.Address = strings.TrimPrefix(strings.TrimSpace(h.Address), "ssh://")
	if _, _, err := h.target(); err != nil {
		return h, &FieldError{"host", err}
	}
	if h.Port < 0 || h.Port > 65535 {
		return h, &FieldError{"port", errPort}
	}
	u, err := ParseURL(h.URL)
	if h.URL = ""; err != nil {
		return h, &FieldError{"url", err}
	} else if u != nil {
		h.URL = u.String()
	}
	if h.Private && (h.Address == "" || u == nil || u.Scheme != "https" || u.Path != "" || net.ParseIP(u.Hostname()) != nil || !strings.Contains(u.Hostname(), ".")) {
		return h, &FieldError{"url", errPrivateURL}
	}
	return h, nil
}

var userName = regexp.MustCompile(`^[\w.+-]+$`)

// target returns whom to sign in as, and the HOST:PORT.
func (h Host) target() (user, address string, err error) {
	wrong := errHost.With(h.Address)
	user, rest, named := strings.Cut(h.Address, "@")
	if !named {
		user, rest = "", user
	}
	name, port, err := net.SplitHostPort(rest)
	if err != nil {
		name, port = strings.Trim(rest, "[]"), "22"
	}
	name, ok := asciiName(name)
	if n, err := strconv.ParseUint(port, 10, 16); !ok || err != nil || n == 0 || named && (len(user) > 64 || !userName.MatchString(user)) {
		return "", "", wrong
	}
	// Under these names the two hosts look for no account elsewhere.
	anonymous := map[string]string{"srv.us": "nomatch", "localhost.run": "nokey"}[name]
	return cmp.Or(user, anonymous, "antiphase"), net.JoinHostPort(name, port), nil
}

// domain returns the name in a tidy URL, or "".
func (h Host) domain() string {
	if u, _ := ParseURL(h.URL); u != nil {
		return u.Hostname()
	}
	return ""
}

// names is as lenient as browsers, which take an underscore.
var names = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.StrictDomainName(false), idna.CheckHyphens(false))

var domainName = regexp.MustCompile(`^[a-z0-9_][a-z0-9_.-]*$`)

// asciiName returns a host's name as a browser sends it.
func asciiName(name string) (string, bool) {
	if ip, err := netip.ParseAddr(name); err == nil {
		return ip.String(), ip.Zone() == ""
	}
	name, err := names.ToASCII(name)
	return name, err == nil && len(name) <= 253 && domainName.MatchString(name)
}

// ParseURL returns a public address as a browser would write it, without a final slash; or nil for "".
func ParseURL(typed string) (*url.URL, error) {
	const longest = 500
	if typed = strings.TrimSpace(typed); typed == "" {
		return nil, nil
	}
	wrong := errURL.With(typed)
	u, err := url.Parse(typed)
	if err != nil || len(typed) > longest || u.Scheme != "http" && u.Scheme != "https" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return nil, wrong
	}
	name, ok := asciiName(u.Hostname())
	if !ok {
		return nil, wrong
	}
	usualPort := map[string]string{"http": "80", "https": "443"}[u.Scheme]
	host := strings.TrimSuffix(net.JoinHostPort(name, cmp.Or(u.Port(), usualPort)), ":"+usualPort)
	return &url.URL{Scheme: u.Scheme, Host: host, Path: strings.TrimRight(u.Path, "/")}, nil
}
