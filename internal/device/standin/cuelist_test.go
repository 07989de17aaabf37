package standin_test

import (
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

func TestAListHoldsThePagesOwnPulsesInItsOwnClockUpToTheLease(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.pair()
		r.change(plan.FieldBalance, plan.Settings{Balance: -20})
		r.start()
		list, rhythm := p.newest(), r.progress().Plan
		between(r, "from until to the lease's end", p.lease().Sub(p.trueTime(list.Until)), 0, 10*ms)
		equal(r, "a test, or alone", list.Test || list.Alone, false)
		between(r, "cues", len(list.Cues), 9, 10)
		for i, c := range list.Cues {
			want := rhythm.Pulse(plan.Slot(2*i + 1))
			equal(r, "slot", c.slot(), want.Slot)
			equal(r, "intensity", c.Intensity, 60)
			equal(r, "share", c.Share, 500)
			equal(r, "beat", c.Beat, c.On)
			between(r, "the onset's error", p.trueTime(c.On).Sub(clock.Local(want.On)), -5*ms, 5*ms)
			between(r, "length", c.Off-c.On, 124.9, 125.1)
		}
	})
}

func TestAPageGetsCuesOnlyIfItIsAdmittedReadyAndMeasured(t *testing.T) {
	for name, arrive := range map[string]func(*tab){
		"not admitted": func(p *tab) { p.connect() },
		"not ready":    func(p *tab) { p.report = `"ready":false`; p.connect(); p.admit() },
		"not measured": func(p *tab) { p.down.jammed = true; p.connect(); p.admit() },
		"with no side": func(p *tab) { p.zones = 0; p.join() },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				p := r.newTab(left)
				arrive(p)
				r.wait(time.Second)
				r.playingPair()
				for _, list := range p.sent["cues"] {
					equal(r, "cues", len(list.Cues), 0)
				}
				equal(r, "the leader takes it to be ready", p.member().State == clock.Synced, p.zones == 0)
			})
		})
	}
}

func TestAStopEmptiesTheListAtOnceThoughTheLastIsNotAcknowledged(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.pair()
		r.must(r.askToStart())
		r.until("the commit", time.Second, r.playing)
		p.cues()
		r.stop()
		equal(r, "cues", len(p.newest().Cues), 0)
	})
}

func TestANewListKeepsThePulseThatIsSoundingAndNoneThatIsOver(t *testing.T) {
	for after, first := range map[time.Duration]plan.Slot{50 * ms: 7, 400 * ms: 9} {
		play(t, func(r *rig) {
			_, p := r.playingPair()
			r.wait(clock.Local(r.progress().Plan.Onset(7)).Add(after).Sub(r.now))
			p.connect()
			equal(r, "the first slot", p.cues()[0].slot(), first)
		})
	}
}

func TestAPulseKeepsItsIdentityInEveryListAndNoOtherSetSharesIt(t *testing.T) {
	play(t, func(r *rig) {
		l, _ := r.pair()
		onsets := map[string]float64{}
		for range 2 {
			before := len(l.pulses())
			r.start()
			r.wait(5 * time.Second)
			r.stop()
			r.wait(100 * ms)
			equal(r, "pulses", len(l.pulses())-before, 5)
		}
		for _, list := range l.sent["cues"] {
			for _, c := range list.Cues {
				if on, seen := onsets[c.ID]; seen {
					between(r, c.ID+" moved", c.On-on, -5, 5)
				}
				onsets[c.ID] = c.On
			}
		}
	})
}

func TestAPageThatIsNewToASetJoinsAtItsNextWholePulse(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.pair()
		r.change(plan.FieldDuty, plan.Settings{Duty: 100})
		r.start()
		r.wait(clock.Local(r.progress().Plan.Onset(3)).Add(50 * ms).Sub(r.now))
		p.leave()
		p.connect()
		r.until("cues", 300*ms, p.mayPlay)
		equal(r, "its first slot", p.cues()[0].slot(), 5)
		r.stop()
		r.wait(100 * ms)
		r.start()
		equal(r, "its first slot in the next set", p.cues()[0].slot(), 1)
	})
}

func TestAPageThatPlaysAloneGetsWholePulsesAndARhythmThatDoesNotJump(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both)
		p.down.delay = 60 * ms
		p.join()
		r.change(plan.FieldDuty, plan.Settings{Duty: 100})
		r.start()
		r.wait(2 * time.Second)
		p.down.delay = ms // which moves the estimate by some 30 ms
		r.wait(holdover)
		equal(r, "alone", p.newest().Alone, true)
		pulses := p.pulses()
		between(r, "pulses", len(pulses), 20, 25)
		for i := 2; i < len(pulses); i++ {
			between(r, "from onset to onset", pulses[i].on.Sub(pulses[i-1].on), 498*ms, 502*ms)
			between(r, "length", pulses[i].off.Sub(pulses[i].on), 497*ms, 500*ms)
		}
	})
}

