package report

import (
	"fmt"
	"slices"
	"strings"

	"antiphase/internal/record"
)

// overview is what a practice's notes need of a session. It holds no engineering figures.
type overview struct {
	Facts   []fact
	Targets []targetLine
	Notes   []fact // those of no target
	Closing fact
}

// fact is one line of it. One with no Value is not shown.
type fact struct {
	part        Part
	Name, Value string
}

type targetLine struct {
	record.Target
	Name         name
	State        string // "" for one that is only a run of sets
	Words, Notes []fact
	SUD, VoC     string
}

var (
	stimulationWords = map[string]string{
		"vibration": "touch (phone)", "rumble": "touch (controller)", "unit": "touch (hand-held unit)",
		"sound": "sound", "dot": "eye movements", "bar": "eye movements (light bar)", "glow": "light",
	}
	phaseWords = map[string]string{
		"preparation": "preparation", "assessment": "assessment", "desensitisation": "desensitisation", "installation": "installation",
		"body-scan": "body scan", "closure": "closure", "re-evaluation": "re-evaluation",
	}
	pathWords = map[string]string{
		"horizontal": "side to side", "vertical": "up and down", "rising": "rising diagonal", "falling": "falling diagonal",
		"eight": "figure of eight", "circle": "circle",
	}
	taskWords = map[string]string{
		"colours": "naming colours", "numbers": "naming numbers", "letters": "naming letters",
		"react-dot": "reacting to changes of the dot", "react-tone": "reacting to changes of the tone",
	}
)

func (l Language) overviewOf(rec *record.Record, s record.Summary) overview {
	entries := rec.Amended()
	var phases []string
	for _, mark := range rec.Marks() {
		if mark.Phase != "" {
			phases = append(phases, string(mark.Phase))
		}
	}
	speeds, calming := l.speedsOf(rec, entries)
	o := overview{Closing: fact{Closing, l.say("For next time"), s.Closing}, Facts: []fact{
		{"", l.say("Length"), l.length(s.Seconds)},
		{Phases, l.say("Phases"), l.words(slices.Compact(phases), phaseWords)},
		{Stimulation, l.say("Stimulation"), l.stimulationOf(s)},
		{Stimulation, l.say("Speed"), speeds},
		{Stimulation, l.say("Path"), l.words(s.Paths, pathWords)},
		{Stimulation, l.say("Task"), l.words(s.Tasks, taskWords)},
		{Stimulation, l.say("Reactions"), l.reactions(s.Reactions)},
		{Stimulation, l.say("Light"), l.lightOf(s)},
		{Stimulation, l.say("Calming sets"), calming},
		{Stops, l.say("The client pressed Stop"), l.stopsOf(entries)},
	}}
	for i, t := range s.Targets {
		o.Targets = append(o.Targets, l.targetLineOf(t, i+1, entries))
	}
	for _, e := range entries {
		if e.Kind != record.KindRating || e.Note == "" {
			continue
		}
		notes := &o.Notes
		if i := slices.IndexFunc(s.Targets, func(t record.Target) bool { return t.ID == e.Target }); i >= 0 {
			notes = &o.Targets[i].Notes
		}
		*notes = append(*notes, fact{Notes, l.noteName(e), e.Note})
	}
	return o
}

func (l Language) noteName(e record.Entry) string {
	switch {
	case e.Late:
		return l.say("Note added afterwards")
	case e.Set > 0:
		return l.say("Note after set %d", e.Set)
	}
	return l.say("Note")
}

func (l Language) stimulationOf(s record.Summary) string {
	used := l.words(s.Outputs, stimulationWords)
	switch {
	case s.Sets == 0:
		return l.say("none")
	case s.Pulses == nil:
		return l.say("not reported by the devices")
	case s.Pulses.Played == 0:
		return l.say("none reached the client, by the devices’ reports")
	case fellShort(*s.Pulses):
		return used + "; " + l.say("some of it did not reach the client, by the devices’ reports")
	}
	return used
}

func (l Language) lightOf(s record.Summary) string {
	if !s.LightAgreed {
		return ""
	}
	return l.say("agreed in person, as noted by the therapist")
}

func fellShort(p record.Pulses) bool { return p.Played*10 < p.Planned*9 }

// speedsOf leaves out each set of which the devices say that nothing was played.
func (l Language) speedsOf(rec *record.Record, entries []record.Entry) (ordinary, calming string) {
	speeds, reports, isCalming, count := map[bool][]float64{}, rec.PlayedBySet(), false, 0
	for _, e := range entries {
		if p := reports[e.Set]; e.Settings == nil || p != nil && len(p.Unreported) == 0 && p.Pulses().Played == 0 {
			continue
		}
		if e.Kind == record.KindSetStart {
			if isCalming = e.Calming; isCalming {
				count++
			}
		}
		if !e.Unplayed {
			speeds[isCalming] = append(speeds[isCalming], e.Settings.Hz)
		}
	}
	if count > 0 {
		calming = strings.TrimSuffix(fmt.Sprintf("%d (%s)", count, l.speedRange(speeds[true])), " ()")
	}
	return l.speedRange(speeds[false]), calming
}

func (l Language) speedRange(speeds []float64) string {
	switch {
	case speeds == nil:
		return ""
	case slices.Min(speeds) == slices.Max(speeds):
		return l.sprintf("%g Hz", speeds[0])
	}
	return l.say("%g to %g Hz", slices.Min(speeds), slices.Max(speeds))
}

func (l Language) stopsOf(entries []record.Entry) string {
	var stops []string
	for _, e := range entries {
		switch {
		case e.Kind != record.KindClientStop:
		case e.InSet:
			stops = append(stops, l.say("during set %d", e.Set))
		case e.Set > 0:
			stops = append(stops, l.say("after set %d", e.Set))
		default:
			stops = append(stops, l.say("before the first set"))
		}
	}
	return strings.Join(slices.Compact(stops), ", ")
}

func (l Language) targetLineOf(t record.Target, number int, entries []record.Entry) targetLine {
	line := targetLine{Target: t, Name: name{l.say("Target %d", number), oneLine(t.Title)}, Words: []fact{
		{Targets, l.say("Image"), oneLine(t.Image)},
		{Targets, l.say("Negative belief"), oneLine(t.Negative)},
		{Targets, l.say("Positive belief"), oneLine(t.Positive)},
		{Targets, l.say("Emotion"), oneLine(t.Emotion)},
		{Targets, l.say("Where it is felt"), oneLine(t.Body)},
	}}
	if line.Name.Own != "" {
		line.Name.Words += ": "
	}
	var sud, voc []string
	faces := false
	for _, e := range entries {
		if e.Kind == record.KindRating && e.Target == t.ID && e.SUD != nil {
			sud, faces = append(sud, fmt.Sprint(*e.SUD)), faces || e.Faces
		}
		if e.Kind == record.KindRating && e.Target == t.ID && e.VoC != nil {
			voc = append(voc, fmt.Sprint(*e.VoC))
		}
	}
	if line.SUD, line.VoC = firstToLast(sud), firstToLast(voc); faces {
		line.SUD += "; " + l.say("faces scale used")
	}
	switch {
	case t.Done:
		line.State = l.say("finished")
	case t.About != record.About{} || sud != nil || voc != nil:
		line.State = l.say("unfinished")
	}
	return line
}

func firstToLast(ratings []string) string {
	if len(ratings) <= 2 {
		return strings.Join(ratings, " → ")
	}
	return fmt.Sprintf("%s → %s (%s)", ratings[0], ratings[len(ratings)-1], strings.Join(ratings, ", "))
}
