// Package device says what a device is to a room, whatever its kind.
//
// Each kind has an adapter below this package: browser for a page, native for a unit, and pulser. A device
// that only plays lists of cues has a stand-in, from package standin, that follows the leader for it.
//
// How a device arrives differs by kind. From then on the room knows it only as a Device.
package device

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
)

// Device is the room's side of one device. It is called under the room's lock, so no method may block.
type Device interface {
	// Traits never change.
	Traits() Traits
	// Identity is that by which it gets its place back. It may be a secret, and a clone has the same.
	Identity() string
	// Replaces reports whether it says that it was that run before it restarted.
	Replaces(run wire.Boot) bool

	// Connected reports whether it still answers. Like Condition it is asked in every round, and must not allocate.
	Connected(now clock.Local, f Follower) bool
	Condition() Condition
	Details(f Follower) Details
	Clock(now clock.Local, f Follower) Clock
	// Account returns what its present run has reported of its newest set.
	Account(f Follower) delivery.Account

	// Hear offers it the leader's frame. One that is not taken is for a link to carry.
	Hear(now clock.Local, frame []byte) (taken bool)
	// Advance does all that is due. It is called after every input to the room.
	Advance(now clock.Local, place Place) Work
	// Restart says that the leader has a new boot, so all that was known of its clock is void.
	Restart(now clock.Local)
	// StopShown says that the therapist has been shown a notice, which may be that of this device's stop.
	StopShown(notice int)
	// Dismiss parts with its connection, and tells it why unless that is nil.
	Dismiss(why *problem.Problem)
}

// Follower gives what the leader knows of a device's present run, which may be nothing.
type Follower interface{ Member() peer.Member }

// Traits say what a device can do, and whose it is.
type Traits struct {
	Kind Kind

	Console bool // it is the therapist's own screen, so its Stop is not the client's
	Guest   bool // it came by a link, and unless the office keeps it can be released with the session
	Movable bool // it goes with the office's devices, even if it is not remembered as one
	Settled bool // whose it is follows from how it came, and cannot be changed

	Greets   bool // it asks the leader to take it on; for any other device the room does so
	Commands bool // once admitted it may start and change sets
	Scenes   bool // it plays what a scene says
}

// Condition is what decides whether a device can play.
type Condition struct {
	NeedsTap bool         // it can play nothing until its user has touched it
	Hidden   bool         // its screen is not in view
	Closed   bool         // it was closed or left, and has not come back
	Remote   bool         // it came by the client's side of the server
	Attached bool         // it has a connection that must end before it can be forgotten
	Reports  bool         // it says what became of each pulse, beside the leader's knowledge
	Lacks    plan.ZoneSet // no output can give these now
	Excuse   string       // why it would miss a pulse now, or ""
}

// Details are what a device says of itself for the therapist to see and to choose by.
type Details struct {
	Outputs, Faults []string
	Battery         *int // percent
	Look            *scene.Look
	Form            Form
	Person          string       // the name that its user has given
	Can             []OutputKind // whether switched on or not
	Gives           []OutputKind // now
}

// Clock says how well a device follows the room's clock.
type Clock struct {
	State   clock.State
	Quality clock.Quality
	Bound   time.Duration // the most by which it can be wrong
}

// Place is what the room has decided for a device.
type Place struct {
	Leader   wire.Boot // 0 while it waits to be admitted
	Zones    plan.ZoneSet
	Purpose  Purpose
	Office   bool // it is the therapist's
	Settings plan.Settings
	Holdover time.Duration
	Running  bool        // a set, with this device or without
	Over     bool        // the session's time
	Scene    scene.Scene // the zero value for none
	Visit    Visit
	Question Question
	AskName  bool // it waits at a link that several people have
	Grid     Grid

	LightAgreed bool // in person, so it need not show its warning
}

// Grid is the time between the instants for which routine work waits, so that many rooms wake together. With 0 nothing waits.
type Grid time.Duration

// From returns the first such instant that is not before t.
func (g Grid) From(t clock.Local) clock.Local {
	if step := clock.Local(g); step > 0 {
		return t + (step-t%step)%step
	}
	return t
}

// Work is what the leader is to be told, in this order.
type Work struct {
	Silent bool      // the device holds no cues, whoever gave it any
	Alias  wire.Boot // the same run as an earlier run of the room knew it, which is then silent too
	Down   bool      // it has stopped answering
	Frame  []byte    // its follower's word, or nil
	Events []peer.Event
	Wake   clock.Local // when to call Advance
}
