package room

import (
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/device/scene"
)

// Reach says what the person would get now, by the devices' own word, and what they would not.
type Reach struct {
	Gets []Given `json:"gets"`
	Gaps []Gap   `json:"gaps"`
}

// Given is one output of one device.
type Given struct {
	Output device.OutputKind `json:"output"`
	Device string            `json:"device"`
	Zones  []string          `json:"zones"`
}

// Gap is something that was chosen, and would reach nobody.
type Gap struct {
	Output device.OutputKind `json:"output,omitempty"` // none for zones that get nothing at all
	Zones  []string          `json:"zones"`
	Cause  GapCause          `json:"cause"`
	Device string            `json:"device"` // that should give it, or ""
}

// GapCause says why there is a gap.
type GapCause string

// The causes.
const (
	GapNoDevice GapCause = "no_device"
	GapAway     GapCause = "away"     // the device is out of reach, or waits for a tap
	GapDeclined GapCause = "declined" // its user has turned that off
	GapAsking   GapCause = "asking"   // its user has not accepted the warning about light yet
	GapUnable   GapCause = "unable"
)

// meantFor reports whether a device's purpose, or the therapist's own word, has it give an output.
func (d *entry) meantFor(o device.OutputKind) bool {
	switch {
	case o == "":
		return true
	case !d.Traits().Scenes:
		return slices.Contains(d.Details(d).Can, o)
	case d.plays != nil:
		return slices.Contains(d.plays, string(o))
	}
	return d.purpose.Allows(o)
}

// chosen returns the zones that an output is meant to reach. What is left on auto is no choice.
func (l *deviceList) chosen(o device.OutputKind, all plan.ZoneSet) plan.ZoneSet {
	s := valueOr(l.scene, scene.Default())
	word := map[device.OutputKind]string{device.Sound: s.Sound, device.Light: s.Visual}[o]
	hasScreen := l.find(func(d *entry) bool { return d.purpose == device.Screen && d.zones != 0 && d.meantFor(o) }) != nil
	switch {
	case o == device.Touch && l.handIn(all) != nil:
		return bothSides
	case o == device.Touch, word == scene.Off, word == scene.Auto && (o != device.Light || !hasScreen):
		return 0
	}
	return all
}

func (l *deviceList) reach(count int) Reach {
	all, reach := plan.AllZones(count), Reach{Gets: []Given{}, Gaps: []Gap{}}
	bare := all
	for _, o := range []device.OutputKind{device.Touch, device.Sound, device.Light} {
		missing := l.chosen(o, all)
		for _, d := range l.all {
			zones := d.zones &^ d.lacks()
			if zones != 0 && d.whyAway() == "" && d.meantFor(o) && slices.Contains(d.Details(d).Gives, o) {
				reach.Gets, bare = append(reach.Gets, Given{o, d.id, zones.Names()}), bare&^zones
				if o != device.Touch || d.isHand() || l.handIn(zones) == nil {
					missing &^= zones
				}
			}
		}
		if missing != 0 {
			reach.Gaps = append(reach.Gaps, l.gap(o, missing))
		}
	}
	for _, d := range l.all {
		if d.whyAway() == "" && len(d.Details(d).Can) == 0 { // it does not say what it gives
			bare &^= d.zones &^ d.lacks()
		}
	}
	if bare != 0 {
		reach.Gaps = append(reach.Gaps, l.gap("", bare))
	}
	return reach
}

func (l *deviceList) gap(o device.OutputKind, zones plan.ZoneSet) Gap {
	gap := Gap{Output: o, Zones: zones.Names(), Cause: GapNoDevice}
	d := l.find(func(d *entry) bool { return d.zones&zones != 0 && d.meantFor(o) && (o != device.Touch || d.isHand()) })
	if d == nil {
		return gap
	}
	look := valueOr(d.Details(d).Look, scene.Look{})
	switch gap.Device, gap.Cause = d.id, GapUnable; {
	case d.whyAway() != "":
		gap.Cause = GapAway
	case slices.Contains(look.Declined, string(o)), o == "" && len(look.Declined) > 0:
		gap.Cause = GapDeclined
	case look.Asking && (o == device.Light || o == ""):
		gap.Cause = GapAsking
	}
	return gap
}
