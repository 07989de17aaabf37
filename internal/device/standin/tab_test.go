package standin_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/scene"
	"antiphase/internal/device/standin"
)

// lane is one direction of a socket. Like TCP it keeps order, and when it is jammed it holds messages back.
type lane struct {
	delay  time.Duration // the least; a message takes up to twice as long
	jammed bool
	queue  []parcel
}

type parcel struct {
	due    clock.Local
	arrive func()
}

func (r *rig) carry(l *lane, arrive func()) {
	l.queue = append(l.queue, parcel{r.now.Add(l.delay + time.Duration(r.random.Int64N(int64(l.delay)))), arrive})
}

// message is anything that a page is sent, as it reads it.
type message struct {
	Type, Key, ID, Forget   string
	Version, N, Seq, Clock  int
	Until                   float64
	Test, Alone             bool
	Cues                    []cue
	Admitted, Running, Over bool
	Zones                   []string
	ZoneCount               int `json:"zone_count"`
	Scene                   *scene.Scene

	at clock.Local // when it was sent
}

type cue struct {
	ID, Zone                            string
	On, Off, Opens, Closes, Beat, Share float64
	Intensity                           int
}

func (c cue) slot() plan.Slot {
	_, number, _ := strings.Cut(c.ID, ".")
	n, _ := strconv.Atoi(number)
	return plan.Slot(n)
}

// pulse is what a page has played of a cue, in true time.
type pulse struct {
	id, zone string
	on, off  clock.Local
}

// tab is one load of a page that keeps to docs/programmers/device-protocol.md, and its stand-in.
type tab struct {
	*standin.Page
	rig      *rig
	boot     wire.Boot
	zones    plan.ZoneSet
	admitted bool

	offset time.Duration // its clock, less true time, at the rig's start
	ppm    float64
	step   time.Duration
	sleeps int
	jumped bool // the stand-in cannot know yet that its clock has

	down, up  lane
	connected bool
	report    string // the members of its report
	holdsAcks bool
	sent      map[string][]message // by type
	acked     int                  // the newest acknowledgement to have arrived

	held   message
	since  clock.Local // when that list came
	played []pulse

	frames, silences, downs int // in the stand-in's work so far
}

// newTab returns one that has been tapped, with a clock that is far off and drifts. It is not connected.
func (r *rig) newTab(zones plan.ZoneSet) *tab {
	p := &tab{
		rig: r, boot: wire.Boot(100 + len(r.tabs)), zones: zones, report: `"ready":true`, sent: map[string][]message{},
		offset: time.Duration(r.random.Int64N(int64(3*time.Hour))) - time.Hour, ppm: r.random.Float64()*400 - 200,
		down: lane{delay: ms}, up: lane{delay: ms},
	}
	p.Page = standin.New(p.boot, func() clock.Local { return r.now }, r.random)
	r.tabs = append(r.tabs, p)
	return p
}

func (r *rig) pair() (l, other *tab) {
	r.Helper()
	return r.newTab(left).join(), r.newTab(right).join()
}

// playingPair returns 3 s into a set.
func (r *rig) playingPair() (l, other *tab) {
	r.Helper()
	l, other = r.pair()
	r.start()
	r.wait(3 * time.Second)
	return l, other
}

// join connects and admits the page, and waits until the leader takes it to be ready.
func (p *tab) join() *tab {
	p.rig.Helper()
	p.connect()
	p.admit()
	p.rig.until("the page to be ready", 15*time.Second, func() bool { return p.member().State == clock.Synced })
	return p
}

func (p *tab) admit() {
	r := p.rig
	p.admitted = true
	r.lead(func(w *peer.Work) { r.must(r.leader.Add(r.now, p.boot, wire.MaxHoldover, w)) })
	r.lead(func(w *peer.Work) { r.must(r.leader.Assign(r.now, p.boot, p.zones, false, w)) })
}

func (p *tab) member() peer.Member {
	m, _ := p.rig.leader.Member(p.boot)
	return m
}

// lease returns until when the leader takes it that the page may be playing.
func (p *tab) lease() clock.Local {
	until, _ := p.rig.leader.Lease(p.rig.now, p.boot)
	return until
}

