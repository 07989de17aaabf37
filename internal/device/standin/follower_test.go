package standin_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

func TestAStartIsConfirmedOnlyOnceThePageHasAcknowledged(t *testing.T) {
	play(t, func(r *rig) {
		l, slow := r.pair()
		slow.holdsAcks = true
		r.must(r.askToStart())
		r.wait(60 * ms)
		equal(r, "playing before the acknowledgement", r.playing(), false)
		equal(r, "cues before the commit", len(l.newest().Cues)+len(slow.newest().Cues), 0)
		slow.resumeAcks()
		r.until("the commit", 5*ms, r.playing)
	})
}

func TestAChangeIsConfirmedOnlyOnceThePageHasDroppedTheOldRhythm(t *testing.T) {
	play(t, func(r *rig) {
		_, slow := r.playingPair()
		slow.holdsAcks = true
		r.change(plan.FieldPeriod, plan.Settings{Period: 700 * ms})
		for _, c := range slow.newest().Cues {
			if first := r.leader.Agenda().Next.First; c.slot() >= first {
				r.Errorf("slot %d is listed, and the change is at %d", c.slot(), first)
			}
		}
		r.wait(50 * ms)
		equal(r, "changes before the acknowledgement", r.count(peer.SetChanged), 0)
		slow.resumeAcks()
		r.wait(10 * ms)
		equal(r, "changes after it", r.count(peer.SetChanged), 1)
		equal(r, "the new share", slow.cues()[len(slow.cues())-1].Share, 350)
		r.wait(3 * time.Second)
	})
}

func TestEchoesAreNoAcknowledgement(t *testing.T) {
	play(t, func(r *rig) {
		_, slow := r.playingPair()
		slow.holdsAcks = true
		r.stop()
		frames, samples := slow.frames, slow.Quality(r.now).Samples
		r.wait(4 * time.Second)
		equal(r, "it went on answering probes", slow.Quality(r.now).Samples > samples, true)
		equal(r, "frames", slow.frames, frames)
		equal(r, "known to be silent", r.silent(), false)
	})
}

func TestOnlyTheAcknowledgementOfTheNewestListConfirmsAStop(t *testing.T) {
	for name, by := range map[string]int{"the list before": -1, "an older list": -2, "a list that was never sent": 1} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				_, slow := r.playingPair()
				slow.down.jammed = true
				r.stop()
				r.wait(10 * ms)
				slow.tell(`{"type":"ack","seq":%d}`, slow.newest().Seq+by)
				r.wait(100 * ms)
				equal(r, "known to be silent", r.silent(), false)
				equal(r, "the next start", r.askToStart(), error(wire.ErrBusy))
				slow.down.jammed = false
				r.until("the stop to be confirmed", 10*ms, r.silent)
			})
		})
	}
}

func TestTheLateAcknowledgementOfAListWithCuesDoesNotConfirmAStop(t *testing.T) {
	play(t, func(r *rig) {
		_, slow := r.playingPair()
		slow.holdsAcks = true
		r.until("a new list", holdover, func() bool { return slow.held.Seq > slow.acked })
		slow.down.jammed = true
		r.stop()
		slow.resumeAcks()
		r.wait(100 * ms)
		equal(r, "the page has cues", slow.mayPlay(), true)
		equal(r, "known to be silent", r.silent(), false)
	})
}

func TestAStopWhileThePageIsAwayIsConfirmedOnlyOnItsNextConnection(t *testing.T) {
	play(t, func(r *rig) {
		_, away := r.playingPair()
		away.drop()
		r.stop()
		r.wait(time.Second)
		equal(r, "known to be silent while away", r.silent(), false)
		away.holdsAcks = true
		away.connect()
		away.tell(`{"type":"ack","seq":%d}`, away.acked)
		r.wait(time.Second)
		equal(r, "known to be silent before the acknowledgement", r.silent(), false)
		away.resumeAcks()
		r.until("the stop to be confirmed", 10*ms, r.silent)
	})
}

func TestAnAcknowledgementThatCrossesARestartOfTheLeaderIsNoPromiseOfSilence(t *testing.T) {
	play(t, func(r *rig) {
		_, slow := r.playingPair()
		slow.holdsAcks = true
		r.until("a new list", holdover, func() bool { return slow.held.Seq > slow.acked })
		before := slow.silences
		slow.Restart(r.now)
		slow.tell(`{"type":"ack","seq":%d}`, slow.held.Seq)
		equal(r, "promises before the empty list is sent", slow.silences, before)
		slow.tell(`{"type":"ack","seq":%d}`, slow.held.Seq)
		equal(r, "promises while it is on its way", slow.silences, before)
	})
}

