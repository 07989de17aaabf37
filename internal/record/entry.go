// Package record keeps session records: append-only JSON Lines files, each a
// Header followed by entries. Rooms, units and the simulator all write them.
package record

import (
	"errors"
	"fmt"
	"time"
	"unicode/utf8"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/host/datadir"
)

// Format is the record's format. New kinds and members keep the version, since
// readers pass over them; it rises only when a meaning changes.
var Format = datadir.Format{Name: "antiphase-record", Version: 1}

// Source says how a record's timing figures were obtained.
type Source string

// The sources.
const (
	SelfReported Source = "self-reported"
	Simulated    Source = "simulated"
)

// Header is a record's first line.
type Header struct {
	datadir.Format           // filled in on writing
	Started        time.Time `json:"started"` // with the writer's offset from UTC
	Source         Source    `json:"source"`
	Origin         string    `json:"origin"`          // "room", "unit" or "sim"
	Label          string    `json:"label,omitempty"` // the room's name, the unit's zone or the simulated link
	Room           string    `json:"room,omitempty"`  // its ID
}

// Kind says what an entry tells, and so which of its members count.
type Kind string

// The kinds.
const (
	KindSetStart   Kind = "set-start"   // Set, Settings, Target
	KindChange     Kind = "change"      // Set, Settings
	KindSetEnd     Kind = "set-end"     // Set, Passes, Reason, and the Device behind it
	KindPlayed     Kind = "played"      // Set, Played; the last for a set counts
	KindDevice     Kind = "device"      // Device, Zone, Event
	KindSync       Kind = "sync"        // Device, Sync
	KindActivation Kind = "activation"  // Set, Device, Activation
	KindRating     Kind = "rating"      // Rating, Target, and the Set that it follows
	KindCorrection Kind = "correction"  // Of, and the Rating in its place; an empty one withdraws it
	KindTarget     Kind = "target"      // Target, About; the last for a target counts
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
	Rating
	Of         *int64      `json:"of,omitempty"`     // the AtMS of a rating
	Target     string      `json:"target,omitempty"` // "" for the one that the session began with
	Key        string      `json:"key,omitempty"`    // of a rating, by which a repeat of it is known
	Late       bool        `json:"late,omitempty"`   // a rating that was added to the session afterwards
	About      *About      `json:"about,omitempty"`
	Sync       *Sync       `json:"sync,omitempty"`
	Activation *Activation `json:"activation,omitempty"`
	Truth      *Truth      `json:"truth,omitempty"`
	Played     *Played     `json:"played,omitempty"`
	Corrected  bool        `json:"-"` // set by Record.Amended
	Unplayed   bool        `json:"-"` // likewise: settings at which no pulse fell due
}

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

// Played is what the devices report having given in one set, beside what was due.
// The counts are of pulses, by zone name. A unit's own record has only its own zones.
type Played struct {
	Planned    map[string]int `json:"planned"`
	Played     map[string]int `json:"played"`
	Shortened  map[string]int `json:"shortened"`  // of those played
	Unreported []string       `json:"unreported"` // zones in which no device reports
	Outputs    []string       `json:"outputs"`    // through which any pulse was given
	Causes     []string       `json:"causes"`     // of the pulses that were short or missed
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

// ErrRating is behind every refusal by Rating.Validate.
var ErrRating = errors.New("nothing was saved")

// Rating is what the therapist enters between sets. Every part is optional.
type Rating struct {
	SUD  *int   `json:"sud,omitempty"` // distress, 0 to 10
	VoC  *int   `json:"voc,omitempty"` // belief, 1 to 7
	Note string `json:"note,omitempty"`
}

// Validate returns the first limit that r breaks. It never quotes the note.
func (r Rating) Validate() error {
	switch length := utf8.RuneCountInString(r.Note); {
	case r == Rating{}:
		return fmt.Errorf("give a distress rating (SUD), a belief rating (VoC) or a note; %w", ErrRating)
	case r.SUD != nil && (*r.SUD < 0 || *r.SUD > 10):
		return fmt.Errorf("distress (SUD) must be from 0 to 10; %w", ErrRating)
	case r.VoC != nil && (*r.VoC < 1 || *r.VoC > 7):
		return fmt.Errorf("belief (VoC) must be from 1 to 7; %w", ErrRating)
	case length > MaxNote:
		return fmt.Errorf("a note can have %d characters and this one has %d, so split it; %w", MaxNote, length, ErrRating)
	}
	return nil
}
