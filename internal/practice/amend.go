package practice

import (
	"cmp"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/record"
)

// ErrNoTarget says that neither the session nor its client's history has a target.
var ErrNoTarget = problem.Define("target.none", problem.NotFound, "there is no such target")

var (
	errNoRating  = problem.Define("rating.none", problem.NotFound, "there is no such rating or note")
	errNoSet     = problem.Define("set.none", problem.NotFound, "that session has no set %d")
	errStaleEdit = problem.Define("rating.stale", problem.Stale, "that rating or note has been changed or withdrawn elsewhere, so this edit was not saved")
	errEmptyMove = problem.Define("move.empty", problem.OutOfRange, "name the sets, the ratings or the target to move").In("from")
)

// amend adds the entry that edit makes of a record, unless that is none.
func (p *Practice) amend(id string, edit func(opened) (record.Entry, error)) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	o, err := p.open(id)
	if err != nil {
		return err
	}
	e, err := edit(o)
	if err != nil || e.Kind == "" {
		return err
	}
	return p.Records.Amend(id, o.Record, e)
}

// AddRating adds to a session that is over. Under a key that it has already, it stores
// nothing, unless revise is set and the words differ. The key may be empty.
func (p *Practice) AddRating(id, key string, rating record.Rating, revise bool) error {
	return p.amend(id, func(o opened) (record.Entry, error) {
		if was, repeated := o.Keyed(key); repeated && (!revise || was.Same(rating)) {
			return record.Entry{}, nil
		}
		return o.Late(key, rating), rating.Validate()
	})
}

// SetClosing gives a session its note for next time, or with "" takes that away.
func (p *Practice) SetClosing(id, note string) error {
	return p.amend(id, func(o opened) (record.Entry, error) {
		e, err := record.ClosingOf(note)
		if e.Note == o.Closing() {
			return record.Entry{}, err
		}
		return e, err
	})
}

// Correction is a rating's new words. With none, it withdraws the rating.
type Correction struct {
	record.Rating
	Target string `json:"target"`
	// Revision, if set, is the rating's as the editor last saw it.
	Revision *int `json:"revision"`
}

// Correct replaces or withdraws the rating made at that time. It refuses to undo what the editor cannot have seen.
func (p *Practice) Correct(id string, atMS int64, c Correction) error {
	return p.amend(id, func(o opened) (record.Entry, error) {
		entries := o.Amended()
		i := slices.IndexFunc(entries, func(e record.Entry) bool { return e.Kind == record.KindRating && e.AtMS == atMS })
		if i < 0 {
			return record.Entry{}, errNoRating
		}
		was, e := entries[i], record.Entry{Kind: record.KindCorrection, Of: &atMS, Rating: c.Rating, Target: c.Target}
		if _, known := o.target(c.Target); c.Target != "" && !known {
			return e, ErrNoTarget
		}
		if c.Target == was.Target {
			e.Target = ""
		}
		switch e.Changed = c.ChangedFrom(was.Rating); {
		case e.Changed == nil && e.Target == "":
			return record.Entry{}, nil // as when the answer to it was lost
		case was.Rating == record.Rating{} || c.Revision != nil && *c.Revision != was.Revision:
			return e, errStaleEdit
		case c.Rating == record.Rating{}:
			e.Changed = nil
			return e, nil
		case e.Changed == nil:
			e.Changed = []string{"target"}
		}
		return e, c.Validate()
	})
}

// target returns a target's words in this session.
func (o opened) target(id string) (record.About, bool) {
	for _, t := range o.Targets() {
		if t.ID == id {
			return t.About, true
		}
	}
	return record.About{}, id == o.FirstTarget()
}

// AboutChange gives a target new words. What it leaves out stays.
type AboutChange struct {
	Title    *string `json:"title"`
	Negative *string `json:"negative"`
	Positive *string `json:"positive"`
	Image    *string `json:"image"`
	Emotion  *string `json:"emotion"`
	Body     *string `json:"body"`
	Done     *bool   `json:"done"`
}

// Apply returns a with the change made.
func (c AboutChange) Apply(a record.About) record.About {
	return record.About{
		Title: *cmp.Or(c.Title, &a.Title), Negative: *cmp.Or(c.Negative, &a.Negative), Positive: *cmp.Or(c.Positive, &a.Positive),
		Image: *cmp.Or(c.Image, &a.Image), Emotion: *cmp.Or(c.Emotion, &a.Emotion), Body: *cmp.Or(c.Body, &a.Body), Done: *cmp.Or(c.Done, &a.Done),
	}
}

// Describe changes a target's words in one session. A new title holds for all of the client's.
func (p *Practice) Describe(id, target string, change AboutChange) error {
	var others []record.Stage
	err := p.amend(id, func(o opened) (record.Entry, error) {
		was, known := o.target(target)
		if !known {
			return record.Entry{}, ErrNoTarget
		}
		about := change.Apply(was)
		e := record.Entry{Kind: record.KindTarget, Target: target, About: &about, Changed: about.ChangedFrom(was)}
		if i := slices.IndexFunc(o.courses, func(c record.Course) bool { return c.ID == target }); i >= 0 && change.Title != nil {
			others = o.courses[i].Sessions
		}
		if e.Changed == nil {
			return record.Entry{}, nil
		}
		return e, about.Validate()
	})
	if err == nil {
		p.retitle(others, target, change.Title)
	}
	return err
}

// retitle lets each file say by itself what the history says already, so a failure costs nothing that is shown here.
func (p *Practice) retitle(sessions []record.Stage, target string, title *string) {
	p.editing.Lock()
	defer p.editing.Unlock()
	for _, s := range sessions {
		rec, err := p.Records.Read(s.Record)
		if err != nil {
			continue
		}
		if about, known := (opened{Record: rec}).target(target); known && about.Title != *title {
			about.Title = *title
			_ = p.Records.Amend(s.Record, rec, record.Entry{Kind: record.KindTarget, Target: target, About: &about, Changed: []string{"title"}})
		}
	}
}

// Move gives sets and ratings to a target of the session or of its client's history, or with "" to a new one, whose ID it returns.
func (p *Practice) Move(id string, move record.Move, to string) (string, error) {
	target := cmp.Or(to, record.NewTargetID())
	return target, p.amend(id, func(o opened) (record.Entry, error) {
		about, known := o.target(to)
		if i := slices.IndexFunc(o.courses, func(c record.Course) bool { return c.ID == to }); i >= 0 && !known {
			about, known = o.courses[i].About, true
			about.Done = false
		}
		if !known && to != "" {
			return record.Entry{}, ErrNoTarget
		}
		if err := o.checkMove(move); err != nil || move.Whole() && move.From == to {
			return record.Entry{}, err
		}
		return record.Entry{Kind: record.KindMove, Move: &move, Target: target, About: &about}, nil
	})
}

func (o opened) checkMove(move record.Move) error {
	if _, known := o.target(move.From); move.Whole() && move.From == "" {
		return errEmptyMove
	} else if move.Whole() && !known {
		return ErrNoTarget
	}
	for _, set := range move.Sets {
		if !slices.ContainsFunc(o.Entries, func(e record.Entry) bool { return e.Kind == record.KindSetStart && e.Set == set }) {
			return errNoSet.With(set)
		}
	}
	for _, at := range move.Ratings {
		if !slices.ContainsFunc(o.Entries, func(e record.Entry) bool { return e.Kind == record.KindRating && e.AtMS == at }) {
			return errNoRating
		}
	}
	return nil
}
