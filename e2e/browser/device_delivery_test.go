package browser_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

var android = testbrowser.Options{Phone: true}

// awaitAccount waits for the set to end and for its last reports, and says how they fall short of the plan.
func (c *clinic) awaitAccount() error {
	c.t.Helper()
	ended := c.room.AwaitEnd()
	var set testroom.State
	for range 20 {
		set = c.room.State()
		if s := set.Set; s.Planned["right"] > 0 && s.Played["left"] == s.Planned["left"] && s.Played["right"] == s.Planned["right"] {
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	s := set.Set.Counts
	for _, zone := range []string{"left", "right"} {
		if ended != "completed" || s.Planned[zone] == 0 || s.Played[zone] != s.Planned[zone] || s.Shortened[zone] > 0 || len(s.Unreported) > 0 {
			return fmt.Errorf("the set ended as %q with %+v", ended, s)
		}
	}
	return nil
}

// wholeness says which turns lost more than a tenth of a length.
func wholeness(turns []judge.Turn, length time.Duration) error {
	var faults []error
	for _, turn := range turns {
		if turn.Off.Sub(turn.On) < length*9/10 {
			faults = append(faults, fmt.Errorf("%v is short of %v", turn, length))
		}
	}
	return errors.Join(faults...)
}

func TestDeviceAloneGivesEveryPulseWholeOnASlowLink(t *testing.T) {
	steady := linkmodel.Model{Floor: [2]time.Duration{140 * time.Millisecond, 140 * time.Millisecond}}
	for _, link := range []struct {
		name   string
		model  linkmodel.Model
		hz     float64
		passes int
	}{{"satellite", linkmodel.Satellite(), 1, 4}, {"280 ms", steady, 2, 8}, {"mobile", linkmodel.Mobile(), 2, 8}} {
		t.Run(link.name, func(t *testing.T) {
			c := newClinic(t)
			h := c.admit(c.visit("localhost", link.model, android), "left", "right")
			c.unlessStalled(func() error {
				since := c.start(link.hz, 50, link.passes)
				account := c.awaitAccount()
				tones := byChannel(h.Pulses(testbrowser.Audio), since, ears)
				c.wantNoOverlap(tones)
				return errors.Join(account, alternation(link.passes, tones), wholeness(tones, time.Duration(float64(time.Second)/link.hz/4)))
			})
		})
	}
}

func TestDeviceWithATrimLosesNoPulseToSpeedChanges(t *testing.T) {
	c := newClinic(t)
	h := c.admit(c.visit("localhost", linkmodel.WiFi(), android), "left")
	c.admit(c.visit("localhost", linkmodel.WiFi(), android), "right")
	h.choose("sound", "tone", "trim", "180")
	const passes, duty = 14, 25
	speeds := []float64{0.8, 1.25, 1, 2, 0.9}
	setsWithCutTones := 0
	c.unlessStalled(func() error {
		cutTone := false
		since := c.start(1, duty, passes)
		c.awaitPulses(h, testbrowser.Audio, 1)
		// The pauses put the changes in every part of a pass.
		for i := 0; len(h.turns(testbrowser.Audio, since)) < passes-2; i++ {
			c.room.Do("PATCH", "/settings", testroom.Fields{"hz": speeds[i%len(speeds)]})
			time.Sleep(time.Duration(330+i*170%500) * time.Millisecond)
		}
		faults := []error{c.awaitAccount()}
		for _, output := range []string{testbrowser.Audio, testbrowser.Vibration} {
			turns := h.turns(output, since)
			if len(turns) != passes {
				faults = append(faults, fmt.Errorf("want %d pulses, got %v", passes, turns))
			}
			for _, turn := range turns {
				if !slices.ContainsFunc(speeds, func(hz float64) bool {
					return (turn.Off.Sub(turn.On) - time.Duration(duty/hz*float64(5*time.Millisecond))).Abs() < 5*time.Millisecond
				}) {
					faults = append(faults, fmt.Errorf("%v is not whole at any of the speeds", turn))
					cutTone = cutTone || output == testbrowser.Audio
				}
			}
		}
		// Tones are scheduled ahead, so a stall seldom cuts one. Further tries would pass by luck.
		if cutTone {
			if setsWithCutTones++; setsWithCutTones == 2 {
				t.Fatal(errors.Join(faults...))
			}
		}
		return errors.Join(faults...)
	})
}

// awaitNotice waits until the therapist is told of a side, and returns how long that took.
func (c *clinic) awaitNotice(zone, cause string) time.Duration {
	c.t.Helper()
	from := time.Now()
	c.room.Await("a notice of "+cause+" on the "+zone, func(s testroom.State) bool {
		for _, n := range s.Notices {
			if n.Cause == cause && slices.Equal(n.Zones, []string{zone}) {
				return true
			}
		}
		return false
	})
	return time.Since(from)
}

// awaitFault waits until the room knows that a device has no output, and why.
func (c *clinic) awaitFault(h *handset, fault string) {
	c.t.Helper()
	c.room.Await("the fault "+fault, func(s testroom.State) bool {
		d := testroom.DeviceIn(s, h.id)
		return d.Status == "no_output" && slices.Contains(d.Faults, fault)
	})
	h.awaitStatus(fault)
}

func TestDeviceWhoseControllerSwitchesOffKeepsItsSides(t *testing.T) {
	c := newClinic(t)
	h := c.admit(c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Controllers: []string{controller, controller}}), "left", "right")
	hands := map[string]string{"0:strong": "left", "1:weak": "right"}
	since := c.start(2, 50, 0)
	c.awaitPulses(h, testbrowser.Rumble, 2)
	h.Plug("", controller)
	gone := time.Now()
	c.wantEnd("zone_lost")
	c.awaitNotice("left", "controller_lost")
	c.awaitFault(h, "controller_lost")
	c.inspect(h, "controller-lost")
	after := judge.Merge(byChannel(h.Pulses(testbrowser.Rumble), gone, hands))
	for i, turn := range after {
		if turn.Zone != "right" || i > 0 && turn.On.Sub(after[i-1].On) < 300*time.Millisecond {
			t.Errorf("the other hand got more than its own side: %v", after)
		}
	}
	if got, gave := c.room.State().Set.Played["left"], len(h.turns(testbrowser.Rumble, since))-len(after); len(after) == 0 || got >= gave {
		t.Errorf("the room counts %d on the left, of %d on both sides before the loss; %d followed", got, gave, len(after))
	}

	h.Plug(controller, controller)
	c.room.AwaitStatus(h.id, "ready")
	h.Plug(controller)
	h.Click("#go-on")
	c.room.AwaitStatus(h.id, "ready")
}

