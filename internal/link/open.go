package link

import (
	"errors"
	"fmt"
	"strings"

	"antiphase/internal/core/clock"
	"antiphase/internal/link/ble"
	"antiphase/internal/link/carrier"
	"antiphase/internal/link/udp"
)

// The kinds of link.
const (
	UDP = "udp"
	BLE = "ble"
)

// Options chooses and sets up a link.
type Options struct {
	Kind string // UDP, which is the default, or BLE
	// Room keeps up to MaxUnits peers in place of one.
	Room bool
	// KeyFile holds the key. Without one, a unit uses the key that pairing
	// stores in DataDir, and a room makes itself a key there.
	KeyFile string
	DataDir string

	Listen string // UDP: HOST:PORT to be dialled at; any free port if empty
	Peer   string // UDP: HOST:PORT to dial
	// Discover lets units find a room by mDNS. A unit needs no such leave: it
	// uses mDNS exactly when it has neither Listen nor Peer.
	Discover bool
	Adapter  string // BLE: such as hci0; the first one if empty

	// Zone is the name of the zone that a unit asks for when it pairs, or empty.
	Zone string
	// OnPairing is called like a Handler's methods, when a pairing window ends.
	// If it is nil, a failure is reported as Trouble.
	OnPairing func(Pairing)
	// Now is the clock that stamps frames.
	Now func() clock.Local
}

// Check reports options that contradict each other or are badly written.
func (o Options) Check() error {
	switch o.kind() {
	case UDP:
		if o.Adapter != "" {
			return errors.New("--adapter names a Bluetooth adapter: add --link ble, or leave it out")
		}
		if o.Room && o.Listen == "" && !o.Discover {
			return errors.New("say how units find this console: --units :7400 for a fixed port, or --announce")
		}
		_, err := o.finder()
		return err
	case BLE:
		if o.Room && (o.Listen != "" || o.Discover) {
			return errors.New("a console leads units over one kind of link: leave out --units and --announce, or --link ble")
		}
		if o.Listen != "" || o.Peer != "" {
			return errors.New("over Bluetooth, devices find each other: leave out --listen and --peer, or use --link udp")
		}
		return nil
	}
	return fmt.Errorf("there is no link called %q: use udp or ble", o.Kind)
}

func (o Options) kind() string {
	if kind := strings.ToLower(strings.TrimSpace(o.Kind)); kind != "" {
		return kind
	}
	return UDP
}

// Open reads the key and takes the socket or adapter, so that mistakes show at
// once. Nothing is sent before Run.
func Open(o Options) (*Endpoint, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	stored, err := o.loadKey()
	if err != nil {
		return nil, err
	}
	c, err := o.openCarrier()
	if err != nil {
		return nil, err
	}
	return newEndpoint(c, o, stored), nil
}

func (o Options) openCarrier() (carrier.Carrier, error) {
	if o.kind() == BLE {
		return ble.Open(ble.Config{Adapter: strings.ToLower(strings.TrimSpace(o.Adapter)), Room: o.Room, Now: o.Now})
	}
	finder, err := o.finder()
	if err != nil {
		return nil, err
	}
	return udp.Open(udp.Config{Listen: strings.TrimSpace(o.Listen), Finder: finder, Now: o.Now})
}

func (o Options) finder() (udp.Finder, error) {
	switch {
	case o.Peer != "":
		return udp.Peer(o.Peer)
	case o.Room && o.Discover, !o.Room && o.Listen == "":
		return udp.Discover(o.Room), nil
	}
	return nil, nil
}

// Addr returns where the endpoint can be reached: HOST:PORT, or an adapter's name.
func (e *Endpoint) Addr() string { return e.carrier.String() }
