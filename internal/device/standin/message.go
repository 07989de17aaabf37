package standin

import (
	"encoding/json"
	"math"
	"slices"
	"sync"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// ProtocolVersion is the version of the device protocol.
const ProtocolVersion = 1

// MaxMessage is the largest message from a device, in bytes.
const MaxMessage = 1024

const (
	maxEarlier = 4
	maxAhead   = 2 * time.Second
	maxStep    = 100 * time.Millisecond
	// maxReading, some 60 years in milliseconds, leaves room for a clock that
	// counts from 1970 and keeps sums of readings from overflowing.
	maxReading = 2e12
)

var knownOutputs = slices.Concat(scene.Outputs[scene.Touch], scene.Outputs[scene.Sound], scene.Outputs[scene.Light], []string{delivery.UnitOutput})

// known returns those of the outputs that this release has a word for.
func known(outputs []string) []string {
	return slices.DeleteFunc(slices.Clone(knownOutputs), func(o string) bool { return !slices.Contains(outputs, o) })
}

// Message is any message from a page. Its Type says which members count.
type Message struct {
	Type string `json:"type"`

	// hello, and Clock in woke
	Version int         `json:"version"`
	Code    string      `json:"code"`
	Key     string      `json:"key"`
	Earlier []string    `json:"earlier"`
	Token   string      `json:"token"`
	Room    string      `json:"room"`
	Take    bool        `json:"take"`
	Page    string      `json:"page"`
	Clock   int         `json:"clock"`
	Step    float64     `json:"step"`
	Name    string      `json:"name"`
	Zones   []string    `json:"zones"`
	Reports bool        `json:"reports"`
	Visit   *string     `json:"visit"` // nil from a device that knows nothing of visits
	Remote  bool        `json:"-"`     // it came by the client's side, as the server says
	Form    device.Form `json:"form"`
	Can     []string    `json:"can"`
	Pulser  bool        `json:"-"`
	Holds   bool        `json:"-"` // it holds each echo back for as long as its probe says

	// hello and name
	Person string `json:"person"`

	// answer, with ID
	Value *int `json:"value"` // nil if its user would rather not say

	// report
	Ready   bool        `json:"ready"`
	Hidden  bool        `json:"hidden"`
	Outputs []string    `json:"outputs"`
	Battery *float64    `json:"battery"`
	Lacks   []string    `json:"lacks"`
	Faults  []string    `json:"faults"`
	Ahead   float64     `json:"ahead"`
	Look    *scene.Look `json:"look"`

	// echo, and N in stop
	N        int     `json:"n"`
	Received float64 `json:"received"`
	Sent     float64 `json:"sent"`

	// ack
	Seq int `json:"seq"`

	// played
	ID      string  `json:"id"`
	Planned float64 `json:"planned"`
	Actual  float64 `json:"actual"`
	Skipped int     `json:"skipped"`

	// pulses
	Pulses []Pulse `json:"pulses"`

	// reactions, with ID
	delivery.Reactions
}

// Pulse says what became of a cue.
type Pulse struct {
	ID      string   `json:"id"`
	Result  string   `json:"result"`
	Outputs []string `json:"outputs"`
	Cause   string   `json:"cause"`
}

// ErrVersion refuses a hello in another version of the protocol.
var ErrVersion = problem.Define("message.version", problem.Version, "the device speaks protocol version %d and this room version %d; update the older one, or reload the page")

var (
	errLong       = problem.Define("message.long", problem.BadMessage, "a message can have %d bytes")
	errUnreadable = problem.Define("message.unreadable", problem.BadMessage, "the message cannot be read: %w")
	errType       = problem.Define("message.type", problem.BadMessage, "a message needs a type")
	errPage       = problem.Define("message.page", problem.BadMessage, "a hello needs a page of 1 to 64 characters")
	errVisit      = problem.Define("message.visit", problem.BadMessage, "a visit can have 64 characters")
	errEarlier    = problem.Define("message.earlier", problem.BadMessage, "a hello can have 4 earlier keys")
	errStep       = problem.Define("message.step", problem.BadMessage, "step must be from 0 to 100 ms")
	errTimes      = problem.Define("message.times", problem.BadMessage, "times must be in milliseconds")
	errEcho       = problem.Define("message.echo", problem.BadMessage, "an echo cannot be sent before its probe was received")
	errBattery    = problem.Define("message.battery", problem.BadMessage, "battery must be from 0 to 100")
	errAhead      = problem.Define("message.ahead", problem.BadMessage, "ahead must be from 0 to 2000 ms")
	errAnswer     = problem.Define("message.answer", problem.BadMessage, "an answer must be a whole number from 0 to 10")
	errReactions  = problem.Define("message.reactions", problem.BadMessage, "reactions must be counts up to 100000, with 100 to 1500 ms for each hit")
	errSkipped    = problem.Define("message.skipped", problem.BadMessage, "skipped must be a count")
)

// blanks spare the collector a large message for each small one.
var blanks = sync.Pool{New: func() any { return new(Message) }}

// Parse reads a page's message and checks its limits. The error is a problem.
func Parse(data []byte) (Message, error) {
	if len(data) > MaxMessage {
		return Message{}, errLong.With(MaxMessage)
	}
	blank := blanks.Get().(*Message)
	err := json.Unmarshal(data, blank) // fills what it can, even of a later version's hello
	m := *blank
	*blank = Message{}
	blanks.Put(blank)
	switch {
	case m.Type == "hello" && m.Version != ProtocolVersion:
		return m, ErrVersion.With(m.Version, ProtocolVersion)
	case m.Type == "stop":
		return m, nil // however odd the rest of it
	case m.Type != "" && !slices.Contains([]string{"hello", "report", "echo", "ack", "woke", "played", "pulses", "name", "answer", "reactions"}, m.Type):
		return m, nil
	case err != nil:
		return m, errUnreadable.With(err)
	}
	return m, m.validate()
}

func (m Message) validate() error {
	switch {
	case m.Type == "":
		return errType
	case m.Type == "hello" && (m.Page == "" || len(m.Page) > 64):
		return errPage
	case m.Visit != nil && len(*m.Visit) > 64:
		return errVisit
	case len(m.Earlier) > maxEarlier:
		return errEarlier
	case m.Step < 0 || m.Step > clock.Millis(maxStep):
		return errStep
	case max(math.Abs(m.Received), math.Abs(m.Sent), math.Abs(m.Planned), math.Abs(m.Actual)) > maxReading:
		return errTimes
	case m.Sent < m.Received:
		return errEcho
	case m.Battery != nil && (*m.Battery < 0 || *m.Battery > 100):
		return errBattery
	case m.Ahead < 0 || m.Ahead > clock.Millis(maxAhead):
		return errAhead
	case m.Skipped < 0 || m.Skipped > 1e6:
		return errSkipped
	case m.Type == "answer" && m.Value != nil && (*m.Value < 0 || *m.Value > device.MaxAnswer):
		return errAnswer
	case m.Type == "reactions" && !m.Possible():
		return errReactions
	}
	return nil
}

// The messages to a page.
type (
	// Greeting gives it its key.
	Greeting struct {
		Type    string `json:"type"`
		Version int    `json:"version"`
		Key     string `json:"key"`
	}
	// Status says where it stands.
	Status struct {
		Type      string          `json:"type"`
		Admitted  bool            `json:"admitted"`
		Zones     []string        `json:"zones"`
		ZoneCount int             `json:"zone_count"`
		Running   bool            `json:"running"`
		Over      bool            `json:"over"`
		Scene     *scene.Scene    `json:"scene"`
		Purpose   device.Purpose  `json:"purpose,omitempty"`
		Office    bool            `json:"office,omitempty"`
		Question  device.Question `json:"question,omitzero"`
		AskName   bool            `json:"ask_name,omitempty"`

		LightAgreed bool `json:"light_agreed,omitempty"`
	}
	// Numbered is a probe or a stopped.
	Numbered struct {
		Type string `json:"type"`
		N    int    `json:"n"`
		Told bool   `json:"told,omitempty"`
		// Hold is how long a device that can is to wait with its echo.
		Hold time.Duration `json:"-"`
	}
	// CueList makes any earlier one needless that has not left yet.
	CueList struct {
		Type  string  `json:"type"`
		Seq   int     `json:"seq"`
		Clock int     `json:"clock"`
		Until float64 `json:"until"`
		Test  bool    `json:"test"`
		Alone bool    `json:"alone"`
		Cues  []Cue   `json:"cues"`
	}
	// Cue is one pulse of a list.
	Cue struct {
		ID        string  `json:"id"`
		Zone      string  `json:"zone"`
		On        float64 `json:"on"`
		Off       float64 `json:"off"`
		Opens     float64 `json:"opens"`
		Closes    float64 `json:"closes"`
		Intensity int     `json:"intensity"`
		Beat      float64 `json:"beat"`
		Share     float64 `json:"share"`
	}
)

// Welcome returns the message that gives a page its key.
func Welcome(key string) any { return Greeting{Type: "welcome", Version: ProtocolVersion, Key: key} }

// Stopped returns the answer to a stop, which is given again once the therapist has been told of it.
func Stopped(n int, told bool) any { return Numbered{Type: "stopped", N: n, Told: told} }

func fromMillis(ms float64) time.Duration { return time.Duration(math.Round(ms * 1e6)) }
