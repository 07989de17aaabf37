package standin_test

import (
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
)

func TestTheBoundIsWidenedByThePagesClockStep(t *testing.T) {
	for _, step := range []time.Duration{ms, 16 * ms, 100 * ms} {
		t.Run(step.String(), func(t *testing.T) {
			play(t, func(r *rig) {
				p := r.newTab(left)
				// Its clock is in truth fine, so nothing but the hello can widen the bound.
				p.connected = true
				p.Connect(r.now, p.parse(`{"type":"hello","version":1,"page":"p","step":%v}`, clock.Millis(step)), "KEY", p)
				r.wait(time.Second)
				between(r, "the bound", p.Quality(r.now).Bound, step+ms, step+3*ms)
			})
		})
	}
}

func TestOnCoarseClocksAndLopsidedLinksEveryPulseIsPlayedInsideItsWindow(t *testing.T) {
	for name, c := range map[string]struct{ step, down, up time.Duration }{
		"a step of 1 ms":   {ms, ms / 10, ms / 10},
		"a step of 16 ms":  {16 * ms, ms, ms},
		"a step of 100 ms": {100 * ms, ms, ms},
		"slow to the page": {0, 40 * ms, ms},
		"slow from it":     {0, ms, 40 * ms},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				for _, zones := range []plan.ZoneSet{left, right} {
					p := r.newTab(zones)
					p.step, p.down.delay, p.up.delay = c.step, c.down, c.up
					p.join()
				}
				r.change(plan.FieldDuty|plan.FieldEnding, plan.Settings{Duty: 100, Ending: plan.Ending{Passes: 15}})
				r.start()
				r.wait(17 * time.Second)
				equal(r, "pulses", len(r.tabs[0].pulses())+len(r.tabs[1].pulses()), 30)
			})
		})
	}
}

func TestAClockIsKeptAcrossAReconnectionOnlyIfItIsTheSame(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile func(*tab)
		kept      bool
	}{
		"nothing happened": {func(*tab) {}, true},
		"the page slept":   {func(p *tab) { p.sleep(300 * ms) }, false},
		"its step is new":  {func(p *tab) { p.step = 16 * ms }, false},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				_, p := r.playingPair()
				p.drop()
				c.meanwhile(p)
				p.connect()
				equal(r, "synchronised", p.state() == clock.Synced, c.kept)
				equal(r, "cues in the first list", len(p.newest().Cues) > 0, c.kept)
				equal(r, "its clock", p.newest().Clock, p.sleeps)
				r.wait(time.Second)
				equal(r, "cues a second later", p.mayPlay(), true)
				between(r, "the bound", p.Quality(r.now).Bound, p.step/2, p.step+3*ms)
			})
		})
	}
}

func TestAPageThatWokeGetsNoCuesUntilItIsMeasuredAgainAndRejoinsAtAWholePulse(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.pair()
		r.change(plan.FieldDuty, plan.Settings{Duty: 100})
		r.start()
		r.wait(3 * time.Second)
		p.sleep(clock.Local(r.progress().Plan.Onset(9)).Sub(r.now) + 50*ms) // into one of its own pulses
		r.until("the word that it woke", 10*ms, func() bool { return p.newest().Clock == 1 })
		equal(r, "cues", len(p.newest().Cues), 0)
		equal(r, "state", p.state(), clock.Connected)
		r.until("cues", 300*ms, p.mayPlay)
		equal(r, "its first slot", p.cues()[0].slot(), 11)
		r.wait(holdover + time.Second)
		equal(r, "playing", r.playing(), true)
	})
}

func TestAnEchoFromBeforeASleepDoesNotMeasureTheClockAfterIt(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left)
		p.jam(true)
		p.connect()
		r.settle()
		probe := p.last("probe").N
		p.tell(`{"type":"woke","clock":1}`)
		p.echo(probe)
		equal(r, "exchanges", p.Quality(r.now).Samples, 0)
	})
}

