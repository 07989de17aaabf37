package room

import (
	"cmp"
	"errors"
	"slices"

	"golang.org/x/time/rate"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/room/standin"
)

// Message is any message from a page.
type Message = standin.Message

// ParseMessage reads a page's message and checks its limits. The error is a *Refusal.
func ParseMessage(data []byte) (Message, error) {
	m, err := standin.Parse(data)
	switch {
	case errors.Is(err, standin.ErrVersion):
		return m, Refuse(Version, "%v", err)
	case err != nil:
		return m, Refuse(BadMessage, "%v", err)
	}
	return m, nil
}

// Bye returns the message that sends a device away.
func Bye(why *Refusal) any {
	return struct {
		Type string `json:"type"`
		*Refusal
	}{"bye", why}
}

// Socket is the way to one page. Neither method may block.
type Socket interface {
	standin.Socket
	// Close says why, after all that was sent, and ends the connection.
	Close(why *Refusal)
}

// page is a browser's place in the room, and the load of the page that has it now.
type page struct {
	*standin.Page
	key    string
	visits *rate.Limiter
	visit  *Visit    // nil while it is not connected
	before wire.Boot // this very load, as an earlier run of the room knew it
	stop   pageStop
	closed bool // it was closed or left, and has not come back
	remote bool // it came by the client's side
}

// Visit is one connection of a page.
type Visit struct {
	room   *Room
	device *device
	socket Socket
	boot   wire.Boot
}

// Room returns the ID of the room that is visited.
func (v *Visit) Room() string { return v.room.ID() }

// connect gives a device's place to the load that has said hello.
func (r *Room) connect(d *device, hello Message, s Socket) *Visit {
	p := d.page
	if boot := standin.BootOf(p.key, hello.Page); boot == d.boot {
		p.dismiss(Refuse(Restarting, "the same page has connected again")) // it has given up that socket
	} else {
		p.dismiss(Refuse(Replaced, "another page has taken this one's place"))
		r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, d.boot, boot, w) })
		r.succeed(d, boot)
		p.stop = pageStop{}
		p.Page, p.before = standin.New(boot, r.cfg.Now, r.random), standin.BootOf(cmp.Or(hello.Key, p.key), hello.Page)
	}
	p.visit = &Visit{room: r, device: d, socket: s, boot: d.boot}
	p.closed, p.remote = false, hello.Remote
	p.Connect(r.now, hello, p.key, s)
	p.repeatTold()
	return p.visit
}

func (p *page) dismiss(why *Refusal) {
	if p.visit != nil {
		if why != nil {
			p.visit.socket.Close(why)
		}
		p.visit = nil
		p.Disconnect(false)
	}
}

// advance does all that is due for a page, and passes on its word.
func (r *Room) advance(d *device) {
	place := standin.Place{
		Zones: d.zones, Settings: r.settings(), Holdover: r.options.Holdover(),
		Running: r.running(), Over: r.session.over, Scene: r.sceneFor(d), Visit: r.visit,
	}
	if d.admitted {
		place.Leader = r.boot
	}
	work := d.page.Advance(r.now, place)
	r.passed(work.Wake)
	if work.Silent {
		r.silent(d.boot)
		r.silent(d.page.before)
	}
	if work.Down {
		r.lead(func(w *peer.Work) { r.leader.LinkDown(r.now, d.boot, w) })
	}
	if work.Frame != nil {
		r.lead(func(w *peer.Work) { r.leader.Receive(r.now, r.now, work.Frame, w) })
	}
	for i := range work.Events {
		r.observe(&work.Events[i])
	}
}

func (r *Room) silent(boot wire.Boot) {
	r.lead(func(w *peer.Work) { r.leader.Silent(r.now, boot, w) })
}

// Receive takes in a message that arrived no later than at.
func (v *Visit) Receive(m Message, at clock.Local) {
	r, p := v.room, v.device.page
	r.enter()
	defer r.leave()
	switch {
	case m.Type == "stop":
		v.takeStop(m.N)
	case p.visit == v:
		if m.Type == "echo" && p.State(r.now) != clock.Synced {
			r.checkSleep() // or it could rejoin a set out of step with the pages that played on
		}
		p.Receive(r.now, at.Add(r.cfg.Step), m)
		r.audience.stale = r.audience.stale || m.Type == "report"
	}
}

// takeStop goes straight to the leader: a stop waits for no acknowledgement.
// It counts even on a connection that another has just replaced.
func (v *Visit) takeStop(n int) {
	r, d := v.room, v.device
	stop := pageStop{n: n}
	if d.admitted && slices.Contains(r.devices, d) {
		r.stop(wire.Stopped, d)
		if d.kind != localPage {
			stop.notice = r.alertClientStop(d).ID
		}
	}
	if v.boot == d.boot {
		d.page.stop = stop
	}
	v.socket.Send(standin.Stopped(n, false))
}

// End says that the connection is over. Unless the page has promised that it
// is silent, it plays on to the end of its list.
func (v *Visit) End(silent bool) {
	r, d := v.room, v.device
	r.enter()
	defer r.leave()
	current := d.page.visit == v
	if current {
		d.page.visit, d.page.closed = nil, silent
		d.page.Disconnect(silent)
	}
	if current && silent {
		r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, d.boot, d.boot, w) })
	}
	if silent && (current || v.boot != d.boot) { // the same load may have a list from a newer connection
		r.silent(v.boot)
	}
}
