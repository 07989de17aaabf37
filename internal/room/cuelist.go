package room

import (
	"strconv"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
)

// lists keeps track of the cue lists sent to one page.
type lists struct {
	sent       *basis // of the newest; nil if the page needs another regardless
	seq, acked int
	until      clock.Local // when the newest list's last window closes
	promise    promise     // the one that the newest list keeps

	setName  string    // the first part of each cue's identity
	fresh    bool      // the page may hold no cues of this set
	from     plan.Slot // earlier pulses had begun before the page could know of them
	reported plan.Slot // the last pulse that it reported on
	skipped  int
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

func (p *page) takesCues() bool { return p.visit != nil && p.ready && p.clock.estimator.Synced() }

// sendList sends a new list if the last is out of date.
func (p *page) sendList() {
	l := &p.lists
	b := basis{clock: p.clock.count}
	if p.takesCues() {
		b.agenda, b.zones, b.set = p.standIn.follower.Agenda()
		b.test = p.test
	}
	if p.visit == nil || l.sent != nil && *l.sent == b {
		return
	}
	l.sent, l.until, l.promise = new(b), -clock.Never, p.promise()
	l.seq++
	list := cueList{Type: "cues", Seq: l.seq, Clock: b.clock, Cues: []cue{}}
	if m, ok := p.clock.mapping(p.room.now); ok {
		p.fill(&list, &b, m)
	}
	p.exposure.until = max(p.exposure.until, l.until)
	p.visit.socket.Send(list)
}

func (p *page) fill(list *cueList, b *basis, m clock.Mapping) {
	l, now := &p.lists, clock.Shared(p.room.now)
	add := func(name string, pulse plan.Pulse, share float64) {
		if c := pulse.Cue(m); c.Playable() && pulse.Closes > now {
			l.until = max(l.until, clock.Local(pulse.Closes))
			list.Cues = append(list.Cues, cue{
				ID: name + "." + strconv.Itoa(int(pulse.Slot)), Zone: pulse.Zone.String(), Intensity: pulse.Intensity,
				On: millis(c.On), Off: millis(c.Off), Opens: millis(m.SurelyAfter(pulse.Opens)), Closes: millis(m.SurelyBefore(pulse.Closes)),
				Beat: millis(m.ToLocal(pulse.On)), Share: share,
			})
		}
	}
	list.Until = millis(m.SurelyBefore(max(now, b.agenda.Lease, b.test.Closes)))
	if b.test.name != "" {
		add(b.test.name, b.test.Pulse, millis(peer.TestLength))
	}
	first, end := b.agenda.Slots()
	list.Test = len(list.Cues) > 0 && first >= end
	if first >= end {
		return
	}
	p.enterSet(b, now)
	for slot := max(first, l.from, b.agenda.SlotFrom(now)-1); slot < end; slot++ {
		if pulse := b.agenda.Pulse(slot); b.zones.Has(pulse.Zone) {
			add(l.setName, pulse, millis(b.agenda.InForce(pulse.On).Settings.Share()))
		}
	}
}

// enterSet makes a page that is new to a set join at its next whole pulse.
func (p *page) enterSet(b *basis, now clock.Shared) {
	l := &p.lists
	name := strconv.FormatUint(uint64(p.room.boot), 36) + "-" + strconv.FormatUint(uint64(b.set), 36)
	if name != l.setName {
		l.setName, l.fresh, l.reported, l.skipped = name, true, -1, 0
	}
	if l.fresh {
		l.from, l.fresh = b.agenda.SlotFrom(now), false
	}
}

// takeAck reports whether the page has acknowledged the newest list.
func (p *page) takeAck(seq int) bool {
	l := &p.lists
	if seq != l.seq || !l.open() || l.sent == nil {
		return false
	}
	l.acked, p.exposure.until, p.exposure.kept = seq, l.until, l.promise
	return true
}
