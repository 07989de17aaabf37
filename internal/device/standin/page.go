// Package standin lets a browser page follow a leader.
//
// A page does no clock arithmetic and knows no plan (docs/programmers/device-protocol.md). A
// Page measures its clock, runs a real peer.Follower in its name, and sends it
// that follower's pulses as cues in its own clock.
//
// One Page is one load of the page, and to the leader one run with one boot. What
// an earlier load may still be playing is for the leader's ledger to know.
//
// A Page is a state machine: its inputs only take note, and Advance does what
// follows from them. It is not safe for concurrent use.
package standin

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/scene"
)

// Socket is the way to a page. Send takes a value that encodes as JSON, and must
// not block. Messages arrive in order, or the connection ends.
type Socket interface{ Send(message any) }

// Report is what a page last said of itself.
type Report struct {
	Ready, Hidden bool
	Outputs       []string
	Battery       *int
	Lacks         plan.ZoneSet // no output can give these now
	Faults        []string
	Look          *scene.Look
	ahead         time.Duration // how long before a cue's onset it begins to play it
}

// Page is the room's side of one load of a page.
type Page struct {
	Report
	Reports bool // it says what became of each pulse
	Form    device.Form
	Person  string
	Can     []string // the outputs and kinds of output that it has named so far

	boot   wire.Boot
	read   func() clock.Local
	random *rand.Rand

	now      clock.Local
	place    device.Place
	work     device.Work
	socket   Socket     // nil while it is not connected
	told     *standing  // nil until this connection has had a status
	visit    *heldVisit // nil if it knows nothing of visits
	answered bool       // it has shown that it is there, since the last Advance
	holds    bool       // its echoes, as each probe asks
	down     bool       // the leader has been told that it does not answer

	clock     pageClock
	follower  *follower // nil until it is admitted and can play
	lists     lists
	pulses    pulses
	hadOutput bool
}

// standing is what a status message says.
type standing struct {
	admitted, running, over bool
	scene                   scene.Scene
	zones                   plan.ZoneSet
	count                   int
	purpose                 device.Purpose
	office, askName         bool
	question                device.Question
	lightAgreed             bool
}

// BootOf names the load that gave this page in a hello and holds this key. The
// name outlasts a restart of the room, so the load can settle its old lease.
func BootOf(key, page string) wire.Boot {
	sum := sha256.Sum256([]byte(key + " " + page))
	return wire.Boot(max(binary.BigEndian.Uint32(sum[:]), 1))
}

// New returns a page that is not connected yet. Read gives the leader's clock.
func New(boot wire.Boot, read func() clock.Local, random *rand.Rand) *Page {
	return &Page{boot: boot, read: read, random: random}
}

// Connect takes a connection in place of any other, and gives the page its key.
func (p *Page) Connect(now clock.Local, hello Message, key string, s Socket) {
	p.now, p.Reports, p.Form = now, hello.Reports, hello.Form.Known()
	p.Person, p.holds = cmp.Or(hello.Person, p.Person), hello.Holds
	p.learn(scene.Kinds(hello.Can))
	if step := fromMillis(hello.Step); p.clock.estimator == nil || hello.Clock != p.clock.count || step != p.clock.step {
		p.clock.count, p.clock.step = hello.Clock, step
		p.forgetClock()
	}
	p.clock.restart(now)
	p.socket, p.told, p.lists.sent, p.visit = s, nil, nil, nil
	if hello.Visit != nil {
		p.visit = &heldVisit{held: *hello.Visit}
	}
	if p.follower != nil {
		p.follower.renewedAt = -clock.Never
	}
	s.Send(Welcome(key))
	p.sendList() // first of all, as it may hold cues from before a restart
}

// Disconnect says that the connection is over. Unless the page has promised that it is
// silent, it plays on to the end of its list. If it has, the leader must reseat it.
func (p *Page) Disconnect(silent bool) {
	if p.socket = nil; silent {
		p.follower = nil
	}
}

// Restart says that the leader has a new boot, so all that was known of its clock is void.
func (p *Page) Restart(now clock.Local) {
	p.now, p.follower, p.lists.sent = now, nil, nil
	p.forgetClock()
}

