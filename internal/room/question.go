package room

import (
	"cmp"
	"fmt"
	"slices"

	"antiphase/internal/device"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
)

var errNoScreen = problem.Define("ask.noScreen", problem.NotReady, "the client has no screen on which to answer")

// Asked is the session's newest question.
type Asked struct {
	device.Question
	Answered bool `json:"answered"`
	Value    *int `json:"value"` // nil until then, or if the client would rather not say
	Saved    bool `json:"saved"` // it is on the disk

	fromConsole bool
}

// asksOn reports whether a device is a screen that the client looks at.
func (d *entry) asksOn() bool {
	return d.admitted && d.Traits().Scenes && !d.unused && d.purpose != device.Hand && (!d.Traits().Console || d.purpose != device.NoPurpose)
}

// Ask puts a question on the client's screens, between sets, in place of any other.
func (r *Room) Ask(scale device.Scale, fromConsole bool) error {
	return r.command(func() error {
		switch {
		case r.running():
			return errSetRunning
		case r.devices.find(func(d *entry) bool { return d.asksOn() && d.connected() }) == nil:
			return errNoScreen
		}
		question := device.Question{ID: fmt.Sprintf("ask-%x", r.random.Uint64()), Scale: cmp.Or(scale, device.Numbers)}
		r.session.asked = &Asked{Question: question, fromConsole: fromConsole}
		return nil
	})
}

// Unask takes back a question that has not been answered.
func (r *Room) Unask() error {
	return r.command(func() error { r.session.unask(); return nil })
}

func (se *session) unask() {
	if se.asked != nil && !se.asked.Answered {
		se.asked, se.changed = nil, true
	}
}

func (se *session) questionFor(d *entry) device.Question {
	if se.asked == nil || se.asked.Answered || !d.asksOn() {
		return device.Question{}
	}
	return se.asked.Question
}

// takeAnswer takes only the first, from whichever screen.
func (se *session) takeAnswer(d *entry, m standin.Message) {
	if m.ID == "" || m.ID != se.questionFor(d).ID {
		return
	}
	se.asked.Answered, se.asked.Value, se.changed = true, m.Value, true
	if m.Value != nil && se.journal.Answered(se.now, se.asked.Question, *m.Value) {
		se.note(se.asked.fromConsole)
	}
}

func (se *session) askedState() *Asked {
	if se.asked == nil {
		return nil
	}
	shown := *se.asked
	shown.Saved = slices.Contains(se.journal.Notes().Filed, shown.ID)
	if se.cfg.Discreet {
		shown.Value = nil
	}
	return &shown
}
