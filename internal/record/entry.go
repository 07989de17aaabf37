// Package record keeps session records: append-only JSON Lines files, each a
// Header followed by entries. Rooms, units and the simulator all write them.
package record

import (
	"time"
	"unicode/utf8"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
)

// Format is the record's format. New kinds and members keep the version, since
// readers pass over them; it rises only when a meaning changes.
var Format = stored.Format{Name: "antiphase-record", Version: 1}

// Source says how a record's timing figures were obtained.
type Source string

// The sources.
const (
	SelfReported Source = "self-reported"
	Simulated    Source = "simulated"
)

// Header is a record's first line.
type Header struct {
	stored.Format           // filled in on writing
	Started       time.Time `json:"started"` // with the writer's offset from UTC
	Source        Source    `json:"source"`
	Origin        string    `json:"origin"` // "room", "unit" or "sim"
	// Client is the ID of the person whose session it is, and Owned when that was last said, in Unix milliseconds.
	// A record of nobody's has neither, and so has one of release 0.2.0 or before. They come before
	// Label and Room, so that a line that is cut short cannot pass for one of that release.
	Client string `json:"client,omitempty"`
	Owned  int64  `json:"owned,omitempty"`
	Label  string `json:"label,omitempty"` // the room's name, the unit's zone or the simulated link
	Room   string `json:"room,omitempty"`  // its ID
}

// Kind says what an entry tells, and so which of its members count.
type Kind string

// The kinds.
const (
	KindSetStart   Kind = "set-start"   // Set, Settings, Target, Calming
	KindChange     Kind = "change"      // Set, Settings
	KindSetEnd     Kind = "set-end"     // Set, Passes, Reason, and the Device behind it
	KindPlayed     Kind = "played"      // Set, Played; the last for a set counts
	KindDevice     Kind = "device"      // Device, Zone, Event
	KindSync       Kind = "sync"        // Device, Sync
	KindActivation Kind = "activation"  // Set, Device, Activation
	KindRating     Kind = "rating"      // Rating, Target, and the Set that it follows
	KindCorrection Kind = "correction"  // Of, and the Rating in its place; an empty one withdraws it
	KindTarget     Kind = "target"      // Target, About; the last for a target counts
	KindMove       Kind = "move"        // Move, the Target that it leads to, and its About
	KindSuperseded Kind = "superseded"  // Line, which another copy of the record has in other words
	KindClientStop Kind = "client-stop" // the Set that it ended if InSet, and else the one that it follows
	KindPhase      Kind = "phase"       // Phase
	KindClosing    Kind = "closing"     // Note, for next time; the last counts
	KindTruth      Kind = "truth"       // Truth
	KindGap        Kind = "gap"         // Lost
	KindSessionEnd Kind = "session-end" // Reason
)

// Entry is one line of a record.
type Entry struct {
	Kind     Kind      `json:"kind"`
	AtMS     int64     `json:"at_ms"`             // since Header.Started
	LeadMS   int       `json:"lead_ms,omitempty"` // how much later a start or change takes effect
	Set      int       `json:"set,omitempty"`
	Device   string    `json:"device,omitempty"`
	Zone     string    `json:"zone,omitempty"`
	Event    string    `json:"event,omitempty"`
	ReadyMS  int       `json:"ready_ms,omitempty"` // from connection to ready, once for each connection
	Reason   string    `json:"reason,omitempty"`
	Passes   int       `json:"passes,omitempty"`
	Lost     int       `json:"lost,omitempty"` // entries that the disk did not take
	Settings *Settings `json:"settings,omitempty"`
	Calming  bool      `json:"calming,omitempty"`
	InSet    bool      `json:"in_set,omitempty"`
	Phase    Phase     `json:"phase,omitempty"`
	Rating
	Of         *int64      `json:"of,omitempty"`        // the AtMS of a rating
	Target     string      `json:"target,omitempty"`    // "" for the one that the session began with
	Key        string      `json:"key,omitempty"`       // of a rating, by which a repeat of it is known
	Late       bool        `json:"late,omitempty"`      // a rating that was added to the session afterwards
	ByClient   bool        `json:"by_client,omitempty"` // a rating that the client gave on their own screen
	Faces      bool        `json:"faces,omitempty"`     // and by picking one of six faces, for 0, 2, 4, 6, 8 or 10
	Changed    []string    `json:"changed,omitempty"`   // the members that a correction or a target's words change; none for all
	EditedMS   int64       `json:"edited_ms,omitempty"` // in place of AtMS, for an edit that is later than that can say
	Move       *Move       `json:"move,omitempty"`
	Line       string      `json:"line,omitempty"`
	About      *About      `json:"about,omitempty"`
	Sync       *Sync       `json:"sync,omitempty"`
	Activation *Activation `json:"activation,omitempty"`
	Truth      *Truth      `json:"truth,omitempty"`
	Played     *Played     `json:"played,omitempty"`
	Corrected  bool        `json:"-"` // set by Record.Amended
	Revision   int         `json:"-"` // likewise: how often a rating has been corrected or moved
	Unplayed   bool        `json:"-"` // likewise: settings at which no pulse fell due
}