func TestAPageThatHasSilentlyGoneConfirmsNoStart(t *testing.T) {
	play(t, func(r *rig) {
		l, gone := r.pair()
		r.wait(2 * time.Second)
		gone.jam(true)
		r.must(r.askToStart())
		r.wait(5 * time.Second)
		equal(r, "starts", r.count(peer.SetStarted), 0)
		equal(r, "pulses on the other side", len(l.pulses()), 0)
	})
}

func TestAPageThatAnswersKeepsItsLeaseAndPlaysEveryPulse(t *testing.T) {
	for _, length := range []time.Duration{wire.MinHoldover, holdover, time.Minute} {
		t.Run(length.String(), func(t *testing.T) {
			play(t, func(r *rig) {
				r.setHoldover(length)
				l, other := r.pair()
				r.start()
				for range 140 {
					r.wait(500 * ms)
					between(r, "what is left of the lease", l.lease().Sub(r.now), max(length/3, length-13*time.Second), length)
				}
				equal(r, "pulses", len(l.pulses())+len(other.pulses()), 140)
			})
		})
	}
}

func TestNothingButAFreshAnswerRenewsALease(t *testing.T) {
	for name, repeat := range map[string]func(p *tab, probe int){
		"silence":                    func(*tab, int) {},
		"the last acknowledgement":   func(p *tab, _ int) { p.tell(`{"type":"ack","seq":%d}`, p.acked) },
		"the last echo":              func(p *tab, probe int) { p.echo(probe - 1) },
		"an echo that none asked of": func(p *tab, _ int) { p.echo(p.last("probe").N + 1) },
		"a report":                   func(p *tab, _ int) { p.tell(`{"type":"report","ready":true}`) },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				_, lost := r.playingPair()
				probe := lost.nextProbe()
				lease := r.now.Add(holdover)
				for r.now < lease {
					if repeat(lost, probe); lost.lease() > lease {
						r.Fatalf("the lease outlasts the holdover by %v", lost.lease().Sub(lease))
					}
					r.wait(250 * ms)
				}
				equal(r, "playing after the lease", r.playing(), false)
				equal(r, "the page has cues", lost.mayPlay(), false)
			})
		})
	}
}

func TestAPageWhoseLeaseRanOutDoesNotRejoinTheSet(t *testing.T) {
	play(t, func(r *rig) {
		lost := r.newTab(left).join()
		r.playingPair()
		lost.drop()
		r.wait(holdover + time.Second)
		lost.connect()
		r.wait(3 * time.Second)
		equal(r, "playing", r.playing(), true)
		equal(r, "cues", len(lost.newest().Cues), 0)
	})
}

func TestAShortOutageLosesNoPulseAndTheLeaseIsRenewedOnReturn(t *testing.T) {
	play(t, func(r *rig) {
		_, away := r.playingPair()
		lease := away.lease()
		r.until("a renewal", holdover, func() bool { return away.lease() > lease })
		r.wait(100 * ms)
		away.connect() // in place of a connection that the room still takes to be sound
		r.wait(20 * ms)
		between(r, "the lease", away.lease().Sub(r.now), holdover-20*ms, holdover)
		away.drop()
		r.wait(4 * time.Second)
		away.connect()
		r.wait(holdover)
		equal(r, "passes without its pulse", max(r.progress().Passes-len(away.pulses()), 0), 0)
		equal(r, "playing", r.playing(), true)
	})
}

// unfit holds the ways in which a page that is in reach becomes unable to play.
var unfit = map[string]func(*tab){
	"not ready": func(p *tab) { p.describe(`"ready":false`) },
	"woken":     func(p *tab) { p.sleep(0); p.down.jammed = true },
}

func TestASetDoesNotBeginWithAPageThatHasBecomeUnableToPlay(t *testing.T) {
	for name, spoil := range unfit {
		t.Run(name, func(t *testing.T) {
			play(t, func(r *rig) {
				l, p := r.pair()
				p.holdsAcks = true
				r.must(r.askToStart())
				r.wait(10 * ms)
				spoil(p)
				r.wait(10 * ms)
				p.down.jammed = false
				p.resumeAcks()
				r.wait(3 * time.Second)
				equal(r, "starts", r.count(peer.SetStarted), 0)
				equal(r, "pulses on the other side", len(l.pulses()), 0)
			})
		})
	}
}

func TestAPageThatIsNoLongerReadyLosesItsCuesAtOnceAndItsPlaceAfterTheHoldover(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.playingPair()
		r.wait(holdover)
		p.nextProbe()
		p.jam(false)
		r.wait(10 * ms)
		p.describe(`"ready":false`)
		r.wait(10 * ms)
		equal(r, "cues", len(p.newest().Cues), 0)
		equal(r, "what the leader knows", p.member().State, clock.Connected)
		r.wait(holdover - 100*ms)
		equal(r, "playing within the holdover", r.playing(), true)
		r.wait(200 * ms)
		equal(r, "playing after it", r.playing(), false)
		equal(r, "the next start", r.askToStart(), error(wire.ErrNotReady))
	})
}

