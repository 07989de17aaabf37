package report

import (
	"cmp"
	"slices"
	"time"

	"antiphase/internal/record"
)

const (
	// settleWithin joins the changes that one drag of a slider makes.
	settleWithin = 3 * time.Second
	// maxEvents keeps a device that came and went all session from filling pages.
	maxEvents = 60
)

// story is the session as the therapist saw it.
type story struct {
	Steps      []*step
	Sets       []*set
	Events     []record.Entry
	MoreEvents int

	lastPasses int                // those that passesDue adds to the record's count
	ratings    map[string]ratings // by target
	span       time.Duration      // to the last set or figure; a late note does not stretch the charts
}

type ratings struct{ sud, voc []point }

// step is one row of the table: a set, what was entered after it, or both.
type step struct {
	At  time.Duration
	Set *set
	record.Rating
	Corrected, ByClient, Faces bool
	Phase                      record.Phase // where one begins
	Heading                    name         // the target's, where another begins

	target string
}

type set struct {
	Number   int
	Began    time.Duration
	Length   time.Duration
	Passes   int // as planned
	Given    given
	Calming  bool
	Duty     string
	Settings string // "" if it begins as the set before it began and ended
	Changes  []change
	Ended    string // "" if the record holds no end for it
	By       string // the device that ended it
	ByZone   string
	ByClient bool // pressed Stop

	current     record.Settings
	provisional bool    // the settings that it began with were replaced before its first pulse
	speeds      []point // each that it changed to
	moves       []move
	duties      []int
}

type change struct {
	After time.Duration // since the set began
	Words string
}

// move is one setting's way from one value to another, as in one drag of its slider.
type move struct {
	after    time.Duration
	setting  int // its place in settingWords
	from, to string
}

func (l Language) storyOf(rec *record.Record) story {
	s := story{ratings: map[string]ratings{}}
	var running *set
	reports := rec.PlayedBySet()
	for _, e := range rec.Amended() {
		switch {
		case e.Kind == record.KindSetStart:
			running = &set{Number: e.Set, Began: e.Effective(), Calming: e.Calming, Settings: l.describe(*e.Settings), current: *e.Settings, duties: []int{e.Settings.Duty}}
			running.Given = l.givenOf(reports[e.Set], e.Settings.Zones)
			if last := len(s.Sets) - 1; last >= 0 && s.Sets[last].current == running.current && len(s.Sets[last].moves) == 0 {
				running.Settings = ""
			}
			s.Sets, s.Steps = append(s.Sets, running), append(s.Steps, &step{At: e.At(), Set: running, target: e.Target})
			running.provisional = e.Unplayed
		case e.Kind == record.KindChange && running != nil && running.Number == e.Set && !e.Unplayed:
			running.change(l, e)
		case e.Kind == record.KindSetEnd && running != nil && running.Number == e.Set:
			running.Length, running.Passes, running.Ended = max(e.At()-running.Began, 0), passesDue(e, reports[e.Set], running.current.Zones), l.reason(e.Reason)
			s.lastPasses += running.Passes - e.Passes
			running.By, running.ByZone = e.Device, e.Zone
			running = nil
		case e.Kind == record.KindClientStop && e.InSet && len(s.Sets) > 0:
			s.Sets[len(s.Sets)-1].ByClient = true
		case e.Kind == record.KindRating && e.Rating != record.Rating{}:
			if e.Late { // it may be days later
				e.AtMS = s.span.Milliseconds()
			}
			s.rate(e)
		case e.Kind == record.KindDevice && len(s.Events) < maxEvents:
			s.Events = append(s.Events, e)
		case e.Kind == record.KindDevice:
			s.MoreEvents++
		}
		if e.Kind != record.KindSessionEnd && !e.IsEdit() && (e.Kind != record.KindRating || e.SUD != nil || e.VoC != nil) {
			s.span = max(s.span, e.At())
		}
	}
	for _, set := range s.Sets {
		set.tellChanges(l)
	}
	for _, mark := range rec.Marks() {
		if i := slices.IndexFunc(s.Steps, func(st *step) bool { return st.At >= mark.At() }); i >= 0 {
			s.Steps[i].Phase = mark.Phase
		}
	}
	return s
}