func (p *tab) parse(format string, args ...any) standin.Message {
	m, err := standin.Parse(fmt.Appendf(nil, format, args...))
	p.rig.must(err)
	return m
}

func (p *tab) connect() {
	p.down.queue, p.up.queue, p.connected = nil, nil, true
	p.Connect(p.rig.now, p.parse(`{"type":"hello","version":1,"page":"p","reports":true,"clock":%d,"step":%v}`, p.sleeps, clock.Millis(p.step)), "KEY", p)
	p.describe(p.report)
}

// drop breaks the connection. The page plays on.
func (p *tab) drop() {
	p.down.queue, p.up.queue, p.connected = nil, nil, false
	p.Disconnect(false)
}

// leave closes the connection with a promise of silence.
func (p *tab) leave() {
	r := p.rig
	p.hold(message{})
	p.down.queue, p.up.queue, p.connected = nil, nil, false
	p.Disconnect(true)
	r.lead(func(w *peer.Work) { r.leader.Reseat(r.now, p.boot, p.boot, w) })
	r.lead(func(w *peer.Work) { r.leader.Silent(r.now, p.boot, w) })
}

func (p *tab) jam(jammed bool) { p.down.jammed, p.up.jammed = jammed, jammed }

// sleep lets time pass while the page's clock stands still.
func (p *tab) sleep(d time.Duration) {
	p.hold(message{})
	p.jam(true)
	p.rig.wait(d)
	p.jam(false)
	p.offset -= d
	p.sleeps++
	p.say(`{"type":"woke","clock":%d}`, p.sleeps)
}

// jump moves the page's clock without its noticing.
func (p *tab) jump(by time.Duration) {
	p.hold(p.held)
	p.offset, p.jumped = p.offset+by, true
}

func (p *tab) describe(members string) {
	p.report = members
	p.say(`{"type":"report",%s}`, members)
}

// say sends a message over the link.
func (p *tab) say(format string, args ...any) {
	if m := p.parse(format, args...); p.connected {
		p.rig.carry(&p.up, func() { p.arrive(m) })
	}
}

// tell hands the stand-in a message now, whatever the link does.
func (p *tab) tell(format string, args ...any) {
	p.arrive(p.parse(format, args...))
	p.rig.settle()
}

func (p *tab) arrive(m standin.Message) {
	if m.Type == "ack" && m.Seq <= p.held.Seq {
		p.acked = max(p.acked, m.Seq)
	}
	p.Receive(p.rig.now, p.rig.now, m)
}

// resumeAcks acknowledges the list that the page holds, and each from now on.
func (p *tab) resumeAcks() {
	p.holdsAcks = false
	p.say(`{"type":"ack","seq":%d}`, p.held.Seq)
}

// echo answers a probe now, whatever the link does.
func (p *tab) echo(n int) {
	p.tell(`{"type":"echo","n":%d,"received":%[2]v,"sent":%[2]v}`, n, p.reading())
}

func (p *tab) reading() float64 {
	t := time.Duration(p.rig.now)
	return clock.Millis((t + p.offset + time.Duration(float64(t-time.Hour)*p.ppm/1e6)).Truncate(p.step))
}

// trueTime returns when the page's clock would read that, if it had no step.
func (p *tab) trueTime(reading float64) clock.Local {
	return clock.Local(time.Hour).Add(time.Duration((reading*1e6 - float64(time.Hour+p.offset)) / (1 + p.ppm/1e6)))
}

// Send is the page's socket.
func (p *tab) Send(value any) {
	r := p.rig
	data, err := json.Marshal(value)
	m := message{at: r.now}
	r.must(err)
	r.must(json.Unmarshal(data, &m))
	if !p.connected {
		r.Fatalf("%s was sent to a page that is not connected", data)
	}
	if m.Type == "cues" {
		p.check(m)
	}
	p.sent[m.Type] = append(p.sent[m.Type], m)
	r.carry(&p.down, func() { p.receive(m) })
}