// Move gives some sets and ratings to another target. With neither, it gives all that From has, and From leaves the session.
type Move struct {
	From    string  `json:"from,omitempty"`
	Sets    []int   `json:"sets,omitempty"`
	Ratings []int64 `json:"ratings,omitempty"` // by their AtMS
}

// Whole reports whether it moves a whole target.
func (m Move) Whole() bool { return len(m.Sets)+len(m.Ratings) == 0 }

// IsEdit reports whether an entry may have been added at any time, so that it says nothing of the session's length.
func (e Entry) IsEdit() bool {
	return e.Late || e.Kind == KindCorrection || e.Kind == KindTarget || e.Kind == KindMove || e.Kind == KindSuperseded || e.Kind == KindClosing
}

// madeMS orders the entries of two copies of a record.
func (e Entry) madeMS() int64 { return max(e.AtMS, e.EditedMS) }

// At returns the time since the record began.
func (e Entry) At() time.Duration { return time.Duration(e.AtMS) * time.Millisecond }

// Effective returns when a start or change takes effect.
func (e Entry) Effective() time.Duration { return e.At() + time.Duration(e.LeadMS)*time.Millisecond }

// Settings are a set's settings. With neither Passes nor Seconds it ends by hand.
type Settings struct {
	Hz        float64 `json:"hz"`
	Duty      int     `json:"duty"`
	Intensity int     `json:"intensity"`
	Balance   int     `json:"balance"`
	Zones     int     `json:"zones"`
	Passes    int     `json:"passes,omitempty"`
	Seconds   float64 `json:"seconds,omitempty"`
}

// SettingsOf returns settings as a record holds them.
func SettingsOf(s plan.Settings) *Settings {
	return &Settings{
		Hz: s.Hz(), Duty: s.Duty, Intensity: s.Intensity, Balance: s.Balance, Zones: s.Zones,
		Passes: s.Ending.Passes, Seconds: s.Ending.Length.Seconds(),
	}
}

// Sync is how well one device followed the leader's clock, by its own account.
type Sync struct {
	Score       int     `json:"score"`
	BoundUS     int64   `json:"bound_us"`
	DeviationUS int64   `json:"deviation_us"`
	RoundTripUS int64   `json:"round_trip_us"`
	DriftPPM    float64 `json:"drift_ppm"`
	Samples     int     `json:"samples"`
	Failures    int     `json:"failures"`
	Outliers    int     `json:"outliers"`
}

// SyncOf returns sync quality as a record holds it.
func SyncOf(q clock.Quality) *Sync {
	return &Sync{
		Score: int(q.Score), BoundUS: q.Bound.Microseconds(), DeviationUS: q.Deviation.Microseconds(),
		RoundTripUS: q.LastRoundTrip.Microseconds(), DriftPPM: float64(int64(q.DriftPPM*100)) / 100,
		Samples: int(q.Samples), Failures: int(q.Failures), Outliers: int(q.Outliers),
	}
}

// Activation is a device's report on one pulse.
type Activation struct {
	Pass    int   `json:"pass"`
	ErrorUS int64 `json:"error_us"`          // actual onset minus planned onset
	Skipped int   `json:"skipped,omitempty"` // pulses that the device has left out in this set
}

// Truth is the phase error of a whole session, which only the simulator can know.
type Truth struct {
	Passes      int     `json:"passes"`
	Overlaps    int     `json:"overlaps"`
	Skipped     int     `json:"skipped"`
	MeanErrorUS float64 `json:"mean_error_us"`
	MaxErrorUS  float64 `json:"max_error_us"`
	Within10MS  float64 `json:"within_10ms"` // a fraction of the passes
	Beyond50MS  float64 `json:"beyond_50ms"` // a fraction of the passes
	ReadyMS     float64 `json:"ready_ms"`
}

// MaxNote is the longest note, in characters.
const MaxNote = 2000

// The ways in which a rating is refused. None quotes the note.
var (
	errEmptyRating = problem.Define("rating.empty", problem.OutOfRange, "give a distress rating (SUD), a belief rating (VoC) or a note; nothing was saved")
	errSUD         = problem.Define("rating.sud", problem.OutOfRange, "distress (SUD) must be from 0 to 10; nothing was saved")
	errVoC         = problem.Define("rating.voc", problem.OutOfRange, "belief (VoC) must be from 1 to 7; nothing was saved")
	errLongNote    = problem.Define("rating.note", problem.OutOfRange, "a note can have %d characters and this one has %d, so split it; nothing was saved")
)

// Rating is what the therapist enters between sets. Every part is optional.
type Rating struct {
	SUD  *int   `json:"sud,omitempty"` // distress, 0 to 10
	VoC  *int   `json:"voc,omitempty"` // belief, 1 to 7
	Note string `json:"note,omitempty"`
}

// Validate returns the first limit that r breaks.
func (r Rating) Validate() error {
	switch length := utf8.RuneCountInString(r.Note); {
	case r == Rating{}:
		return errEmptyRating
	case r.SUD != nil && (*r.SUD < 0 || *r.SUD > 10):
		return errSUD
	case r.VoC != nil && (*r.VoC < 1 || *r.VoC > 7):
		return errVoC
	case length > MaxNote:
		return errLongNote.With(MaxNote, length)
	}
	return nil
}
