package firmware_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/firmware"
	"antiphase/internal/core/plan"
	"antiphase/internal/device"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
)

var reference = firmware.Choices{Board: "reference"}

func hosted(t *testing.T, c firmware.Choices, script func(*rig)) {
	for _, w := range []way{byUSB, byBluetooth} {
		t.Run(string(w), func(t *testing.T) { session(t, w, c, script) })
	}
}

func (r *rig) device(side string) room.DeviceState {
	all := r.room.State().Devices
	return all[slices.IndexFunc(all, func(d room.DeviceState) bool { return d.Name == "Pulser "+side })]
}

func (r *rig) stoppedByClient() bool {
	return slices.ContainsFunc(r.room.State().Notices, func(n room.Notice) bool { return n.Code == room.ClientStop })
}

func TestPulsersAreOfficeDevicesThatPlayAndCountASetAcrossATickWrap(t *testing.T) {
	hosted(t, reference, func(r *rig) {
		d := r.device("right")
		equal(r, "what it is", [...]any{d.Kind, d.Office, d.Purpose, d.Zones[0], *d.Battery}, [...]any{device.Pulser, true, device.Hand, "right", 75})
		r.start(`{"hz":2,"duty":40,"intensity":60,"passes":30}`)
		r.wait(19 * time.Second)
		turns := r.turns()
		equal(r, "pulses", r.alternating(turns), 60)
		for _, turn := range turns {
			within(r, "a pulse's length", turn.Off.Sub(turn.On), 99*ms, 101*ms)
			equal(r, "its strength and pin", [...]any{turn.Strength, turn.Channel}, [...]any{60.0, "18"})
		}
		set := r.room.State().Set
		equal(r, "the count", [...]any{set.Played["left"], set.Played["right"], string(set.Ended)}, [...]any{30, 30, "completed"})
	})
}

func TestAPressSilencesItsOwnMotorAtOnceAndIsTheClientsStop(t *testing.T) {
	hosted(t, reference, func(r *rig) {
		h := r.hands[1]
		h.Press(100 * ms)
		r.wait(3 * time.Second)
		equal(r, "a press between sets did something", r.stoppedByClient() || len(r.turns()) > 0, false)

		r.start(`{"hz":0.5,"duty":80}`)
		r.midPulse(h)
		h.mute.Store(true)
		pressed := time.Now()
		h.Press(50 * ms)
		testkit.Check(r.T, r.room.Change(r.command(`{"intensity":50}`))) // which brings it a new list
		r.wait(2500 * ms)
		h.mute.Store(false)
		r.wait(2 * time.Second)
		heard := time.Now()
		r.wait(5 * time.Second)
		r.silentFrom(h, pressed.Add(20*ms))
		r.silentFrom(r.hands[0], heard)
		equal(r, "the therapist is told", r.stoppedByClient(), true)
		equal(r, "a console's Start", problem.Of(r.room.Start(room.Command{FromConsole: true})).Code, problem.Held)

		again := time.Now()
		r.start(`{"hz":2,"duty":25,"passes":2}`)
		r.wait(4 * time.Second)
		equal(r, "pulses of a script's next set", r.alternating(r.turnsAfter(again)), 4)
	})
}

func TestAPressIsHeardThoughTheInterpreterStoodStillThroughAllOfIt(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		r.start(`{}`)
		r.wait(time.Second)
		r.hands[0].Freeze(1, 400*ms)
		r.wait(100 * ms)
		r.hands[0].Press(60 * ms)
		r.wait(time.Second)
		equal(r, "the therapist is told", r.stoppedByClient(), true)
	})
}

func TestStrengthAndDirectionFollowTheSettingsAndTheBoard(t *testing.T) {
	for _, c := range []struct {
		firmware.Choices
		pins [2]string
	}{
		{firmware.Choices{}, [2]string{"18", "19"}},
		{firmware.Choices{Board: "prototype"}, [2]string{"20", "20"}},
		{firmware.Choices{Board: "reference", Flip: new(true)}, [2]string{"18", "19"}},
	} {
		session(t, byUSB, c.Choices, func(r *rig) {
			for _, settings := range []string{`{"hz":2,"passes":2,"intensity":100}`, `{"intensity":0}`, `{"intensity":1}`} {
				r.start(settings)
				r.wait(2 * time.Second)
			}
			pulses := r.hands[0].Pulses()
			equal(r, "pulses", len(pulses), 4)
			for i, p := range pulses {
				equal(r, "pin and strength", [...]any{p.Channel, p.Strength}, [...]any{c.pins[i%2], []float64{100, 1}[i/2]})
			}
			equal(r, "the light is used", len(r.hands[0].Events("light")) > 0, c.Board != "")
		})
	}
}