// check judges a list in true time. A clock with a step can show an instant that much late.
func (p *tab) check(list message) {
	r, agenda := p.rig, p.rig.leader.Agenda()
	if list.Cues == nil || list.Seq <= p.newest().Seq {
		r.Fatalf("after list %d came %+v", p.newest().Seq, list)
	}
	if p.jumped || list.Clock != p.sleeps || len(list.Cues) == 0 {
		return
	}
	agenda.Lease = clock.Never
	for _, c := range list.Cues {
		opens, closes := p.trueTime(c.Opens), p.trueTime(c.Closes).Add(p.step)
		switch {
		case c.On < c.Opens || c.Off > c.Closes || c.Off-c.On < clock.Millis(plan.MinPulse)-0.002 || c.Closes > list.Until:
			r.Fatalf("%+v does not fit its window, or the list's end at %v", c, list.Until)
		case closes > p.lease():
			r.Fatalf("%+v closes %v after the leader takes the page to be silent", c, closes.Sub(p.lease()))
		case strings.HasPrefix(c.ID, "t"): // a test pulse has no slot
		case !p.zones.Has(agenda.Pulse(c.slot()).Zone) || c.Zone != agenda.Pulse(c.slot()).Zone.String():
			r.Fatalf("%+v is not this page's to play", c)
		case list.Alone:
		case opens < clock.Local(agenda.Pulse(c.slot()).Opens) || closes > clock.Local(agenda.Pulse(c.slot()).Closes):
			r.Fatalf("%+v is open from %d to %d, outside the window of %+v", c, opens, closes, agenda.Pulse(c.slot()))
		}
	}
}

func (p *tab) receive(m message) {
	switch m.Type {
	case "probe":
		p.say(`{"type":"echo","n":%d,"received":%[2]v,"sent":%[2]v}`, m.N, p.reading())
	case "cues":
		if m.Clock != p.sleeps {
			m.Cues = nil
		}
		if p.hold(m); !p.holdsAcks {
			p.say(`{"type":"ack","seq":%d}`, m.Seq)
		}
	}
}

// hold replaces the page's list.
func (p *tab) hold(list message) {
	now := p.rig.now
	for i, sounding := range p.pulses() {
		if sounding.off <= now {
			continue
		}
		off := now
		if j := slices.IndexFunc(list.Cues, func(c cue) bool { return c.ID == sounding.id }); j >= 0 {
			off = max(now, min(sounding.off, p.trueTime(list.Cues[j].Off)))
		}
		p.played[i].off = off
	}
	list.Seq = max(list.Seq, p.held.Seq)
	p.held, p.since = list, now
}

// pulses returns all that the page has begun by now.
func (p *tab) pulses() []pulse {
	for _, c := range p.held.Cues {
		on, off := max(p.trueTime(c.On), p.since), p.trueTime(c.Off)
		if on <= p.rig.now && off.Sub(on) >= plan.MinPulse && !slices.ContainsFunc(p.played, func(begun pulse) bool { return begun.id == c.ID }) {
			p.played = append(p.played, pulse{c.ID, c.Zone, on, off})
		}
	}
	return p.played
}

func (p *tab) mayPlay() bool {
	return slices.ContainsFunc(p.held.Cues, func(c cue) bool { return p.trueTime(c.Off) > p.rig.now })
}

func (p *tab) last(kind string) (m message) {
	if all := p.sent[kind]; len(all) > 0 {
		m = all[len(all)-1]
	}
	return m
}

// newest returns the list that was sent last, which may not have arrived.
func (p *tab) newest() message { return p.last("cues") }

// cues returns those of the newest list, which must have some.
func (p *tab) cues() []cue {
	p.rig.Helper()
	if len(p.newest().Cues) == 0 {
		p.rig.Fatal("the newest list is empty")
	}
	return p.newest().Cues
}

func (p *tab) state() clock.State { return p.State(p.rig.now) }

// nextProbe jams the link as a probe is sent, and returns its number.
func (p *tab) nextProbe() int {
	p.rig.Helper()
	before := len(p.sent["probe"])
	p.rig.until("a probe", 3*time.Second, func() bool { return len(p.sent["probe"]) > before })
	p.jam(true)
	return p.last("probe").N
}
