// Package server wires the offices to the API, the tunnel and the units' link, and shuts them down in order.
package server

import (
	"context"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"os"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/awake"
	"antiphase/internal/host/hostclock"
	"antiphase/internal/host/vault"
	"antiphase/internal/link"
	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
	"antiphase/internal/server/api"
	"antiphase/internal/server/door"
	"antiphase/internal/server/https"
	"antiphase/internal/server/tunnel"
	"antiphase/internal/server/usb"
)

// Config describes a server.
type Config struct {
	Folder    string // the data folder, which the caller has locked
	Gate      *account.Gate
	Address   netip.AddrPort // where it listens
	PublicURL *url.URL       // where a proxy shows it, without a final slash; or nil
	Names     []string       // those in its certificate
	MaxRooms  int            // 0 means practice.DefaultMaxRooms
	Units     *link.Endpoint // over which native units join, or nil
	Pulsers   []string       // serial ports to open, beside those that are remembered
	TunnelKey string         // a file, or "" for a key of the server's own
	HTTPS     https.Options  // for a private tunnel's authority
	Version   string
	Now       func() clock.Local
	Log       *slog.Logger
}

// Server is all that one data folder runs.
type Server struct {
	cfg     Config
	offices *office.Directory
	tunnel  *tunnel.Tunnel
	ports   *usb.Ports
	api     *api.API
}

// New returns a server with the clients that its data folder holds.
func New(cfg Config) (*Server, error) {
	therapists, err := account.IDs(cfg.Folder)
	if err != nil {
		return nil, err
	}
	s := &Server{cfg: cfg}
	s.tunnel = tunnel.New(tunnel.Config{Folder: cfg.Folder, KeyFile: cfg.TunnelKey, Log: cfg.Log, Patience: s.tunnelPatience, Authority: cfg.HTTPS.Authority})
	if s.offices, err = office.Open(office.Config{
		Folder: cfg.Folder, FolderOf: func(id string) vault.Folder { return vault.At(account.FolderOf(cfg.Folder, id)) },
		MaxRooms: cfg.MaxRooms, Now: cfg.Now, Log: cfg.Log, TunnelDown: s.tunnelDown,
	}, therapists); err != nil {
		return nil, err
	}
	var units *api.Units
	if cfg.Units != nil {
		units = &api.Units{Pair: cfg.Units.Pair, PairingWindow: link.PairingWindow}
	}
	s.ports = usb.New(usb.Config{
		Folder: cfg.Folder, Given: cfg.Pulsers, Now: cfg.Now, Log: cfg.Log,
		Join: func(id string, hello standin.Message, k browser.Socket) (pulser.Visit, error) {
			return s.offices.Of(account.Owner).Dock.JoinPulser(id, hello, k)
		},
	})
	hostname, _ := os.Hostname() // without it the server answers to its addresses
	s.api = api.New(api.Config{
		Offices: s.offices, Gate: cfg.Gate, Tunnel: s.tunnel, Units: units, Ports: s.ports, Folder: cfg.Folder,
		Address: cfg.Address, PublicURL: cfg.PublicURL, Names: cfg.Names, Hostname: hostname, Version: cfg.Version, Now: cfg.Now, Log: cfg.Log,
	})
	return s, nil
}

// serve takes connections from listener, which is the entrance itself or TLS over it.
// The client's side is served through the tunnel, and on clients unless that is nil.
func (s *Server) serve(ctx context.Context, entrance *door.Door, listener, clients net.Listener) error {
	inside, outside := s.api.Servers(entrance)
	// The units' link and the tunnel outlive ctx, to carry the last stop.
	background, end := context.WithCancel(context.WithoutCancel(ctx))
	failed := make(chan error, 4)
	var running sync.WaitGroup
	running.Go(func() { s.cfg.Gate.Watch(background) })
	running.Go(func() { s.watchSuspends(background) })
	running.Go(func() { s.offices.Run(background) })
	running.Go(func() {
		awake.While(background, func() bool { return s.offices.Sessions() > 0 }, func(err error) { s.cfg.Log.Warn(err.Error()) })
	})
	running.Go(func() { failed <- inside.Serve(listener) })
	// Each has a door of its own, so the internet displaces nobody at the console's.
	running.Go(func() { failed <- outside.Serve(s.tunnel.Secured(door.New(s.tunnel, clientFiles, s.cfg.Log))) })
	if clients != nil {
		running.Go(func() { failed <- outside.Serve(door.New(clients, clientFiles, s.cfg.Log)) })
	}
	if units := s.cfg.Units; units != nil {
		running.Go(func() { failed <- units.Run(background, s.offices.Of(account.Owner).Dock) })
	}
	var err error
	select {
	case <-ctx.Done():
	case <-s.api.Quitting():
	case err = <-failed:
	}
	_ = inside.Close() // it leaves the sockets open, to carry the last stop
	s.offices.Close()
	running.Go(s.offices.Flush)
	running.Go(s.ports.Close)
	s.api.Close()
	_ = outside.Close()
	end()
	running.Wait()
	return err
}

// clientFiles stands for the descriptor limit on the client's side.
func clientFiles() int { return min(door.FileLimit()/8, 512) }

func (s *Server) watchSuspends(ctx context.Context) {
	suspends := hostclock.WatchSuspends()
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
		if suspends.Slept() {
			for _, r := range s.offices.Rooms() {
				r.CheckSleep()
			}
		}
	}
}

// tunnelPatience lets a dead tunnel be noticed before any client behind it falls silent.
func (s *Server) tunnelPatience() time.Duration {
	shortest := room.DefaultOptions().Holdover()
	for _, r := range s.offices.Rooms() {
		if r.HasRemote() {
			shortest = min(shortest, r.Options().Holdover())
		}
	}
	return shortest - time.Second/2 - shortest/10
}

func (s *Server) tunnelDown() bool {
	state := s.tunnel.Status().State
	return state == tunnel.Connecting || state == tunnel.Failed
}
