package room_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/problem"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/room"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
)

func steady(roundTrip time.Duration) linkmodel.Model {
	return linkmodel.Model{Name: roundTrip.String(), Floor: [2]time.Duration{roundTrip / 2, roundTrip / 2}, Uniform: roundTrip / 100}
}

func (s *stage) far(name string, link linkmodel.Model) *phone {
	s.Helper()
	p := s.newPhone(name)
	p.model = &link
	p.connect(nil)
	s.wait(2 * time.Second)
	s.must(s.Admit(p.state().ID, room.DeviceChange{}))
	s.wait(30 * time.Second)
	equal(s, "status", p.state().Status, room.Ready)
	return p
}

func (s *stage) whole(pulses []judge.Turn, length time.Duration) {
	s.Helper()
	for _, p := range pulses {
		if p.Off.Sub(p.On) < length-2*time.Millisecond {
			s.Fatalf("%v, want %v", p, length)
		}
	}
}

func TestADeviceWithEverySidePlaysEveryPulseWholeOnASlowLink(t *testing.T) {
	links := []linkmodel.Model{steady(280 * time.Millisecond), steady(1200 * time.Millisecond), steady(2 * time.Second), linkmodel.Mobile(), linkmodel.Satellite()}
	for seed, link := range links {
		for _, rhythm := range [][2]int{{1, 25}, {2, 25}, {2, 100}} {
			t.Run(fmt.Sprint(link.Name, rhythm), func(t *testing.T) {
				playWith(t, room.Config{}, uint64(seed), func(s *stage) {
					hz, duty := rhythm[0], rhythm[1]
					s.far("A", link)
					s.must(s.start(fmt.Sprintf(`{"hz":%d,"duty":%d,"passes":60}`, hz, duty)))
					s.wait(80 * time.Second)
					equal(s, "pulses", s.alternating(2), 120)
					share := time.Second / time.Duration(2*hz)
					s.whole(s.pulses(), share*time.Duration(duty)/100-time.Millisecond)
					if worst := judge.Quantile(judge.PhaseErrors(s.pulses(), share), 1); worst > 2*time.Millisecond {
						s.Errorf("the rhythm jumped by %v", worst)
					}
					equal(s, "played", s.played(), "60/60, 60/60")
					equal(s, "causes and notices", strings.Join(s.State().Set.Causes, " ")+s.notices(), "")
				})
			})
		}
	}
}

func TestADeviceThatFollowsOneThatPlayedAloneWaitsUntilThatIsSilent(t *testing.T) {
	for name, follow := range map[string]func(*stage, *phone){
		"a second load, mid-set": func(_ *stage, first *phone) { first.successor() },
		"another device, in the next set": func(s *stage, _ *phone) {
			s.Stop()
			s.must(s.Edit(s.newPhone("B").admit().state().ID, decoded[room.DeviceChange](s, `{"zones":"both"}`)))
			s.wait(time.Second)
			for range 200 {
				_ = s.start(`{"hz":1.3,"duty":100,"passes":0}`) // refused until it is safe
				s.wait(100 * time.Millisecond)
			}
			equal(s, "the next set", s.State().Phase, room.Playing)
		},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				first := s.far("A", linkmodel.Model{Floor: [2]time.Duration{50 * time.Millisecond, 900 * time.Millisecond}})
				s.must(s.start(`{"hz":2,"duty":100,"passes":0}`))
				s.wait(8 * time.Second)
				first.jam(true)
				jammed := time.Now()
				follow(s, first)
				s.wait(20 * time.Second)
				if first.lastOff().Sub(jammed) < 4*time.Second {
					s.Error("the first did not play on, so nothing was shown")
				}
			})
		})
	}
}