func TestAClockThatContradictsItselfLosesItsCuesAndIsMeasuredAgain(t *testing.T) {
	for _, by := range []time.Duration{-time.Second, -20 * ms, 20 * ms, time.Hour} {
		t.Run(by.String(), func(t *testing.T) {
			play(t, func(r *rig) {
				_, p := r.playingPair()
				p.jump(by)
				r.until("the jump to be noticed", 3*time.Second, func() bool { return p.state() == clock.DriftDetected })
				p.jumped = false
				equal(r, "cues", len(p.newest().Cues), 0)
				r.until("the leader to know", 10*ms, func() bool { return p.member().State != clock.Synced })
				r.until("cues", time.Second, func() bool { return len(p.newest().Cues) > 0 })
				equal(r, "state", p.state(), clock.Synced)
				r.wait(holdover + time.Second)
				equal(r, "playing", r.playing(), true)
			})
		})
	}
}

func TestAnEstimateThatMovesFarIsReportedAsDriftButKeepsItsCues(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both)
		p.down.delay = 200 * ms
		p.join()
		r.start()
		r.wait(time.Second)
		p.down.delay = ms
		r.until("the estimate to move", 3*time.Second, func() bool { return p.state() == clock.DriftDetected })
		equal(r, "it has cues", len(p.newest().Cues) > 0, true)
		r.wait(holdover)
		equal(r, "state", p.state(), clock.Synced)
		equal(r, "playing", r.playing(), true)
	})
}

func TestAnEchoCountsOnlyIfItAnswersAProbeThatIsStillOpen(t *testing.T) {
	for name, c := range map[string]struct {
		unanswered int // further probes
		behind     int // the newest probe
		counts     uint32
	}{
		"the newest":                 {0, 0, 1},
		"one that was answered":      {0, 1, 0},
		"one that is yet to be sent": {0, -1, 0},
		"the oldest that is kept":    {9, 7, 1},
		"one too old to be kept":     {9, 8, 0},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				p := r.newTab(left).join()
				p.nextProbe()
				r.wait(time.Duration(c.unanswered)*time.Second + ms)
				before, n := p.Quality(r.now), p.last("probe").N-c.behind
				equal(r, "failures", before.Failures, uint32(c.unanswered))
				p.echo(n)
				equal(r, "exchanges", p.Quality(r.now).Samples-before.Samples, c.counts)
				p.echo(n)
				equal(r, "exchanges after a repeat", p.Quality(r.now).Samples-before.Samples, c.counts)
			})
		})
	}
}

func TestAProbeOfAnEarlierConnectionIsNotWaitedFor(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		probe := p.nextProbe()
		r.wait(5 * time.Second)
		before := p.Quality(r.now).Samples
		p.connect()
		equal(r, "state", p.state(), clock.Synced)
		p.echo(probe)
		equal(r, "exchanges", p.Quality(r.now).Samples, before)
	})
}

func TestAnExchangeEndsWhenItsEchoArrivedNotWhenItIsTakenIn(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		n := p.nextProbe()
		r.wait(2 * ms)
		echo, at := p.parse(`{"type":"echo","n":%d,"received":%v,"sent":%v}`, n, p.reading()-1, p.reading()), r.now.Add(3*ms)
		r.wait(500 * ms)
		p.Receive(r.now, at, echo)
		between(r, "the round trip", p.Quality(r.now).LastRoundTrip, 4*ms-time.Microsecond, 4*ms+time.Microsecond)
	})
}

func TestAPageIsDownOnceAfterThreeSecondsWithoutAnEchoAndAtOnceWithoutASocket(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both).join()
		p.nextProbe()
		r.wait(3*time.Second - ms)
		equal(r, "down too soon", p.downs, 0)
		r.wait(ms)
		equal(r, "down", p.downs, 1)
		equal(r, "state", p.state(), clock.Disconnected)
		equal(r, "a start", r.askToStart(), error(wire.ErrNotReady))
		r.wait(3 * time.Second)
		p.jam(false)
		r.until("the leader to hear of it again", 100*ms, func() bool { return p.member().State == clock.Synced })
		equal(r, "down in all", p.downs, 1)
		p.drop()
		r.settle()
		equal(r, "down without a socket", p.downs, 2)
	})
}

