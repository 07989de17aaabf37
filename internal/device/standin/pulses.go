package standin

import (
	"hash/crc32"
	"math/big"
	"strconv"
	"strings"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
)

// pulses is what a page has been given of its newest set, and what it has said of that.
type pulses struct {
	name    string // the first part of each cue's identity
	zones   plan.ZoneSet
	count   int       // of the set's zones
	listed  plan.Slot // one past the newest that a list has held
	trimmed big.Int   // by slot: its cue was short of the pulse, as last listed
	starved bool      // the newest list had to leave out its first pulse

	account  delivery.Account
	reported big.Int // by slot

	timed   plan.Slot // one past the last pulse whose onset it has reported
	skipped int
}

// Account returns what the page has reported of its newest set.
func (p *Page) Account() delivery.Account { return p.pulses.account }

// Excuse returns why the page would miss a pulse now, or "".
func (p *Page) Excuse() string {
	switch {
	case p.Lacks != 0 && len(p.Faults) > 0:
		return p.Faults[0]
	case p.Lacks != 0 && p.Hidden:
		return "hidden"
	case p.Lacks != 0:
		return delivery.TurnedOff
	case p.pulses.starved:
		return delivery.Link
	}
	return ""
}

// Tag is a small number for the first part of a cue's identity. A device that keeps no texts reports "#TAG.SLOT".
func Tag(name string) int { return int(crc32.ChecksumIEEE([]byte(name)) >> 2) }

// slotOf returns false for a test pulse, an earlier set, or a cue that the page was never sent.
func (s *pulses) slotOf(id string) (plan.Slot, bool) {
	name, number, _ := strings.Cut(id, ".")
	n, err := strconv.ParseUint(number, 10, 31)
	return plan.Slot(n), err == nil && (name == s.name || name == "#"+strconv.Itoa(Tag(s.name))) && plan.Slot(n) < s.listed && s.zones.Has(plan.Zone(int(n)%s.count))
}

func (p *Page) takePulses(m Message) {
	s := &p.pulses
	for _, pulse := range m.Pulses {
		slot, ok := s.slotOf(pulse.ID)
		if !ok || s.reported.Bit(int(slot)) == 1 {
			continue
		}
		s.reported.SetBit(&s.reported, int(slot), 1)
		zone, cause := plan.Zone(int(slot)%s.count), delivery.Known(pulse.Cause)
		switch {
		case pulse.Result == "short":
			s.account.Give(zone, slot, known(pulse.Outputs), cause)
		case pulse.Result != "given":
			s.account.Miss(zone, slot, cause)
		case s.trimmed.Bit(int(slot)) == 1:
			s.account.Give(zone, slot, known(pulse.Outputs), delivery.Link)
		default:
			s.account.Give(zone, slot, known(pulse.Outputs), "")
		}
	}
}

// takeReactions takes the page's totals for its newest set. They only grow, and each change needs a cue of its own.
func (p *Page) takeReactions(m Message) {
	s := &p.pulses
	was := s.account.Reactions
	if _, ok := s.slotOf(m.ID); ok && m.Changes() <= int(s.listed) && m.Hits >= was.Hits && m.Misses >= was.Misses && m.Stray >= was.Stray {
		s.account.Reactions = m.Reactions
	}
}

func (p *Page) takePlayed(m Message) {
	if p.follower == nil {
		return
	}
	s := &p.pulses
	agenda, _, _ := p.follower.Agenda()
	slot, ok := s.slotOf(m.ID)
	if !ok || agenda.Empty() || slot < s.timed || slot > agenda.SlotFrom(clock.Shared(p.now)) {
		return // a set that is over, a repeat, or one that cannot have been played yet
	}
	s.timed, s.skipped = slot+1, s.skipped+m.Skipped
	p.emit(peer.Event{Kind: peer.Activated, Activation: wire.Activation{
		Number: uint16(p.follower.Progress(p.now).Set), Slot: slot,
		Planned: clock.Shared(fromMillis(m.Planned)), Actual: clock.Shared(fromMillis(m.Actual)),
		Tally: wire.Tally{Skipped: uint32(s.skipped)},
	}})
}