func TestSeveralDevicesAreOfferedTheFastestSpeedThatTheLinkCarries(t *testing.T) {
	for _, c := range []struct {
		link linkmodel.Model
		hz   int
	}{{linkmodel.Satellite(), 1}, {steady(280 * time.Millisecond), 2}} {
		play(t, func(s *stage) {
			s.newPhone("L").admit()
			right := s.far("R", c.link)
			s.must(s.change(fmt.Sprintf(`{"hz":%d}`, c.hz)))
			equal(s, "blocked beforehand", s.State().Blocked.Code, problem.TooSlow)
			refusal := s.refused(s.start(`{}`), problem.TooSlow)
			equal(s, "the slow device", strings.Join(refusal.Devices, ""), right.state().ID)
			equal(s, "the offer", *s.State().MaxHz, refusal.MaxHz)

			s.must(s.start(fmt.Sprintf(`{"hz":%g,"passes":20}`, refusal.MaxHz)))
			s.wait(6 * time.Second)
			s.refused(s.change(`{"hz":2}`), problem.TooSlow)
			s.wait(50 * time.Second)
			equal(s, "played", s.played(), "20/20, 20/20")
			s.whole(s.pulses(), time.Duration(float64(time.Second)/refusal.MaxHz/8*0.8))
			equal(s, "causes", strings.Join(s.State().Set.Causes, " "), "")
		})
	}
}

func TestNoSpeedIsOfferedIfNoneFits(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		s.far("R", steady(2*time.Second))
		refusal := s.refused(s.start(`{"hz":0.25}`), problem.TooSlow)
		equal(s, "the offer", refusal.MaxHz, 0)
	})
}

func TestAPageThatPlaysEarlyLosesNothingToAChange(t *testing.T) {
	play(t, func(s *stage) {
		s.newPhone("L").admit()
		right := s.newPhone("R")
		right.Trim = -180 * time.Millisecond
		right.admit()
		s.must(s.start(`{"passes":0}`))
		for i := range 60 {
			s.wait(1370 * time.Millisecond)
			s.must(s.change(fmt.Sprintf(`{"hz":%g}`, []float64{0.8, 1}[i%2])))
		}
		s.whole(right.Pulses()[:60], 125*time.Millisecond)
		equal(s, "causes", strings.Join(s.State().Set.Causes, " "), "")
	})
}

func TestDraggingTheSpeedUnderALongHoldoverSendsLittle(t *testing.T) {
	play(t, func(s *stage) {
		s.must(s.Configure(room.OptionsChange{HoldoverSeconds: new(120)}))
		phone := s.newPhone("A").admit()
		s.must(s.start(`{"hz":1.5,"passes":0}`))
		s.wait(5 * time.Second)
		before := len(strings.Join(phone.transcript(), ""))
		for i := range 20 {
			s.must(s.change(fmt.Sprintf(`{"hz":%g}`, 1.5+float64(i)/40)))
			s.wait(100 * time.Millisecond)
		}
		sent := len(strings.Join(phone.transcript(), "")) - before
		if s.Logf("%d bytes", sent); sent > 250_000 {
			s.Errorf("%d bytes of cues", sent)
		}
		s.wait(5 * time.Second)
		phone.jam(true)
		s.wait(110 * time.Second)
		equal(s, "it still holds over", time.Since(phone.lastOff()) < time.Second, true)
	})
}

func TestOnlyAPageWhoseSoundAlternatesIsProbedOftenAndOnlyAroundSets(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		left.Say("report", testroom.Fields{"ready": true, "outputs": []string{"sound"}})
		often := func(p *phone) bool {
			count := func() int { return strings.Count(strings.Join(p.transcript(), ""), `"probe"`) }
			before := count()
			s.wait(10 * time.Second)
			return count()-before > 50
		}
		equal(s, "sound and touch, before a set", fmt.Sprint(often(left), often(right)), "true false")
		s.wait(time.Minute)
		equal(s, "after a long talk", often(left), false)
		s.must(s.start(`{"passes":0}`))
		equal(s, "in a set", often(left), true)
	})
}

func TestACommandsAgeIsItsLatenessBeyondTheUsualDelay(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		console, err := s.Attend()
		s.must(err)
		defer console.Leave()
		aged := func(ms float64) string { return fmt.Sprintf(`{"at":%f}`, clock.Millis(s.now())-ms) }
		s.refused(s.start(aged(620)), problem.Stale)
		console.Measured(600 * time.Millisecond)
		console.Measured(3 * time.Second) // one slow answer is not the usual
		s.refused(s.start(aged(1200)), problem.Stale)
		s.must(s.start(aged(620)))
	})
}
