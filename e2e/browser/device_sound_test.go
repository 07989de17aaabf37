package browser_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"antiphase/internal/device/scene"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// measure taps all that a page sends to its speakers, and notes each burst of sound: its length in ms, its peak, and
// its pitch by how often it crosses zero. It also counts the samples that are in both ears, and the bytes sent.
const measure = `{
	Object.assign(globalThis, {bursts: [], inBoth: 0, sent: 0});
	const connect = AudioNode.prototype.connect, send = WebSocket.prototype.send;
	WebSocket.prototype.send = function (text) { sent += text.length; send.call(this, text); };
	let burst, quiet = 0, last = 0;
	AudioNode.prototype.connect = function (to, ...ports) {
		if (to instanceof AudioDestinationNode && to.context instanceof AudioContext) {
			if (!to.tap) {
				const rate = to.context.sampleRate;
				to.tap = to.context.createScriptProcessor(16384, 2, 2);
				to.tap.onaudioprocess = ({inputBuffer}) => {
					const right = inputBuffer.getChannelData(1);
					inputBuffer.getChannelData(0).forEach((left, i) => {
						const [l, r] = [left, right[i]].map((s) => Math.abs(s) > 2 ** -24), sample = left + right[i];
						if (l && r) inBoth++;
						quiet = l || r ? 0 : quiet + 1;
						if (burst && (quiet > rate / 500 || (!quiet && burst.left !== l))) {
							bursts.push({...burst, ms: 1000 * burst.samples / rate, hz: burst.crossings / 2 / (burst.samples / rate)});
							burst = undefined;
						}
						if (quiet) return;
						burst ??= {left: l, samples: 0, crossings: 0, peak: 0};
						burst.samples++;
						burst.crossings += sample * last < 0;
						burst.peak = Math.max(burst.peak, Math.abs(sample));
						last = sample;
					});
				};
				connect.call(to.tap, to);
			}
			connect.call(this, to.tap);
		}
		return connect.call(this, to, ...ports);
	};
}`

// awaitSound waits until each ear has had a new burst of that pitch, peak and least length.
func (h *handset) awaitSound(hz, peak [2]float64, ms int) {
	h.Eval(`bursts.length = 0`, nil)
	h.WaitFor(fmt.Sprintf(`[true, false].every((left) => bursts.some((b) =>
		b.left === left && b.hz > %g && b.hz < %g && b.peak > %g && b.peak < %g && b.ms > %d))`, hz[0], hz[1], peak[0], peak[1], ms))
}

// wave returns a WAV file of a steady note.
func wave(hz, level float64, seconds int) []byte {
	const rate = 22050
	size := uint32(2 * rate * seconds)
	file, _ := binary.Append([]byte("RIFF"), binary.LittleEndian, 36+size) // of fixed size, as below
	file, _ = binary.Append(append(file, "WAVEfmt "...), binary.LittleEndian, []uint32{16, 1<<16 | 1, rate, 2 * rate, 16<<16 | 2})
	file = binary.LittleEndian.AppendUint32(append(file, "data"...), size)
	for i := range rate * seconds {
		file = binary.LittleEndian.AppendUint16(file, uint16(int16(level*32767*math.Sin(2*math.Pi*hz*float64(i)/rate))))
	}
	return file
}

func (c *clinic) pick(h *handset, name string, content []byte) {
	c.t.Helper()
	path := filepath.Join(c.t.TempDir(), name)
	testkit.Check(c.t, os.WriteFile(path, content, 0o600))
	h.Do(chromedp.SetUploadFiles("#music-file", []string{path}))
}

