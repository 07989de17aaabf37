package api

import (
	"cmp"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/host/problem"
)

const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; " +
	"media-src 'self' blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; connect-src 'self'"

// policyHost is what a policy can name. Anything else in a Host header stays out of it.
var policyHost = regexp.MustCompile(`^[A-Za-z0-9.-]+(:\d+)?$`)

// socketsOf names a page's own sockets, to which Safari before 16 may not apply 'self'. A proxy may have changed the Host.
func socketsOf(r *http.Request, public *url.URL) (sources string) {
	for _, host := range slices.Compact([]string{r.Host, cmp.Or(public, &url.URL{}).Host}) {
		if policyHost.MatchString(host) {
			sources += " ws://" + host + " wss://" + host
		}
	}
	return sources
}

func setPolicy(h http.Header, r *http.Request, public *url.URL) {
	// An isolated page gets a clock 20 to 50 times finer. Browsers allow that, and send this header, only to a secure origin.
	if r.Header.Get("Sec-Fetch-Dest") == "document" && strings.HasSuffix(r.URL.Path, "/join") {
		h.Set("Cross-Origin-Opener-Policy", "same-origin")
		h.Set("Cross-Origin-Embedder-Policy", "require-corp")
	}
	h.Set("Content-Security-Policy", pagePolicy+socketsOf(r, public))
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}

var (
	errHost   = problem.Define("api.host", problem.Forbidden, "this server does not answer to %.100q; open it by its IP address, or start it with --public-url").In("host")
	errOrigin = problem.Define("api.origin", problem.Forbidden, "pages of other sites, such as %.100q, may not use this server; behind a proxy, start it with --public-url").In("origin")
)

// ServeHTTP turns away other sites' requests, and routes the rest.
func (a *API) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	setPolicy(w.Header(), r, a.cfg.PublicURL)
	var why *problem.Problem
	switch host := hostOf(r.Host); {
	case r.URL.Path == "/healthz": // load balancers ask under any name
	case !a.answersTo(host):
		why = errHost.With(host)
	case r.Method == http.MethodGet && path.Ext(r.URL.Path) == ".js" && !strings.Contains(r.URL.Path, apiPrefix):
		// Scripts are asked for with an Origin. Without them, a page behind a wrongly set proxy could not say so.
	case !a.sameOrigin(r):
		why = errOrigin.With(r.Header.Get("Origin"))
	}
	switch {
	case why == nil:
		a.routes.ServeHTTP(w, r)
		return
	case wantsPage(r):
		http.Error(w, "Antiphase: "+why.Message, http.StatusForbidden)
	default:
		a.refuse(w, why)
	}
	a.warnings.warn(why.Field, "a request was refused: "+why.Message)
}

// warnings logs each kind of trouble that strangers can cause once a minute at most.
type warnings struct {
	log   *slog.Logger
	paces sync.Map // of *rate.Sometimes, by kind
}

func (w *warnings) warn(kind, message string) {
	pace, _ := w.paces.LoadOrStore(kind, &rate.Sometimes{Interval: time.Minute})
	pace.(*rate.Sometimes).Do(func() { go w.log.Warn(message) }) // the log may be a pipe that nobody reads
}

func hostOf(hostPort string) string {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = strings.Trim(hostPort, "[]")
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

// answersTo defeats DNS rebinding, which needs a name of the attacker's own.
func (a *API) answersTo(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil || host == "localhost" || covers(a.names, host)
}

// CertifiedName returns the wanted name if a certificate's names cover it, or else the first that is no wildcard, or "".
func CertifiedName(names []string, wanted string) string {
	if covers(names, wanted) {
		return wanted
	}
	if i := slices.IndexFunc(names, func(name string) bool { return !strings.HasPrefix(name, "*") }); i >= 0 {
		return names[i]
	}
	return ""
}

func covers(names []string, host string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		if domain, wild := strings.CutPrefix(name, "*."); wild {
			_, parent, _ := strings.Cut(host, ".")
			return strings.EqualFold(parent, domain)
		}
		return strings.EqualFold(name, host)
	})
}

func (a *API) sameOrigin(r *http.Request) bool {
	header := r.Header.Get("Origin")
	if header == "" {
		return true
	}
	origin, err := url.Parse(header)
	if err != nil || origin.Host == "" {
		return false
	}
	if public := a.cfg.PublicURL; public != nil && origin.Scheme == public.Scheme && strings.EqualFold(origin.Host, public.Host) {
		return true
	}
	return strings.EqualFold(origin.Host, r.Host)
}

// underPrefix serves routes both with and without the public URL's path, since
// some proxies strip it and some do not.
func underPrefix(prefix string, routes http.Handler) http.Handler {
	stripped := http.StripPrefix(prefix, routes)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == prefix:
			http.Redirect(w, r, prefix+"/", http.StatusFound)
		case strings.HasPrefix(r.URL.Path, prefix+"/"):
			stripped.ServeHTTP(w, r)
		default:
			routes.ServeHTTP(w, r)
		}
	})
}

func ownNames(cfg Config) []string {
	names := slices.Clone(cfg.Names)
	if cfg.PublicURL != nil {
		names = append(names, hostOf(cfg.PublicURL.Host))
	}
	if cfg.Hostname != "" {
		short, _, _ := strings.Cut(hostOf(cfg.Hostname), ".")
		names = append(names, hostOf(cfg.Hostname), short, short+".local")
	}
	return names
}
