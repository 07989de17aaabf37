package usb

import (
	"context"
	"errors"
	"io/fs"
	"log/slog"
	"path/filepath"
	"slices"
	"sync"

	"antiphase/firmware"
	"antiphase/internal/core/clock"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// PortsFormat is that of the file of chosen ports.
var PortsFormat = stored.Format{Name: "antiphase-ports", Version: 1}

const (
	portsName = "ports.json"
	// MaxPorts is how many can be chosen.
	MaxPorts = 16
)

var (
	errTooMany    = problem.Define("port.tooMany", problem.Limit, "%d ports are already in use; forget one first").With(MaxPorts)
	errInstalling = problem.Define("port.installing", problem.NotReady, "the firmware is being installed on %s")
)

// State says in a word how a port is doing.
type State string

// The states.
const (
	Offered    State = "offered" // it has not been chosen, and is left alone
	Unplugged  State = "unplugged"
	Silent     State = "silent" // it is open, and no pulser answers
	Connected  State = "connected"
	Installing State = "installing"
	Failed     State = "failed"
)

// Port is a serial port as a console shows it.
type Port struct {
	Candidate
	State    State            `json:"state"`
	Zone     string           `json:"zone"`     // a connected pulser's installed side
	Outdated bool             `json:"outdated"` // its firmware is not this program's
	Problem  *problem.Problem `json:"problem"`  // why it has failed
	Install  *Installation    `json:"install"`  // the newest since the server started
}

// Installation is how far installing has come.
type Installation struct {
	Percent int              `json:"percent"`
	Done    bool             `json:"done"`
	Problem *problem.Problem `json:"problem"`
}

// Config describes a server's ports.
type Config struct {
	Folder string   // the data folder
	Given  []string // on the command line, and so not remembered
	Join   func(id string, hello standin.Message, s browser.Socket) (pulser.Visit, error)
	Now    func() clock.Local
	Log    *slog.Logger
}

// Ports keeps each chosen port open, through unplugging and resets. It is safe for concurrent use.
type Ports struct {
	cfg Config

	changing   sync.Mutex // held across the disk, and while a port changes hands
	remembered []string
	unreadable error // of the file, which is then left alone
	closed     bool

	mu   sync.Mutex
	kept []*keeper
}

type portsFile struct {
	Ports []string `json:"ports"`
}

// New opens the ports that were given or are remembered. Close must follow.
func New(cfg Config) *Ports {
	p := &Ports{cfg: cfg}
	var file portsFile
	if err := vault.LoadFile(filepath.Join(cfg.Folder, portsName), PortsFormat, &file); err != nil && !errors.Is(err, fs.ErrNotExist) {
		p.unreadable = problem.Of(err).Under(problem.BadFile)
		cfg.Log.Error("the pulsers' ports are not opened", "cause", err)
	}
	p.remembered = file.Ports[:min(len(file.Ports), MaxPorts)]
	p.changing.Lock()
	defer p.changing.Unlock()
	for _, name := range slices.Concat(cfg.Given, p.remembered) {
		if p.find(name) == nil {
			p.keep(name, nil)
		}
	}
	return p
}

// Close parts with every pulser.
func (p *Ports) Close() {
	p.changing.Lock()
	defer p.changing.Unlock()
	p.closed = true
	for _, k := range slices.Clone(p.kept) {
		p.drop(k)
	}
}

func (p *Ports) find(name string) *keeper {
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.IndexFunc(p.kept, func(k *keeper) bool { return resolved(k.name) == resolved(name) }); i >= 0 {
		return p.kept[i]
	}
	return nil
}

// keep needs changing, as does drop.
func (p *Ports) keep(name string, install *firmware.Choices) {
	if p.closed {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	k := &keeper{ports: p, name: name, cancel: cancel, done: make(chan struct{}), status: Port{State: Silent}}
	if install != nil {
		k.status = Port{State: Installing, Install: &Installation{}}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.kept = append(p.kept, k)
	go k.run(ctx, install)
}

func (p *Ports) drop(k *keeper) {
	k.cancel()
	<-k.done
	p.mu.Lock()
	defer p.mu.Unlock()
	p.kept = slices.DeleteFunc(p.kept, func(other *keeper) bool { return other == k })
}

// List returns the chosen ports, and then those that could be. It opens none.
func (p *Ports) List() []Port {
	offered, all := Candidates(), []Port{}
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, k := range p.kept {
		port := k.status
		if i := slices.IndexFunc(offered, func(c Candidate) bool { return resolved(c.Name) == resolved(k.name) }); i >= 0 {
			port.Candidate = offered[i]
			offered = slices.Delete(offered, i, i+1)
		}
		port.Name = k.name
		all = append(all, port)
	}
	for _, c := range offered {
		all = append(all, Port{Candidate: c, State: Offered})
	}
	return all
}

func (p *Ports) remember(names []string) error {
	if slices.Equal(names, p.remembered) {
		return nil
	}
	err := p.unreadable
	if err == nil {
		err = vault.SaveFile(filepath.Join(p.cfg.Folder, portsName), PortsFormat, portsFile{names})
	}
	if err == nil {
		p.remembered = names
	}
	return err
}

// Choose remembers a port of the list and opens it. With choices, it first installs the firmware there.
func (p *Ports) Choose(name string, install *firmware.Choices) error {
	p.changing.Lock()
	defer p.changing.Unlock()
	all := p.List()
	i := slices.IndexFunc(all, func(port Port) bool { return port.Name == name })
	switch {
	case i < 0:
		return errAbsent.In("port").With(name)
	case all[i].State == Installing && install != nil:
		return errInstalling.With(name)
	case all[i].State != Offered && install == nil:
		return nil
	case all[i].State != Offered:
		p.drop(p.find(name))
	case len(p.remembered) >= MaxPorts:
		return errTooMany
	default:
		if err := p.remember(append(slices.Clone(p.remembered), name)); err != nil {
			return err
		}
	}
	p.keep(name, install)
	return nil
}

// Forget closes a port for good. Its pulser stays an office device until it is removed.
func (p *Ports) Forget(name string) error {
	p.changing.Lock()
	defer p.changing.Unlock()
	k := p.find(name)
	if k == nil {
		return nil
	}
	err := p.remember(slices.DeleteFunc(slices.Clone(p.remembered), func(other string) bool { return resolved(other) == resolved(name) }))
	if err == nil {
		p.drop(k)
	}
	return err
}
