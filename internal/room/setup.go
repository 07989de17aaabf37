package room

import (
	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/host/problem"
)

var (
	errUnnamed   = problem.Define("device.unnamed", problem.OutOfRange, "a device needs a name").In("name")
	errTwoZones  = problem.Define("device.twoZones", problem.OutOfRange, "the room has two zones, left and right; choose four zones first").In("zones")
	errOneSide   = problem.Define("device.oneSide", problem.OutOfRange, `a hand has one side; give zones such as ["left"]`).In("zones")
	errBothSides = problem.Define("device.bothSides", problem.OutOfRange, "a device with that purpose has both sides; leave zones out").In("zones")
	errProposed  = problem.Define("device.proposed", problem.OutOfRange, "a proposal can be taken only at a waiting device's admission, with no purpose or zones beside it").In("proposed")
)

// setup is what the therapist has made of a device.
type setup struct {
	name     string
	purpose  device.Purpose
	choice   ZoneChoice
	side     side     // what the room has dealt it, while its choice is automatic
	plays    []string // its kinds of output, or nil for what its purpose and the scene say
	proposed bool     // its purpose was the room's idea
	unused   bool     // it keeps all that, and plays nothing
	office   string   // its fingerprint, if it is the therapist's
}

// with returns the setup with a purpose. The side counts only for a hand.
func (s setup) with(purpose device.Purpose, hand plan.ZoneSet) setup {
	if purpose != s.purpose {
		s.plays = nil
	}
	switch s.purpose, s.side, s.proposed = purpose, (side{}), false; purpose {
	case device.NoPurpose:
		s.choice = ZoneChoice{auto: true}
	case device.Hand:
		s.choice = ZoneChoice{zones: hand}
	default:
		s.choice = ZoneChoice{zones: everyZone}
	}
	return s
}

// revision has the new setups of some devices.
type revision map[*entry]setup

func (changes revision) apply() {
	for d, s := range changes {
		d.setup = s
	}
}

// DeviceChange changes a device. What it leaves out stays.
type DeviceChange struct {
	Name    *string         `json:"name"`
	Zones   *ZoneChoice     `json:"zones"`
	Purpose *device.Purpose `json:"purpose"`
	Unused  *bool           `json:"unused"`
	Office  *bool           `json:"office"`
	// Proposed takes the room's proposal, with its changes to other devices.
	Proposed bool `json:"proposed"`
}

// resolve returns what a change would make of the devices, and changes nothing.
func (r *Room) resolve(d *entry, c DeviceChange, admitting bool) (revision, error) {
	count, newcomer, s := r.set.settings().Zones, admitting && !d.admitted, d.setup
	switch s.name, s.unused = TidyName(valueOr(c.Name, s.name)), valueOr(c.Unused, s.unused); {
	case admitting && r.running():
		return nil, errSetRunning
	case s.name == "":
		return nil, errUnnamed
	case r.running() && (c.Zones != nil || c.Purpose != nil || c.Unused != nil || c.Office != nil):
		return nil, errSetRunning
	case c.Zones != nil && !c.Zones.fits(count):
		return nil, errTwoZones
	case c.Proposed && (!newcomer || c.Zones != nil || c.Purpose != nil):
		return nil, errProposed
	}
	if err := CheckName(s.name); err != nil {
		return nil, err
	}
	changes := revision{}
	switch purpose := valueOr(c.Purpose, s.purpose); {
	case c.Proposed:
		for other, u := range r.devices.propose(d) {
			next := other.setup
			if other == d {
				next = s
			}
			next = next.with(u.purpose, u.side)
			next.proposed = true
			changes[other] = next
		}
		s = changes[d]
	case c.Zones == nil && c.Purpose == nil:
	case purpose == device.NoPurpose, c.Purpose == nil && (c.Zones.auto || !c.Zones.suits(purpose, count)):
		if c.Zones != nil || s.purpose != device.NoPurpose {
			s = s.with(device.NoPurpose, 0)
		}
		s.choice = valueOr(c.Zones, s.choice)
	case c.Zones == nil || c.Zones.auto:
		s = s.with(purpose, r.devices.likelySide(d, count))
	case c.Zones.suits(purpose, count):
		s = s.with(purpose, c.Zones.zones)
	case purpose == device.Hand:
		return nil, errOneSide
	default:
		return nil, errBothSides
	}
	if wish := (ZoneChoice{zones: d.wish}); newcomer && s.choice.auto && d.wish != 0 && wish.fits(count) {
		s.choice = wish
	}
	changes[d] = s
	return changes, nil
}

func (c ZoneChoice) suits(purpose device.Purpose, count int) bool {
	if purpose == device.Hand {
		return size(c.zones) == 1
	}
	return c.zones == everyZone || c.zones == plan.AllZones(count)
}
