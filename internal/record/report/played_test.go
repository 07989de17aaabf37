package report

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"antiphase/internal/record"
)

func TestThePageSetsWhatPlayedBesideWhatWasPlanned(t *testing.T) {
	shows(t, sample(t, "played-v1.jsonl"),
		"Passes planned 82", "Pulses played 97 of 106 reported by the devices; 2 cut short; 2 sets not fully reported",
		"Reached its last pass 1:00 2", "1 25 % left 24 of 24 right 24 of 24 by dot, sound",
		"Reached its last pass some of it did not reach", "left 24 of 24, 2 cut short right 15 of 24 by controller a controller disconnected, a device was late",
		"0:10 10 Stopped not reported for every side", "left 10 of 10 right not reported by vibration",
		"Reached its last pass not reported by the devices", "4 25 % not reported")
}

func TestAUnitsRecordSaysNothingOfTheOtherSide(t *testing.T) {
	rec := sample(t, "played-v1.jsonl")
	rec.Entries = rec.Entries[:3]
	rec.Entries[2].Played = &record.Played{Planned: map[string]int{"right": 24}, Played: map[string]int{"right": 24}, Outputs: []string{"unit"}}
	shows(t, rec, "24 of 24 reported by the devices; 1 set not fully reported", "left not reported right 24 of 24 by hand-held unit")
}

func TestASetThatNoDeviceReportsHasNoCountOfPulses(t *testing.T) {
	rec := sample(t, "played-v1.jsonl")
	rec.Entries = rec.Entries[:3]
	rec.Entries[2].Played.Unreported = []string{"left", "right"}
	shows(t, rec, "Pulses played – not reported", "Reached its last pass not reported")
}

func TestTheSpreadsheetCountsEachSetsPulsesOnceAndOnlyWhereReported(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(render(t, AsCSV(Dialect{}), sample(t, "played-v1.jsonl")))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	if at := slices.Index(rows[0], "source"); at != 34 {
		t.Errorf("the last column of the first release has moved to %d", at)
	}
	for row, want := range map[int]string{
		2: "||||||", 3: "replaced||||||", 4: "reported by the device|24|24|24|0|dot sound|",
		7:  "reported by the device|24|24|15|2|rumble|controller_lost late",
		10: "reported by the device|10|10|not reported|0|vibration|", 12: "not reported||||||",
	} {
		var got []string
		for _, column := range strings.Fields("delivery planned_right played_left played_right shortened_left outputs causes") {
			got = append(got, rows[row][slices.Index(rows[0], column)])
		}
		if strings.Join(got, "|") != want {
			t.Errorf("row %d: got %q, want %s", row, got, want)
		}
	}
}
