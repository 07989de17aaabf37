package record

import (
	"cmp"
	"slices"
)

// Amended returns the entries with every correction and move made, and with the target of each set and rating filled in.
// A rating that was withdrawn is left empty. Left out are a rating that repeats an earlier one's key, and a target that was moved away.
func (r *Record) Amended() []Entry {
	a := amending{
		entries: slices.Clone(r.Entries), first: r.FirstTarget(),
		ratings: map[int64]*Entry{}, keyed: map[string]*Entry{}, given: map[string]Rating{}, movedTo: map[string]string{},
	}
	for i := range a.entries {
		switch e := &a.entries[i]; e.Kind {
		case KindRating:
			a.rate(e)
		case KindSetStart:
			e.Target = a.target(e.Target)
		case KindTarget:
			a.describe(e)
		case KindCorrection:
			a.correct(e)
		case KindMove:
			a.move(e, a.entries[:i])
		}
	}
	markUnplayed(a.entries)
	return slices.DeleteFunc(a.entries, func(e Entry) bool { return e.Kind == "" })
}

type amending struct {
	entries []Entry
	first   string
	ratings map[int64]*Entry
	keyed   map[string]*Entry
	given   map[string]Rating // by key, before any correction
	movedTo map[string]string // for a target that has left the session
}

func (a *amending) target(id string) string {
	id = cmp.Or(id, a.first)
	return cmp.Or(a.movedTo[id], id)
}

func (a *amending) rate(e *Entry) {
	if first := a.keyed[e.Key]; first != nil {
		if !e.Same(a.given[e.Key]) { // a mere repeat must not undo a correction
			first.Rating, a.given[e.Key] = e.Rating, e.Rating
		}
		e.Kind = ""
		return
	}
	if a.ratings[e.AtMS], e.Target = e, a.target(e.Target); e.Key != "" {
		a.keyed[e.Key], a.given[e.Key] = e, e.Rating
	}
}

func (a *amending) describe(e *Entry) {
	if e.Target = cmp.Or(e.Target, a.first); e.Changed == nil {
		delete(a.movedTo, e.Target) // it is taken up again
	} else if a.movedTo[e.Target] != "" {
		e.Kind = ""
	}
}

func (a *amending) correct(e *Entry) {
	was := a.ratings[*e.Of]
	if was == nil {
		return
	}
	if was.Rating == (Rating{}) {
		was.Rating = e.Rating
	}
	was.Rating, was.Corrected, was.Revision = was.with(e.Rating, e.Changed), true, was.Revision+1
	if e.Target != "" {
		was.Target = a.target(e.Target)
	}
	e.Rating, e.Target = Rating{}, ""
}

func (a *amending) move(move *Entry, before []Entry) {
	m, to := move.Move, move.Target
	delete(a.movedTo, to)
	for i := range before {
		switch e := &before[i]; {
		case m.Whole() && e.Target == m.From && e.Kind == KindTarget:
			e.Kind = ""
		case m.Whole() && e.Target == m.From && e.Kind == KindMove:
			e.About = nil
		case m.Whole() && e.Target == m.From, e.Kind == KindSetStart && slices.Contains(m.Sets, e.Set), e.Kind == KindRating && slices.Contains(m.Ratings, e.AtMS):
			e.Target, e.Revision = to, e.Revision+1
		}
	}
	if m.Whole() {
		a.movedTo[m.From] = to
		for from, through := range a.movedTo {
			if through == m.From {
				a.movedTo[from] = to
			}
		}
	}
}

// lastMS is the latest instant that the record speaks of.
func (r *Record) lastMS() (ms int64) {
	for _, e := range r.Entries {
		ms = max(ms, e.AtMS)
	}
	return ms
}

// Keyed returns the rating that was saved under a key, as it was given and before any correction.
func (r *Record) Keyed(key string) (first Entry, found bool) {
	for _, e := range r.Entries {
		switch {
		case e.Key != key || key == "":
		case found:
			first.Rating = e.Rating
		default:
			first, found = e, true
		}
	}
	return first, found
}

// Late returns the entry for a rating that is added from outside the session, after its last set and under its last target.
func (r *Record) Late(key string, rating Rating) Entry {
	late, ended := Entry{Kind: KindRating, Key: key, Rating: rating, Late: true}, false
	for _, e := range r.Amended() {
		switch ended = ended || e.Kind == KindSessionEnd; {
		case e.Kind == KindSetStart:
			late.Set, late.Target = e.Set, e.Target
		case e.Kind == KindRating && e.Rating != Rating{}, e.Kind == KindTarget && e.Changed == nil && !ended:
			late.Target = e.Target
		}
	}
	return late
}