// Begin makes the page, which must be silent, a run that has followed no leader. What is known of its clock stays.
func (p *Page) Begin(boot wire.Boot, random *rand.Rand) {
	p.random, p.Person = random, ""
	p.boot, p.follower, p.lists.sent, p.pulses, p.down = boot, nil, nil, pulses{}, false
}

// Receive takes in any message but a hello or a stop, which arrived no later than at.
func (p *Page) Receive(now, at clock.Local, m Message) {
	p.now = now
	switch m.Type {
	case "report":
		p.takeReport(m)
	case "echo":
		p.answered = p.takeEcho(m, at) || p.answered
	case "ack":
		p.answered = p.takeAck(m.Seq) || p.answered
	case "woke":
		p.clock.count = m.Clock
		p.forgetClock()
	case "name":
		p.Person = m.Person
	case "played":
		p.takePlayed(m)
	case "pulses":
		p.takePulses(m)
	case "reactions":
		p.takeReactions(m)
	}
}

// Advance does all that is due. Call it after every input.
func (p *Page) Advance(now clock.Local, place device.Place) device.Work {
	p.now, p.place, p.work.Wake = now, place, clock.Never
	if p.socket != nil {
		p.tellVisit()
		p.tellStanding()
		p.probe()
	}
	p.speak()
	if down := !p.answering(); down != p.down {
		p.down, p.work.Down = down, down
	}
	work := p.work
	p.work, p.answered = device.Work{}, false
	return work
}

// passed reports whether t has come, and otherwise asks to be woken then.
func (p *Page) passed(t clock.Local) bool {
	if p.now < t {
		p.work.Wake = min(p.work.Wake, t)
	}
	return p.now >= t
}

func (p *Page) emit(e peer.Event) {
	e.At, e.Peer = p.now, p.boot
	p.work.Events = append(p.work.Events, e)
}

func (p *Page) tellStanding() {
	now := standing{zones: p.place.Zones, count: plan.Default().Zones, askName: p.place.AskName}
	if p.place.Leader != 0 { // one that waits learns nothing of the session
		now = standing{admitted: true, running: p.place.Running, over: p.place.Over, scene: p.place.Scene, zones: p.place.Zones, count: p.place.Settings.Zones}
		now.purpose, now.office, now.question = p.place.Purpose, p.place.Office, p.place.Question
		now.lightAgreed = p.place.LightAgreed
	}
	if p.told != nil && *p.told == now {
		return
	}
	p.told = new(now)
	message := Status{Type: "status", Admitted: now.admitted, Zones: now.zones.Names(), ZoneCount: now.count, Running: now.running, Over: now.over, Purpose: now.purpose, Office: now.office}
	message.Question, message.AskName, message.LightAgreed = now.question, now.askName, now.lightAgreed
	if now.scene != (scene.Scene{}) {
		message.Scene = new(now.scene)
	}
	p.socket.Send(message)
}

func (p *Page) learn(outputs []string) {
	for _, output := range outputs {
		if !slices.Contains(p.Can, output) {
			p.Can = append(p.Can, output)
		}
	}
}

func (p *Page) takeReport(m Message) {
	if p.follower != nil && fromMillis(m.Ahead) > p.ahead {
		p.follower.renewedAt, p.answered = -clock.Never, true // so that the leader hears of it now
	}
	p.Report = Report{Ready: m.Ready, Hidden: m.Hidden, Outputs: known(m.Outputs), Look: m.Look, ahead: fromMillis(m.Ahead)}
	p.learn(p.Outputs)
	for _, name := range m.Lacks {
		if zone, ok := plan.ZoneByName(name); ok {
			p.Lacks |= plan.Only(zone)
		}
	}
	for _, fault := range m.Faults {
		if fault = delivery.Known(fault); !slices.Contains(p.Faults, fault) {
			p.Faults = append(p.Faults, fault)
		}
	}
	// A device that says no more than its outputs has lost its last when it lists none any longer.
	if p.hadOutput = p.hadOutput || len(m.Outputs) > 0; p.hadOutput && m.Outputs != nil && len(m.Outputs) == 0 {
		p.Lacks = plan.AllZones(plan.MaxZones)
	}
	if m.Battery != nil {
		p.Battery = new(int(math.Round(*m.Battery)))
	}
}
