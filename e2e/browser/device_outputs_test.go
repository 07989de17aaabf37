package browser_test

import (
	"math"
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testbrowser"
)

// listen taps all that a page sends to its speakers, and counts the samples that are audible in each ear and in both.
const listen = `{
	globalThis.heard = {left: 0, right: 0, both: 0};
	const connect = AudioNode.prototype.connect;
	AudioNode.prototype.connect = function (to, ...ports) {
		if (to instanceof AudioDestinationNode && to.context instanceof AudioContext) {
			if (!to.tap) {
				to.tap = to.context.createScriptProcessor(4096, 2, 2);
				to.tap.onaudioprocess = ({inputBuffer}) => {
					const right = inputBuffer.getChannelData(1);
					inputBuffer.getChannelData(0).forEach((sample, i) => {
						const [l, r] = [sample, right[i]].map((s) => Math.abs(s) > 2 ** -24);
						if (l || r) heard[l && r ? "both" : l ? "left" : "right"]++;
					});
				};
				connect.call(to.tap, to);
			}
			connect.call(this, to.tap);
		}
		return connect.call(this, to, ...ports);
	};
}`

// followDot notes where the dot is drawn in each frame, and the frame's time.
const followDot = `{
	globalThis.drawn = [];
	const dot = document.querySelector("[data-part=dot]");
	new MutationObserver(() => drawn.push({
		at: performance.timeOrigin + document.timeline.currentTime,
		x: new DOMMatrix(dot.style.transform).e / (innerWidth / 2),
	})).observe(dot, {attributeFilter: ["style"]});
}`

func TestDeviceWithBothSidesKeepsThemApartOnEveryOutput(t *testing.T) {
	c := newClinic(t)
	h := c.visit("localhost", linkmodel.LAN(), testbrowser.Options{Controllers: []string{joyCons}, Script: listen})
	h.id = c.admitUntapped(h, "left", "right")

	c.run("the first tap gives a trial pulse", func() {
		h.Click("#ready")
		c.wantTrialPulse(h, testbrowser.Rumble)
	})
	h.choose("sound", "tone")

	c.run("a Joy-Con pair is left and right, and each tone is in its own ear", func() {
		c.wantHands(h, map[string]string{"0:strong": "left", "0:weak": "right"})
		h.WaitFor(`heard.left > 10000 && heard.right > 10000`)
		c.want(h, "no sample is in both ears", `heard.both === 0`)
	})

	c.run("two controllers take a side each, and can be swapped", func() {
		h.Plug(controller, controller)
		h.Click("#open-settings")
		h.WaitText("2 are connected")
		h.Click("[name=swapControllers]")
		h.Click("#open-settings")
		c.wantHands(h, map[string]string{"1:weak": "left", "0:strong": "right"})
	})

	c.run("the dot is on the side of each tone", func() {
		h.Click("#open-settings")
		h.Fill("[name=visual]", "dot")
		h.Click("#light-on")
		h.Click("#open-settings")
		h.Eval(followDot, nil)
		since := c.start(1, 25, 0)
		testkit.Eventually(t, "the dot to be drawn during tones on both sides", func() bool { return c.dotFollows(h, since) })
		h.Press("\x1b")
		c.wantEnd("client_stop")
	})

	c.run("rendered sounds are in one channel and have no click", func() { c.wantCleanSounds(h) })
}

// admitUntapped admits a page as soon as it appears.
func (c *clinic) admitUntapped(h *handset, zones ...string) string {
	c.t.Helper()
	h.awaitStatus("welcome")
	id := c.letIn(zones...)
	c.room.AwaitStatus(id, "needs_tap")
	return id
}

// wantHands plays a set at full duty, in which the hands and the ears must alternate together.
func (c *clinic) wantHands(h *handset, hands map[string]string) {
	c.t.Helper()
	const passes = 3
	c.unlessStalled(func() error {
		since := c.start(2, 100, passes)
		c.room.AwaitEnd()
		rumbles, tones := byChannel(h.Pulses(testbrowser.Rumble), since, hands), byChannel(h.Pulses(testbrowser.Audio), since, ears)
		c.wantNoOverlap(rumbles, tones)
		if err := alternation(passes, rumbles); err != nil {
			return err
		}
		return alternation(passes, tones)
	})
}

// dotFollows fails for a frame that has the dot away from a tone's side, and reports whether it saw both sides.
func (c *clinic) dotFollows(h *handset, since time.Time) bool {
	var frames []struct{ At, X float64 }
	h.Eval("drawn", &frames)
	seen := map[string]bool{}
	tones := judge.Merge(byChannel(h.Pulses(testbrowser.Audio), since, ears))
	for _, tone := range tones[min(3, len(tones)):] { // before that, the dot may be gliding out from the middle
		for _, frame := range frames {
			if at := time.UnixMicro(int64(frame.At * 1000)); at.Before(tone.On) || at.After(tone.Off) {
				continue
			}
			seen[tone.Zone] = true
			if math.Abs(frame.X) < 0.4 || (frame.X < 0) != (tone.Zone == "left") {
				c.t.Fatalf("during %v the dot is at %.2f of the way to the right edge", tone, frame.X)
			}
		}
	}
	return len(seen) == 2
}

// render plays each voice through the page's own audio graph: whole, very short, and cut off by a stop.
// edge is the largest sample within half a millisecond of either end, as a share of the loudest.
const render = `(async () => {
	const {Speakers, FADE} = await import("./play/voices.js"), {SOUNDS} = await import("./play/options.js");
	const rate = 48000, on = 0.25, results = [];
	for (const voice of [...SOUNDS.slice(1), 60, 180]) for (const side of [0, 1]) for (const shape of ["whole", "short", "cut"]) {
		const context = new OfflineAudioContext(2, rate * 0.6, rate), speakers = new Speakers(context);
		speakers.setVolume(1);
		let off = on + (shape === "short" ? 0.025 : 0.25);
		const note = speakers.play(voice, {side, intensity: 100, on, off});
		if (shape === "cut") context.suspend(on + 0.03).then(() => {
			off = context.currentTime + FADE;
			speakers.cut(note, 0);
			context.resume();
		});
		const sound = await context.startRendering();
		const peak = (channel, from, to) => sound.getChannelData(channel)
			.subarray(Math.round(from * rate), Math.round(to * rate)).reduce((most, s) => Math.max(most, Math.abs(s)), 0);
		const own = peak(side, on, off);
		results.push({
			name: [voice, ["left", "right"][side], shape].join(", "), own,
			stray: Math.max(peak(1 - side, 0, 1), peak(side, 0, on), peak(side, off + 1 / rate, 1)),
			edge: Math.max(peak(side, on, on + 0.0005), peak(side, off - 0.0005, off)) / own,
		});
	}
	return results;
})()`

func (c *clinic) wantCleanSounds(h *handset) {
	var sounds []struct {
		Name             string
		Own, Stray, Edge float64
	}
	if h.Eval(render, &sounds); len(sounds) < 36 {
		c.t.Fatalf("only %d sounds were rendered", len(sounds))
	}
	for _, s := range sounds {
		if s.Own < 0.1 || s.Own > 1 || s.Stray != 0 || s.Edge > 0.02 {
			c.t.Errorf("%s: peak %.3f, %g outside its channel or time, %.3f of the peak at an edge", s.Name, s.Own, s.Stray, s.Edge)
		}
	}
}
