package firmware_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/firmware"
	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
)

// period returns the time between the newest two pulses of the left hand.
func (r *rig) period() time.Duration {
	pulses := r.hands[0].Pulses()
	if len(pulses) < 2 {
		return 0
	}
	return pulses[len(pulses)-1].On.Sub(pulses[len(pulses)-2].On).Round(10 * ms)
}

// record returns a function that gives all that the hand has been sent since.
func record(h *hand) func() [][]byte {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.keep, h.heard = true, [2][][]byte{}
	return func() [][]byte {
		h.mu.Lock()
		defer h.mu.Unlock()
		return slices.Clone(h.heard[linkmodel.Down])
	}
}

func TestAPressOnEitherStartsAPairAndAPressOnEitherStopsBoth(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		for i := range 4 {
			starter, stopper, began := r.hands[i%2], r.hands[i/2], time.Now()
			starter.Press(100 * ms)
			r.wait(4 * time.Second)
			r.midPulse(stopper)
			pressed := time.Now()
			for range 4 { // as somebody does who wants it to stop
				stopper.Press(100 * ms)
				r.wait(700 * ms)
			}
			r.wait(2 * time.Second)
			r.silentFrom(stopper, pressed.Add(20*ms))
			r.silentFrom(r.hands[1-i/2], pressed.Add(400*ms))
			within(r, "pulses", r.alternating(r.turnsAfter(began)), 7, 10)
			equal(r, "the period", r.period(), time.Second)
		}
	})
}

func TestTheOneWithMoreBatteryLeads(t *testing.T) {
	pair := newChips(t, testboard.Options{}, reference)
	for leader, cells := range [][2]int{{4100, 3700}, {3700, 4100}} {
		play(t, pair, setup{way: alone, boards: [2]testboard.Config{{Millivolts: cells[0]}, {Millivolts: cells[1], PPM: 200}}}, func(r *rig) {
			r.getReady()
			r.start("")
			r.wait(32 * time.Second)
			pulses := r.hands[0].Pulses()
			fast := 30*time.Second - pulses[30].On.Sub(pulses[0].On) // the leader's crystal sets the pace
			within(r, "how much 30 passes were quicker", fast, time.Duration(leader)*6*ms-1500*time.Microsecond, time.Duration(leader)*6*ms+1500*time.Microsecond)
		})
	}
}

func TestAHoldBetweenSetsStepsThroughTheSpeeds(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		for i, want := range []time.Duration{670 * ms, 500 * ms, 2 * time.Second, time.Second} {
			r.hands[i%2].Press(1500 * ms)
			r.wait(time.Second)
			r.start("")
			r.wait(3500 * ms)
			equal(r, "the period", r.period(), want)
			r.hands[1].Press(1500 * ms) // during a set it is a stop, and no more
			r.wait(2500 * ms)
		}
	})
}

func TestAPairPlaysOnFor120SecondsOutOfReachAndNeverRestarts(t *testing.T) {
	pair := newChips(t, testboard.Options{}, firmware.Choices{Duty: 100})
	for _, deaf := range [][]int{{0, 1}, {0}} {
		play(t, pair, setup{way: alone, boards: [2]testboard.Config{{Grain: 50 * ms}, {Grain: 50 * ms, PPM: 169, WrapsIn: time.Minute}}}, func(r *rig) {
			r.getReady()
			r.start("")
			r.wait(5 * time.Second)
			lost := time.Now()
			for _, i := range deaf {
				r.hands[i].deaf.Store(true)
			}
			r.wait(125 * time.Second)
			r.each(func(h *hand) { h.deaf.Store(false) })
			r.wait(10 * time.Second)
			for _, h := range r.hands {
				within(r, "pulses out of reach", len(judge.InZone("", h.Pulses(), lost)), 115, 121)
				r.silentFrom(h, lost.Add(120*time.Second))
			}
			again := time.Now()
			r.start("")
			r.wait(2500 * ms)
			equal(r, "pulses after a new press", r.alternating(r.turnsAfter(again)), 4)
			r.keptDeadTime()
		})
	}
}

func TestAStopOutOfReachIsRepeatedAndBlocksAStartUntilItIsHeard(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		for i, h := range r.hands {
			r.start("")
			r.wait(3 * time.Second)
			r.each(func(h *hand) { h.cut.Store(true) })
			pressed := time.Now()
			h.Press(100 * ms)
			r.wait(4 * time.Second)
			h.Press(100 * ms)
			r.wait(8 * time.Second)
			r.each(func(h *hand) { h.cut.Store(false) })
			healed := time.Now()
			r.wait(6 * time.Second)
			r.silentFrom(h, pressed.Add(20*ms))
			r.silentFrom(r.hands[1-i], healed.Add(time.Second))
		}
	})
}