func TestAPageIsProbedWithinThreeSecondsAndTenTimesASecondOnlyWhileItsSoundAlternates(t *testing.T) {
	const sound = `"ready":true,"outputs":["sound"]`
	for name, c := range map[string]struct {
		zones  plan.ZoneSet
		report string
		keen   bool
	}{
		"sound on one side":  {left, sound, true},
		"sound on both":      {both, sound, false},
		"sound and no side":  {0, sound, false},
		"touch on one side":  {left, `"ready":true,"outputs":["vibration"]`, false},
		"sound, not yet set": {left, `"ready":false,"outputs":["sound"]`, false},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				r.setHoldover(time.Minute)
				r.pair()
				p := r.newTab(c.zones)
				p.report = c.report
				p.connect()
				p.admit()
				probed := func(when string, keen bool) {
					before := len(p.sent["probe"])
					r.wait(6 * time.Second)
					if n := len(p.sent["probe"]) - before; keen {
						between(r, "probes "+when, n, 50, 120)
					} else {
						between(r, "probes "+when, n, 2, 8)
					}
				}
				r.wait(3 * time.Second)
				probed("at first", c.keen)
				r.wait(time.Minute)
				probed("after a minute", false)
				r.start()
				probed("in a set", c.keen)
				p.describe(`"ready":true,"outputs":["dot"]`)
				probed("with its sound off", false)
			})
		})
	}
}

func TestOnACrowdedServerProbesWaitForTheGridUnlessTheirInstantMatters(t *testing.T) {
	const grid = 13 * ms
	for name, c := range map[string]struct {
		output string
		holds  bool
		onGrid int // of ten probes
	}{
		"touch":                 {"vibration", false, 10},
		"sound that alternates": {"sound", false, 0},
		"a pulser":              {"vibration", true, 0},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				r.grid = device.Grid(grid)
				p := r.newTab(left)
				hello := p.parse(`{"type":"hello","version":1,"page":"p"}`)
				p.connected, hello.Holds = true, c.holds
				p.Connect(r.now, hello, "KEY", p)
				p.describe(`"ready":true,"outputs":["` + c.output + `"]`)
				r.wait(3 * time.Second)
				onGrid := 0
				for range 10 {
					before := len(p.sent["probe"])
					r.until("a probe", 3*time.Second, func() bool { return len(p.sent["probe"]) > before })
					if time.Duration(r.now)%grid == 0 {
						onGrid++
					}
				}
				equal(r, "probes on the grid", onGrid, c.onGrid)
			})
		})
	}
}

func TestOnlyAnAdmittedPagesClockIsRecordedAndOnlyAfterEachBurst(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left)
		p.connect()
		r.wait(5 * time.Second)
		equal(r, "measurements while it waits", r.count(peer.Measured), 0)
		p.join()
		r.wait(10 * time.Second)
		between(r, "measurements", r.count(peer.Measured), 3, 6)
		for _, e := range r.events {
			if e.Kind == peer.Measured && (e.Peer != p.boot || e.At == 0 || e.Quality.Bound == 0) {
				r.Errorf("%+v", e)
			}
		}
	})
}

func TestEvenAPerfectLinkLeavesABoundThatCoversRounding(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left)
		p.down.delay, p.up.delay = 1, 1
		p.connect()
		r.until("a measurement", time.Second, func() bool { return p.state() == clock.Synced })
		between(r, "the bound", p.Quality(r.now).Bound, clock.DefaultResolution+time.Microsecond/2, 2*clock.DefaultResolution)
	})
}
