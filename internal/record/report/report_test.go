package report

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"errors"
	"html"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/vault"
	"antiphase/internal/record"
)

func sample(t testing.TB, name string) *record.Record {
	t.Helper()
	rec, err := record.ReadFile("../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return rec
}

func render(t *testing.T, form Form, rec *record.Record) string {
	t.Helper()
	var out strings.Builder
	if err := form(&out, rec); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// shows checks the words of the page, with one space between any two.
func shows(t *testing.T, rec *record.Record, phrases ...string) {
	t.Helper()
	showsIn(t, English, rec, phrases...)
}

func pageText(t *testing.T, l Language, rec *record.Record) string {
	t.Helper()
	_, body, _ := strings.Cut(render(t, l.HTML, rec), "<body>")
	body = regexp.MustCompile(`<[^>]*>`).ReplaceAllString(regexp.MustCompile(`</?bdi[^>]*>`).ReplaceAllString(body, ""), " ")
	return strings.Join(strings.Fields(html.UnescapeString(body)), " ")
}

func showsIn(t *testing.T, l Language, rec *record.Record, phrases ...string) {
	t.Helper()
	text := pageText(t, l, rec)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in\n%s", phrase, text)
		}
	}
}

func TestThePageTellsTheSetsRatingsAndSelfReportedTiming(t *testing.T) {
	shows(t, sample(t, "record-v1.jsonl"),
		"Monday 5 January 2026, 10:00 (UTC+01:00) · Room 2", "3 entries could not be saved",
		"Target 1 (unfinished) 2 8 → 0 (8, 5, 0) 2 → 7", "Sets 2 Passes planned 29", "Pulses played – not reported", "2 40 % not reported",
		"0:20 1 1 Hz, intensity 75 %, 24 passes after 0:10: 2 Hz 0:17 24 Reached its last pass not reported by the devices 5 =1+1",
		"1:30 2 0.5 Hz, intensity 60 %, balance 20 % left, 45 s 0:10 5 Stopped Android phone (left) not reported by the devices 0 7",
		"Timing self-reported", "Mean absolute error 0.60 ms under 5 ms (met) 0.5 ms or less (missed)",
		"Connection to ready 0.6 s", "Overlaps not measured none none",
		"Android phone left 1.80 ms, 1.80 ms 98 12.5 ppm 1 1", "1:50 Android phone (left): disconnected")
}

func TestASimulatedPageSaysSoAndIsJudgedByTheSimulatorsTruth(t *testing.T) {
	shows(t, sample(t, "simulated-v1.jsonl"), "Session report simulated", "Timing simulated", "until stopped",
		"Passes within 10 ms 98 % over 95 % (met) 99.5 % or more (missed)", "Overlaps 0 none (met)")
}

func TestACutOffRecordClaimsNothingItDoesNotHold(t *testing.T) {
	rec := sample(t, "record-v1.jsonl")
	rec.Entries, rec.Unreadable, rec.FirstUnreadable = rec.Entries[:4], 1, 6
	shows(t, rec, "This record has no end", "starting at line 6", "No end recorded", "Mean absolute error not measured under 5 ms 0.5")
	rec.Entries = nil
	shows(t, rec, "No set was played")
}

func TestOneDragOfASliderIsOneChange(t *testing.T) {
	rec := sample(t, "record-v1.jsonl")
	rec.Entries = rec.Entries[:4]
	for i := range 20 {
		settings := *rec.Entries[3].Settings
		settings.Intensity -= i
		rec.Entries = append(rec.Entries, record.Entry{Kind: record.KindChange, Set: 1, AtMS: 21_200 + 200*int64(i), Settings: &settings})
	}
	shows(t, rec, "24 passes after 0:05: intensity 56 % –")
}

func TestASetIsAsBeforeOnlyIfNothingChangedDuringOrAfterTheLast(t *testing.T) {
	rec := &record.Record{}
	for i, e := range []struct {
		kind record.Kind
		set  int
		hz   float64
	}{{record.KindSetStart, 1, 1}, {record.KindSetStart, 2, 1}, {record.KindChange, 2, 2}, {record.KindSetStart, 3, 2}, {record.KindSetStart, 4, 0.5}} {
		rec.Entries = append(rec.Entries, record.Entry{Kind: e.kind, Set: e.set, AtMS: 10_000 * int64(i), Settings: &record.Settings{Hz: e.hz, Zones: 2}})
	}
	shows(t, rec, "0:00 1 1 Hz, intensity", "0:10 2 as before after 0:10: 2 Hz", "0:30 3 2 Hz, intensity", "0:40 4 0.5 Hz, intensity")
}

