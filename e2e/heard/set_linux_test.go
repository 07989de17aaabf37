package heard

import (
	"testing"
	"time"

	"antiphase/internal/lab/linkmodel"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
)

// The margins are those of a busy machine. The benchmarks hold the timing to its targets.
func TestOtherBrowsersAreHeardInTurnUntilTheClientStops(t *testing.T) {
	for _, browser := range []string{"firefox", "webkit"} {
		t.Run(browser, func(t *testing.T) {
			r := newRig(t, linkmodel.Model{})
			p := r.join(browser, nil, "left", "right")
			since := r.start(1, 25, 0)
			testkit.Eventually(t, "eight tones in a row to alternate in time", func() bool {
				return longestRun(r.sound.heard(since), time.Second/2) >= 8
			})
			p.press("#stop")
			// Sound that has left the page cannot be called back, but 2.5 s of it were scheduled.
			silent := time.Now().Add(time.Second)
			if reason := r.awaitEnd(); reason != "client_stop" {
				t.Errorf("the set ended for %q", reason)
			}
			time.Sleep(time.Until(silent) + time.Second)
			r.sound.catchUp()
			if tones := r.sound.heardAt(silent); len(tones) > 0 {
				t.Errorf("heard after the stop: %v", tones)
			}
			if overlaps := judge.Overlaps(r.sound.heard(since)); len(overlaps) > 0 {
				t.Errorf("heard in both ears: %v", overlaps)
			}
			if played := r.room.State().Set.Played; played["left"] < 3 || played["right"] < 3 {
				t.Errorf("the page reported only %v as played", played)
			}
		})
	}
}

// longestRun counts the most tones that changed sides a share apart, give or take a fifth.
func longestRun(tones []judge.Turn, share time.Duration) (longest int) {
	run := 0
	for i, tone := range tones {
		if i == 0 || tone.Zone == tones[i-1].Zone || (tone.On.Sub(tones[i-1].On)-share).Abs() > share/5 {
			run = 0
		}
		run++
		longest = max(longest, run)
	}
	return longest
}
