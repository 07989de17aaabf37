package room_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

// knock connects a laptop or a phone, as its name says.
func (s *stage) knock(name string) *phone {
	p := s.newPhone(name)
	if p.Form = "phone"; strings.HasPrefix(name, "laptop") {
		p.Form = "computer"
	}
	p.connect(nil)
	s.wait(time.Second)
	return p
}

func (s *stage) admitAs(name, change string) {
	s.Helper()
	s.must(s.Admit(s.device(name).ID, decoded[room.DeviceChange](s, change)))
	s.wait(2 * time.Second)
}

func (s *stage) edit(name, change string) {
	s.Helper()
	s.must(s.Edit(s.device(name).ID, decoded[room.DeviceChange](s, change)))
	s.wait(100 * time.Millisecond)
}

func (s *stage) use(name string) string {
	s.Helper()
	d := s.device(name)
	return strings.TrimSpace(string(d.Purpose) + " " + strings.Join(d.Zones, "+"))
}

func (s *stage) screenAndHands() (screen, left, right *phone) {
	s.Helper()
	screen, left, right = s.knock("laptop"), s.knock("L"), s.knock("R")
	for _, name := range []string{"laptop", "L", "R"} {
		s.admitAs(name, `{"proposed":true}`)
	}
	return screen, left, right
}

func TestALaptopAndTwoPhonesBecomeAScreenAndTwoHandsInAnyOrder(t *testing.T) {
	for _, order := range []string{"laptop A B", "A laptop B", "A B laptop"} {
		for _, together := range []bool{false, true} {
			play(t, func(s *stage) {
				names := strings.Fields(order)
				for i, name := range names {
					if s.knock(name); !together {
						s.admitAs(name, `{"proposed":true}`)
					}
					if i == 0 && !together {
						equal(s, "one device alone", s.use(name), "everything left+right")
					}
				}
				for _, name := range slices.Backward(names) {
					if together {
						s.admitAs(name, `{"proposed":true}`)
					}
				}
				equal(s, order, s.use("laptop")+", "+s.use("A")+", "+s.use("B"), "screen left+right, hand left, hand right")
				equal(s, "gaps", len(s.State().Reach.Gaps), 0)
			})
		}
	}
}

func TestAProposalNamesWhatItWouldChangeAndAChosenPurposeChangesNothingElse(t *testing.T) {
	play(t, func(s *stage) {
		s.knock("A")
		s.admitAs("A", `{"proposed":true}`)
		s.knock("B")
		equal(s, "the proposal", fmt.Sprint(*s.device("B").Proposal), "{{d2 hand [right]} [{d1 hand [left]}]}")
		s.admitAs("B", `{"purpose":"everything"}`)
		equal(s, "uses", s.use("A")+", "+s.use("B"), "everything left+right, everything left+right")
	})
}

func TestZonesThatDoNotSuitAPurposeAreRefusedBesideItAndEndItAlone(t *testing.T) {
	play(t, func(s *stage) {
		s.screenAndHands()
		for _, change := range []string{`{"purpose":"hand","zones":"both"}`, `{"purpose":"hand","zones":[]}`, `{"purpose":"screen","zones":"left"}`, `{"proposed":true}`} {
			s.refused(s.Edit(s.device("L").ID, decoded[room.DeviceChange](s, change)), problem.OutOfRange)
		}
		equal(s, "after refusals", s.use("L"), "hand left")
		s.must(s.Swap())
		equal(s, "after a swap", s.use("L")+", "+s.use("laptop"), "hand right, screen left+right")
		s.edit("L", `{"zones":"left"}`)
		equal(s, "with another side", s.use("L"), "hand left")
		s.edit("L", `{"zones":"both"}`)
		equal(s, "with both sides", s.use("L"), "left+right")
		s.must(s.start(`{}`))
		s.refused(s.Edit(s.device("L").ID, decoded[room.DeviceChange](s, `{"purpose":"screen"}`)), problem.SetRunning)
	})
}