// change follows each setting by itself, so that a speed that wanders does not carry another's change along to a later time.
func (s *set) change(l Language, e record.Entry) {
	if s.provisional {
		s.Settings, s.current, s.provisional = l.describe(*e.Settings), *e.Settings, false
		s.duties[0] = e.Settings.Duty
		return
	}
	after, before := max(e.Effective()-s.Began, 0), l.settingWords(s.current)
	for setting, phrase := range l.settingWords(*e.Settings) {
		if phrase == before[setting] {
			continue
		}
		next := move{after, setting, before[setting], phrase}
		if i := slices.IndexFunc(s.moves, func(m move) bool { return m.setting == setting && after-m.after < settleWithin }); i >= 0 {
			next.from, s.moves = s.moves[i].from, slices.Delete(s.moves, i, i+1)
		}
		s.moves = append(s.moves, next)
	}
	if e.Settings.Hz != s.current.Hz {
		s.speeds = append(s.speeds, point{after, e.Settings.Hz})
	}
	s.current, s.duties = *e.Settings, append(s.duties, e.Settings.Duty)
}

// tellChanges gives a speed that wandered one line, in place of one for each step.
func (s *set) tellChanges(l Language) {
	const fewest, speed = 5, 0
	if s.Duty = l.sprintf("%d %%", s.duties[0]); slices.Min(s.duties) != slices.Max(s.duties) {
		s.Duty = l.say("%d to %d %%", slices.Min(s.duties), slices.Max(s.duties))
	}
	if n := len(s.speeds); n >= fewest && s.speeds[n-1].at-s.speeds[0].at >= 2*settleWithin {
		byValue := func(a, b point) int { return cmp.Compare(a.value, b.value) }
		words := l.say("speed varied from %g to %g Hz", slices.MinFunc(s.speeds, byValue).value, slices.MaxFunc(s.speeds, byValue).value)
		s.moves = append(slices.DeleteFunc(s.moves, func(m move) bool { return m.setting == speed }), move{after: s.speeds[0].at, to: words})
		slices.SortStableFunc(s.moves, func(a, b move) int { return cmp.Or(cmp.Compare(a.after, b.after), a.setting-b.setting) })
	}
	for _, m := range s.moves {
		switch last := len(s.Changes) - 1; {
		case m.from == m.to:
		case last >= 0 && clockTime(s.Changes[last].After) == clockTime(m.after):
			s.Changes[last].Words += ", " + m.to
		default:
			s.Changes = append(s.Changes, change{m.after, m.to})
		}
	}
}

// rate puts a rating in the last row if that row has room for it, and else in a row of its own.
func (s *story) rate(e record.Entry) {
	own := s.ratings[e.Target]
	if e.SUD != nil {
		own.sud = append(own.sud, point{e.At(), float64(*e.SUD)})
	}
	if e.VoC != nil {
		own.voc = append(own.voc, point{e.At(), float64(*e.VoC)})
	}
	s.ratings[e.Target] = own
	if len(s.Steps) > 0 {
		last := s.Steps[len(s.Steps)-1]
		if last.Set != nil && last.target == e.Target && (last.SUD == nil || e.SUD == nil) && (last.VoC == nil || e.VoC == nil) && (last.Note == "" || e.Note == "") {
			last.Rating = record.Rating{SUD: cmp.Or(e.SUD, last.SUD), VoC: cmp.Or(e.VoC, last.VoC), Note: cmp.Or(e.Note, last.Note)}
			last.Corrected, last.ByClient, last.Faces = last.Corrected || e.Corrected, last.ByClient || e.ByClient, last.Faces || e.Faces
			return
		}
	}
	s.Steps = append(s.Steps, &step{At: e.At(), Rating: e.Rating, Corrected: e.Corrected, ByClient: e.ByClient, Faces: e.Faces, target: e.Target})
}
