package room

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
	"sync/atomic"

	"antiphase/internal/core/peer"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/pulser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

// ErrBadLink turns away a page that has no right to join.
var ErrBadLink = problem.Define("join.badLink", problem.BadLink, "this link is wrong or has been revoked; ask the therapist for a new one")

var (
	errCrowded     = problem.Define("join.crowded", problem.Full, "%d devices are already waiting to be admitted").With(MaxWaiting)
	errInUse       = problem.Define("join.inUse", problem.InUse, "another console is playing for this room")
	errTooOften    = problem.Define("join.tooOften", problem.TooFast, "this device reconnects too often")
	errReconnected = problem.Define("join.reconnected", problem.Restarting, "the same page has connected again")
	errReplaced    = problem.Define("join.replaced", problem.Replaced, "another page has taken this one's place")
	noticeCrowded  = problem.Define("notice.crowded", "", "many devices are waiting, so others may have this link; replace it")
)

// IDInKey returns the ID of the room that gave out a key.
func IDInKey(key string) string {
	id, _, _ := strings.Cut(key, ".")
	return id
}

// tab is a page with its place in the room.
type tab struct {
	*entry
	page *browser.Page
	home atomic.Pointer[Room] // whose lock guards it; it changes only under that lock

	ownName string // as it first gave it
	passed  bool   // it came by a link that is not this room's
}

// pages is what a room needs to give a page that connects its place back.
type pages struct {
	tabs     []*tab
	console  *tab     // nil if there is none; it is not among the tabs
	released []string // the keys of pages that were out of reach when their session ended
}

func (p *pages) withKey(key string) *tab {
	if i := slices.IndexFunc(p.tabs, func(t *tab) bool { return t.page.Opens(key) }); i >= 0 {
		return p.tabs[i]
	}
	return nil
}

// placeOf returns the page's own place, or else that of another tab of its browser: a lost one's before one that is open.
func (p *pages) placeOf(hello standin.Message) (open *tab) {
	if own := p.withKey(hello.Key); own != nil {
		return own
	}
	for _, key := range hello.Earlier {
		t := p.withKey(key)
		if t != nil && !t.connected() {
			return t
		}
		open = cmp.Or(open, t)
	}
	return open
}

// of returns nil for a device that is no page of a client's or of the office's.
func (p *pages) of(d *entry) *tab {
	if i := slices.IndexFunc(p.tabs, func(t *tab) bool { return t.entry == d }); i >= 0 {
		return p.tabs[i]
	}
	return nil
}

func (p *pages) forget(d *entry) {
	p.tabs = slices.DeleteFunc(p.tabs, func(t *tab) bool { return t.entry == d })
	if p.console != nil && p.console.entry == d {
		p.console = nil
	}
}

// release keeps a key until its page can be told that the session has ended.
func (p *pages) release(key string) {
	p.released = append(p.released[max(len(p.released)+1-MaxDevices, 0):], key)
}

// takeReleased reports, once, that a key was released.
func (p *pages) takeReleased(key string) bool {
	i := slices.Index(p.released, key)
	if i >= 0 {
		p.released = slices.Delete(p.released, i, i+1)
	}
	return i >= 0
}

// Join takes in a page that has shown the room's link. It waits to be
// admitted, unless its key gives it back a place, or that of another tab of its browser.
func (r *Room) Join(hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) {
		if d := r.pages.placeOf(hello); d != nil {
			return d, nil
		}
		limit, prefix := MaxWaiting, r.cfg.ID
		if r.cfg.Lobby {
			limit, prefix = MaxInLobby, lobbyPrefix
		}
		if r.devices.count(false) >= limit && !r.makeWay() {
			return nil, errCrowded
		}
		d := r.seatPage(r.devices.add(nil, hello.Name), browser.Config{Key: browser.NewKey(prefix)})
		d.ownName, d.was = hello.Name, IDInKey(hello.Key)
		if wish, _ := zonesNamed(hello.Zones); bits.OnesCount8(uint8(wish)) == 1 {
			d.wish = wish
		}
		return d, nil
	})
}

// makeWay sends away the page that has waited longest, since the newcomer may be the client. One that was never tapped goes first.
func (r *Room) makeWay() bool {
	oldest := cmp.Or(r.devices.find(func(d *entry) bool { return d.waitingGuest() && d.Condition().NeedsTap }), r.devices.find((*entry).waitingGuest))
	if oldest == nil {
		return false
	}
	if r.cfg.Lobby {
		r.discard(oldest, errLobbyCrowded)
	} else {
		r.discard(oldest, errCrowded)
	}
	if !r.notices.has(Crowded) {
		r.notices.notify(Crowded, nil, noticeCrowded)
	}
	return true
}

// Rejoin takes in a page that has no valid link, if it was admitted by an earlier one.
func (r *Room) Rejoin(hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) {
		if d := r.pages.withKey(hello.Key); d != nil && d.admitted {
			return d, nil
		}
		return nil, ErrBadLink
	})
}

// JoinLocal takes in a page that has shown the therapist's token, as the room's one local device.
func (r *Room) JoinLocal(hello standin.Message, s browser.Socket) (*Visit, error) {
	return r.receive(hello, s, func() (*tab, error) {
		if d := r.pages.console; d != nil {
			if d.connected() && d.run != d.page.RunOf(hello) && !hello.Take {
				return nil, errInUse
			}
			return d, nil
		}
		d := r.seatPage(r.devices.add(nil, hello.Name), browser.Config{Key: r.cfg.ID, Console: true}) // that key gives no right: the console shows its token
		if err := r.admit(d.entry); err != nil {
			r.discard(d.entry, nil)
			return nil, problem.Of(err).Under(problem.Full)
		}
		r.pages.console = d
		return d, nil
	})
}

// seatPage fills a place with a page that has no load yet.
func (r *Room) seatPage(d *entry, cfg browser.Config) *tab {
	cfg.Now, cfg.Random, d.run = r.cfg.Now, r.random, r.newBoot()
	t := &tab{entry: d, page: browser.New(cfg, d.run)}
	if d.Device = t.page; !cfg.Console {
		r.pages.tabs = append(r.pages.tabs, t)
	}
	t.home.Store(r)
	return t
}

// receive gives a place to the load that has said hello.
func (r *Room) receive(hello standin.Message, s browser.Socket, place func() (*tab, error)) (*Visit, error) {
	r.enter()
	defer r.leave()
	if r.closed != nil {
		return nil, r.closed
	}
	if r.pages.takeReleased(hello.Key) {
		return nil, errReleased
	}
	d, err := place()
	if err != nil {
		return nil, err
	}
	if !d.page.MayConnect() {
		return nil, errTooOften
	}
	if hello.Pulser {
		d.Device = pulser.Device{Page: d.page}
	}
	if run := d.page.RunOf(hello); run == d.run {
		d.Dismiss(errReconnected) // it has given up that socket
	} else {
		d.Dismiss(errReplaced)
		r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, d.run, run, w) })
		d.beginRun(run)
		d.page.Load(hello)
	}
	return &Visit{tab: d, conn: d.page.Connect(r.now, hello, s)}, nil
}
