// Package pulser makes a pulser a device, whatever carries its bytes. docs/programmers/pulser-protocol.md has its lines.
//
// A pulser plays lists of cues as a page does, so a room keeps it as it keeps a page, with a stand-in.
// Serve translates between the two protocols, and repeats what a line may lose.
package pulser

import (
	"antiphase/internal/device"
	"antiphase/internal/device/browser"
)

// Device is a pulser's place in a room.
type Device struct{ *browser.Page }

// Traits implements device.Device.
func (Device) Traits() device.Traits {
	return device.Traits{Kind: device.Pulser, Guest: true, Settled: true}
}
