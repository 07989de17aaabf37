package clock

import (
	"testing"
	"time"
)

var roomy = Pace{MaxInterval: time.Hour, Room: time.Hour}

// link returns the delay of a message that is sent at that true time.
type link func(sent time.Duration) time.Duration

func (r *rig) wifi(time.Duration) time.Duration { return r.delay() }

// eventDelay is a radio that needs 1 ms to queue a message, and loses every third try.
func (r *rig) eventDelay(interval time.Duration) link {
	return func(sent time.Duration) time.Duration {
		event := (sent+ms)/interval + 1 + time.Duration(r.random.IntN(3)/2)
		return event*interval - sent + ms + time.Duration(r.random.Int64N(int64(500*us)))
	}
}

// probe makes the exchange that p asks for next, and returns the pause before it.
func (r *rig) probe(p *Prober, pace Pace, delay link) (pause time.Duration) {
	pause = max(p.Due(pace).Sub(r.local()), 0)
	if r.tally.Samples == 0 {
		pause = 0
	}
	r.now += pause
	hold, up := p.Sent(r.local()), delay(r.now)
	x := r.exchange(up, hold, delay(r.now+up+hold))
	r.Observe(x)
	p.Answered(x)
	return pause
}

func (r *rig) probeFor(length time.Duration, p *Prober, pace Pace, delay link) (longestPause time.Duration) {
	for end := r.now + length; r.now < end; {
		longestPause = max(longestPause, r.probe(p, pace, delay))
	}
	return longestPause
}

func TestTheIntervalFollowsPredictionErrorAndNotTheSizeOfTheDrift(t *testing.T) {
	for _, ppm := range []float64{0, 250} {
		r := newRig(Config{}, ppm)
		p := NewProber(r.Estimator, 1)
		if p.Interval() != 5*time.Second {
			t.Errorf("the interval begins at %v", p.Interval())
		}
		if r.probeFor(20*time.Minute, p, roomy, r.wifi); p.Interval() != 80*time.Second {
			t.Errorf("a steady %v ppm: the interval is %v", ppm, p.Interval())
		}
		// The rate steps, and the offset goes on from where it was.
		r.offset, r.ppm = r.offset-r.now/1e6*40, ppm+40
		if r.probeFor(90*time.Second, p, roomy, r.wifi); p.Interval() > 40*time.Second {
			t.Errorf("after a surprise at %v ppm: the interval is %v", ppm, p.Interval())
		}
		if r.probeFor(20*time.Minute, p, roomy, r.wifi); p.Interval() != 80*time.Second || r.miss() > 500*us {
			t.Errorf("steady again at %v ppm: the interval is %v, and the guess off by %v", r.ppm, p.Interval(), r.miss())
		}
	}
}

func TestAPauseOutgrowsNeitherTheHoldoverNorTheRoomBetweenZones(t *testing.T) {
	for _, c := range []struct {
		pace        Pace
		least, most time.Duration
	}{
		{Pace{MaxInterval: 3 * time.Second, Room: time.Hour}, 2900 * ms, 3 * time.Second},
		{Pace{MaxInterval: time.Hour, Room: 10 * ms}, 20 * time.Second, 30 * time.Second}, // 9 ms at 300 ppm
		{Pace{MaxInterval: time.Hour}, 4900 * ms, 5 * time.Second},
	} {
		r := newRig(Config{}, 0)
		longest := r.probeFor(30*time.Minute, NewProber(r.Estimator, 1), c.pace, r.wifi)
		if rate := float64(r.tally.Samples) / r.now.Seconds(); longest < c.least || longest > c.most || rate > 1 {
			t.Errorf("%+v: the longest pause was %v, at %.2f exchanges a second", c.pace, longest, rate)
		}
	}
}

func TestConnectionEventsAreFoundAtAnyLegalIntervalAndSharpenTheGuess(t *testing.T) {
	for _, interval := range []time.Duration{7500 * us, 15 * ms, 45 * ms, 50 * ms, 200 * ms} {
		r := newRig(Config{}, 169)
		r.probeFor(10*time.Minute, NewProber(r.Estimator, 1), roomy, r.eventDelay(interval))
		if found := duration(r.events.interval()).Round(us); found != interval || r.miss() > 200*us {
			t.Errorf("events every %v: found %v, and the guess is off by %v", interval, found, r.miss())
		}
	}
}

func TestAGapInWhichTheClockSlipsAWholeIntervalIsRecoveredFrom(t *testing.T) {
	const interval = 7500 * us
	r := newRig(Config{}, 20)
	p := NewProber(r.Estimator, 1)
	r.probeFor(5*time.Minute, p, roomy, r.eventDelay(interval))
	r.now, r.offset = r.now+10*time.Minute, r.offset+interval
	if r.probeFor(5*time.Minute, p, roomy, r.eventDelay(interval)); r.miss() > 200*us {
		t.Errorf("the guess is off by %v", r.miss())
	}
}

func TestRegularTrafficIsNotTakenForConnectionEvents(t *testing.T) {
	for name, delay := range map[string]func(*rig) time.Duration{
		"a quick link":       func(*rig) time.Duration { return 200 * us },
		"a slow steady link": func(*rig) time.Duration { return 23 * ms },
		"a little jitter":    func(r *rig) time.Duration { return 23*ms + time.Duration(r.random.Int64N(int64(ms))) },
		"resends after 50ms": func(r *rig) time.Duration { return 23*ms + time.Duration(r.random.IntN(2))*50*ms },
	} {
		r := newRig(Config{}, 20)
		for i := range 500 {
			r.now = time.Duration(i) * 500 * ms
			if r.Observe(r.exchange(delay(r), 0, delay(r))); i > 20 && r.miss() > ms/2 {
				t.Fatalf("%s: off by %v after %d exchanges", name, r.miss(), i)
			}
		}
	}
}

func TestARequestIsTriedAgainWithinASecondAndIsThenNotHeld(t *testing.T) {
	p := NewProber(NewEstimator(Config{}), 1)
	for try := range 10 {
		if hold := p.Sent(0); try > 0 && hold != 0 || p.Patience() > time.Second || p.Patience() < 100*ms {
			t.Errorf("try %d: hold %v, patience %v", try+1, hold, p.Patience())
		}
	}
}
