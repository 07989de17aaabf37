package heard

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
)

// readMusic has the page read a file of a steady note, as it reads a client's. It leaves in `found` the most seconds that
// the browser decoded at once, the seconds in all, and how many hundredths of a second are weak or have a click.
const readMusic = `globalThis.found = "", (async () => {
	const {Music} = await import("./play/music.js");
	const {decodeAudioData} = BaseAudioContext.prototype, result = {longest: 0, seconds: 0, flaws: 0};
	BaseAudioContext.prototype.decodeAudioData = async function (bytes) {
		const sound = await decodeAudioData.call(this, bytes);
		result.longest = Math.max(result.longest, sound.duration);
		return sound;
	};
	const file = new Blob([Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))]), music = await Music.read(file);
	BaseAudioContext.prototype.decodeAudioData = decodeAudioData;
	if (typeof music === "string") {
		return new OfflineAudioContext(1, 1, 44100).decodeAudioData(await file.arrayBuffer()).then(() => ({error: music}), () => ({noCodec: true}));
	}
	const wave = music.wave(0, 1000), at = (i) => wave(i / 44100);
	for (let from = 22050; from < 32 * 44100; from += 441) {
		const samples = Array.from({length: 442}, (_, i) => at(from + i));
		if (Math.max(...samples) < 0.4 || samples.some((s, i) => Math.abs(s - samples[i + 1]) > 0.2)) result.flaws++;
	}
	const repeats = (after) => [0, 9, 99, 999, 9999, 99999].every((i) => Math.abs(at(4410 + i) - at(after + 4410 + i)) < 1e-7);
	for (let i = 5 * 44100; i < 40 * 44100 && !result.seconds; i++) if (Math.abs(at(4410) - at(i + 4410)) < 1e-7 && repeats(i)) result.seconds = i / 44100;
	return result;
})().catch((error) => ({error: String(error)})).then((result) => found = JSON.stringify(result)), ""`

func TestEveryFormatOfMusicIsDecodedInPiecesThatJoin(t *testing.T) {
	const seconds = 33
	const aac = "-aac_coder fast -aac_pns 0 -aac_tns 0 " // or the encoder puts clicks of its own into a pure note
	formats := map[string]string{
		"stereo.mp3":     "-ac 2 -q:a 5 -metadata title=Song",
		"speech.mp3":     "-ar 8000 -b:a 8k",
		"plain.m4a":      aac + "-ac 2 -b:a 64k",
		"speech.m4a":     aac + "-ar 16000 -b:a 24k -movflags +faststart",
		"fragments.m4a":  aac + "-b:a 48k -movflags +empty_moov+default_base_moof -frag_duration 4000000",
		"stream.aac":     aac + "-b:a 48k",
		"vorbis.ogg":     "-ac 2 -c:a libvorbis",
		"speech.opus":    "-b:a 12k",
		"lossless.flac":  "-ac 2 -sample_fmt s16",
		"recording.wav":  "-ar 8000",
		"telephone.wav":  "-ar 8000 -c:a pcm_mulaw",
		"many-bits.flac": "-ar 11025 -sample_fmt s32",
	}
	folder := t.TempDir()
	for name, options := range formats {
		// The pitch rises, so that no stretch of the file is like another.
		testkit.FFmpeg(t, filepath.Join(folder, name), options, "-f", "lavfi", "-i", fmt.Sprint("aevalsrc=0.5*sin(2*PI*(300+t)*t):d=", seconds))
	}
	for _, browser := range browsers {
		t.Run(browser, func(t *testing.T) {
			r := newRig(t, linkmodel.Model{})
			p := page{engines[browser](t, r.sound, nil), t}
			p.open(r.room.Link(r.server.Addr))
			for name := range formats {
				file, err := os.ReadFile(filepath.Join(folder, name))
				testkit.Check(t, err)
				p.text(fmt.Sprintf(readMusic, base64.StdEncoding.EncodeToString(file)))
				var found struct {
					Longest, Seconds float64
					Flaws            int
					Error            string
					NoCodec          bool
				}
				testkit.Eventually(t, name+" to be read", func() bool { return json.Unmarshal([]byte(p.text("found")), &found) == nil })
				if found.NoCodec && browser != "chromium" {
					t.Logf("%s: this build of the browser cannot decode it whole either", name)
				} else if found.Error != "" || found.Longest > 15 || math.Abs(found.Seconds-seconds) > 0.5 || found.Flaws > 0 {
					t.Errorf("%s: %+v", name, found)
				}
			}
		})
	}
}
