// Package tunnel gives the server a public address by dialling out, with SSH remote forwarding.
//
// A Tunnel is a net.Listener for the connections that come back. It calls an
// address open only while that has been seen to lead to this process. All that
// a host sends is untrusted.
package tunnel

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"log/slog"
	"net"
	"sync"
	"time"

	"golang.org/x/crypto/acme"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
)

// Config describes a tunnel.
type Config struct {
	Folder  string // the data folder
	KeyFile string // "" for one of its own
	Log     *slog.Logger
	// Patience returns how long a connection may be silent before it counts as dead.
	Patience func() time.Duration
	// Authority returns where a private tunnel gets its certificate, and a contact address for that.
	Authority func() (client *acme.Client, email string, err error)
}

// State says whether clients can come in.
type State string

// The states. In Failed it goes on trying.
const (
	Off        State = "off"
	Connecting State = "connecting"
	Open       State = "open"
	Failed     State = "failed"
)

// Status is what a console shows.
type Status struct {
	State     State            `json:"state"`
	Chosen    Host             `json:"chosen"` // now, or last time
	URL       string           `json:"url"`    // "" unless it is open
	Previous  string           `json:"previous_url"`
	Cause     Cause            `json:"cause"`
	Message   string           `json:"message"`
	Problem   *problem.Problem `json:"problem,omitempty"` // the message, for a page to translate
	PublicKey string           `json:"public_key"`
	Offered   string           `json:"offered_fingerprint"`
	Random    bool             `json:"random"` // the host picks another address at each connection
	CAA       string           `json:"caa"`    // the DNS record for a private tunnel
}

// Tunnel is safe for concurrent use.
type Tunnel struct {
	cfg      Config
	secret   string
	arrivals chan net.Conn
	closed   chan struct{}
	once     sync.Once
	names    sync.Map // of *certified, by domain

	saving     sync.Mutex
	kept       kept
	unreadable error // the file is then left alone, and nothing is dialled without its pins

	switching sync.Mutex
	hangUp    func() // ends the present attempt, and waits for that

	mu     sync.Mutex
	status Status
}

// New returns a tunnel that is off.
func New(cfg Config) *Tunnel {
	t := &Tunnel{cfg: cfg, secret: rand.Text(), arrivals: make(chan net.Conn), closed: make(chan struct{}), hangUp: func() {}}
	if err := vault.LoadFile(t.path(), Format, &t.kept); !errors.Is(err, fs.ErrNotExist) {
		t.unreadable = err
	}
	if t.kept.Pins == nil {
		t.kept.Pins = map[string]pin{}
	}
	t.status = Status{State: Off, Chosen: t.kept.Host}
	return t
}

// Resume opens the tunnel if it was left open.
func (t *Tunnel) Resume() {
	var was kept
	t.recall(func(s *kept) { was = *s })
	if h, err := was.Tidy(); was.Open && err == nil {
		t.Use(h)
	}
}

// Choose opens the tunnel to a tidy host, and remembers that. If trust is the
// fingerprint of a changed key that the host has offered, that key is taken.
func (t *Tunnel) Choose(h Host, trust string) {
	if s := t.Status(); trust != "" && trust == s.Offered && h.Address == s.Chosen.Address {
		_, address, _ := h.target()
		t.pin(address, pin{Fingerprint: trust})
	}
	t.change(func(s *kept) { s.Host, s.Open = h, true })
	t.use(&attempt{Host: h, anyName: t.Status().State == Off})
}

// Use opens the tunnel to a tidy host, until the program ends.
func (t *Tunnel) Use(h Host) { t.use(&attempt{Host: h}) }

func (t *Tunnel) use(h *attempt) {
	t.switching.Lock()
	defer t.switching.Unlock()
	select {
	case <-t.closed:
		return
	default:
	}
	t.hangUp()
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	t.hangUp = func() {
		cancel()
		<-done
	}
	t.update(func(s *Status) { *s = Status{State: Connecting, Chosen: h.Host} })
	go func() {
		defer close(done)
		t.keep(ctx, h)
	}()
}

// TurnOff closes the tunnel, and remembers that.
func (t *Tunnel) TurnOff() {
	t.stop()
	t.change(func(s *kept) { s.Open = false })
	t.cfg.Log.Info("the tunnel is closed")
}

func (t *Tunnel) stop() {
	t.switching.Lock()
	defer t.switching.Unlock()
	t.hangUp()
	t.update(func(s *Status) { *s = Status{State: Off, Chosen: s.Chosen} })
}

// Status returns the present state.
func (t *Tunnel) Status() Status {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.status
}

func (t *Tunnel) update(edit func(*Status)) (was Status) {
	t.mu.Lock()
	defer t.mu.Unlock()
	was = t.status
	edit(&t.status)
	return was
}

func (t *Tunnel) opened(address string, random bool) {
	if t.Status().URL == address {
		return
	}
	var last string
	if t.change(func(s *kept) { last, s.Last = s.Last, address }); last == address {
		last = ""
	}
	t.update(func(s *Status) {
		*s = Status{State: Open, Chosen: s.Chosen, URL: address, Previous: cmp.Or(last, s.Previous), PublicKey: s.PublicKey, Random: random, CAA: s.CAA}
	})
	t.cfg.Log.Info("the tunnel is open", "address", address)
	if random {
		t.cfg.Log.Warn("the host has picked that address at random, as sish does unless it runs with --bind-random-subdomains=false; links end with this connection")
	}
	if last != "" {
		t.cfg.Log.Warn("the tunnel's address has changed; send clients their links again", "was", last)
	}
}

func (t *Tunnel) failed(why *trouble) {
	was := t.update(func(s *Status) {
		s.State, s.URL, s.Cause, s.Message, s.Problem, s.Offered = Failed, "", why.cause, why.Error(), why.what, why.offered
	})
	if was.Cause != why.cause {
		t.cfg.Log.Warn("the tunnel is not open: "+why.Error(), "cause", why.cause)
	}
}

// Accept implements net.Listener.
func (t *Tunnel) Accept() (net.Conn, error) {
	select {
	case conn := <-t.arrivals:
		return conn, nil
	case <-t.closed:
		return nil, net.ErrClosed
	}
}

// Close implements net.Listener. What is remembered stays.
func (t *Tunnel) Close() error {
	t.once.Do(func() { close(t.closed) })
	t.stop()
	return nil
}

// Addr implements net.Listener.
func (t *Tunnel) Addr() net.Addr { return &net.UnixAddr{Net: "ssh", Name: "tunnel"} }
