package room

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/time/rate"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// page is the room's side of a device that speaks the device protocol.
type page struct {
	room   *Room
	device *device
	key    string
	visits *rate.Limiter
	visit  *Visit // nil while it is not connected
	run    string // names one load of the page

	ready, hidden bool
	outputs       []string
	battery       *int
	told          *standing // nil until this visit has had a status

	clock    pageClock
	standIn  standIn
	exposure exposure
	lists    lists
	test     testPulse
}

// standing is what a status message says.
type standing struct {
	admitted bool
	zones    plan.ZoneSet
	count    int
}

func (p *page) begin(hello Message, s Socket) *Visit {
	if hello.Page != p.run {
		p.dismiss(Refuse(Replaced, "another page has taken this one's place"))
		p.exposure.orphan(p.room.now, p.run)
		p.run, p.ready, p.hidden, p.clock = hello.Page, false, false, pageClock{}
	} else {
		p.dismiss(Refuse(Restarting, "the same page has connected again")) // it has given up that socket
	}
	if step := fromMillis(hello.Step); p.clock.estimator == nil || hello.Clock != p.clock.count || step != p.clock.step {
		p.clock.count, p.clock.step = hello.Clock, step
		p.forgetClock()
	}
	p.clock.restart(p.room.now)
	p.visit, p.told = &Visit{page: p, socket: s, run: p.run}, nil
	p.lists.sent, p.standIn.renewedAt = nil, -clock.Never
	s.Send(welcome{Type: "welcome", Version: ProtocolVersion, Key: p.key})
	if !p.device.admitted { // it may hold cues from before a restart, which no stop would reach
		p.lists.seq++
		s.Send(cueList{Type: "cues", Seq: p.lists.seq, Clock: p.clock.count, Cues: []cue{}})
	}
	return p.visit
}

func (p *page) dismiss(why *Refusal) {
	if p.visit != nil && why != nil {
		p.visit.socket.Close(why)
	}
	p.visit = nil
}

func (p *page) forgetClock() {
	p.clock, p.lists.fresh = newPageClock(p.room.now, p.room.random, p.clock.count, p.clock.step), true
}

// advance does all that is due for the page.
func (p *page) advance() {
	if p.visit != nil {
		p.tellStanding()
		p.probe()
	}
	if p.standIn.follower != nil {
		p.advanceStandIn()
	}
}

func (p *page) tellStanding() {
	now := standing{admitted: p.device.admitted, zones: p.device.assigned.zones, count: p.room.settings().Zones}
	if p.told == nil || *p.told != now {
		p.told = &standing{now.admitted, now.zones, now.count}
		p.visit.socket.Send(status{Type: "status", Admitted: now.admitted, Zones: zoneNames(now.zones), ZoneCount: now.count})
	}
}

func (p *page) receive(m Message, at clock.Local) {
	switch m.Type {
	case "report":
		p.takeReport(m)
	case "echo":
		if !p.clock.estimator.Synced() {
			p.room.checkSleep() // or it could rejoin a set out of step with the pages that played on
		}
		if p.takeEcho(m, at) {
			p.heard()
		}
	case "ack":
		if p.takeAck(m.Seq) {
			p.heard()
		}
	case "woke":
		p.clock.count = m.Clock
		p.forgetClock()
	case "played":
		p.takePlayed(m)
	}
}

func (p *page) takeReport(m Message) {
	p.ready, p.hidden, p.battery = m.Ready, m.Hidden, nil
	p.outputs = slices.DeleteFunc(slices.Clone(knownOutputs), func(o string) bool { return !slices.Contains(m.Outputs, o) })
	if m.Battery != nil {
		p.battery = new(int(math.Round(*m.Battery)))
	}
	p.room.audience.stale = true
}

// takeStop goes straight to the leader: a stop waits for no acknowledgement.
// It counts even on a connection that another has just replaced.
func (v *Visit) takeStop(n int) {
	r, d := v.page.room, v.page.device
	if d.admitted && slices.Contains(r.devices, d) {
		r.stop(wire.Stopped, d)
		if d.kind != localPage {
			r.alertClientStop(d)
		}
	}
	v.socket.Send(numbered{Type: "stopped", N: n})
}

func (p *page) takePlayed(m Message) {
	r := p.room
	name, number, _ := strings.Cut(m.ID, ".")
	slot, err := strconv.ParseInt(number, 10, 32)
	if err != nil || slot < 0 || name != p.lists.setName || !r.member(p.device).InSet || plan.Slot(slot) <= p.lists.reported {
		return // a test pulse, a set that is over, or a repeat
	}
	if agenda := r.leader.Agenda(); plan.Slot(slot) > agenda.SlotFrom(clock.Shared(r.now)) {
		return // it cannot have been played yet
	}
	p.lists.reported, p.lists.skipped = plan.Slot(slot), p.lists.skipped+m.Skipped
	r.observe(&peer.Event{Kind: peer.Activated, At: r.now, Peer: p.device.boot, Activation: wire.Activation{
		Number: uint16(r.leader.Progress(r.now).Set), Slot: plan.Slot(slot),
		Planned: clock.Shared(fromMillis(m.Planned)), Actual: clock.Shared(fromMillis(m.Actual)),
		Tally: wire.Tally{Skipped: uint32(p.lists.skipped)},
	}})
}
