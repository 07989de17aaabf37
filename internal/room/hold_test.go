package room_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func (s *stage) press() error { return s.Start(room.Command{FromConsole: true}) }

func (s *stage) standing(code room.NoticeCode) room.Notice {
	s.Helper()
	notices := s.State().Notices
	i := slices.IndexFunc(notices, func(n room.Notice) bool { return n.Code == code })
	if i < 0 {
		s.Fatalf("there is no notice %s, only %q", code, s.notices())
	}
	return notices[i]
}

func (s *stage) acknowledge(n room.Notice) { s.Dismiss(fmt.Sprint(n.ID)) }

// stopped plays a set that the client stops, and waits out the pause after it.
func (s *stage) stopped(stop func()) {
	s.Helper()
	s.must(s.start(`{"passes":0}`))
	s.wait(2 * time.Second)
	stop()
	s.wait(5 * time.Second)
}

func (p *phone) was(sent string) bool {
	return slices.ContainsFunc(p.transcript(), func(message string) bool { return strings.Contains(message, sent) })
}

func TestAClientsStopHoldsABrowsersStartAndTestUntilItIsAcknowledged(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.stopped(left.Stop)
		s.refused(s.press(), problem.Held)
		s.refused(s.TestFromConsole(left.state().ID), problem.Held)

		first := s.standing(room.ClientStop)
		left.Stop()
		s.wait(time.Second)
		s.acknowledge(first)
		s.refused(s.press(), problem.Held) // that screen had not seen the second

		s.acknowledge(s.standing(room.ClientStop))
		s.must(s.press())
	})
}

func TestAScriptsStartIsNotHeldAndCountsAsTheAcknowledgement(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.stopped(left.Stop)
		s.refused(s.start(`{"hz":9}`), problem.OutOfRange)
		s.must(s.Test(left.state().ID))
		equal(s, "notices after a refused start and a test", s.notices(), "client_stop L")
		s.wait(2 * time.Second)
		s.must(s.start(`{}`))
		equal(s, "notices", s.notices(), "")
	})
}

func TestAClientsStopStillHoldsAfterTwoRestarts(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.stopped(left.Stop)
		before := s.standing(room.ClientStop)
		s.crash()
		s.crash()
		phone := s.newPhone("N").admit()
		s.refused(s.press(), problem.Held)
		equal(s, "notices", s.notices(), "client_stop L")

		s.acknowledge(before)
		s.crash()
		equal(s, "notices after it was acknowledged", s.notices(), "")
		phone.successor().stage.admit("N")
		s.phones[len(s.phones)-1].Stop()
		s.wait(time.Second)
		s.acknowledge(before) // again, from a screen that has been offline
		s.refused(s.press(), problem.Held)
	})
}

func TestReleasingTheClientsDevicesLeavesTheirUnacknowledgedStop(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.stopped(left.Stop)
		s.EndSession(true)
		equal(s, "devices", len(s.State().Devices), 0)
		equal(s, "notices", s.notices(), "client_stop L")

		s.newPhone("N").admit()
		s.refused(s.press(), problem.Held)
		s.acknowledge(s.standing(room.ClientStop))
		s.must(s.press())
	})
}

func TestAButtonCannotStartOverAStopWhileAnyOfTheTherapistsConsolesIsConnected(t *testing.T) {
	playWith(t, room.Config{Board: &room.Board{}}, 1, func(s *stage) {
		left := s.newUnit("L", plan.Left)
		s.newUnit("R", plan.Right)
		s.admit("L")
		s.admit("R")
		other := s.neighbour()
		defer other.Close(errOver)
		s.stopped(left.stop)

		console, err := other.Attend()
		s.must(err)
		left.press()
		s.wait(2 * time.Second)
		equal(s, "phase with a console", s.State().Phase, room.Idle)

		console.Leave()
		left.press()
		s.wait(2 * time.Second)
		equal(s, "phase with none", s.State().Phase, room.Playing)
		equal(s, "notices", s.notices(), "client_stop L")

		left.stop()
		defer s.attend()()
		s.wait(5 * time.Second)
		s.acknowledge(s.standing(room.ClientStop))
		left.press()
		s.wait(2 * time.Second)
		equal(s, "phase once it is acknowledged", s.State().Phase, room.Playing)
	})
}