func TestSilenceIsPromisedOnlyWhenAPageWithNoFollowerHasAcknowledged(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left)
		p.holdsAcks, p.report = true, `"ready":false`
		p.connect()
		r.wait(time.Second)
		equal(r, "promises before the acknowledgement", p.silences, 0)
		p.resumeAcks()
		r.wait(time.Second)
		equal(r, "promises after it", p.silences, 1)
		p.tell(`{"type":"ack","seq":%d}`, p.acked)
		equal(r, "promises after a repeat", p.silences, 1)

		p.report = `"ready":true`
		p.join()
		before := p.silences
		r.newTab(right).join()
		r.start()
		r.wait(holdover)
		equal(r, "promises during a set", p.silences, before)
	})
}

func TestAPageThatLeftInSilenceComesBackWithNoCuesAndThenRejoins(t *testing.T) {
	play(t, func(r *rig) {
		_, p := r.playingPair()
		p.leave()
		r.wait(time.Second)
		p.connect()
		equal(r, "cues on return", len(p.newest().Cues), 0)
		r.until("cues", time.Second, p.mayPlay)
	})
}

func TestAfterTheLeaderRestartsAPageIsSilencedAndMeasuredAnew(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(both).join()
		r.start()
		r.wait(time.Second)
		before := p.silences
		r.boot++
		r.lead(func(w *peer.Work) { r.leader.Woke(r.now, r.boot, w) })
		p.Restart(r.now)
		p.admit()
		r.settle()
		equal(r, "cues", len(p.newest().Cues), 0)
		equal(r, "exchanges that still count", p.Quality(r.now).Samples, 0)
		equal(r, "known to be silent", r.silent(), false)
		r.until("the promise", 10*ms, func() bool { return p.silences > before })
		r.wait(time.Second)
		r.start()
		equal(r, "it follows the new leader", p.mayPlay(), true)
	})
}

func TestTheLeaderHearsAtOnceThatAPagePlaysEarly(t *testing.T) {
	play(t, func(r *rig) {
		p := r.newTab(left).join()
		r.wait(3 * time.Second)
		between(r, "the round trip", p.member().RoundTrip, 2*ms, 4*ms)
		between(r, "the bound", p.member().Bound, ms, 3*ms)
		p.describe(`"ready":true,"ahead":900`)
		r.wait(10 * ms)
		between(r, "the round trip with its lead", p.member().RoundTrip, 302*ms, 304*ms)
	})
}

// The rig does the judging. A failure is replayed with -run 'InAnyHistory/seed_7$'.
func TestInAnyHistoryCuesKeepToTheirWindowsAndZonesNeverOverlap(t *testing.T) {
	pulses := 0
	const histories = 25
	for seed := range uint64(histories) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			playWith(t, seed, func(r *rig) {
				upTo := func(d time.Duration) time.Duration { return time.Duration(r.random.Int64N(int64(d))) }
				for _, zones := range []plan.ZoneSet{left, right} {
					p := r.newTab(zones)
					p.down.delay, p.up.delay = ms+upTo(30*ms), ms+upTo(30*ms)
					p.step = []time.Duration{0, 100 * time.Microsecond, ms, 16 * ms}[r.random.IntN(4)]
					p.join()
				}
				r.change(plan.FieldDuty, plan.Settings{Duty: 100})
				for range 40 {
					if err := r.askToStart(); err != nil && !errors.As(err, new(wire.Refusal)) {
						r.Fatal(err)
					}
					r.wait(upTo(time.Second))
					switch p := r.tabs[r.random.IntN(2)]; r.random.IntN(12) {
					case 0:
						r.stop()
					case 1:
						p.down.jammed = true
					case 2:
						p.up.jammed = true
					case 3:
						p.drop()
					case 4:
						p.sleep(upTo(2 * time.Second))
					case 5:
						p.leave()
						p.connect()
					case 6, 7, 8:
						r.change(plan.FieldPeriod, plan.Settings{Period: plan.MinPeriod + upTo(time.Second)})
					default:
						for _, p := range r.tabs {
							if p.jam(false); !p.connected {
								p.connect()
							}
						}
					}
				}
				r.stop()
				r.until("the leader to take all for silent", holdover, r.silent)
				for _, p := range r.tabs {
					equal(r, "a page has cues", p.mayPlay(), false)
					pulses += len(p.pulses())
				}
			})
		})
	}
	if pulses == 0 {
		t.Error("nothing was played, so this shows nothing")
	}
}
