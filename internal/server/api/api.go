// Package api puts the offices on the web: the pages, the JSON API, and the WebSockets of consoles and devices.
// It turns requests into calls, and holds no rule about clients or records.
package api

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/office"
	"antiphase/internal/server/account"
	"antiphase/internal/server/door"
	"antiphase/internal/server/pages"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/server/usb"
)

// Config describes an API.
type Config struct {
	Offices   *office.Directory
	Gate      *account.Gate
	Tunnel    *tunnel.Tunnel
	Ports     *usb.Ports
	Units     *Units         // nil if no native units can join
	Folder    string         // where a backup waits on its way in
	Address   netip.AddrPort // where it listens
	PublicURL *url.URL       // where a proxy shows it, without a final slash; or nil
	Names     []string       // those in its certificate
	Hostname  string         // this computer's, or ""
	Version   string
	Now       func() clock.Local
	Log       *slog.Logger
}

// API is the HTTP handler of a server.
type API struct {
	cfg      Config
	names    []string // that Host may hold
	routes   http.Handler
	clients  http.Handler // the client's side alone
	metrics  *metrics
	tickets  tickets
	signIns  signIns
	warnings warnings
	paces    sync.Map // of *rate.Limiter, by *office.Office
	lastQR   sync.Map // of qrCode, likewise
	quitting chan struct{}

	alive   context.Context // every socket ends with it
	end     context.CancelFunc
	sockets sync.WaitGroup
}

// New returns an API. Close must follow.
func New(cfg Config) *API {
	a := &API{cfg: cfg, names: ownNames(cfg), metrics: newMetrics(cfg.Offices), quitting: make(chan struct{}, 1)}
	a.alive, a.end = context.WithCancel(context.Background())
	a.tickets.issued, a.warnings.log, a.signIns.since, a.signIns.issued = map[string]ticket{}, cfg.Log, time.Now(), map[string]signIn{}

	mux := http.NewServeMux()
	mux.HandleFunc("/", lost)
	a.clients = a.clientSide()
	pages.Route(mux, func(string) bool { return true })
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	a.routeAPI(mux)
	a.routes = mux
	if cfg.PublicURL != nil && cfg.PublicURL.Path != "" {
		a.routes = underPrefix(cfg.PublicURL.Path, mux)
	}
	return a
}

// Servers returns one for everything, behind that door, and one for the client's side alone. Each must be given a door's connections.
func (a *API) Servers(entrance *door.Door) (inside, outside *http.Server) {
	a.metrics.watch(entrance)
	server := func(handler http.Handler) *http.Server {
		return &http.Server{
			Handler: handler, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: time.Minute,
			IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10, ErrorLog: slog.NewLogLogger(a.cfg.Log.Handler(), slog.LevelDebug),
			ConnContext: withConn, ConnState: rankByRequest,
		}
	}
	return server(a), server(a.clients)
}

// Quitting receives when the owner has asked for the program to end.
func (a *API) Quitting() <-chan struct{} { return a.quitting }

// Close gives the sockets a moment to take their leave, and then hangs up.
func (a *API) Close() {
	defer time.AfterFunc(office.ConfirmWithin, a.end).Stop()
	defer a.end()
	a.sockets.Wait()
}
