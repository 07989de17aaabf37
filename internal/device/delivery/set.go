package delivery

import (
	"cmp"
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

const (
	// patience is how long a zone may go without a pulse that was due, before it counts as stalled.
	patience = 2 * time.Second
	// wordTakes is how long, beyond a round trip, word of a pulse may take after its end.
	wordTakes = 500 * time.Millisecond
)

// Device is what the room knows now of one device in a set.
type Device struct {
	ID        string
	Run       wire.Boot
	Zones     plan.ZoneSet
	Hand      bool // in its zones only hands count, or a screen would hide that it has failed
	Reports   bool
	RoundTrip time.Duration
	Excuse    string // why it would miss a pulse now, if that is known
	Account   Account
}

// member is a device, with the accounts of all its runs. They follow one another, so they add up.
type member struct {
	Device
	runs map[wire.Boot]Account
}

func (m *member) given(zone plan.Zone) (sum wire.Given) {
	for _, a := range m.runs {
		g := a.Zones[zone]
		sum = wire.Given{Played: sum.Played + g.Played, Short: sum.Short + g.Short, Next: max(sum.Next, g.Next)}
	}
	return sum
}

// Set follows one set, and goes on taking reports after its end.
type Set struct {
	id      uint32
	plans   []plan.Plan // the recent ones, oldest first
	members []*member
	causes  []string
	outputs []string

	ended   bool
	endedAt clock.Shared
	due     plan.Slot // once it has ended
}

// New begins with the leader's identity for a set, and its first plan.
func New(id uint32, first plan.Plan) *Set {
	return &Set{id: id, plans: []plan.Plan{first}, causes: []string{}, outputs: []string{}}
}

// Change adds a plan that has been committed.
func (s *Set) Change(now clock.Shared, p plan.Plan) {
	for len(s.plans) > 1 && now.Sub(s.plans[1].Epoch) > time.Minute {
		s.plans = s.plans[1:]
	}
	s.plans = append(s.plans, p)
}

// End says that the set is over, and how many pulses had been due.
func (s *Set) End(now clock.Shared, due plan.Slot) { s.ended, s.endedAt, s.due = true, now, due }

// Has reports whether a device has taken part.
func (s *Set) Has(id string) bool { return s.member(id) != nil }

// GivenBy returns how many pulses a device has reported giving, or nil if it has taken no part.
func (s *Set) GivenBy(id string) *int {
	m, count := s.member(id), 0
	if m == nil {
		return nil
	}
	for _, zone := range s.zones() {
		count += m.given(zone).Played
	}
	return &count
}

func (s *Set) member(id string) *member {
	if i := slices.IndexFunc(s.members, func(m *member) bool { return m.ID == id }); i >= 0 {
		return s.members[i]
	}
	return nil
}

// Word is what an account has added to the counts.
type Word int

// The kinds of word.
const (
	Nothing Word = iota
	Routine      // whole pulses of the pass under way, in zones that have had one before
	News
)

// Hear takes in the newest about a device.
func (s *Set) Hear(now clock.Shared, d Device) Word {
	m := s.member(d.ID)
	if m == nil {
		m = &member{Device: d, runs: map[wire.Boot]Account{}}
		s.members = append(s.members, m)
	}
	d.Zones, d.Reports = m.Zones, d.Reports || m.Reports // zones may be dealt anew after the end
	if s.ended {
		d.Hand = m.Hand
	}
	m.Device = d
	a, was := d.Account, m.runs[d.Run]
	onlyPulses := a.Missed == was.Missed && len(a.Causes) == len(was.Causes) && a.Reactions == was.Reactions
	if a.Set != s.id || onlyPulses && a.Zones == was.Zones {
		return Nothing
	}
	m.runs[d.Run], s.causes, s.outputs = a, union(s.causes, a.Causes...), union(s.outputs, a.Outputs...)
	if onlyPulses && s.isRoutine(now, &was, &a) {
		return Routine
	}
	return News
}

func (s *Set) isRoutine(now clock.Shared, was, a *Account) bool {
	count := plan.Slot(s.plans[0].Settings.Zones)
	pass := (s.dueAt(now) - 1) / count * count
	for zone, g := range a.Zones {
		if before := was.Zones[zone]; g != before && (before.Played == 0 || g.Short != before.Short || g.Next <= pass) {
			return false
		}
	}
	return !s.ended
}

func (s *Set) dueAt(now clock.Shared) plan.Slot {
	if s.ended {
		return s.due
	}
	return min(s.planOf(func(p plan.Plan) bool { return p.Epoch <= now }).SlotFrom(now), s.end())
}

func (s *Set) zones() []plan.Zone { return plan.AllZones(s.plans[0].Settings.Zones).Zones() }

// best returns the device that has given most in a zone, since a pulse counts once however
// many gave it, and the one that gave a pulse last. Both are nil if none there reports.
func (s *Set) best(zone plan.Zone) (most, last *member) {
	byHand := slices.ContainsFunc(s.members, func(m *member) bool { return m.Hand && m.Zones.Has(zone) })
	for _, m := range s.members {
		if !m.Reports || !m.Zones.Has(zone) || byHand && !m.Hand {
			continue
		}
		if most == nil || m.given(zone).Played > most.given(zone).Played {
			most = m
		}
		if last == nil || m.given(zone).Next > last.given(zone).Next {
			last = m
		}
	}
	return most, last
}

// planOf returns the newest plan that has begun, or else the oldest.
func (s *Set) planOf(begun func(plan.Plan) bool) plan.Plan {
	for _, p := range slices.Backward(s.plans) {
		if begun(p) {
			return p
		}
	}
	return s.plans[0]
}

func (s *Set) end() plan.Slot {
	if s.ended {
		return s.due
	}
	return s.plans[len(s.plans)-1].End
}

// Stall is a zone that is not getting its pulses.
type Stall struct {
	Zone   plan.Zone
	Device string
	Cause  string
}

// Stalls returns the zones that are stalled, or that were at the end, and when to ask again.
func (s *Set) Stalls(now clock.Shared) (stalls []Stall, wake clock.Shared) {
	wake = clock.Never
	if s.ended {
		now = s.endedAt
	}
	for _, zone := range s.zones() {
		_, m := s.best(zone)
		if m == nil {
			continue
		}
		count, next := s.plans[0].Settings.Zones, m.given(zone).Next
		slot := plan.Slot(zone.Turns(next, count)*count + int(zone))
		if slot >= s.end() {
			continue
		}
		pulse := s.planOf(func(p plan.Plan) bool { return p.First <= slot }).Pulse(slot)
		deadline, cause := max(pulse.On.Add(patience), pulse.Off.Add(m.RoundTrip+wordTakes)), cmp.Or(m.Excuse, Silent)
		if a := m.runs[m.Run]; a.Missed > slot {
			deadline, cause = pulse.On.Add(patience), a.Cause
		}
		if now >= deadline {
			stalls = append(stalls, Stall{Zone: zone, Device: m.ID, Cause: cause})
		} else if !s.ended {
			wake = min(wake, deadline)
		}
	}
	return stalls, wake
}

// Counts are a set's pulses by zone name: those that were due, and those that the devices report having given.
type Counts struct {
	Planned    map[string]int `json:"planned"`
	Played     map[string]int `json:"played"`
	Shortened  map[string]int `json:"shortened"`  // of those played
	Unreported []string       `json:"unreported"` // zones in which no device reports
	Outputs    []string       `json:"outputs"`    // through which any pulse was given
	Causes     []string       `json:"causes"`     // of the pulses that were short or missed
	// Paths are those that a dot was said to take while it was reported, and Tasks what the client had to do.
	Paths []string `json:"paths,omitempty"`
	Tasks []string `json:"tasks,omitempty"`

	Reactions Reactions `json:"reactions,omitzero"`
	// LightAgreed says that light was given on the therapist's word that it had been agreed in person.
	LightAgreed bool `json:"light_agreed,omitempty"`
}

// Played returns the counts so far.
func (s *Set) Played(now clock.Shared) Counts {
	due := s.dueAt(now)
	p := Counts{
		Planned: map[string]int{}, Played: map[string]int{}, Shortened: map[string]int{},
		Unreported: []string{}, Outputs: s.outputs, Causes: s.causes, Reactions: s.reactions(),
	}
	for _, zone := range s.zones() {
		var given wire.Given
		if m, _ := s.best(zone); m != nil {
			given = m.given(zone)
		} else {
			p.Unreported = append(p.Unreported, zone.String())
		}
		// A device plays on until a stop reaches it, and those pulses were planned too.
		p.Planned[zone.String()] = max(zone.Turns(due, s.plans[0].Settings.Zones), given.Played)
		p.Played[zone.String()], p.Shortened[zone.String()] = given.Played, given.Short
	}
	stalls, _ := s.Stalls(now)
	for _, stall := range stalls {
		p.Causes = union(p.Causes, stall.Cause)
	}
	return p
}

// Missed returns why a device gave less than four fifths of its pulses in a set that has ended, or "".
// Word of one pulse may still be on its way.
func (s *Set) Missed(id string) (cause string) {
	m := s.member(id)
	if m == nil || !m.Reports || !s.ended {
		return ""
	}
	a := m.runs[m.Run]
	for _, zone := range s.zones() {
		given, due := m.given(zone), zone.Turns(s.due, s.plans[0].Settings.Zones)
		if slices.Contains(a.Causes, Muted) { // which is no fault, so only what has not been heard of counts
			given.Played = zone.Turns(given.Next, s.plans[0].Settings.Zones)
		}
		if lost := due - given.Played; m.Zones.Has(zone) && lost*5 > due && (lost > 1 || a.Missed > 0) {
			return cmp.Or(a.Cause, Silent)
		}
	}
	return ""
}