// neighbour returns another room of the same therapist.
func (s *stage) neighbour() *room.Room {
	cfg := s.cfg
	cfg.ID, cfg.Remember, cfg.Journal, cfg.Save = "other", nil, nil, (&disk{}).save
	return room.New(cfg)
}

func TestAPressJustAfterASetStartsNothing(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		defer s.attend()()
		s.must(s.start(`{"passes":1}`))
		for s.State().Phase != room.Idle {
			s.wait(50 * time.Millisecond)
		}
		s.wait(1800 * time.Millisecond)
		s.refused(s.press(), problem.Resting)
		s.wait(200 * time.Millisecond)
		s.must(s.press())

		s.wait(500 * time.Millisecond)
		s.Stop()
		s.wait(600 * time.Millisecond)
		equal(s, "ms to wait", s.refused(s.press(), problem.Resting).RetryMS, 101)
		s.wait(100 * time.Millisecond)
		s.must(s.press())
	})
}

func TestASetThatEndedBadlyHoldsStartWhileAConsoleShowsThat(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		defer s.attend()()
		s.stopped(left.leave)
		s.wait(10 * time.Second)
		left.successor()
		s.wait(5 * time.Second)
		s.refused(s.press(), problem.Held)
		s.acknowledge(s.standing(room.ZoneLost))
		s.must(s.press())
	})
}

func TestAStaleAcknowledgementDoesNotEndThePauseNorTellTheClient(t *testing.T) {
	play(t, func(s *stage) {
		left, _ := s.pair()
		s.must(s.start(`{"passes":0}`))
		s.wait(2 * time.Second)
		left.Stop()
		s.wait(100 * time.Millisecond)
		s.acknowledge(room.Notice{ID: s.standing(room.ClientStop).ID + 1})
		s.wait(100 * time.Millisecond)
		equal(s, "the pause goes on", s.State().RestMS > 0, true)
		equal(s, "the client is told", left.was(`"told":true`), false)
	})
}

func TestAClientIsToldOnlyOnceAConsoleHasShownTheirStop(t *testing.T) {
	playWith(t, room.Config{Board: &room.Board{}}, 1, func(s *stage) {
		const told = `"told":true`
		waiting := s.newPhone("W").connect(nil)
		left, _ := s.pair()
		other := s.neighbour()
		defer other.Close(errOver)
		console, err := other.Attend()
		s.must(err)
		console.Next() // it is slow to arrive
		<-console.Changed()

		waiting.Stop()
		s.stopped(left.Stop)
		equal(s, "wakings of the other room's console", len(console.Changed()), 1)
		_, stops := console.Next()
		if len(stops) != 1 || stops[0].Notice.Name != "L" || stops[0].Room != s.Room {
			s.Fatalf("the other room's console got %+v", stops)
		}
		console.Shown()
		equal(s, "told after an earlier state was shown", left.was(told), false)
		console.Shown()
		equal(s, "told", left.was(`{"type":"stopped","n":1,"told":true}`), true)
		equal(s, "told before Admit", waiting.was(told), false)

		left.drop()
		left.connect(nil)
		s.wait(time.Second)
		equal(s, "told again on a new connection", left.was(told), true)
		s.acknowledge(stops[0].Notice)
		_, stops = console.Next()
		equal(s, "stops once it is acknowledged", len(stops), 0)
	})
}

func TestAVisitEndsWithItsSessionAndConsentWithARestart(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("L").connect(testroom.Fields{"visit": ""})
		s.wait(time.Second)
		equal(s, "a visit before Admit", p.was(`"visit"`), false)
		s.admit("L")
		first := s.State().Visit
		equal(s, "its first visit", p.was(`{"type":"visit","id":"`+first+`","forget":""}`), true)

		s.EndSession(false)
		s.wait(time.Second)
		second := s.State().Visit
		equal(s, "after the session", p.was(`{"type":"visit","id":"`+second+`","forget":"choices"}`), true)

		for held, want := range map[string]string{first: `"id":"","forget":"choices"`, "another.room.1": `"id":"","forget":"choices"`} {
			later := s.newPhone(held).connect(testroom.Fields{"visit": held})
			s.wait(time.Second)
			equal(s, "a page that holds "+held, later.was(want), true)
		}
		same := s.newPhone("same").connect(testroom.Fields{"visit": second})
		s.wait(time.Second)
		equal(s, "a new tab in the same visit", same.was(`"visit"`), false)

		s.crash()
		p.connect(testroom.Fields{"visit": second})
		s.wait(time.Second)
		equal(s, "after a restart", p.was(`"id":"","forget":"consent"`), true)
	})
}

