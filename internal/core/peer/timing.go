package peer

import (
	"time"

	"antiphase/internal/core/wire"
)

const (
	// PairHoldover is a pair's default for how long a follower plays on without hearing from its leader.
	PairHoldover = 120 * time.Second
	// RoomHoldover is a room's.
	RoomHoldover = 10 * time.Second

	// MaxCommandAge is how late, beyond the link's usual delay, a start or change is no longer wanted.
	MaxCommandAge = 500 * time.Millisecond

	// A request is tried this often, this long each, before the link is called down.
	tries       = 3
	tryFor      = time.Second
	linkTimeout = tries * tryFor

	// maxBound is the widest half-width that is allowed for. A round trip of 2 s gives 1 s.
	maxBound = 1250 * time.Millisecond

	// LastStart is how long before the end of a room's session it is too late for a set to begin.
	LastStart = time.Second

	helloEvery = 250 * time.Millisecond

	passesPerReport = 10
)

// RenewEvery returns the longest pause between renewals of a lease. It leaves
// time for many tries before the lease runs out.
func RenewEvery(holdover time.Duration) time.Duration {
	return max(holdover/3, holdover-40*time.Second)
}

// resendAfter returns the pause before an unacknowledged state is sent again.
// It is short at first, as a pulse may hang on it. It then stays at a quarter of
// a second for long enough to carry a stop across an outage promptly.
func resendAfter(roundTrip time.Duration, sent int) time.Duration {
	const slow = 250 * time.Millisecond
	switch {
	case sent <= 10:
		return min(max(roundTrip*3/2, 20*time.Millisecond), slow)
	case sent <= 50:
		return slow
	}
	return tryFor
}

// leadTime returns how far ahead a change is agreed on the given try, from 0.
// Prepare, confirm and commit take one and a half round trips; the rest is for
// sending again.
func leadTime(roundTrip time.Duration, try int) time.Duration {
	floor := [tries]time.Duration{0, 500 * time.Millisecond, tryFor}[try]
	return min(max((4*roundTrip+100*time.Millisecond)<<try, floor), max(3*time.Second, 3*min(roundTrip, 2*maxBound)))
}

// onWire rounds a wait up to what a frame can carry, with room for drift.
func onWire(wait time.Duration) time.Duration {
	if wait <= 0 {
		return 0
	}
	return min((withDrift(wait) + time.Millisecond).Truncate(time.Millisecond), wire.MaxWait)
}

// withDrift lengthens a time that one clock measures and another must wait for.
func withDrift(d time.Duration) time.Duration { return d + d/1000 }

// Sabotage switches off one safeguard each, so that tests can show that they
// would notice its absence. Nothing else may set it.
type Sabotage struct {
	NoTrimming bool
	NoConfirm  bool
	NoLedger   bool // a run that is not a member is taken to be silent
	NoStore    bool // a restart forgets the ledger
}