func TestDevicePlaysEverySoundOfTheScene(t *testing.T) {
	c := newClinic(t)
	h := c.watching(testbrowser.Options{Script: measure})
	c.direct(h, testroom.Fields{"visual": "off", "volume": 100})
	c.room.Do("PATCH", "/settings", testroom.Fields{"intensity": 100})
	tone, loud := [2]float64{320, 340}, [2]float64{0.3, 1}

	c.run("each voice, pitch and volume is heard mid-set", func() {
		c.start(2, 50, 0)
		for _, step := range []struct {
			scene    testroom.Fields
			hz, peak [2]float64
		}{
			{testroom.Fields{"sound": "tone"}, tone, loud},
			{testroom.Fields{"sound": "chime"}, [2]float64{510, 560}, loud},
			{testroom.Fields{"sound": "wood"}, [2]float64{405, 440}, loud},
			{testroom.Fields{"sound": "breath"}, [2]float64{600, 3000}, loud},
			{testroom.Fields{"sound": "low", "pitch": 60}, [2]float64{50, 70}, loud},
			{testroom.Fields{"pitch": 180}, [2]float64{170, 190}, loud},
			{testroom.Fields{"volume": 50}, [2]float64{170, 190}, [2]float64{0.22, 0.25}},
		} {
			c.direct(h, step.scene)
			h.awaitSound(step.hz, step.peak, 100)
		}
		c.room.Do("PATCH", "/scene", testroom.Fields{"sound": "music", "volume": 100})
		c.awaitLook(h, "a tone in place of music", func(l scene.Look) bool { return l.Scene.Sound == "tone" && !l.Music })
		h.awaitSound(tone, loud, 100)
		c.stop()
	})

	c.run("a speed that varies is heard", func() {
		c.room.Do("PATCH", "/scene", testroom.Fields{"vary": 50})
		h.Eval(`bursts.length = 0`, nil)
		c.start(1.25, 50, 0) // 200 ms for each tone
		h.WaitFor(`bursts.some((b, i) => Math.abs(b.ms - 200) > 8 && [1, 2].every((n) => Math.abs(bursts[i + n]?.ms - b.ms) < 2))`)
		c.stop()
		c.room.Do("PATCH", "/scene", testroom.Fields{"vary": 0})
	})

	c.run("a file that will not do leaves the tone or the file before, and the page says why", func() {
		c.pick(h, "bad.mp3", []byte("not music"))
		h.WaitText("For now you’ll hear a soft tone")
		h.Click("#open-settings")
		for says, content := range map[string][]byte{
			"can’t be played": []byte("not music"), "almost no sound": wave(1000, 0, 2), "larger than 20 MB": make([]byte, 20_000_001),
		} {
			c.pick(h, "good.wav", wave(1000, 0.5, 2))
			h.WaitText("good.wav is ready")
			c.pick(h, "<b>bad.mp3", content)
			h.WaitText(says)
			h.WaitText("<b>bad.mp3")
			h.WaitText("still hear good.wav")
		}
		c.inspect(h, "music-refused")
		h.Click("#open-settings")
		c.start(1, 50, 0)
		h.awaitSound([2]float64{980, 1020}, loud, 400)
		c.stop()
	})

	c.run("music fills each turn, is counted, and stays on the device", func() {
		h.Eval(`sent = 0, performance.clearResourceTimings()`, nil)
		song := wave(1000, 0.1, 60)
		c.pick(h, "song.wav", song)
		h.WaitFor(`document.querySelector("#music-hint").textContent.includes("song.wav is ready")`)
		c.direct(h, testroom.Fields{"sound": "music"})
		c.unlessStalled(func() error {
			since := c.start(2, 25, 4)
			account := c.awaitAccount()
			turns := byChannel(h.Pulses(testbrowser.Audio), since, ears)
			c.wantNoOverlap(turns)
			return errors.Join(account, alternation(4, turns), wholeness(turns[min(1, len(turns)):], 230*time.Millisecond))
		})
		c.want(h, "the file was not sent", fmt.Sprintf(`sent < %d && performance.getEntriesByType("resource").length === 0`, len(song)/10))
	})

	c.run("it obeys the ceiling and a stop", func() {
		c.start(1, 25, 0)
		music := [2]float64{980, 1020}
		h.awaitSound(music, [2]float64{0.85, 0.95}, 400)
		h.Fill("[name=ceiling]", "50")
		h.awaitSound(music, [2]float64{0.21, 0.24}, 400)
		h.Click("#stop")
		(&sitting{clinic: c}).wantSilence(soon(), h)
		c.wantEnd("client_stop")
		c.want(h, "no sample was in both ears", `inBoth === 0`)
	})
}
