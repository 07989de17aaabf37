package report

import (
	"fmt"
	"strings"
	"testing"

	"antiphase/internal/record"
)

// told returns what a report says of one set's settings. Each change is "at_ms lead_ms hz duty".
func told(end int64, reason string, changes ...string) string {
	rec := &record.Record{Entries: []record.Entry{{Kind: record.KindSetStart, Set: 1, Settings: &record.Settings{Hz: 1, Intensity: 25, Zones: 2}}}}
	for _, change := range changes {
		e := record.Entry{Kind: record.KindChange, Set: 1, Settings: &record.Settings{Zones: 2}}
		_, _ = fmt.Sscan(change, &e.AtMS, &e.LeadMS, &e.Settings.Hz, &e.Settings.Intensity)
		rec.Entries = append(rec.Entries, e)
	}
	rec.Entries = append(rec.Entries, record.Entry{Kind: record.KindSetEnd, Set: 1, AtMS: end, Reason: reason})
	english, _ := LanguageOf("en")
	set := english.storyOf(rec).Sets[0]
	speed, _, _ := strings.Cut(set.Settings, ",")
	lines := []string{speed}
	for _, c := range set.Changes {
		lines = append(lines, clockTime(c.After)+" "+c.Words)
	}
	return strings.Join(lines, "; ")
}

func TestAReportSaysWhatWasPlayedAndWhen(t *testing.T) {
	for name, c := range map[string]struct{ got, want string }{
		"a change among Vary's steps keeps its time": {
			told(20000, "stop", "2000 0 1.1 25", "4000 0 0.9 25", "5000 0 0.9 50", "6000 0 1.2 50", "8000 0 1 50", "10000 0 0.8 50", "12000 0 1.1 50"),
			"1 Hz; 0:02 speed varied from 0.8 to 1.2 Hz; 0:05 intensity 50 %",
		},
		"a drag is one change":              {told(9000, "stop", "2000 0 1 30", "3000 0 1 40"), "1 Hz; 0:03 intensity 40 %"},
		"stopped before the new speed":      {told(3200, "stop", "3000 500 2 25"), "1 Hz"},
		"stopped just after it":             {told(3510, "stop", "3000 500 2 25"), "1 Hz; 0:04 2 Hz"},
		"agreed for after the last pulse":   {told(4003, "passes", "3600 400 2 25"), "1 Hz"},
		"agreed for the last pulse":         {told(3753, "passes", "3100 400 2 25"), "1 Hz; 0:04 2 Hz"},
		"replaced before the set's first":   {told(9000, "stop", "0 0 0.5 25"), "0.5 Hz"},
		"replaced before it had any pulses": {told(30000, "stop", "2000 0 1.1 25", "4000 0 1.2 25", "6000 900 2 25", "6700 200 1.1 25", "8000 0 1 25", "10000 0 1.1 25"), "1 Hz; 0:02 speed varied from 1 to 1.2 Hz"},
	} {
		if got := strings.ReplaceAll(c.got, "\u00a0", " "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