func TestASetThatACrashCutOffIsSaidToBeInterruptedUntilThatIsAcknowledged(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{}`))
		s.wait(2 * time.Second)
		want := room.PastSession{Record: s.Notes().Record, Ended: "crash", MidSet: true}
		for range 2 {
			s.crash()
			equal(s, "the last session", *s.State().LastSession, want)
			equal(s, "notices", s.notices(), "interrupted")
			equal(s, "why", s.standing(room.Interrupted).Why, room.Crash)
			equal(s, "it holds Start", s.standing(room.Interrupted).Holds, true)
		}
		s.acknowledge(s.standing(room.Interrupted))
		s.crash()
		equal(s, "notices", s.notices(), "")

		s.wait(time.Minute)
		s.newPhone("N").admit()
		s.stopped(s.Stop)
		s.EndSession(true)
		s.crash()
		equal(s, "how the next one ended", s.State().LastSession.Ended, "by-hand")
	})
}

func TestALostSideIsPutDownToItsRealCauseAndItsRowRemembers(t *testing.T) {
	for want, fault := range map[room.Why]func(p *phone, tunnelDown *bool){
		room.PageClosed: func(p *phone, _ *bool) { p.leave() },
		room.LinkDown:   func(p *phone, _ *bool) { p.drop() },
		room.TunnelDown: func(p *phone, down *bool) { *down = true; p.drop() },
		room.Untapped:   func(p *phone, _ *bool) { p.leave(); p.successor().SetReady(false) },
	} {
		t.Run(string(want), func(t *testing.T) {
			down := false
			playWith(t, room.Config{TunnelDown: func() bool { return down }}, 1, func(s *stage) {
				left := s.newPhone("L")
				left.join = func(r *room.Room, hello standin.Message, k browser.Socket) (*room.Visit, error) {
					hello.Remote = true
					return r.Join(hello, k)
				}
				left.admit()
				s.newPhone("R").admit()
				s.stopped(func() { fault(left, &down) })
				s.wait(10 * time.Second)
				equal(s, "why", s.standing(room.ZoneLost).Why, want)

				s.phones[len(s.phones)-1].SetReady(true)
				left.successor()
				s.wait(5 * time.Second)
				equal(s, "its status", s.device("L").Status, room.Ready)
				equal(s, "why it missed the set", s.device("L").Missed, string(want))
				equal(s, "why the other did", s.device("R").Missed, "")
				s.must(s.Test(s.device("L").ID))
				equal(s, "after a test", s.device("L").Missed, "")
			})
		})
	}
}

func TestOneMorePassOrMinuteKeepsAnExtensionIfAskedTo(t *testing.T) {
	play(t, func(s *stage) {
		s.pair()
		s.must(s.start(`{"passes":20}`))
		s.wait(time.Second)
		s.must(s.Extend(room.Extension{Passes: 6}))
		for _, step := range []struct {
			change string
			want   int
		}{{`{"passes":21,"keep_extension":true}`, 27}, {`{"passes":20,"keep_extension":true}`, 26}, {`{"passes":22}`, 22}, {`{"passes":23,"keep_extension":true}`, 23}} {
			s.must(s.change(step.change))
			s.wait(2 * time.Second)
			equal(s, step.change, *s.State().Set.TotalPasses, step.want)
		}
		s.Stop()
		equal(s, "the next set's passes", s.State().Settings.Passes, 23)

		s.must(s.ExtendSession(15))
		s.must(s.Configure(room.OptionsChange{SessionMinutes: new(25), KeepExtension: true}))
		equal(s, "the session's minutes", s.State().Session.LengthMS/60_000, 40)
		s.must(s.Configure(room.OptionsChange{SessionMinutes: new(30)}))
		equal(s, "without it", s.State().Session.LengthMS/60_000, 30)
	})
}
