package report

import (
	"maps"
	"slices"
	"strings"

	"antiphase/internal/core/plan"
	"antiphase/internal/device/delivery"
	"antiphase/internal/record"
)

// notReported is the spreadsheet's, which has one language.
const notReported = "not reported"

// given is what the devices report of one set, in words.
type given struct {
	Zones   []zoneGiven // empty if no zone has a report
	Outputs string
	Causes  string
	Lack    string // for the main table, which has no counts

	Reactions string
}

type zoneGiven struct {
	Words string
	Short bool
}

var (
	zoneWords   = map[string]string{"left": "left", "right": "right", "left2": "second left", "right2": "second right"}
	outputWords = map[string]string{
		"vibration": "vibration", "rumble": "controller", "unit": "hand-held unit", "sound": "sound", "dot": "dot", "bar": "light bar", "glow": "glow",
	}
	causeWords = map[string]string{
		"late":              "a device was late",
		"link":              "the connection was too slow",
		"hidden":            "a page was hidden",
		"asleep":            "a device slept",
		"turned_off":        "no output was switched on",
		"vibration_refused": "a phone refused to vibrate",
		"one_motor":         "one motor cannot give two sides",
		"controller_lost":   "a controller disconnected",
		"sound_blocked":     "sound was blocked",
		"sound_clock":       "sound did not keep time",
		"sound_missing":     "a browser could not play sound",
		"dot_unseen":        "the dot could not be seen",
		"output_fault":      "a unit’s output failed",
		"muted":             "turned down to nothing",
		"silent":            "no word came from a device",
		"other":             "another cause",
	}
)

// givenOf has a line for every zone of the set, also for those that p leaves out, as a unit's record does.
func (l Language) givenOf(p *record.Played, zones int) given {
	if p == nil || !slices.ContainsFunc(p.Zones(), p.Reported) {
		return given{Lack: l.say("not reported by the devices")}
	}
	g := given{Outputs: l.words(p.Outputs, outputWords), Causes: l.words(p.Causes, causeWords), Reactions: l.reactions(p.Reactions)}
	switch pulses := p.Pulses(); {
	case pulses.Played == 0 && pulses.Planned > 0:
		g.Lack = l.say("none reached the client, by the devices’ reports")
	case fellShort(pulses):
		g.Lack = l.say("some of it did not reach the client, by the devices’ reports")
	case !p.Covers(zones):
		g.Lack = l.say("not reported for every side")
	}
	for place := range plan.Zone(plan.MaxZones) {
		zone := place.String()
		name := l.word(zone, zoneWords)
		switch planned, played, shortened := p.Planned[zone], p.Played[zone], p.Shortened[zone]; {
		case p.Reported(zone) && shortened > 0:
			g.Zones = append(g.Zones, zoneGiven{l.say("%s %d of %d, %d cut short", name, played, planned, shortened), true})
		case p.Reported(zone):
			g.Zones = append(g.Zones, zoneGiven{l.say("%s %d of %d", name, played, planned), played < planned})
		case int(place) < zones:
			g.Zones = append(g.Zones, zoneGiven{Words: name + " " + l.say("not reported")})
		}
	}
	return g
}

// reactions returns "" if there was no change to react to.
func (l Language) reactions(r delivery.Reactions) string {
	if r.Changes() == 0 {
		return ""
	}
	words := l.say("%d hit, %d missed", r.Hits, r.Misses)
	if r.Hits > 0 {
		words += ", " + l.say("mean reaction time %d ms", r.MeanMS())
	}
	if r.Stray > 0 {
		words += ", " + l.count(r.Stray, "%d stray tap", "%d stray taps")
	}
	return words
}

func (r row) fillTask(p *record.Played) {
	if p.LightAgreed {
		r.text("light_agreed", "true")
	}
	if p.Reactions.Changes() > 0 {
		r.whole("hits", p.Reactions.Hits)
		r.whole("misses", p.Reactions.Misses)
		r.whole("stray_taps", p.Reactions.Stray)
		r.unlessZero("mean_reaction_ms", float64(p.Reactions.MeanMS()))
	}
}

func (l Language) pulsesTotal(d record.Delivery) total {
	t := total{Name: l.say("Pulses played"), Value: absent, Aside: l.say("not reported")}
	if d.Pulses == nil {
		return t
	}
	t.Value, t.Aside = l.say("%d of %d", d.Pulses.Played, d.Pulses.Planned), l.say("reported by the devices")
	if d.Pulses.Shortened > 0 {
		t.Aside += "; " + l.say("%d cut short", d.Pulses.Shortened)
	}
	if d.UnreportedSets > 0 {
		t.Aside += "; " + l.count(d.UnreportedSets, "%d set not fully reported", "%d sets not fully reported")
	}
	return t
}

// passesDue counts a pass once its last pulse was due, as the console does. A set's end counts it only once the pause
// after that pulse is over too, and so may have one less.
func passesDue(end record.Entry, p *record.Played, zones int) int {
	if p == nil || zones == 0 || len(p.Planned) != zones {
		return end.Passes
	}
	return max(end.Passes, slices.Min(slices.Collect(maps.Values(p.Planned))))
}

// fillPlayed leaves the columns empty for an entry that a later one replaces, so that they can be summed.
func (r row) fillPlayed(e record.Entry, last *record.Played) {
	switch {
	case e.Kind == record.KindSetEnd && last == nil:
		r.text("delivery", notReported)
	case e.Kind != record.KindPlayed:
	case e.Played != last:
		r.text("delivery", "replaced")
	default:
		r.text("delivery", notReported)
		r.text("outputs", strings.Join(last.Outputs, " "))
		r.text("paths", strings.Join(last.Paths, " "))
		r.text("tasks", strings.Join(last.Tasks, " "))
		r.fillTask(last)
		r.text("causes", strings.Join(last.Causes, " "))
		for _, zone := range last.Zones() {
			r.whole("planned_"+zone, last.Planned[zone])
			r.text("played_"+zone, notReported)
			if last.Reported(zone) {
				r.text("delivery", "reported by the device")
				r.whole("played_"+zone, last.Played[zone])
				r.whole("shortened_"+zone, last.Shortened[zone])
			}
		}
	}
}
