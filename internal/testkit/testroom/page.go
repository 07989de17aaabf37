// Package testroom has a server process, a therapist, a console and a device for tests. The device is written
// from docs/programmers/device-protocol.md, and notes in true time what it would play.
package testroom

import (
	"crypto/rand"
	"encoding/json"
	"maps"
	"slices"
	"sync"
	"time"

	"antiphase/internal/device"
	"antiphase/internal/device/scene"
	"antiphase/internal/testkit/judge"
)

// Fields are the members of a JSON object.
type Fields = map[string]any

type cue struct {
	ID, Zone               string
	On, Off, Opens, Closes float64
	Intensity              int
}

// Heard is what a page has been told.
type Heard struct {
	Key           string
	Admitted      bool
	Running       bool
	Zones         []string
	Bye           string    // its code
	Emptied       time.Time // when a list last took away all its cues
	Cues          int       // in the newest list
	Stopped       int
	Over, Ended   bool // the session's time; the session itself
	Scene         *scene.Scene
	Purpose       string
	Office        bool
	Visit, Forget string // as last told
	Question      device.Question
	AskName, Told bool
}

// Page is one load of a device page. It works out what it has played when it is
// next spoken to or asked, and its one timer is for reporting that.
type Page struct {
	Name string
	Trim time.Duration // moves each pulse within its window; set it before connecting
	Mute bool          // it reports no pulses, like a page of release 0.1.0; set it before connecting
	// Form is what it says it is. A "computer" gives a dot and sound, and any other vibrates. Set it before connecting.
	Form string
	Tap  func(message []byte) // if set before connecting, it sees all that the room says

	mu       sync.Mutex
	send     func([]byte)
	run      string
	born     time.Time
	offset   float64 // its clock's reading when born, in ms
	rate     float64
	clock    int
	stops    int
	heard    Heard
	cues     []cue
	since    float64 // when they came
	test     bool    // they are a test pulse
	pulses   []judge.Turn
	begun    map[string]bool
	unready  bool
	reporter reporter
}

// NewPage returns a page whose clock reads offset now, and runs fast by that many ppm.
func NewPage(name string, offset time.Duration, ppm float64) *Page {
	return &Page{
		Name: name, run: rand.Text(), born: time.Now(), offset: offset.Seconds() * 1e3, rate: 1 + ppm/1e6,
		begun: map[string]bool{},
	}
}

func (p *Page) now() float64 { return p.offset + time.Since(p.born).Seconds()*1e3*p.rate }

func (p *Page) trueTime(ms float64) time.Time {
	return p.born.Add(time.Duration((ms - p.offset) / p.rate * 1e6))
}

// Connect says hello through send, with the given proof among its fields.
func (p *Page) Connect(send func([]byte), proof Fields) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.send, p.heard.Bye = send, ""
	hello := Fields{"version": 1, "page": p.run, "clock": p.clock, "name": p.Name, "key": p.heard.Key, "zones": p.heard.Zones, "reports": !p.Mute, "visit": p.heard.Visit}
	if p.Form != "" {
		hello["form"] = p.Form
	}
	maps.Copy(hello, proof)
	p.say("hello", hello)
	if p.heard.Stopped < p.stops {
		p.say("stop", Fields{"n": p.stops})
	}
	p.describe()
	p.reportPulses(p.reporter.sent)
}

func (p *Page) say(kind string, fields Fields) {
	fields["type"] = kind
	data, _ := json.Marshal(fields)
	if p.send != nil {
		p.send(data)
	}
}

// Say sends any message.
func (p *Page) Say(kind string, fields Fields) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.say(kind, fields)
}

// SetReady says whether the page has been tapped.
func (p *Page) SetReady(ready bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.unready = !ready
	p.describe()
}

