package clock

import "time"

// RecentSamples is how many raw samples Quality keeps.
const RecentSamples = 8

// Quality shows how well a follower is synchronised. All of it is
// self-reported: a device cannot see a constant link asymmetry.
type Quality struct {
	Samples         uint32        // exchanges taken in
	Failures        uint32        // requests that got no answer
	Outliers        uint32        // exchanges with a round trip over 200 ms
	Offset          time.Duration // the estimate
	Bound           time.Duration // half the width of the hard bound
	Deviation       time.Duration // of recent paired offsets from the estimate
	LargestSurprise time.Duration // the largest prediction error
	LastRoundTrip   time.Duration
	DriftPPM        float64
	Score           uint8 // 0 to 100, over the last 10 exchanges
	// Recent holds the newest raw samples, oldest first; RecentCount are in use.
	Recent      [RecentSamples]Sample
	RecentCount uint8
}

// Sample is one raw exchange.
type Sample struct {
	Residual  time.Duration // its paired offset minus the estimate
	RoundTrip time.Duration
}
