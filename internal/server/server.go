// Package server puts rooms on the web: the pages, the JSON API, and the
// WebSockets of consoles and devices.
package server

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/held"
	"antiphase/internal/link"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/tunnel"
	"antiphase/web"
)

// The limits on rooms and requests.
const (
	DefaultMaxRooms = 2000
	MaxRoomsEach    = 100  // with no name, for one therapist
	MaxClients      = 1000 // rooms with a name, likewise

	requestsPerSecond = 100 // for one therapist
	requestBurst      = 300
)

const (
	// silentFile is left by release 0.1.0, which kept no ledgers, if it saw all its devices fall silent.
	silentFile = "silent"
	// partWithin is how long devices get to confirm a shutdown's stop, and then to take their leave.
	partWithin = time.Second
)

// Config describes a server.
type Config struct {
	Folder    string // the data folder, which the caller has locked
	Gate      *account.Gate
	Address   netip.AddrPort // where it listens
	PublicURL *url.URL       // where a proxy shows it, without a final slash; or nil
	Names     []string       // those in its certificate
	MaxRooms  int            // 0 means DefaultMaxRooms
	Units     *link.Endpoint // over which native units join, or nil
	TunnelKey string         // a file, or "" for a key of the server's own
	Version   string
	Now       func() clock.Local
	Log       *slog.Logger
}

// Server is the HTTP handler of many rooms.
type Server struct {
	cfg      Config
	names    []string // that Host may hold
	routes   http.Handler
	rooms    *directory
	metrics  *metrics
	tickets  tickets
	signIns  signIns
	tunnel   *tunnel.Tunnel
	clients  http.Handler // the client's side alone
	warnings warnings
	dock     *dock
	quitting chan struct{} // the owner has asked for the program to end

	alive   context.Context // every socket ends with it
	end     context.CancelFunc
	sockets sync.WaitGroup
}

// New returns a server with the rooms that its data folder holds.
func New(cfg Config) (*Server, error) {
	cfg.MaxRooms = cmp.Or(cfg.MaxRooms, DefaultMaxRooms)
	crashed := held.Remove(filepath.Join(cfg.Folder, silentFile)) != nil
	s := &Server{cfg: cfg, names: ownNames(cfg)}
	rooms, err := openDirectory(cfg, crashed, s.tunnelDown)
	if err != nil {
		return nil, err
	}
	s.rooms, s.metrics = rooms, newMetrics(rooms)
	s.quitting = make(chan struct{}, 1)
	s.tickets.issued = map[string]ticket{}
	s.dock = &dock{server: s, rooms: map[link.Conn]*room.Room{}}
	s.alive, s.end = context.WithCancel(context.Background())

	s.warnings.log, s.signIns.since, s.signIns.issued = cfg.Log, time.Now(), map[string]signIn{}
	s.tunnel = tunnel.New(tunnel.Config{Folder: cfg.Folder, KeyFile: cfg.TunnelKey, Log: cfg.Log, Patience: s.tunnelPatience})

	mux := http.NewServeMux()
	mux.HandleFunc("/", lost)
	s.clients, err = s.clientSide()
	if err := cmp.Or(err, routePages(mux, web.Files, func(string) bool { return true })); err != nil {
		return nil, fmt.Errorf("cannot read the built-in pages: %w", err)
	}
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	s.routeAPI(mux)
	s.routes = mux
	if cfg.PublicURL != nil && cfg.PublicURL.Path != "" {
		s.routes = underPrefix(cfg.PublicURL.Path, mux)
	}
	return s, nil
}

func ownNames(cfg Config) []string {
	names := slices.Clone(cfg.Names)
	if cfg.PublicURL != nil {
		names = append(names, hostOf(cfg.PublicURL.Host))
	}
	if own, err := os.Hostname(); err == nil {
		short, _, _ := strings.Cut(hostOf(own), ".")
		names = append(names, hostOf(own), short, short+".local")
	}
	return names
}

// Close stops every set, closes the records and sends everyone away.
func (s *Server) Close() {
	rooms := s.rooms.all()
	_ = silence(rooms...) // the ledgers keep whoever does not confirm
	for _, l := range rooms {
		l.Close(room.Refuse(room.Restarting, "the server is shutting down"))
	}
	defer time.AfterFunc(partWithin, s.end).Stop()
	defer s.end()

	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	for _, l := range rooms {
		if err := l.Flush(ctx); err != nil {
			s.cfg.Log.Error("the end of a record is lost", "room", l.ID(), "cause", err)
		}
		l.ledger.Flush()
	}
	s.sockets.Wait()
	s.rooms.writers.Wait()
}

// silence stops rooms, and gives their devices a moment to confirm it.
func silence(rooms ...*listing) error {
	for _, l := range rooms {
		l.Interrupt()
	}
	deadline := time.Now().Add(partWithin)
	for _, l := range rooms {
		for refusal := l.Unsilenced(); refusal != nil; refusal = l.Unsilenced() {
			if time.Now().After(deadline) {
				return refusal
			}
			time.Sleep(10 * time.Millisecond)
		}
	}
	return nil
}
