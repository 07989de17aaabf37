package practice

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"antiphase/internal/record"
)

// Query narrows the list of sessions. Each member that is set must hold.
type Query struct {
	Home     string // a client's
	Unowned  bool
	Label    string // part of the label that the record carries
	From, To string // dates, as the record has them in the zone in which it was made

	Before string
	Limit  int
}

// Session is one row in that list.
type Session struct {
	record.Summary
	Home string // of its client, or ""
}

// Sessions is a stretch of the list, newest first.
type Sessions struct {
	Rows  []Session
	Next  string
	Total int
	// Unreadable holds the records of which nobody can say whose they are, so that a client's list may lack some.
	Unreadable []string
}

// plainLetters are for those that Unicode does not split into a plain one and a mark. The console's search has the same.
var plainLetters = strings.NewReplacer(strings.Fields("ł l ø o ı i đ d ð d ħ h ŧ t ŋ n ə e ß ss æ ae œ oe þ th ς σ ي ی ك ک")...)

// folded lets "js" find "J. S.", "zoe" find "Zoë", and "lukasz" find "Łukasz".
func folded(label string) string {
	bare := strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.M, unicode.P, unicode.Z, unicode.Cf) || strings.ContainsRune("ʼʻ`", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(label))
	return cmp.Or(plainLetters.Replace(bare), label)
}

// List reads only the files of the page that it returns. With the clients' list damaged, every session is still listed.
func (p *Practice) List(q Query) (Sessions, error) {
	var unlisted error
	s, err := p.find(&unlisted)
	if err != nil || unlisted != nil && (q.Home != "" || q.Unowned) {
		return Sessions{}, cmp.Or(err, unlisted)
	}
	c, found := s.at(q.Home)
	if q.Home != "" && !found {
		return Sessions{}, ErrNoRoom
	}
	list, owners, label := Sessions{Unreadable: s.unreadable()}, s.owners(), folded(q.Label)
	wanted := slices.DeleteFunc(s.heads, func(h record.Head) bool {
		if q.Home != "" && !c.owns(h) || q.Unowned && owners.of(h) != nil || label != "" && !strings.Contains(folded(h.Label), label) {
			return true
		}
		if q.From == "" && q.To == "" {
			return false
		}
		day := h.Started.Format(time.DateOnly)
		return day < q.From || q.To != "" && day > q.To
	})
	var page []record.Head
	page, list.Next = record.Page(wanted, q.Before, q.Limit)
	for _, h := range page {
		row, owner := Session{Summary: p.Records.Summarise(h)}, owners.of(h)
		if found {
			owner = &c
		}
		if owner != nil {
			row.Home, row.Label = owner.Home, cmp.Or(row.Label, owner.Name)
		}
		list.Rows = append(list.Rows, row)
	}
	list.Total = len(wanted)
	return list, nil
}

func (s shelf) unreadable() []string {
	ids, owners := []string{}, s.owners()
	for _, h := range s.heads {
		if h.Err != nil || h.Damaged() && owners.of(h) == nil {
			ids = append(ids, h.ID)
		}
	}
	return ids
}

// History is one client's targets across their sessions.
type History struct {
	Targets    []record.Course `json:"targets"`
	Sessions   int             `json:"sessions"`
	Damaged    []string        `json:"damaged"`
	Unreadable []string        `json:"unreadable"` // as in Sessions
	NextTime   *Reminder       `json:"next_time"`
}

// Reminder is the closing note of the last session in which anything was done.
type Reminder struct {
	Record string    `json:"record"`
	Began  time.Time `json:"began"`
	Note   string    `json:"note"`
}

func reminderAmong(sessions []record.Summary, open string) *Reminder {
	i := slices.IndexFunc(sessions, func(s record.Summary) bool {
		return s.ID != open && (s.Closing != "" || s.Sets > 0 || len(s.Targets) > 0)
	})
	if i < 0 || sessions[i].Closing == "" {
		return nil
	}
	return &Reminder{sessions[i].ID, sessions[i].Started, sessions[i].Closing}
}

// History returns that of the client with that home, with the record that is open there.
func (p *Practice) History(home, open string) (History, error) {
	s, err := p.find(nil)
	if err != nil {
		return History{}, err
	}
	c, found := s.at(home)
	if !found {
		return History{}, ErrNoRoom
	}
	return p.historyOf(s, c.Person, open), nil
}

func (p *Practice) historyOf(s shelf, person Person, also string) History {
	history := History{Damaged: []string{}, Unreadable: s.unreadable()}
	var sessions []record.Summary
	for _, h := range s.heads {
		if !person.owns(h) && h.ID != also {
			continue
		}
		summary := p.Records.Summarise(h)
		if sessions = append(sessions, summary); summary.Problem != nil {
			history.Damaged = append(history.Damaged, h.ID)
		}
	}
	history.Targets, history.Sessions, history.NextTime = record.Courses(sessions), len(sessions), reminderAmong(sessions, also)
	return history
}

// Attendance is how often a client has been seen, and from when to when. It tells apart two with one label.
type Attendance struct {
	Sessions int       `json:"sessions"`
	First    time.Time `json:"first,omitzero"`
	Last     time.Time `json:"last,omitzero"`
}

// Attendances returns each client's, by home.
func (p *Practice) Attendances() (map[string]Attendance, error) {
	s, err := p.find(nil)
	if err != nil {
		return nil, err
	}
	all, owners := map[string]Attendance{}, s.owners()
	for _, h := range s.heads {
		if c := owners.of(h); c != nil {
			was := all[c.Home]
			all[c.Home] = Attendance{was.Sessions + 1, h.Started, cmp.Or(was.Last, h.Started)}
		}
	}
	return all, nil
}

// opened is a record with all that its client's history says of it.
type opened struct {
	*record.Record
	head    record.Head
	courses []record.Course
}

func (p *Practice) open(id string) (opened, error) {
	var unlisted error
	s, err := p.find(&unlisted)
	if err != nil {
		return opened{}, err
	}
	var o opened
	if o.head, err = p.Records.Head(id); err == nil {
		o.Record, err = p.Records.Read(id)
	}
	if err != nil {
		return o, err
	}
	if c := s.owners().of(o.head); c != nil {
		o.Label, o.courses = cmp.Or(o.Label, c.Name), p.historyOf(s, c.Person, "").Targets
		o.Retitle(o.courses)
	}
	return o, nil
}

// Read returns a record as it is to be shown: with its client's label if it has none, and each target under its present name.
func (p *Practice) Read(id string) (*record.Record, error) {
	o, err := p.open(id)
	return o.Record, err
}

// Has returns record.ErrNotFound for an ID that is not one of this practice's.
func (p *Practice) Has(id string) error {
	if err := p.unlocked(); err != nil {
		return err
	}
	_, err := p.Records.Head(id)
	return err
}

// Open returns a record's lines for export, even those of one that this release cannot read.
func (p *Practice) Open(id string) (io.ReadCloser, error) {
	if err := p.unlocked(); err != nil {
		return nil, err
	}
	lines, err := p.Records.Open(id)
	if err == nil {
		p.Log(Exported, id)
	}
	return lines, err
}
