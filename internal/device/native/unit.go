// Package native makes a native unit a device. A unit follows the leader by itself, over a link,
// so all that is known of it beyond its hello is what the leader knows.
package native

import (
	"fmt"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
)

// Unit is a unit as it said hello. It never changes, and so can move between rooms.
type Unit struct {
	hello    wire.Hello
	identity string
}

var _ device.Device = (*Unit)(nil)

// New returns the unit that has said hello.
func New(hello wire.Hello) *Unit {
	return &Unit{hello: hello, identity: fmt.Sprintf("unit %x", hello.Identity)}
}

// Traits implements device.Device.
func (*Unit) Traits() device.Traits {
	return device.Traits{Kind: device.Unit, Movable: true, Greets: true, Commands: true}
}

// Identity is shared by units whose cards are clones.
func (u *Unit) Identity() string { return u.identity }

// Replaces implements device.Device.
func (u *Unit) Replaces(run wire.Boot) bool { return slices.Contains(u.hello.Former[:], run) }

// Connected implements device.Device.
func (*Unit) Connected(_ clock.Local, f device.Follower) bool {
	return f.Member().State != clock.Disconnected
}

// Condition is always good: a unit that cannot play leaves the set by itself.
func (*Unit) Condition() device.Condition { return device.Condition{} }

// Details implements device.Device.
func (*Unit) Details(f device.Follower) device.Details {
	touch := []device.OutputKind{device.Touch}
	details := device.Details{Form: device.Buzzer, Can: touch, Gives: touch}
	if battery := f.Member().Battery; battery < wire.Mains {
		details.Battery = new(int(battery))
	}
	return details
}

// Clock is as the unit reports it.
func (*Unit) Clock(_ clock.Local, f device.Follower) device.Clock {
	m := f.Member()
	return device.Clock{State: m.State, Quality: m.Quality, Bound: m.Bound}
}

// Account implements device.Device.
func (*Unit) Account(f device.Follower) delivery.Account { return delivery.OfUnit(f.Member().Delivery) }

// Hear leaves every frame to Links.
func (*Unit) Hear(clock.Local, []byte) bool { return false }

// Advance has nothing to do, as a unit keeps its own time.
func (*Unit) Advance(clock.Local, device.Place) device.Work { return device.Work{Wake: clock.Never} }

// Restart needs nothing: the leader's next frame says it.
func (*Unit) Restart(clock.Local) {}

// StopShown needs nothing, as a unit has no screen.
func (*Unit) StopShown(int) {}

// Dismiss leaves the connection, which is the link's to end.
func (*Unit) Dismiss(*problem.Problem) {}
