// Package browser makes a page a device. docs/programmers/device-protocol.md has its messages.
package browser

import (
	"cmp"
	cryptorand "crypto/rand"
	"crypto/subtle"
	"math/rand/v2"

	"golang.org/x/time/rate"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// How often one page may connect.
const connectionsPerSecond, connectionBurst = 2, 20

// Config is what a page needs of its room.
type Config struct {
	Key     string
	Console bool // it is the console's own, and has shown the therapist's token
	Keyless bool // its key only names it, and opens nothing
	Now     func() clock.Local
	Random  *rand.Rand
}

// Page is one browser tab, which outlasts its reloads and reconnections.
type Page struct {
	cfg         Config
	key         string
	formerKey   string // it holds until the page shows that it has the new one
	connections *rate.Limiter

	load   *standin.Page
	name   string    // that the load gives itself
	run    wire.Boot // of that load
	alias  wire.Boot // the same load, as an earlier run of the room knew it
	stop   stop
	conn   *Connection // nil while it has none
	closed bool
	remote bool
}

var _ device.Device = (*Page)(nil)

// NewKey returns a secret that begins with the word by which a server finds its place.
func NewKey(prefix string) string { return prefix + "." + cryptorand.Text() }

// New returns a page that goes by that run until it has a load.
func New(cfg Config, run wire.Boot) *Page {
	p := &Page{cfg: cfg, key: cfg.Key, connections: rate.NewLimiter(connectionsPerSecond, connectionBurst)}
	p.run, p.load = run, standin.New(run, cfg.Now, cfg.Random)
	return p
}

// Opens reports whether that key gives a right to this page's place.
func (p *Page) Opens(key string) bool {
	same := func(own string) bool { return subtle.ConstantTimeCompare([]byte(own), []byte(key)) == 1 }
	return !p.cfg.Console && !p.cfg.Keyless && key != "" && (same(p.key) || same(p.formerKey))
}

// Begin makes the page, which must be silent, a new run in the room whose random numbers those are, and returns that run.
// With another key than its own, it is given that.
func (p *Page) Begin(key string, random *rand.Rand) wire.Boot {
	if key != p.key {
		if p.formerKey, p.key = p.key, key; p.conn != nil {
			p.conn.socket.Send(standin.Welcome(key))
		}
	}
	p.run, p.stop.notice = standin.BootOf(key, p.name), 0 // another room's notices have the same numbers
	if p.alias = p.run; p.conn != nil {
		p.conn.run = p.run
	}
	p.cfg.Random = random
	p.load.Begin(p.run, random)
	return p.run
}

// RunOf names the load that has said hello.
func (p *Page) RunOf(hello standin.Message) wire.Boot { return standin.BootOf(p.key, hello.Page) }

// Load begins anew with the load that has said hello.
func (p *Page) Load(hello standin.Message) {
	p.run, p.alias, p.stop = p.RunOf(hello), standin.BootOf(cmp.Or(hello.Key, p.key), hello.Page), stop{}
	p.name, p.load = hello.Page, standin.New(p.run, p.cfg.Now, p.cfg.Random)
}

// Traits implements device.Device.
func (p *Page) Traits() device.Traits {
	if p.cfg.Console {
		return device.Traits{Kind: device.Local, Console: true, Scenes: true}
	}
	return device.Traits{Kind: device.Page, Guest: true, Scenes: true}
}

// Identity is the page's key.
func (p *Page) Identity() string { return p.key }

// Replaces is false, as a load knows nothing of those before it.
func (p *Page) Replaces(wire.Boot) bool { return false }

// Connected goes by the page's own answers.
func (p *Page) Connected(now clock.Local, _ device.Follower) bool {
	return p.load.State(now) != clock.Disconnected
}

// Condition implements device.Device.
func (p *Page) Condition() device.Condition {
	return device.Condition{
		NeedsTap: !p.load.Ready, Hidden: p.load.Hidden, Closed: p.closed, Remote: p.remote, Attached: p.conn != nil,
		Reports: p.load.Reports, Lacks: p.load.Lacks, Excuse: p.load.Excuse(),
	}
}

// Details implements device.Device.
func (p *Page) Details(device.Follower) device.Details {
	return device.Details{
		Outputs: p.load.Outputs, Faults: p.load.Faults, Battery: p.load.Battery, Look: p.load.Look,
		Person: p.load.Person, Form: p.load.Form, Can: device.OutputsOf(p.load.Can), Gives: device.OutputsOf(p.load.Outputs),
	}
}

// Clock is as the stand-in measures it.
func (p *Page) Clock(now clock.Local, _ device.Follower) device.Clock {
	quality := p.load.Quality(now)
	return device.Clock{State: p.load.State(now), Quality: quality, Bound: quality.Bound}
}

// Account implements device.Device.
func (p *Page) Account(device.Follower) delivery.Account { return p.load.Account() }

// Hear gives every frame to the stand-in.
func (p *Page) Hear(now clock.Local, frame []byte) bool {
	p.load.Hear(now, frame)
	return true
}

// Advance implements device.Device.
func (p *Page) Advance(now clock.Local, place device.Place) device.Work {
	work := p.load.Advance(now, place)
	work.Alias = p.alias
	return work
}

// Restart implements device.Device.
func (p *Page) Restart(now clock.Local) { p.load.Restart(now) }

// StopShown lets the page know, if that is the notice of its newest stop.
func (p *Page) StopShown(notice int) {
	if p.stop.notice == notice && !p.stop.shown {
		p.stop.shown = true
		p.repeatShown()
	}
}

// Dismiss implements device.Device.
func (p *Page) Dismiss(why *problem.Problem) {
	if p.conn == nil {
		return
	}
	if why != nil {
		p.conn.socket.Close(why)
	}
	p.conn = nil
	p.load.Disconnect(false)
}
