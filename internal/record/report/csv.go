package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"antiphase/internal/record"
)

// Dialect is the kind of CSV that its reader expects. The zero value has commas and a decimal point.
type Dialect struct {
	Semicolons bool // and a decimal comma
	// Literal keeps a spreadsheet from taking a person's words, such as 7/10, for a date or a number. A program needs no such guard.
	Literal bool
}

const byteOrderMark = "\uFEFF" // without it, Excel reads UTF-8 as a local code page

// Later releases add columns only at the end, and rename none: passes_played counts the plan's passes.
const columns = "time seconds kind set sud voc note reason passes_played " +
	"hz duty intensity balance zones end_passes end_seconds device zone event ready_ms " +
	"pass onset_error_us skipped score bound_us deviation_us round_trip_us drift_ppm " +
	"overlaps mean_error_us max_error_us within_10ms beyond_50ms lost source " +
	"delivery planned_left played_left shortened_left planned_right played_right shortened_right " +
	"planned_left2 played_left2 shortened_left2 planned_right2 played_right2 shortened_right2 outputs causes " +
	"target title negative_belief positive_belief done status " +
	"image emotion body phase calming by_client faces in_set paths tasks " +
	"hits misses stray_taps mean_reaction_ms light_agreed"

// CSV writes one row for each entry of the record.
func CSV(w io.Writer, rec *record.Record, dialect Dialect) error {
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	if out.UseCRLF = true; dialect.Semicolons {
		out.Comma = ';'
	}
	names := strings.Fields(columns)
	if err := out.Write(names); err != nil {
		return err
	}
	r, cells := row{dialect: dialect, cells: map[string]string{}}, make([]string, len(names))
	reports := rec.PlayedBySet()
	entries := rec.Amended()
	if damage := rec.Damage(); damage != nil {
		entries = slices.Insert(entries, 0, record.Entry{Kind: "damaged", Event: damage.Message})
	}
	for _, e := range entries {
		clear(r.cells)
		r.fill(rec.Header, e)
		r.fillTarget(e)
		r.fillPlayed(e, reports[e.Set])
		for i, name := range names {
			cells[i] = r.cells[name]
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

type row struct {
	dialect Dialect
	cells   map[string]string
}

func (r row) text(column, text string) { r.cells[column] = defuse(inert(text)) }

// words is text for what a person has typed.
func (r row) words(column, text string) {
	if r.text(column, text); r.dialect.Literal && passesForValue(r.cells[column]) {
		r.cells[column] = "'" + r.cells[column]
	}
}

func (r row) whole(column string, n int) { r.cells[column] = strconv.Itoa(n) }

func (r row) number(column string, n float64) {
	r.cells[column] = strconv.FormatFloat(n, 'f', -1, 64)
	if r.dialect.Semicolons {
		r.cells[column] = strings.Replace(r.cells[column], ".", ",", 1)
	}
}

// unlessZero leaves the cell empty where 0 means that there is no value.
func (r row) unlessZero(column string, n float64) {
	if n != 0 {
		r.number(column, n)
	}
}

func (r row) fill(h record.Header, e record.Entry) {
	r.cells["time"] = h.Started.Add(e.At()).Format("2006-01-02 15:04:05")
	r.number("seconds", float64(e.AtMS)/1000)
	r.text("kind", string(e.Kind))
	r.text("source", string(h.Source))
	r.words("note", e.Note)
	r.text("reason", e.Reason)
	r.words("device", e.Device)
	r.text("zone", e.Zone)
	r.text("event", e.Event)
	r.unlessZero("set", float64(e.Set))
	r.unlessZero("lost", float64(e.Lost))
	r.unlessZero("ready_ms", float64(e.ReadyMS))
	if e.Kind == record.KindSetEnd {
		r.whole("passes_played", e.Passes)
	}
	if e.SUD != nil {
		r.whole("sud", *e.SUD)
	}
	if e.VoC != nil {
		r.whole("voc", *e.VoC)
	}
	if s := e.Settings; s != nil {
		r.number("hz", s.Hz)
		r.whole("duty", s.Duty)
		r.whole("intensity", s.Intensity)
		r.whole("balance", s.Balance)
		r.whole("zones", s.Zones)
		r.unlessZero("end_passes", float64(s.Passes))
		r.unlessZero("end_seconds", s.Seconds)
	}
	r.fillTiming(e)
}

func (r row) fillTarget(e record.Entry) {
	r.text("target", e.Target)
	r.text("phase", string(e.Phase))
	for column, is := range map[string]bool{"calming": e.Calming, "by_client": e.ByClient, "faces": e.Faces, "in_set": e.InSet} {
		if is {
			r.cells[column] = "true"
		}
	}
	if a := e.About; a != nil {
		r.words("title", a.Title)
		r.words("negative_belief", a.Negative)
		r.words("positive_belief", a.Positive)
		r.words("image", a.Image)
		r.words("emotion", a.Emotion)
		r.words("body", a.Body)
		r.text("done", strconv.FormatBool(a.Done))
	}
	switch {
	case e.Unplayed:
		r.text("status", "not played")
	case e.Corrected && e.Rating == (record.Rating{}):
		r.text("status", "withdrawn")
	case e.Corrected:
		r.text("status", "corrected")
	}
}

func (r row) fillTiming(e record.Entry) {
	if a := e.Activation; a != nil {
		r.whole("pass", a.Pass)
		r.number("onset_error_us", float64(a.ErrorUS))
		r.whole("skipped", a.Skipped)
	}
	if s := e.Sync; s != nil {
		r.whole("score", s.Score)
		r.number("bound_us", float64(s.BoundUS))
		r.number("deviation_us", float64(s.DeviationUS))
		r.number("round_trip_us", float64(s.RoundTripUS))
		r.number("drift_ppm", s.DriftPPM)
	}
	if t := e.Truth; t != nil {
		r.whole("passes_played", t.Passes)
		r.whole("overlaps", t.Overlaps)
		r.whole("skipped", t.Skipped)
		r.number("mean_error_us", t.MeanErrorUS)
		r.number("max_error_us", t.MaxErrorUS)
		r.number("within_10ms", t.Within10MS)
		r.number("beyond_50ms", t.Beyond50MS)
		r.number("ready_ms", t.ReadyMS)
	}
}

// defuse puts an apostrophe before whatever a spreadsheet could take for the
// start of a formula. One that expects the other dialect starts a cell after any
// separator or line break, quoted or not, so those places count too; there a
// sign that a space follows is left alone, to spare lists and dashes.
func defuse(text string) string {
	if !strings.ContainsAny(text, formulaSigns) {
		return text
	}
	var out strings.Builder
	first, cellStart := true, true
	for i, r := range text {
		if cellStart && strings.ContainsRune(formulaSigns, r) {
			if dash := strings.HasPrefix(text[i:], "- ") || strings.HasPrefix(text[i:], "+ "); first || !dash {
				out.WriteByte('\'')
			}
		}
		out.WriteRune(r)
		blank := unicode.IsSpace(r) || !unicode.IsGraphic(r) || r == '"'
		first, cellStart = first && blank, cellStart && blank || strings.ContainsRune(",;\t\r\n", r)
	}
	return out.String()
}

// formulaSigns has the full-width forms too, which East Asian spreadsheets accept.
const formulaSigns = "=+-@＝＋－＠"

var (
	// valueLike is a figure among nothing but signs, months and the like, in English, German or Spanish.
	valueLike = regexp.MustCompile(`(?i)^(?:[\pN\pP\pZ\p{Sc}\s+]|[ap]m|[et]|de|` +
		`(?:jan|ene|feb|m[aä]r|mrz|a[pb]r|ma[iy]|ju[nl]|aug|ago|sep|o[ck]t|nov|d[ei][cz])\pL{0,7})*$`)
	// plainNumber comes out of a spreadsheet as it went in.
	plainNumber = regexp.MustCompile(`^(?:0|[1-9]\d{0,8})$`)
)

// passesForValue reports whether a spreadsheet may turn a cell into a date, a time or a number that reads otherwise.
func passesForValue(cell string) bool {
	return strings.ContainsFunc(cell, unicode.IsDigit) && !strings.HasPrefix(cell, "'") && valueLike.MatchString(cell) && !plainNumber.MatchString(cell)
}
