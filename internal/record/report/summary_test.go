package report

import (
	"strings"
	"testing"
)

const progressNote = `EMDR session, 14 December 2026, 10:00
Client: J.S.
Length: 50 min
Phases: assessment, desensitisation, closure
Stimulation: eye movements, sound
Speed: 1 to 1.2 Hz
Path: figure of eight, side to side
Task: naming colours
Calming sets: 1 (0.5 Hz)
The client pressed Stop: during set 2

Target 1: The bridge (unfinished)
Image: The railing
Negative belief: I am in danger
Positive belief: It is over
Emotion: Fear
Where it is felt: Chest
Sets: 3
Distress (SUD): 8 → 4 (8, 6, 4); faces scale used
Belief (VoC): 2
Note after set 1: Saw the water.
  Less tight.

For next time: Ask about sleep.
`

func TestTheFrozenSessionGivesAWholeProgressNote(t *testing.T) {
	rec := sample(t, "protocol-v1.jsonl")
	if got := render(t, English.Summary(nil), rec); got != progressNote {
		t.Errorf("got\n%s", got)
	}
	page, appendix, _ := strings.Cut(pageText(t, English, rec), "Appendix")
	for _, words := range []string{"Duty", "25 %", "24 of 24"} {
		if strings.Contains(page, words) || !strings.Contains(appendix, words) {
			t.Errorf("%q is not in the appendix alone", words)
		}
	}
	shows(t, rec, "desensitisation 5:10 1", "The client pressed Stop Phone", "Stopped none reached the client", "Calming set : 0.5 Hz", "4 by faces", "Ask about sleep.")
}

func TestEachPartOfASummaryCanBeLeftOutAndTakesNothingElse(t *testing.T) {
	rec := sample(t, "protocol-v1.jsonl")
	own := map[Part][]string{
		Client: {"J.S."}, Phases: {"assessment"}, Stimulation: {"eye movements", "Hz", "naming"}, Stops: {"Stop"},
		Targets: {"bridge", "railing", "danger"}, Ratings: {"SUD", "VoC"}, Notes: {"water"}, Closing: {"sleep"},
	}
	for _, without := range Parts() {
		got := render(t, English.Summary([]Part{without}), rec)
		for part, words := range own {
			for _, word := range words {
				if strings.Contains(got, word) == (part == without) {
					t.Errorf("without %s, see %q in\n%s", without, word, got)
				}
			}
		}
	}
}

func FuzzPartsOf(f *testing.F) {
	f.Add(" Notes, client,,")
	f.Add("notes,pulses")
	f.Fuzz(func(t *testing.T, list string) {
		parts, err := PartsOf(list)
		if err == nil && strings.Contains(list, "pulses") || len(parts) > len(list) {
			t.Errorf("%q gives %q", list, parts)
		}
	})
}
