package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/datadir"
	"antiphase/internal/host/hostclock"
	"antiphase/internal/link"
	"antiphase/internal/server/account"
	"antiphase/internal/server/api"
	"antiphase/internal/server/door"
	"antiphase/internal/server/https"
	"antiphase/internal/server/tunnel"
)

// Options are what the command line chooses.
type Options struct {
	Listen    string // "" for the default port, or a free one near it, on every network
	Data      string // "" for the default folder
	PublicURL *url.URL
	HTTPS     https.Options
	MaxRooms  int
	Version   string
	// Units, if not nil, is the link over which native units join the owner's first room.
	Units *link.Options
	// Pulsers are serial ports, each with a pulser for the owner's office.
	Pulsers []string
	// Tunnel, unless it is the zero value, is used in place of what the console last chose.
	Tunnel    tunnel.Host
	TunnelKey string
	// ClientListen, if set, is where the client's side alone is served too.
	ClientListen string
	// Open, if not nil, shows an address in a browser.
	Open func(address string) error
	Out  io.Writer
	Log  *slog.Logger
	// Started, if not nil, is called once this process serves.
	Started func()
}

// Run serves until ctx ends or the owner quits. If a server already has the
// data folder and no other address was asked for, it shows that one's console instead.
func Run(ctx context.Context, o Options) error {
	dir, err := datadir.Open(datadir.ServerPath(o.Data))
	if busy, ok := errors.AsType[*datadir.BusyError](err); ok {
		return o.showRunning(busy)
	}
	if err != nil {
		return err
	}
	defer dir.Close()
	gate, err := account.OpenGate(dir.Path, o.Log)
	if err != nil {
		return err
	}
	plain, err := listen(o.Listen)
	if err != nil {
		return err
	}
	defer plain.Close()
	var clients net.Listener
	if o.ClientListen != "" {
		if clients, err = listen(o.ClientListen); err != nil {
			return err
		}
		defer clients.Close()
		o.Log.Info("the client's side alone is served", "at", clients.Addr())
	}
	entrance := door.New(plain, door.FileLimit, o.Log)
	listener, err := o.HTTPS.Wrap(entrance, dir.Path, o.Log)
	if err != nil {
		return err
	}
	host, bound := hostclock.New(0), plain.Addr().(*net.TCPAddr).AddrPort()
	units, err := o.openUnits(dir.Path, host.Now)
	if err != nil {
		return err
	}
	s, err := New(Config{
		Folder: dir.Path, Gate: gate, Address: netip.AddrPortFrom(bound.Addr().Unmap(), bound.Port()),
		PublicURL: o.PublicURL, Names: o.HTTPS.Names(), MaxRooms: o.MaxRooms, Version: o.Version, Now: host.Now, Log: o.Log,
		Units: units, Pulsers: o.Pulsers, TunnelKey: o.TunnelKey, HTTPS: o.HTTPS,
	})
	if err != nil {
		if units != nil {
			units.Close()
		}
		return err
	}
	base := o.consoleBase(s.cfg.Address)
	if err := dir.Announce(base); err != nil {
		o.Log.Warn("a second start will not find this server", "cause", err)
	}
	fmt.Fprintln(o.Out, "console:", consoleURL(base, gate.OwnerToken()))
	if o.Started != nil {
		o.Started()
	}
	go o.open(base, gate.OwnerToken()) // some openers return only when the browser exits
	if o.Tunnel != (tunnel.Host{}) {
		s.tunnel.Use(o.Tunnel)
	} else {
		s.tunnel.Resume()
	}
	return s.serve(ctx, entrance, listener, clients)
}

func consoleURL(base, token string) string { return base + "/#token=" + token }

// consoleBase prefers loopback, which browsers treat as secure even without HTTPS.
func (o Options) consoleBase(bound netip.AddrPort) string {
	if o.PublicURL != nil {
		return o.PublicURL.String()
	}
	host := bound.Addr().String()
	if bound.Addr().IsUnspecified() {
		host = "127.0.0.1"
	}
	return api.BaseURL(o.HTTPS.Enabled(), cmp.Or(api.CertifiedName(o.HTTPS.Names(), ""), host), bound.Port())
}

func (o Options) showRunning(busy *datadir.BusyError) error {
	if o.Listen != "" || o.PublicURL != nil || o.HTTPS.Enabled() || o.Units != nil || len(o.Pulsers) > 0 || o.Tunnel != (tunnel.Host{}) || o.ClientListen != "" {
		return busy // it would not be the server that was asked for
	}
	base := busy.AwaitAddress(2 * time.Second)
	if base == "" {
		return busy
	}
	token, err := account.Tokens{Folder: busy.Path}.OwnerToken()
	if err != nil {
		return err
	}
	o.Log.Info("Antiphase is already running with this data folder", "process", busy.PID)
	fmt.Fprintln(o.Out, "console:", consoleURL(base, token))
	o.open(base, token)
	return nil
}

// open gives the browser a ticket, since other users can see a command's arguments.
func (o Options) open(base, token string) {
	if o.Open != nil && o.Open(base+"/#ticket="+api.OwnerTicket(token, time.Now())) != nil {
		o.Log.Info("no browser could be started; open the console's address yourself")
	}
}

func (o Options) openUnits(dataFolder string, now func() clock.Local) (*link.Endpoint, error) {
	if o.Units == nil {
		return nil, nil
	}
	options := *o.Units
	options.Room, options.DataDir, options.Now = true, dataFolder, now
	units, err := link.Open(options)
	if err == nil {
		o.Log.Info("native units can join", "at", units.Addr())
	}
	return units, err
}
