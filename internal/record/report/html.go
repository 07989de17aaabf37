// Package report turns a session record into a printable page or a spreadsheet.
package report

import (
	"crypto/sha256"
	_ "embed" // for the page and its style
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"antiphase/internal/record"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	style string
)

func (l Language) pageTemplate() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"clock": clockTime, "say": l.say, "date": l.fullDate, "device": l.deviceName, "event": l.event,
		"zone":   func(zones string) string { return l.words(strings.Split(zones, "+"), zoneWords) },
		"phase":  func(phase record.Phase) string { return l.word(string(phase), phaseWords) },
		"source": func(source record.Source) string { return l.word(string(source), sourceWords) },
	}).Parse(pageSource))
}

// SecurityPolicy returns the Content-Security-Policy that allows the page its
// own style and nothing else. The page carries it too, for when it is a file.
func SecurityPolicy() string {
	sum := sha256.Sum256([]byte(style))
	return "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// page is what the template shows.
type page struct {
	*record.Record
	Language string
	Policy   string
	Style    template.CSS
	Overview overview
	Totals   []total
	Pulses   total
	Cautions []string
	Story    story
	Ratings  []chart
	Timing   timing
}

type total struct{ Name, Value, Aside string }

// HTML writes a page that loads nothing and runs no script.
func (l Language) HTML(w io.Writer, rec *record.Record) error {
	summary, story := rec.Summary(), l.storyOf(rec)
	p := page{
		Record: rec, Language: l.tag, Policy: SecurityPolicy(), Style: template.CSS(style), Overview: l.overviewOf(rec, summary),
		Cautions: l.cautions(rec, summary), Story: story, Timing: l.timingOf(rec, story),
		Totals: []total{
			{Name: l.say("Sets"), Value: fmt.Sprint(summary.Sets)},
			{Name: l.say("Passes planned"), Value: fmt.Sprint(summary.Passes + story.lastPasses)},
		},
		Pulses: l.pulsesTotal(summary.Delivery),
	}
	for _, t := range p.Overview.Targets {
		for _, c := range l.ratingCharts(story, t.ID) {
			if len(p.Overview.Targets) > 1 {
				c.Target = t.Name
			}
			p.Ratings = append(p.Ratings, c)
		}
		for i, step := range story.Steps {
			if len(p.Overview.Targets) > 1 && step.target == t.ID && (i == 0 || story.Steps[i-1].target != t.ID) {
				step.Heading = t.Name
			}
		}
	}
	var text strings.Builder
	if err := l.pageTemplate().Execute(&text, p); err != nil {
		return err
	}
	_, err := io.WriteString(w, inert(text.String()))
	return err
}

// cautions are the ways in which the record is less than the whole session.
func (l Language) cautions(rec *record.Record, summary record.Summary) []string {
	var all []string
	if !summary.Ended {
		all = append(all, l.say("This record has no end: the session is still open, or the program was cut off."))
	}
	lost := 0
	for _, e := range rec.Entries {
		lost += e.Lost
	}
	if lost > 0 {
		all = append(all, l.count(lost, "The disk was full or too slow, and %d entry could not be saved.",
			"The disk was full or too slow, and %d entries could not be saved."))
	}
	if rec.LabelLost() {
		all = append(all, l.say("The record’s first line is damaged, so the date is a guess and the label is lost."))
	}
	if rec.Unreadable > 0 {
		all = append(all, l.count(rec.Unreadable,
			"%d line of the record could not be read for damage, starting at line %d. All the others are shown.",
			"%d lines of the record could not be read for damage, starting at line %d. All the others are shown.", rec.FirstUnreadable))
	}
	return all
}
