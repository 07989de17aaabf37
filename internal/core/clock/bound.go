package clock

import "time"

// limit is one side of the bound: what one message proved about the offset at
// the local instant at.
type limit struct {
	offset time.Duration
	at     Local
	known  bool
}

// bound holds the tightest limit on each side. All limits loosen at the same
// rate, so the tightest now stays the tightest, and one per side is enough.
type bound struct {
	driftLimit float64
	resolution time.Duration
	low, high  limit
}

// down takes in a leader-to-follower message, which proves offset ≤ T2−T1.
func (b *bound) down(t1 Shared, t2 Local) {
	proof := limit{offset: Offset(t2, t1) + b.resolution, at: t2, known: true}
	now := max(t2, b.high.at)
	if !b.high.known || proof.offset+b.slack(proof, now) < b.highAt(now) {
		b.high = proof
	}
}

// up takes in a follower-to-leader message, which proves offset ≥ T3−T4.
func (b *bound) up(t3 Local, t4 Shared) {
	proof := limit{offset: Offset(t3, t4) - b.resolution, at: t3, known: true}
	now := max(t3, b.low.at)
	if !b.low.known || proof.offset-b.slack(proof, now) > b.lowAt(now) {
		b.low = proof
	}
}

func (b *bound) known() bool { return b.low.known && b.high.known }

func (b *bound) lowAt(t Local) time.Duration { return b.low.offset - b.slack(b.low, t) }

func (b *bound) highAt(t Local) time.Duration { return b.high.offset + b.slack(b.high, t) }

func (b *bound) slack(l limit, t Local) time.Duration {
	return widening(b.driftLimit, t.Sub(l.at))
}

// crossed reports whether no offset fits both limits, which means that a clock
// has jumped or outrun the drift limit. The limits are closest at either's own instant.
func (b *bound) crossed() bool {
	return b.known() && b.lowAt(b.high.at) > b.high.offset
}

func (b *bound) reset() { b.low, b.high = limit{}, limit{} }