func TestAPageThatPlaysAloneDoesNotKeepTheRhythmOfItsClockFromBeforeASleep(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both).join()
		r.change(plan.FieldDuty, plan.Settings{Duty: 100})
		r.start()
		r.wait(2 * time.Second)
		p.sleep(300 * ms)
		r.until("cues", time.Second, p.mayPlay)
		first := p.cues()[0]
		equal(r, "alone", p.newest().Alone, true)
		between(r, "the onset's error", p.trueTime(first.On).Sub(clock.Local(r.progress().Plan.Onset(first.slot()))), -5*ms, 5*ms)
	})
}

func TestLongListsAreSentThreeSecondsApartAndAShortOneIsMadeUpFor(t *testing.T) {
	play(t, func(r *rig) {
		r.setHoldover(wire.MaxHoldover)
		l, _ := r.pair()
		r.change(plan.FieldPeriod, plan.Settings{Period: plan.MinPeriod})
		r.start()
		for duty := range 8 {
			r.change(plan.FieldDuty, plan.Settings{Duty: 30 + duty})
			r.wait(500 * ms)
		}
		equal(r, "cues while it changes", len(l.newest().Cues), 96)
		r.wait(3 * time.Second)
		equal(r, "a long list follows", len(l.newest().Cues) > 96, true)
		var last clock.Local
		for _, list := range l.sent["cues"] {
			if len(list.Cues) > 96 {
				between(r, "between long lists", list.at.Sub(last), 3*time.Second, clock.Never)
				last = list.at
			}
		}
	})
}

func TestNoListIsSentWhileNothingChanges(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		r.wait(time.Second)
		before := p.newest().Seq
		r.wait(time.Minute)
		equal(r, "lists", p.newest().Seq, before)
	})
}

// test has the leader give the page a test pulse, and returns the end of its window.
func (p *tab) test(zone plan.Zone) clock.Local {
	r := p.rig
	var until clock.Shared
	var err error
	r.lead(func(w *peer.Work) { until, err = r.leader.Test(r.now, p.boot, zone, w) })
	r.must(err)
	r.settle()
	return clock.Local(until)
}

func TestATestPulseIsPlayedOnceInsideTheWindowThatTheLeaderKeepsForIt(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both).join()
		for i, zone := range []plan.Zone{plan.Right, plan.Left} {
			asked, until := r.now, p.test(zone)
			first := p.cues()[0]
			equal(r, "marked as a test", p.newest().Test, true)
			equal(r, "zone", first.Zone, zone.String())
			equal(r, "intensity", first.Intensity, plan.Default().Intensity)
			between(r, "the window opens", p.trueTime(first.Opens), asked, until)
			r.wait(200 * ms)
			p.connect()
			between(r, "its onset moved", p.cues()[0].On-first.On, -2, 2)
			r.wait(until.Sub(r.now) + 10*ms)
			p.connect()
			equal(r, "cues once it is over", len(p.newest().Cues), 0)
			equal(r, "still marked as a test", p.newest().Test, false)
			if r.wait(100 * ms); len(p.pulses()) != i+1 {
				r.Fatalf("it has played %v", p.pulses())
			}
			between(r, "length", p.pulses()[i].off.Sub(p.pulses()[i].on), peer.TestLength-2*ms, peer.TestLength+ms)
		}
	})
}

func TestAStopTakesBackATestPulseAndIsUnconfirmedUntilThePageSaysSo(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both).join()
		p.test(plan.Left)
		r.wait(10 * ms)
		p.down.jammed = true
		r.stop()
		equal(r, "cues", len(p.newest().Cues), 0)
		r.wait(20 * ms)
		equal(r, "known to be silent", r.silent(), false)
		p.down.jammed = false
		r.until("the stop to be confirmed", 10*ms, r.silent)
	})
}

func TestASetThatFollowsATestPulseIsNotMarkedAsATest(t *testing.T) {
	play(t, func(r *rig) {
		l, p := r.pair()
		p.test(plan.Right)
		r.start()
		equal(r, "marked as a test", p.newest().Test, false)
		r.wait(time.Second)
		equal(r, "pulses, with the test", len(l.pulses())+len(p.pulses()), 2)
	})
}
