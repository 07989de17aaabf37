package standin

import (
	"fmt"
	"strconv"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/device/delivery"
)

// A long holdover makes long lists, and a stop would queue behind them. So at most one
// list of more than briefList cues is sent in longEvery, however fast the settings change.
const (
	briefList = 96
	longEvery = 3 * time.Second
)

// lists keeps track of the cue lists sent to one page.
type lists struct {
	sent       *basis // of the newest; nil if the page needs another regardless
	seq, acked int
	test       testPulse
	room       int // for the next list, which is likely as long as the newest

	fresh    bool          // the page may hold no cues of this set
	from     plan.Slot     // earlier pulses had begun before the page could know of them
	eased    clock.Mapping // of the newest list, while the page is alone in its set
	longFrom clock.Local   // when the next long list may be sent
	brief    bool          // the newest was cut short for that reason
}

// open reports whether the page may hold something other than the newest list.
func (l *lists) open() bool { return l.sent == nil || l.acked != l.seq }

// basis is all that a list is made from, but for the passing of time.
type basis struct {
	agenda plan.Agenda
	zones  plan.ZoneSet
	set    uint32
	test   testPulse
	clock  int
}

func (p *Page) takesCues() bool {
	return p.socket != nil && p.follower != nil && p.Ready && p.clock.estimator.Synced()
}

// sendList sends a new list if the last is out of date.
func (p *Page) sendList() {
	l := &p.lists
	b := basis{clock: p.clock.count}
	if p.takesCues() {
		b.agenda, b.zones, b.set = p.follower.Agenda()
		b.test = p.testPulse()
	}
	if p.socket == nil || l.sent != nil && *l.sent == b && (!l.brief || l.open() || !p.passed(l.longFrom)) {
		return
	}
	l.sent, l.brief = new(b), false
	l.seq++
	list := CueList{Type: "cues", Seq: l.seq, Clock: b.clock, Cues: make([]Cue, 0, l.room)}
	if m, ok := p.clock.mapping(p.now); ok {
		p.fill(&list, &b, m)
	}
	l.room = len(list.Cues) + 1
	p.socket.Send(list)
}

func (p *Page) fill(list *CueList, b *basis, m clock.Mapping) {
	now := clock.Shared(p.now)
	list.Until = clock.Millis(m.SurelyBefore(max(now, b.agenda.Lease, b.test.Closes)))
	if b.test.name != "" && b.test.Closes > now {
		list.add(b.test.name, &plan.Agenda{}, b.test.Pulse, m, peer.TestLength)
	}
	first, end := b.agenda.Slots()
	if list.Test = len(list.Cues) > 0 && first >= end; first < end {
		p.enterSet(b, now)
		p.fillSet(list, b, p.ease(m, &b.agenda))
	}
}

func (p *Page) fillSet(list *CueList, b *basis, m clock.Mapping) {
	l, s, now := &p.lists, &p.pulses, clock.Shared(p.now)
	first, end := b.agenda.Slots()
	list.Alone, s.starved = b.agenda.Slack != 0, false
	for slot := max(first, l.from, b.agenda.SlotFrom(now)-1); slot < end && !l.brief; slot++ {
		pulse := b.agenda.Pulse(slot)
		if !b.zones.Has(pulse.Zone) || pulse.Closes <= now {
			continue
		}
		c := list.add(s.name, &b.agenda, pulse, m, b.agenda.InForce(pulse.On).Settings.Share())
		s.listed, s.starved = max(s.listed, slot+1), len(list.Cues) == 0
		if short := c.ShortOf(pulse); pulse.On > now && short != (s.trimmed.Bit(int(slot)) == 1) {
			s.trimmed.SetBit(&s.trimmed, int(slot), 1-s.trimmed.Bit(int(slot)))
		}
		l.brief = len(list.Cues) == briefList && !p.passed(l.longFrom)
	}
	if len(list.Cues) > briefList {
		l.longFrom = p.now.Add(longEvery)
	}
}

// add lists a pulse if enough of it is left, and returns what is.
func (list *CueList) add(name string, a *plan.Agenda, pulse plan.Pulse, m clock.Mapping, share time.Duration) plan.Cue {
	c := a.Cue(pulse, m)
	if opens, closes := a.Window(pulse, m); c.Playable() {
		list.Cues = append(list.Cues, Cue{
			ID: name + "." + strconv.Itoa(int(pulse.Slot)), Zone: pulse.Zone.String(), Intensity: pulse.Intensity,
			On: clock.Millis(c.On), Off: clock.Millis(c.Off), Opens: clock.Millis(opens), Closes: clock.Millis(closes),
			Beat: clock.Millis(m.ToLocal(pulse.On)), Share: clock.Millis(share),
		})
	}
	return c
}

// ease keeps the rhythm of a page that plays alone from jumping between lists.
func (p *Page) ease(m clock.Mapping, a *plan.Agenda) clock.Mapping {
	if l := &p.lists; a.Slack != 0 {
		if l.eased != (clock.Mapping{}) {
			m = m.Eased(l.eased, m.ToLocal(clock.Shared(p.now)))
		}
		l.eased = m
	}
	return m
}

// testPulse is a page's newest test. The zero value is none.
type testPulse struct {
	name string
	plan.Pulse
}

// testPulse places the leader's test in what is left of its window, when it first sees it.
func (p *Page) testPulse() testPulse {
	test, intensity := p.follower.Test()
	if test.Until == 0 {
		return testPulse{}
	}
	if opens := clock.Shared(p.now); test.Until != p.lists.test.Closes {
		on := opens.Add((test.Until.Sub(opens) - peer.TestLength) * 3 / 4) // most of the spare time is for the list to arrive
		p.lists.test = testPulse{name: fmt.Sprintf("t%x-%x", p.place.Leader, uint64(test.Until)), Pulse: plan.Pulse{
			Zone: test.Zone, Intensity: intensity, On: on, Off: on.Add(peer.TestLength), Opens: opens, Closes: test.Until,
		}}
	}
	return p.lists.test
}

// enterSet makes a page that is new to a set join at its next whole pulse.
func (p *Page) enterSet(b *basis, now clock.Shared) {
	l := &p.lists
	name := strconv.FormatUint(uint64(p.place.Leader), 36) + "-" + strconv.FormatUint(uint64(b.set), 36)
	if name != p.pulses.name {
		l.fresh = true
		p.pulses = pulses{name: name, zones: b.zones, count: b.agenda.Newest().Settings.Zones, account: delivery.Account{Set: b.set}}
	}
	if l.fresh {
		l.from, l.fresh, l.eased = b.agenda.SlotFrom(now), false, clock.Mapping{}
	}
}

// takeAck reports whether the page has acknowledged the newest list.
func (p *Page) takeAck(seq int) bool {
	l := &p.lists
	if seq != l.seq || !l.open() || l.sent == nil {
		return false
	}
	l.acked, p.work.Silent = seq, p.follower == nil
	return true
}