func TestASpeedThatWanderedTakesOneLine(t *testing.T) {
	rec := &record.Record{Entries: []record.Entry{{Kind: record.KindSetStart, Set: 1, Settings: &record.Settings{Hz: 1, Zones: 2}}}}
	for i, hz := range []float64{1.1, 1.25, 0.9, 0.8, 0.95, 1} {
		rec.Entries = append(rec.Entries, record.Entry{Kind: record.KindChange, Set: 1, AtMS: 2000 * int64(i+1), Settings: &record.Settings{Hz: hz, Zones: 2}})
	}
	shows(t, rec, "after 0:02: speed varied from 0.8 to 1.25 Hz –")
}

func TestRatingsAreDrawnAtTheirTimeAndLevel(t *testing.T) {
	rec := sample(t, "record-v1.jsonl")
	sud := English.ratingCharts(English.storyOf(rec), rec.FirstTarget())[0]
	// 8 at the start, 5 after 60 of 130 s and 0 at the end, in a plot 644 wide and 124 high.
	if want := " 44.0 32.8 341.2 70.0 688.0 132.0"; sud.Line != want {
		t.Errorf("got %q, want %q", sud.Line, want)
	}
}

func TestUsersTextStaysTextAndThePageNeedsNothingButItsOwnStyle(t *testing.T) {
	const markup = `</style><script src="x"></script>`
	rec := sample(t, "record-v1.jsonl")
	rec.Label = markup
	rec.Entries = append(rec.Entries, record.Entry{Kind: record.KindPlayed, Set: 1, Played: &record.Played{
		Planned: map[string]int{"left": 1, markup: 1}, Outputs: []string{markup}, Causes: []string{markup},
	}})
	for i := range rec.Entries {
		e := &rec.Entries[i]
		e.Note, e.Device, e.Zone, e.Event, e.Reason = markup, markup, markup, markup, markup
	}
	shows(t, rec, markup)
	page := render(t, English.HTML, rec)
	if found := regexp.MustCompile(`<script| style=|https?:|url\(`).FindString(page); found != "" {
		t.Errorf("the page holds %q", found)
	}
	sum := sha256.Sum256([]byte(regexp.MustCompile(`(?s)<style>(.*)</style>`).FindStringSubmatch(page)[1]))
	if !strings.Contains(SecurityPolicy(), base64.StdEncoding.EncodeToString(sum[:])) || !strings.Contains(html.UnescapeString(page), SecurityPolicy()) {
		t.Error("the policy does not allow the page's style")
	}
}

func TestASmallShareIsNotRoundedAway(t *testing.T) {
	for fraction, want := range map[float64]string{0: "0 %", 0.0002: "under 0.1 %", 0.9876: "98.8 %", 0.9998: "over 99.9 %", 1: "100 %"} {
		if got := English.percent(fraction); got != want {
			t.Errorf("%v: got %s, want %s", fraction, got, want)
		}
	}
}

func TestTheSpreadsheetHasARowForEachEntryInBothDialects(t *testing.T) {
	for dialect, half := range map[Dialect]string{{}: "0.5", {Semicolons: true}: "0,5"} {
		text, marked := strings.CutPrefix(render(t, AsCSV(dialect), sample(t, "record-v1.jsonl")), byteOrderMark)
		reader := csv.NewReader(strings.NewReader(text))
		if dialect.Semicolons {
			reader.Comma = ';'
		}
		rows, err := reader.ReadAll()
		if err != nil || !marked || len(rows) != 16 {
			t.Fatalf("%d rows, mark %v, %v", len(rows), marked, err)
		}
		for _, cell := range []struct {
			row          int
			column, want string
		}{
			{5, "onset_error_us", "-300"}, {8, "passes_played", "24"}, {9, "note", "'=1+1"}, {9, "voc", ""}, {9, "time", "2026-01-05 10:01:00"},
			{10, "hz", half}, {10, "balance", "-20"}, {14, "sud", "0"}, {14, "note", "calmer, \"leichter\" – später\nsecond line"}, {15, "source", "self-reported"},
		} {
			if got := rows[cell.row][slices.Index(rows[0], cell.column)]; got != cell.want {
				t.Errorf("%+v: %+v: got %q", dialect, cell, got)
			}
		}
	}
}

