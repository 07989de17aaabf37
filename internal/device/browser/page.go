// Package browser makes a page a device. docs/device-protocol.md has its messages.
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
	Room    string
	Console bool // it is the console's own, and has shown the therapist's token
	Now     func() clock.Local
	Random  *rand.Rand
}

// Page is one browser tab, which outlasts its reloads and reconnections.
type Page struct {
	cfg         Config
	key         string
	connections *rate.Limiter

	load   *standin.Page
	run    wire.Boot // of that load
	alias  wire.Boot // the same load, as an earlier run of the room knew it
	stop   stop
	conn   *Connection // nil while it has none
	closed bool
	remote bool
}

var _ device.Device = (*Page)(nil)

// New returns a page with a new key, which goes by that run until it has a load.
func New(cfg Config, run wire.Boot) *Page {
	p := &Page{cfg: cfg, key: cfg.Room + "." + cryptorand.Text(), connections: rate.NewLimiter(connectionsPerSecond, connectionBurst)}
	if cfg.Console {
		p.key = cfg.Room // it gives no right: the console shows its token
	}
	p.run, p.load = run, standin.New(run, cfg.Now, cfg.Random)
	return p
}

// Opens reports whether that key gives a right to this page's place.
func (p *Page) Opens(key string) bool {
	return !p.cfg.Console && subtle.ConstantTimeCompare([]byte(p.key), []byte(key)) == 1
}

// RunOf names the load that has said hello.
func (p *Page) RunOf(hello standin.Message) wire.Boot { return standin.BootOf(p.key, hello.Page) }

// Load begins anew with the load that has said hello.
func (p *Page) Load(hello standin.Message) {
	p.run, p.alias, p.stop = p.RunOf(hello), standin.BootOf(cmp.Or(hello.Key, p.key), hello.Page), stop{}
	p.load = standin.New(p.run, p.cfg.Now, p.cfg.Random)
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
	return device.Details{Outputs: p.load.Outputs, Faults: p.load.Faults, Battery: p.load.Battery, Look: p.load.Look}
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
