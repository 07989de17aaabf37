package api

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"strings"

	"antiphase/internal/host/problem"
	"antiphase/internal/server/pages"
	"antiphase/internal/server/tunnel"
)

// clientSide returns all that is served to the internet through a tunnel: the device page, its
// files and its sockets. It knows no token. It takes any Host and Origin, as it gives nothing without a link.
func (a *API) clientSide() http.Handler {
	mux := http.NewServeMux()
	pages.Route(mux, func(name string) bool {
		folder, _, _ := strings.Cut(name, "/")
		return folder == "device" || folder == "play" || folder == "shared" && !strings.HasPrefix(path.Base(name), "console")
	})
	mux.HandleFunc(tunnel.SocketPath, func(w http.ResponseWriter, r *http.Request) {
		a.cfg.Tunnel.Prove(w, r)
		a.serveDevice(w, r, true)
	})
	mux.HandleFunc(pipePath, func(w http.ResponseWriter, r *http.Request) { a.servePipe(w, r, true) })
	mux.HandleFunc("/", lost)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		public, _ := url.Parse(a.cfg.Tunnel.Status().URL)
		setPolicy(w.Header(), r, public)
		routes := http.Handler(mux)
		if u, _ := tunnel.ParseURL(a.cfg.Tunnel.Status().Chosen.URL); u != nil && u.Path != "" {
			routes = underPrefix(u.Path, mux)
		}
		routes.ServeHTTP(w, r)
	})
}

var (
	// mangledLink is a join link after a mail program has escaped its # once or twice, or added to its end.
	mangledLink = regexp.MustCompile(`(?i)^/join(?:/*(?:#|%23)(\w*).*|\W*)$`)
	// pastCode is what a sentence puts after a link, or a filter after its code.
	pastCode = regexp.MustCompile(`(?s)[^A-Za-z0-9].*`)
)

var errLost = problem.Define("api.lost", problem.NotFound, "there is nothing at this address; ask the therapist for the link again")

// lost answers an address that has no route. A person is led to the device page, which says what to do.
func lost(w http.ResponseWriter, r *http.Request) {
	// It is relative, since a proxy may have taken a prefix off.
	page := strings.Repeat("../", max(strings.Count(r.URL.EscapedPath(), "/")-1, 0)) + "join"
	if found := mangledLink.FindStringSubmatch(r.URL.Path); found != nil && r.URL.Path != "/join" {
		if found[1] != "" { // otherwise the browser keeps the code that it has
			page += "#" + found[1]
		}
		w.Header().Set("Location", page)
		w.WriteHeader(http.StatusFound)
		return
	}
	if !wantsPage(r) {
		reply(w, http.StatusNotFound, map[string]any{"error": errLost})
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(http.StatusNotFound)
	fmt.Fprintf(w, `<!doctype html><html lang="en"><title>Antiphase</title><meta http-equiv="refresh" content="0;url=%s">`+
		`<p>This link is not complete. Ask your therapist to send it again.`, html.EscapeString(page))
}

func wantsPage(r *http.Request) bool { return strings.Contains(r.Header.Get("Accept"), "text/html") }