func TestAFrozenInterpreterLeavesNothingOnAndTheWatchdogBringsItBack(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		h := r.hands[0]
		r.start(`{"passes":100}`)
		r.midPulse(h)
		frozen := time.Now()
		h.Freeze(1, time.Hour)
		r.wait(2100 * ms)
		r.silentFrom(h, frozen.Add(126*ms))
		equal(r, "the watchdog's resets", len(h.Events("watchdog")), 1)
		r.room.Stop()
		r.await("it to be back in its place", 3*time.Second, r.ready)
	})
}

func TestAPauseWhileArmingMovesNoPulse(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		r.start(`{"passes":6}`)
		for i, pause := range []time.Duration{2 * ms, 40 * ms, 15 * ms, 150 * ms} {
			r.hands[1].Freeze([]int{testboard.BeforeArming, testboard.AfterArming}[i%2], pause)
			r.wait(time.Second)
		}
		r.wait(3 * time.Second)
		equal(r, "pulses", r.alternating(r.turns()), 12)
		within(r, "the largest phase error", slices.Max(judge.PhaseErrors(r.turns(), 500*ms)), 0, ms)
	})
}

func TestPausesOnBothSidesOfArmingCauseAnOverlapOnlyWithoutTheLatch(t *testing.T) {
	for latch, edit := range map[bool]*strings.Replacer{true: nil, false: strings.NewReplacer("Pin(pin, hold=True)", "pass")} {
		pair := newChips(t, testboard.Options{Edit: edit}, firmware.Choices{Duty: 100})
		for _, w := range []way{byUSB, alone} {
			play(t, pair, setup{way: w}, func(r *rig) {
				r.getReady()
				r.start(`{"duty":100}`)
				r.wait(2 * time.Second)
				r.hands[0].Freeze(testboard.BeforeArming+testboard.AfterArming, 600*ms)
				r.wait(4 * time.Second)
				within(r, "pulses", len(r.turns()), 8, 12)
				equal(r, "the dead time is kept", len(judge.CloserThan(plan.DeadTime, r.turns())) == 0, latch)
			})
		}
	}
}

func TestAPulseThatTheLatchHasCutIsNotCountedAsWhole(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		r.start(`{"passes":6,"duty":40}`)
		for _, pause := range []time.Duration{400 * ms, 600 * ms} { // a pulse of 200 ms is armed 300 ms ahead
			r.wait(1500 * ms)
			r.hands[1].Freeze(testboard.BeforeLettingGo, pause)
		}
		r.wait(6 * time.Second)
		set := r.room.State().Set
		equal(r, "pulses, those counted, and the short", [...]int{len(r.hands[1].Pulses()), set.Played["right"], set.Shortened["right"]}, [...]int{5, 5, 1})
	})
}

func TestAResetWhileThePadIsLatchedLeavesNoMotorDead(t *testing.T) {
	session(t, byUSB, firmware.Choices{}, func(r *rig) {
		h := r.hands[0]
		h.Freeze(testboard.AfterArming, time.Hour)
		r.start(`{}`)
		r.wait(3 * time.Second)
		r.room.Stop()
		r.await("it to be back in its place", 10*time.Second, r.ready)
		r.start(`{"passes":2}`)
		r.wait(4 * time.Second)
		equal(r, "the watchdog's resets, and pulses", [...]int{len(h.Events("watchdog")), len(h.Pulses())}, [...]int{1, 2})
	})
}

func TestGarbageAndDamagedLinesCostNoPulseAndNoCount(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		random := rand.NewChaCha8([32]byte{})
		r.start(`{"passes":20}`)
		r.wait(time.Second)
		for range 40 {
			for _, h := range r.hands {
				noise := make([]byte, 300)
				_, _ = random.Read(noise)
				h.garbled.Store(15)
				h.Give(testboard.USB, append(noise, "\x03\x03\x04\r\n"...))
			}
			r.wait(400 * ms)
		}
		r.each(func(h *hand) { h.garbled.Store(0) })
		r.wait(5 * time.Second)
		equal(r, "pulses", r.alternating(r.turns()), 40)
		equal(r, "the count", r.room.State().Set.Played["left"]+r.room.State().Set.Played["right"], 40)
	})
}

