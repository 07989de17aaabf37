package device

import (
	"crypto/sha256"
	"fmt"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
)

// Fingerprint returns what is stored of a device's identity. It recognises the device, and gives no right.
func Fingerprint(identity string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(identity))) }

// Absent holds the place of a remembered device that has not been heard from yet. Its value is that one's kind.
type Absent Kind

var _ Device = Absent("")

// Traits have it greet, so that the leader waits for nobody in its name.
func (a Absent) Traits() Traits { return Traits{Kind: Kind(a), Greets: true} }

// Identity is nobody's.
func (Absent) Identity() string { return "" }

// Replaces implements Device.
func (Absent) Replaces(wire.Boot) bool { return false }

// Connected implements Device.
func (Absent) Connected(clock.Local, Follower) bool { return false }

// Condition implements Device.
func (Absent) Condition() Condition { return Condition{} }

// Details implements Device.
func (Absent) Details(Follower) Details { return Details{} }

// Clock implements Device.
func (Absent) Clock(clock.Local, Follower) Clock { return Clock{State: clock.Disconnected} }

// Account implements Device.
func (Absent) Account(Follower) delivery.Account { return delivery.Account{} }

// Hear implements Device.
func (Absent) Hear(clock.Local, []byte) bool { return true }

// Advance implements Device.
func (Absent) Advance(clock.Local, Place) Work { return Work{Wake: clock.Never} }

// Restart implements Device.
func (Absent) Restart(clock.Local) {}

// StopShown implements Device.
func (Absent) StopShown(int) {}

// Dismiss implements Device.
func (Absent) Dismiss(*problem.Problem) {}