// Receive takes in a message from the room.
func (p *Page) Receive(data []byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	received := p.now()
	if p.Tap != nil {
		p.Tap(data)
	}
	var m struct {
		Type, Key, Code, Purpose string
		Question                 device.Question
		AskName                  bool `json:"ask_name"`
		Told                     bool
		ID, Forget               string
		Office                   bool
		N, Seq, Clock            int
		Admitted, Test, Running  bool
		Zones                    []string
		Cues                     []cue
		Over, Ended              bool
		Scene                    *scene.Scene
	}
	if err := json.Unmarshal(data, &m); err != nil {
		panic(err)
	}
	switch m.Type {
	case "welcome":
		p.heard.Key = m.Key
	case "status":
		p.heard.Admitted, p.heard.Zones, p.heard.Running = m.Admitted, m.Zones, m.Running
		p.heard.Over, p.heard.Scene, p.heard.Purpose = m.Over, m.Scene, m.Purpose
		p.heard.Office, p.heard.Question, p.heard.AskName = m.Office, m.Question, m.AskName
	case "visit":
		p.heard.Visit, p.heard.Forget = m.ID, m.Forget
	case "probe":
		p.say("echo", Fields{"n": m.N, "received": received, "sent": p.now()})
	case "cues":
		if m.Clock != p.clock || p.heard.Stopped < p.stops {
			m.Cues = nil
		}
		for i, c := range m.Cues {
			trim := p.Trim.Seconds() * 1e3
			m.Cues[i].On, m.Cues[i].Off = max(c.On+trim, c.Opens), min(c.Off+trim, c.Closes)
		}
		p.replace(m.Cues)
		p.test = m.Test
		p.report()
		p.say("ack", Fields{"seq": m.Seq})
	case "stopped":
		p.heard.Stopped, p.heard.Told = m.N, m.Told
	case "bye":
		p.replace(nil)
		p.heard.Bye, p.heard.Admitted, p.heard.Ended = m.Code, false, m.Ended
	}
}

func (p *Page) catchUp() {
	now := p.now()
	for _, c := range p.cues {
		if on := max(c.On, p.since); on <= now && c.Off-on >= 5 && !p.begun[c.ID] {
			p.begun[c.ID] = true
			if p.note(c, on); p.reporter.fault != "" {
				continue
			}
			p.pulses = append(p.pulses, judge.Turn{Zone: c.Zone, Pulse: judge.Pulse{
				ID: c.ID, Device: p.Name, Test: p.test, Strength: float64(c.Intensity) / 100, On: p.trueTime(on), Off: p.trueTime(c.Off),
			}})
		}
	}
}

func (p *Page) replace(cues []cue) {
	p.catchUp()
	if n := len(p.pulses); n > 0 {
		last, end := &p.pulses[n-1], time.Now()
		if i := slices.IndexFunc(cues, func(c cue) bool { return c.ID == last.ID }); i >= 0 && cues[i].Off > p.now() {
			end = p.trueTime(cues[i].Off)
		}
		if end.Before(last.Off) {
			last.Off = end
		}
	}
	if len(cues) == 0 && len(p.cues) > 0 {
		p.heard.Emptied = time.Now()
	}
	p.cues, p.since, p.heard.Cues = cues, p.now(), len(cues)
}

// Stop is the client pressing Stop.
func (p *Page) Stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.replace(nil)
	p.stops++
	p.say("stop", Fields{"n": p.stops})
	p.report()
}

// Silence drops every cue, as closing the page does.
func (p *Page) Silence() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.replace(nil)
}

// Slept sets the clock back, as a sleep of that length does, and tells the room.
func (p *Page) Slept(length time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.replace(nil)
	p.offset -= length.Seconds() * 1e3
	p.clock++
	p.say("woke", Fields{"clock": p.clock})
}

// Heard returns what the page has been told.
func (p *Page) Heard() Heard {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.heard
}

// Pulses returns those that have begun.
func (p *Page) Pulses() []judge.Turn {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.catchUp()
	return slices.Clone(p.pulses)
}
