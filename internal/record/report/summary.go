package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"antiphase/internal/host/problem"
	"antiphase/internal/record"
)

// Part is something that a summary can do without.
type Part string

// The parts.
const (
	Client      Part = "client"
	Phases      Part = "phases"
	Stimulation Part = "stimulation"
	Stops       Part = "stops"
	Targets     Part = "targets" // their words
	Ratings     Part = "ratings"
	Notes       Part = "notes"
	Closing     Part = "closing"
)

// Parts lists them in the summary's order.
func Parts() []Part {
	return []Part{Client, Phases, Stimulation, Stops, Targets, Ratings, Notes, Closing}
}

var errPart = problem.Define("report.part", problem.OutOfRange, "%.40q is no part of a summary, which has %s").In("without")

// PartsOf reads a list such as "client,notes".
func PartsOf(list string) (parts []Part, err error) {
	for _, name := range strings.FieldsFunc(strings.ToLower(list), func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
		if !slices.Contains(Parts(), Part(name)) {
			return nil, errPart.With(name, strings.ReplaceAll(strings.Trim(fmt.Sprint(Parts()), "[]"), " ", ", "))
		}
		parts = append(parts, Part(name))
	}
	return parts, nil
}

// Summary returns the Form that writes a progress note in plain text. What the record lacks is always said.
func (l Language) Summary(without []Part) Form {
	return func(w io.Writer, rec *record.Record) error {
		s := rec.Summary()
		o := l.overviewOf(rec, s)
		var text strings.Builder
		write := func(facts ...fact) {
			for _, f := range facts {
				if f.Value != "" && !slices.Contains(without, f.part) {
					fmt.Fprintf(&text, "%s: %s\n", f.Name, indented(f.Value))
				}
			}
		}
		paragraph := func(lead string, facts ...fact) {
			if slices.ContainsFunc(facts, func(f fact) bool { return f.Value != "" && !slices.Contains(without, f.part) }) {
				text.WriteString("\n" + lead)
				write(facts...)
			}
		}
		fmt.Fprintln(&text, l.say("EMDR session, %s", l.date(rec.Started)))
		write(fact{Client, l.say("Client"), oneLine(rec.Label)})
		write(o.Facts...)
		for _, t := range o.Targets {
			heading := t.Name.String()
			if slices.Contains(without, Targets) {
				heading = strings.TrimSuffix(t.Name.Words, ": ")
			}
			if t.State != "" {
				heading += " (" + t.State + ")"
			}
			paragraph(heading+"\n", slices.Concat(t.Words, []fact{
				{"", l.say("Sets"), fmt.Sprint(t.Sets)}, {Ratings, l.say("Distress (SUD)"), t.SUD}, {Ratings, l.say("Belief (VoC)"), t.VoC},
			}, t.Notes)...)
		}
		paragraph("", o.Notes...)
		paragraph("", o.Closing)
		for _, caution := range l.cautions(rec, s) {
			fmt.Fprintf(&text, "\n%s\n", caution)
		}
		_, err := io.WriteString(w, inert(text.String()))
		return err
	}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// lineBreaks are those of every system, and what a word processor makes of Shift+Enter and of a new page.
var lineBreaks = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\v", "\n", "\f", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n")

// indented keeps a note's later lines from passing for the summary's own.
func indented(text string) string {
	return strings.ReplaceAll(strings.TrimSpace(lineBreaks.Replace(text)), "\n", "\n  ")
}

// inert replaces the characters that a terminal would obey.
func inert(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("\v\f\u0085\u2028\u2029", r):
			return '\n'
		case unicode.IsControl(r) && r != '\n' && r != '\t' && r != '\r':
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