func TestAPairsSessionEndsOnAWholePassAndItSleepsWhenLeftAlone(t *testing.T) {
	play(t, newChips(t, testboard.Options{}, firmware.Choices{Minutes: 1}), setup{way: alone, boards: [2]testboard.Config{{Grain: 250 * ms}, {Grain: 250 * ms}}}, func(r *rig) {
		r.getReady()
		r.start("")
		r.wait(70 * time.Second)
		equal(r, "pulses", r.alternating(r.turns()), 120)
		r.hands[1].Press(6 * time.Second)
		r.wait(19 * time.Minute)
		equal(r, "sleeps after a long press, and of the other", [...]int{len(r.hands[1].Events("sleep")), len(r.hands[0].Events("sleep"))}, [...]int{1, 0})
		r.wait(time.Minute)
		equal(r, "sleeps when idle", len(r.hands[0].Events("sleep")), 1)
		r.each(func(h *hand) { h.Press(time.Second) })
		r.wait(5 * time.Second)
		equal(r, "pulses after the press that wakes them", len(r.turns()), 120)
		r.start("")
		r.wait(2500 * ms)
		equal(r, "pulses after the next", r.alternating(r.turns()), 124)
	})
}

func TestAResetEndsThePairsSet(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		for i, h := range r.hands {
			began := time.Now()
			r.start("")
			r.wait(2500 * ms)
			h.Reset()
			r.wait(6 * time.Second)
			within(r, "pulses", len(r.turnsAfter(began)), 4, 6)
			r.silentFrom(r.hands[1-i], began.Add(4500*ms))
		}
	})
}

func TestRecordedDamagedAndStrangersPacketsDoNothing(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		tapes := [2]func() [][]byte{record(r.hands[0]), record(r.hands[1])}
		for _, h := range r.hands {
			h.Press(100 * ms)
			r.wait(2 * time.Second)
			h.Press(100 * ms)
			r.wait(2500 * ms)
		}
		recorded := [2][][]byte{tapes[0](), tapes[1]()}
		replay := func() {
			for i, h := range r.hands {
				for n, packet := range recorded[i] {
					damaged := slices.Clone(packet)
					damaged[n%len(damaged)] ^= 0x40
					h.Give(testboard.Air, packet)
					h.Give(testboard.Air, damaged)
					h.Give(testboard.Air, packet[:n%len(packet)])
					r.wait(12 * ms)
				}
			}
		}
		for range 2 { // in the boots that were recorded, and in later ones
			quiet := time.Now()
			replay()
			r.wait(2 * time.Second)
			equal(r, "pulses from a recorded start", len(r.turnsAfter(quiet)), 0)
			r.start("")
			replay()
			r.wait(2 * time.Second)
			within(r, "pulses through recorded stops", r.alternating(r.turnsAfter(quiet)), 5, 100)
			r.midPulse(r.hands[0])
			r.hands[0].Reset()
			r.wait(6 * time.Second)
		}
	})

	pair := newChips(t, testboard.Options{}, firmware.Choices{})
	pair[1].Configure(firmware.Choices{Zone: "right"}, [32]byte{9})
	play(t, pair, setup{way: alone}, func(r *rig) {
		r.getReady()
		r.each(func(h *hand) { h.Press(100 * ms) })
		r.wait(3 * time.Second)
		equal(r, "pulses of two with different keys", len(r.turns()), 0)
	})
}

func TestARecordingFromJustBeforeAResetDoesNotWinThePartnerBack(t *testing.T) {
	for checked, edit := range map[bool]*strings.Replacer{true: nil, false: strings.NewReplacer("p.heard <= self._linked_seq", "False")} {
		play(t, newChips(t, testboard.Options{Edit: edit}, firmware.Choices{}), setup{way: alone}, func(r *rig) {
			toLeft, toRight := record(r.hands[0]), record(r.hands[1])
			r.wait(3 * time.Second)
			r.hands[1].Reset()
			r.wait(100 * ms)
			newest := toLeft()[len(toLeft())-1]
			for range 400 {
				r.hands[0].Give(testboard.Air, newest)
				r.wait(5 * ms)
			}
			var partners []string // the boots that the left has called its partner's, in turn
			for _, packet := range toRight() {
				if packet[32]&1 != 0 {
					partners = slices.Compact(append(partners, string(packet[7:11])))
				}
			}
			equal(r, "it went from the old boot to the new, and stayed", len(partners) == 2, checked)
		})
	}
}

func TestAHostGetsNoPulseFromOneOfAPairUntilTheOtherIsSilent(t *testing.T) {
	session(t, alone, firmware.Choices{}, func(r *rig) {
		r.start("")
		r.wait(2 * time.Second)
		r.hands[1].deaf.Store(true)
		r.openRoom()
		r.tasks.Go(func() { r.serve(r.ctx, r.hands[0], testboard.USB, testboard.USB, "") })
		r.wait(10 * time.Second)
		equal(r, "its status while the other plays on", r.device("left").Status, "needs_tap")
		r.hands[1].deaf.Store(false)
		r.wait(3 * time.Second)
		equal(r, "its status once the other has heard", r.device("left").Status, "ready")
		r.silentFrom(r.hands[1], time.Now().Add(-2*time.Second))
	})
}