func TestDeviceWithOneMotor(t *testing.T) {
	c := newClinic(t)
	h := c.admit(c.visit("localhost", linkmodel.LAN(), android), "left", "right")

	c.run("given both sides it uses sound, and the room hears why", func() {
		h.Click("#light-off")
		c.room.Await("the reason", func(s testroom.State) bool {
			d := testroom.DeviceIn(s, h.id)
			return slices.Equal(d.Outputs, []string{"sound"}) && slices.Equal(d.Faults, []string{"one_motor"})
		})
		since := c.start(2, 50, 0)
		c.awaitPulses(h, testbrowser.Audio, 3)
		c.stop()
		if buzzes := h.turns(testbrowser.Vibration, since); len(buzzes) > 0 {
			c.t.Errorf("one motor buzzed for both sides: %v", buzzes)
		}
	})

	c.run("with one side it buzzes again", func() {
		c.room.Do("PATCH", "/devices/"+h.id, testroom.Fields{"zones": []string{"left"}})
		c.room.Await("vibration alone", func(s testroom.State) bool {
			return slices.Equal(testroom.DeviceIn(s, h.id).Outputs, []string{"vibration"})
		})
	})

	c.admit(c.visit("localhost", linkmodel.LAN(), android), "right")
	c.run("the therapist is told within 3 s that it refuses", func() {
		c.unlessStalled(func() error {
			h.Eval(`delete navigator.vibrate`, nil)
			c.room.AwaitStatus(h.id, "ready")
			for _, n := range c.room.State().Notices {
				c.room.Do("DELETE", fmt.Sprint("/notices/", n.ID), nil)
			}
			c.start(1, 50, 0)
			c.awaitPulses(h, testbrowser.Vibration, 1)
			h.Eval(`void (navigator.vibrate = () => false)`, nil)
			took := c.awaitNotice("left", "vibration_refused")
			c.t.Logf("told after %v", took)
			c.wantEnd("zone_lost")
			if took > 3*time.Second {
				return fmt.Errorf("told after %v", took)
			}
			return nil
		})
		c.awaitFault(h, "vibration_refused")
		c.inspect(h, "vibration-refused")
	})
}

// hurried makes the audio clock run at double speed, as in WebKitGTK on some sound servers.
const hurried = `{
	const {get} = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "currentTime");
	Object.defineProperty(BaseAudioContext.prototype, "currentTime", {get() { return 2 * get.call(this); }});
}`

func TestDeviceWhoseAudioClockIsWrongIsNeverReady(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Phone: true, Script: iPhone + hurried})
	h.id = c.admitUntapped(h, "left", "right")
	h.Click("#ready")
	c.room.Await("the check", func(s testroom.State) bool {
		status := testroom.DeviceIn(s, h.id).Status
		if status == "ready" {
			t.Fatal("the device is shown as ready")
		}
		return status == "no_output"
	})
	h.Click("#light-off")
	c.awaitFault(h, "sound_clock")
}