func TestAScreenAndTwoHandsPlayInTurnAtFullDutyEachOnlyItsOwnOutputs(t *testing.T) {
	play(t, func(s *stage) {
		screen, left, right := s.screenAndHands()
		s.must(s.SetScene(map[string]any{"sound": "chime"}))
		s.must(s.start(`{"hz":2,"duty":100,"passes":20}`))
		s.wait(12 * time.Second)
		equal(s, "pulses", fmt.Sprint(len(screen.Pulses()), len(left.Pulses()), len(right.Pulses())), "40 20 20")
		equal(s, "counts", s.played(), "20/20, 20/20")
		for p, want := range map[*phone]string{screen: "screen off chime auto", left: "hand on off off"} {
			heard := p.Heard()
			equal(s, p.Name, fmt.Sprint(heard.Purpose, " ", heard.Scene.Touch, " ", heard.Scene.Sound, " ", heard.Scene.Visual), want)
		}
		equal(s, "what the person gets", fmt.Sprint(s.State().Reach.Gets), "[{touch d2 [left]} {touch d3 [right]} {sound d1 [left right]} {light d1 [left right]}]")
	})
}

func TestAChosenOutputThatReachesNobodyIsNamed(t *testing.T) {
	play(t, func(s *stage) {
		screen, _, right := s.screenAndHands()
		screen.Say("report", testroom.Fields{"ready": true, "outputs": []string{"sound"}, "look": testroom.Fields{"asking": true}})
		right.leave()
		s.wait(time.Second)
		equal(s, "gaps", fmt.Sprint(s.State().Reach.Gaps), "[{touch [right] away d3} {light [left right] asking d1}]")
		s.must(s.SetScene(map[string]any{"sound": "wood", "visual": "off"}))
		s.edit("laptop", `{"unused":true}`)
		equal(s, "with no screen", fmt.Sprint(s.State().Reach.Gaps), "[{touch [right] away d3} {sound [left right] no_device } { [right] away d3}]")
	})
}

func TestAScreenDoesNotLetASetStartWithADeadHand(t *testing.T) {
	for name, kill := range map[string]func(*phone){
		"closed": (*phone).leave, "untapped": func(p *phone) { p.SetReady(false) }, "refusing": func(p *phone) { p.Fail("vibration_refused", true) },
	} {
		play(t, func(s *stage) {
			_, _, right := s.screenAndHands()
			u := s.newUnit("U", plan.Left)
			s.admit("U")
			kill(right)
			s.wait(time.Second)
			refusal := s.refused(s.start(`{}`), problem.ZoneEmpty)
			equal(s, name, fmt.Sprint(refusal.Zones, refusal.Devices), "[right] [d3]")
			u.command(wire.Command{Verb: wire.Start})
			s.wait(2 * time.Second)
			equal(s, "a set begun by a button", s.State().Set == nil, true)

			s.edit("R", `{"unused":true}`)
			equal(s, "once it is unused", s.State().Blocked, nil)
			s.edit("R", `{"unused":false}`)
			s.must(s.SetScene(map[string]any{"touch": "off"}))
			equal(s, "once touch is off", s.State().Blocked, nil)
		})
	}
}

func TestAScreenDoesNotHideAHandThatFailsInMidSet(t *testing.T) {
	for name, c := range map[string]struct {
		kill  func(*phone)
		ended room.NoticeCode
	}{
		"silently": {func(p *phone) { p.Fail("vibration_refused", false) }, room.Completed},
		"openly":   {func(p *phone) { p.Fail("vibration_refused", true) }, room.ZoneLost},
		"cut off":  {func(p *phone) { p.drop() }, room.ZoneLost},
	} {
		play(t, func(s *stage) {
			_, _, right := s.screenAndHands()
			s.must(s.start(`{"passes":20}`))
			s.wait(3400 * time.Millisecond)
			c.kill(right)
			if s.wait(4 * time.Second); name != "openly" {
				equal(s, name+": stalled", fmt.Sprint(s.State().Set.Stalled), "[right]")
			}
			s.wait(20 * time.Second)
			state := s.State()
			equal(s, name+": the ending", state.Set.Ended, c.ended)
			equal(s, name+": the right's count", state.Set.Played["right"], 3)
			equal(s, name+": the alert is about", state.Notices[0].Name, "R")
			equal(s, name+": the record", s.journal.played.Played["right"], 3)
		})
	}
}

func TestANewTabTakesThePlaceOfOneThatIsStillOpen(t *testing.T) {
	play(t, func(s *stage) {
		old := s.newPhone("phone").admit()
		next := s.newPhone("new tab").connect(testroom.Fields{"earlier": []string{old.Heard().Key}})
		s.wait(2 * time.Second)
		equal(s, "the old tab", old.Heard().Bye, "replaced")
		equal(s, "devices", len(s.State().Devices), 1)
		s.must(s.start(`{"passes":2}`))
		s.wait(3 * time.Second)
		equal(s, "the new tab's pulses", len(next.Pulses()), 4)
	})
}
