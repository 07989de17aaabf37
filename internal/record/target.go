package record

import (
	"cmp"
	"crypto/rand"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"antiphase/internal/host/problem"
)

// The limits of targets.
const (
	MaxAbout   = 200 // characters in each part
	MaxTargets = 100 // in one session
)

var (
	errLongTitle   = problem.Define("target.long", problem.OutOfRange, "a title or a belief can have %d characters, and one has %d; nothing was saved")
	errManyTargets = problem.Define("target.many", problem.OutOfRange, "a session can take up a target %d times; nothing was saved")
)

// About is the therapist's words for a target. Every part is optional.
type About struct {
	Title    string `json:"title"`
	Negative string `json:"negative"` // belief
	Positive string `json:"positive"`
	Image    string `json:"image,omitempty"`
	Emotion  string `json:"emotion,omitempty"`
	Body     string `json:"body,omitempty"` // where it is felt
	Done     bool   `json:"done"`           // by the therapist's word, never by a rating
}

// Validate returns the first limit that a breaks. It never quotes the words.
func (a About) Validate() error {
	for _, text := range []string{a.Title, a.Negative, a.Positive, a.Image, a.Emotion, a.Body} {
		if length := utf8.RuneCountInString(text); length > MaxAbout {
			return errLongTitle.With(MaxAbout, length)
		}
	}
	return nil
}

// NewTargetID returns an ID that stays a target's own through all its sessions.
func NewTargetID() string { return strings.ToLower(rand.Text()[:10]) }

// FirstTarget returns the ID of the target that a session has until another is taken up.
func (h Header) FirstTarget() string { return "t" + strconv.FormatInt(h.Started.UnixMilli(), 36) }

// Progress is what one session did for a target.
type Progress struct {
	Sets     int  `json:"sets"`
	FirstSUD *int `json:"first_sud"`
	LastSUD  *int `json:"last_sud"`
	FirstVoC *int `json:"first_voc"`
	LastVoC  *int `json:"last_voc"`
}

// Target is one target in one session.
type Target struct {
	ID string `json:"id"`
	About
	Progress

	renamed time.Time // when its title was last changed in this session's record, if it was
}

// Targets returns the session's targets in the order in which they came up.
func (r *Record) Targets() []Target {
	targets, places := []Target{}, map[string]int{}
	for _, e := range r.Amended() {
		if (e.Kind != KindSetStart || e.Calming) && e.About == nil && (e.Kind != KindRating || e.SUD == nil && e.VoC == nil) {
			continue
		}
		if _, known := places[e.Target]; !known {
			places[e.Target], targets = len(targets), append(targets, Target{ID: e.Target, About: *cmp.Or(e.About, &About{})})
		}
		switch t := &targets[places[e.Target]]; e.Kind {
		case KindSetStart:
			t.Sets++
		case KindTarget:
			if t.About = t.with(*e.About, e.Changed); slices.Contains(e.Changed, "title") {
				t.renamed = r.Started.Add(time.Duration(e.madeMS()) * time.Millisecond)
			}
		case KindMove:
			t.About = cmp.Or(t.About, *e.About)
		default:
			t.FirstSUD, t.LastSUD = cmp.Or(t.FirstSUD, e.SUD), cmp.Or(e.SUD, t.LastSUD)
			t.FirstVoC, t.LastVoC = cmp.Or(t.FirstVoC, e.VoC), cmp.Or(e.VoC, t.LastVoC)
		}
	}
	return targets
}

// Course is one target across sessions.
type Course struct {
	ID string `json:"id"`
	About
	Sessions []Stage `json:"sessions"` // oldest first

	renamed time.Time
}

// Stage is one session of a Course.
type Stage struct {
	Record string    `json:"record"`
	Began  time.Time `json:"began"`
	Progress
}

// Courses follows each target through sessions that are given newest first. The newest come first.
func Courses(sessions []Summary) []Course {
	courses, places := []Course{}, map[string]int{}
	for _, s := range sessions {
		for _, t := range slices.Backward(s.Targets) {
			if _, known := places[t.ID]; !known {
				places[t.ID], courses = len(courses), append(courses, Course{ID: t.ID, About: t.About})
			}
			c := &courses[places[t.ID]]
			if t.renamed.After(c.renamed) { // a target has one name, in whichever session it was given
				c.Title, c.renamed = t.Title, t.renamed
			}
			c.Sessions = slices.Insert(c.Sessions, 0, Stage{s.ID, s.Started, t.Progress})
		}
	}
	return courses
}

// Retitle gives the record's targets, in memory, the names that they have in the client's history.
func (r *Record) Retitle(courses []Course) {
	for _, t := range r.Targets() {
		if i := slices.IndexFunc(courses, func(c Course) bool { return c.ID == t.ID }); i >= 0 && courses[i].Title != t.Title {
			t.Title = courses[i].Title
			r.Entries = append(r.Entries, Entry{Kind: KindTarget, AtMS: r.lastMS(), Target: t.ID, About: &t.About, Changed: []string{"title"}})
		}
	}
}
