package record

import (
	"bytes"
	"cmp"
	"time"

	"antiphase/internal/host/problem"
)

// Summary is one row in the list of past sessions.
type Summary struct {
	ID       string           `json:"id"`
	Started  time.Time        `json:"started,omitzero"`
	Source   Source           `json:"source,omitempty"`
	Label    string           `json:"label,omitempty"`
	Seconds  int              `json:"seconds"`
	Sets     int              `json:"sets"`
	Passes   int              `json:"passes"` // as planned
	FirstSUD *int             `json:"first_sud,omitempty"`
	LastSUD  *int             `json:"last_sud,omitempty"`
	LastVoC  *int             `json:"last_voc,omitempty"`
	Ended    bool             `json:"ended"`             // false while it runs, and after a crash
	Problem  *problem.Problem `json:"problem,omitempty"` // why it cannot be opened, or what of it is damaged
	Readable bool             `json:"-"`
	Targets  []Target         `json:"-"`
	Closing  string           `json:"-"`
	Delivery
}

// isTiming spots, without parsing them, the lines that make up most of a record.
func isTiming(line []byte) bool {
	timing := bytes.HasPrefix(line, []byte(`{"kind":"sync"`)) || bytes.HasPrefix(line, []byte(`{"kind":"activation"`))
	return timing && bytes.HasSuffix(line, []byte("}}")) && bytes.Count(line, []byte(`"kind"`)) == 1 // a torn one must be counted
}

// Summarise returns one record's row.
func (s *Store) Summarise(h Head) Summary {
	record, err := s.read(h, isTiming)
	if err != nil {
		return Summary{ID: h.ID, Problem: problem.Of(err)}
	}
	summary := record.Summary()
	summary.ID = h.ID
	return summary
}

// Summary returns the record's totals, without an ID.
func (r *Record) Summary() Summary {
	s := Summary{Started: r.Started, Source: r.Source, Label: r.Label, Problem: r.Damage(), Readable: true, Targets: r.Targets(), Closing: r.Closing(), Delivery: r.delivered()}
	for _, e := range r.Amended() {
		if !s.Ended && !e.IsEdit() { // what is added afterwards does not lengthen the session
			s.Seconds = max(s.Seconds, int(e.At().Round(time.Second).Seconds()))
		}
		switch e.Kind {
		case KindSetStart:
			s.Sets++
		case KindSetEnd:
			s.Passes += e.Passes
		case KindSessionEnd:
			s.Ended = true
		case KindRating:
			s.FirstSUD, s.LastSUD, s.LastVoC = cmp.Or(s.FirstSUD, e.SUD), cmp.Or(e.SUD, s.LastSUD), cmp.Or(e.VoC, s.LastVoC)
		}
	}
	return s
}