func TestOutOfReachItPlaysToTheEndOfItsLeaseAndComesBack(t *testing.T) {
	hosted(t, reference, func(r *rig) {
		h := r.hands[1]
		r.start(`{"passes":100,"duty":60}`)
		r.wait(4 * time.Second)
		lost := time.Now()
		h.cut.Store(true)
		h.SetRead(false)
		r.wait(20 * time.Second)
		within(r, "pulses out of reach", len(judge.InZone("", h.Pulses(), lost)), 5, 10)
		r.silentFrom(h, lost.Add(10*time.Second))
		h.SetRead(true)
		h.cut.Store(false)
		r.await("it to be back", 10*time.Second, r.ready)
	})
}

func TestALongHoldoverFitsInAFewLines(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		testkit.Check(r.T, r.room.Configure(room.OptionsChange{HoldoverSeconds: new(120)}))
		r.start(`{"hz":2,"passes":1000}`)
		r.wait(2 * time.Second)
		r.each(func(h *hand) { h.cut.Store(true) })
		r.wait(125 * time.Second)
		within(r, "pulses", len(r.hands[1].Pulses()), 230, 245)
	})
}

func TestAnEmptyCellEndsTheSetAndOneDipDoesNot(t *testing.T) {
	session(t, byUSB, reference, func(r *rig) {
		h := r.hands[0]
		r.start(`{"passes":100}`)
		h.SetCell(3100)
		r.await("the dip to be read", 12*time.Second, func() bool { return *r.device("left").Battery < 10 })
		h.SetCell(3600)
		r.wait(3 * time.Second)
		equal(r, "the battery, and whether it plays", [...]any{*r.device("left").Battery, r.room.Running()}, [...]any{50, true})
		h.SetCell(3150)
		r.wait(16 * time.Second)
		equal(r, "it sleeps, and the set runs", [...]any{len(h.Events("sleep")), r.room.Running()}, [...]any{1, false})
	})
}

func TestANewBrowserIsHeardOnlyFor30SecondsAfterALongPress(t *testing.T) {
	session(t, byBluetooth, reference, func(r *rig) {
		h := r.hands[0]
		dial := func(secret string) bool {
			h.host.Store(secret)
			h.Link(false)
			r.wait(6 * time.Second)
			return r.device("left").Connected
		}
		equal(r, "a second browser, in the window that the first has used", dial("a stranger's browser"), false)
		equal(r, "its refusal", h.refusal.Load(), any("pulser.stranger"))
		h.Reset()
		equal(r, "the first, after a reset", dial("the therapist's browser"), true)

		h.cut.Store(true)
		h.Press(3200 * ms)
		r.wait(31 * time.Second)
		h.cut.Store(false)
		equal(r, "the second, too late", dial("the client's browser"), false)
		h.Press(3200 * ms)
		equal(r, "the second, in time", dial("the client's browser"), true)
		equal(r, "the first again", dial("the therapist's browser"), true)
	})
}

func TestATestPulseAChangeOfSpeedAtFullDutyAndTheTherapistsStop(t *testing.T) {
	hosted(t, reference, func(r *rig) {
		testkit.Check(r.T, r.room.Test(r.device("right").ID))
		r.wait(4 * time.Second)
		equal(r, "test pulses", [...]int{len(r.hands[0].Pulses()), len(r.hands[1].Pulses())}, [...]int{0, 1})

		began := time.Now()
		r.start(`{"hz":0.5,"duty":100}`)
		r.wait(5 * time.Second)
		testkit.Check(r.T, r.room.Change(r.command(`{"hz":1}`)))
		r.wait(8 * time.Second)
		equal(r, "the period", r.period(), time.Second)
		r.midPulse(r.hands[0])
		r.room.Stop()
		stopped := time.Now()
		r.wait(3 * time.Second)
		within(r, "pulses", r.alternating(r.turnsAfter(began)), 15, 23)
		r.silentFrom(r.hands[0], stopped.Add(map[way]time.Duration{byUSB: 5 * ms, byBluetooth: 400 * ms}[r.way]))
	})
}