func TestNoTextCanStartAFormula(t *testing.T) {
	for text, want := range map[string]string{
		"+1": "'+1", "- a": "'- a", "@SUM(A1)": "'@SUM(A1)", " \t=1": " \t'=1", "＝1": "'＝1", "\x00=1": "\x00'=1",
		"a;=1+1": "a;'=1+1", "a,\"=1": "a,\"'=1", "a\n=1": "a\n'=1",
		"a=b, 3-4": "a=b, 3-4", "list:\n- a\n- b": "list:\n- a\n- b",
	} {
		if got := defuse(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestANoteThatCouldPassForADateIsGuardedForASpreadsheetAndLeftAloneForAProgram(t *testing.T) {
	for note, guarded := range map[string]bool{
		"7/10": true, "1-2": true, " 3.5. ": true, "10:30 pm": true, "May 2019": true, "3. März": true, "5 de enero": true,
		"007": true, "1e5": true, "50%": true, "(4)": true, "12345678901234567": true,
		"7": false, "7/10 at first": false, "SUD 7": false, "May": false, "...": false,
	} {
		rec := &record.Record{Entries: []record.Entry{{Kind: record.KindRating, Rating: record.Rating{Note: note}}}}
		for _, literal := range []bool{false, true} {
			rows, err := csv.NewReader(strings.NewReader(render(t, AsCSV(Dialect{Literal: literal}), rec))).ReadAll()
			want := note
			if literal && guarded {
				want = "'" + note
			}
			if err != nil || rows[1][slices.Index(rows[0], "note")] != want {
				t.Errorf("literal %v: %q, want %q (%v)", literal, rows[1], want, err)
			}
		}
	}
}

func FuzzEveryRecordThatReadsGivesAReport(f *testing.F) {
	for _, name := range []string{"record-v1.jsonl", "simulated-v1.jsonl", "played-v1.jsonl"} {
		text, err := os.ReadFile("../testdata/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		rec, err := record.Read(strings.NewReader(text), "fuzz")
		if err != nil {
			return
		}
		if page := render(t, English.HTML, rec); strings.Contains(page, "<script") || strings.Contains(page, "NaN") && !strings.Contains(text, "NaN") {
			t.Fatal(page)
		}
		if _, err := csv.NewReader(strings.NewReader(render(t, AsCSV(Dialect{Literal: true}), rec))).ReadAll(); err != nil {
			t.Fatal(err)
		}
	})
}

// longSession plays 50 s of each minute at 2 Hz, with every entry as often as a Recorder allows.
func longSession(minutes, devices int) *record.Record {
	random := rand.New(rand.NewPCG(1, 1))
	rec := &record.Record{Header: record.Header{Started: time.Unix(1767600000, 0), Source: record.SelfReported}}
	for set := 1; set <= minutes; set++ {
		add := func(second int, e record.Entry) {
			e.Set, e.AtMS = set, int64((set-1)*60+second)*1000
			rec.Entries = append(rec.Entries, e)
		}
		add(0, record.Entry{Kind: record.KindSetStart, Settings: &record.Settings{Hz: 2, Duty: 25, Intensity: 75, Zones: 2, Passes: 100}})
		for second := 5; second <= 50; second += 5 {
			for d := range devices {
				name := string(rune('a' + d))
				add(second, record.Entry{Kind: record.KindActivation, Device: name, Activation: &record.Activation{ErrorUS: int64(300 * random.NormFloat64())}})
				if second%10 == 0 {
					add(second, record.Entry{Kind: record.KindSync, Device: name, Sync: &record.Sync{Score: 90, BoundUS: 1500}})
				}
			}
		}
		add(50, record.Entry{Kind: record.KindSetEnd, Passes: 100, Reason: "passes"})
		add(55, record.Entry{Kind: record.KindRating, Rating: record.Rating{SUD: new(int(math.Round(9 - 8*float64(set)/float64(minutes)))), Note: "a note"}})
	}
	return rec
}

// BenchmarkReportOf180Minutes goes from the file to the page.
func BenchmarkReportOf180Minutes(b *testing.B) {
	for name, devices := range map[string]int{"2 devices": 2, "16 devices": 16} {
		b.Run(name, func(b *testing.B) {
			path := b.TempDir() + "/record.jsonl"
			if err := longSession(180, devices).WriteFile(path); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				rec, err := record.ReadFile(path)
				if err != nil {
					b.Fatal(err)
				}
				if err := English.HTML(io.Discard, rec); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAFolderWhoseRecordsAreAwayIsNotSaidToHaveNone(t *testing.T) {
	folder := t.TempDir()
	if err := os.Symlink(filepath.Join(t.TempDir(), "drive"), filepath.Join(folder, "records")); err != nil {
		t.Skip(err) // Windows wants a privilege for it
	}
	if _, err := Locate(folder, folder); !errors.Is(err, vault.ErrAway) {
		t.Errorf("got %v", err)
	}
}
