package practice

import (
	"fmt"
	"maps"
	"slices"

	"antiphase/internal/record"
)

const mostOften = 8

// actions are what can happen in a history. Choose returns nil for one that is impossible now.
var actions = []struct {
	name   string
	often  int
	choose func(*history, *site) *attempt
}{
	{"add", 3, (*history).add}, {"label", 6, (*history).label}, {"new link", 2, (*history).newLink}, {"merge", 4, (*history).merge},
	{"delete client", 2, (*history).deleteClient}, {"set", 8, (*history).set}, {"rating", 6, (*history).rating}, {"end", 3, (*history).end},
	{"late rating", 3, (*history).lateRating}, {"correction", 8, (*history).correction}, {"move", 3, (*history).move},
	{"give", 3, (*history).give}, {"delete session", 1, (*history).deleteSession}, {"backup", 3, (*history).backUp},
	{"restore", 4, (*history).restore}, {"conflicted copy", 3, (*history).conflictedCopy}, {"cut copy", 1, (*history).cutCopy},
	{"restart", 1, (*history).restart}, {"new computer", 1, (*history).newComputer}, {"damaged list", 1, (*history).damagedList},
}

// happened is the attempt for what no disk can refuse.
func happened(what string) *attempt {
	return &attempt{what: what, try: func() error { return nil }, done: func() {}, lives: true}
}

func (h *history) client(s *site) (Client, bool) { return pick(h, must(s.Clients())) }

func (h *history) session(s *site) (string, bool) {
	return pick(h, slices.Sorted(maps.Keys(s.model.sessions)))
}

// someLabel draws from so few that there are twins.
func (h *history) someLabel() string { return string(rune('J'+h.IntN(4))) + "." }

func (h *history) add(s *site) *attempt {
	change, done := Change{}, func() {}
	if h.IntN(3) > 0 {
		h.people++
		w, label := h.people, h.someLabel()
		change, done = naming(label, w), func() { s.model.people[w] = modelPerson{label: label, named: h.step} }
	}
	return &attempt{what: fmt.Sprint(change.Name != nil, h.people), done: done, try: func() error {
		_, err := s.Add(change)
		return err
	}}
}

// label gives a room its first label, renames a client, takes the label away, or gives one after that.
func (h *history) label(s *site) *attempt {
	c, found := h.client(s)
	was, label := personIn(c), h.someLabel()
	if c.Name != "" && h.IntN(2) == 0 {
		label = ""
	}
	if !found || label == c.Name {
		return nil
	}
	w, p := was, s.model.people[was]
	if c.Name == "" && label != p.former {
		h.people++
		w, p = h.people, modelPerson{}
	}
	if p.label, p.former, p.named = label, "", h.step; label == "" {
		p.former = c.Name
	}
	var adopted string
	var given bool
	return &attempt{
		what: fmt.Sprintf("%s from %d %q to %d %q", c.Home, was, c.Name, w, label), lives: s.open[c.Home] != nil && w != was && was != 0,
		try: func() (err error) {
			adopted, given, err = s.label(c.Home, naming(label, w))
			return err
		},
		done: func() {
			if was != 0 && w != was {
				s.model.remove(was)
			}
			if adopted != "" {
				p.claims = append(slices.Clip(p.claims), adopted)
			}
			if s.model.people[w] = p; given {
				s.model.learn(adopted, fact{step: h.step, kind: "give", to: w})
			}
		},
	}
}

func (h *history) newLink(s *site) *attempt {
	c, found := h.client(s)
	if !found {
		return nil
	}
	return &attempt{what: c.Home, done: func() { s.model.revoked[c.Code] = true }, try: func() error {
		_, err := s.ReplaceLink(c.Home)
		return err
	}}
}

func (h *history) merge(s *site) *attempt {
	labelled := slices.DeleteFunc(must(s.Clients()), func(c Client) bool { return c.Name == "" })
	c, _ := pick(h, labelled)
	other, _ := pick(h, labelled)
	if c.Home == other.Home {
		return nil
	}
	s.end(other.Home)
	w, from := personIn(c), personIn(other)
	return &attempt{what: fmt.Sprint(from, " into ", w), try: func() error { return s.Merge(c.Home, other.Home) }, done: func() {
		p, q := s.model.people[w], s.model.people[from]
		p.also, p.claims = slices.Concat(p.also, q.also, []who{from}), slices.Concat(p.claims, q.claims)
		s.model.people[w] = p
		delete(s.model.people, from)
	}}
}

func (h *history) deleteClient(s *site) *attempt {
	c, found := h.client(s)
	if !found {
		return nil
	}
	w, records := personIn(c), h.IntN(3) > 0
	theirs := func(id string) bool { return w != 0 && s.model.owner(id) == w }
	for home, r := range s.open { // a session in another room may have been given to them
		if home != c.Home && theirs(r.ID()) {
			s.end(home)
		}
	}
	open := s.end(c.Home)
	return &attempt{what: fmt.Sprint(c.Home, " ", w, records), try: func() error { return s.Delete(c.Home, records, open) }, done: func() {
		for id := range s.model.sessions {
			if records && (theirs(id) || id == open && s.model.owner(id) == 0) {
				s.model.removeSession(id)
			}
		}
		if w != 0 {
			s.model.remove(w)
		}
	}}
}

func (h *history) set(s *site) *attempt {
	c, found := h.client(s)
	if !found {
		return nil
	}
	var r *record.Recorder
	return &attempt{
		what: c.Home, lives: true,
		try: func() error {
			if _, err := s.Client(c.Home); err != nil {
				return err
			}
			r = s.play(c)
			return nil
		},
		done: func() {
			if h.log = append(h.log, "    in "+r.ID()); s.model.sessions[r.ID()] == nil && c.Name != "" {
				s.model.learn(r.ID(), fact{step: h.step, kind: "give", to: personIn(c)})
			}
			set := fmt.Sprint("set ", r.Draft("", record.Rating{}).Set)
			s.model.learn(r.ID(), fact{step: h.step, kind: "set", item: set, target: r.Target()})
		},
	}
}

func (h *history) someRating() (fact, record.Rating) {
	f := fact{step: h.step, kind: "rate", item: fmt.Sprint("key", h.step), sud: h.IntN(11), note: fmt.Sprint("note ", h.step)}
	return f, record.Rating{SUD: new(f.sud), Note: f.note}
}

func (h *history) rating(s *site) *attempt {
	home, found := pick(h, slices.Sorted(maps.Keys(s.open)))
	if !found {
		return nil
	}
	r := s.open[home]
	f, rating := h.someRating()
	f.target = r.Target()
	return &attempt{what: r.ID(), try: func() error { return s.rate(r, f.item, rating) }, done: func() { s.model.learn(r.ID(), f) }}
}

func (h *history) end(s *site) *attempt {
	home, found := pick(h, slices.Sorted(maps.Keys(s.open)))
	if !found {
		return nil
	}
	return happened(s.end(home))
}

func (s *site) endSession(id string) {
	for home, r := range s.open {
		if r.ID() == id {
			s.end(home)
		}
	}
}

// lateRating is sent twice, as when the first answer is lost.
func (h *history) lateRating(s *site) *attempt {
	id, found := h.session(s)
	if !found {
		return nil
	}
	s.endSession(id)
	f, rating := h.someRating()
	f.target = must(s.Records.Read(id)).Late("", rating).Target
	return &attempt{what: id, done: func() { s.model.learn(id, f) }, try: func() error {
		if err := s.AddRating(id, f.item, rating, false); err != nil {
			return err
		}
		_ = s.AddRating(id, f.item, rating, false)
		return nil
	}}
}

// someItem returns a set or a rating as the therapist sees it.
func (h *history) someItem(s *site) (id, name string, e record.Entry) {
	if id, _ = h.session(s); id != "" {
		_, entries := itemsIn(must(s.Records.Read(id)))
		name, _ = pick(h, slices.Sorted(maps.Keys(entries)))
		e = entries[name]
	}
	return id, name, e
}

func (h *history) correction(s *site) *attempt {
	id, name, e := h.someItem(s)
	if e.Note == "" {
		return nil
	}
	f := fact{step: h.step, item: name, sud: *e.SUD, note: e.Note}
	switch f.kind, _ = pick(h, []string{"sud", "sud", "note", "note", "withdraw"}); f.kind {
	case "sud":
		f.sud = (f.sud + 1 + h.IntN(10)) % 11
	case "note":
		f.note = fmt.Sprint("note ", h.step)
	}
	c := Correction{Rating: record.Rating{SUD: &f.sud, Note: f.note}, Revision: &e.Revision}
	if f.kind == "withdraw" {
		c.Rating = record.Rating{}
	}
	return &attempt{what: fmt.Sprintf("%s %+v", id, f), try: func() error { return s.Correct(id, e.AtMS, c) }, done: func() { s.model.learn(id, f) }}
}

func (h *history) move(s *site) *attempt {
	id, name, e := h.someItem(s)
	if id == "" {
		return nil
	}
	move := record.Move{Ratings: []int64{e.AtMS}}
	if e.Kind == record.KindSetStart {
		move = record.Move{Sets: []int{e.Set}}
	}
	to, _ := pick(h, append(must(s.Records.Read(id)).Targets(), record.Target{}))
	f := fact{step: h.step, kind: "move", item: name}
	return &attempt{what: id + " " + name, done: func() { s.model.learn(id, f) }, try: func() (err error) {
		f.target, err = s.Move(id, move, to.ID)
		return err
	}}
}

func (h *history) give(s *site) *attempt {
	id, found := h.session(s)
	c, _ := h.client(s)
	if !found {
		return nil
	}
	if c.Name == "" {
		c = Client{}
	}
	f := fact{step: h.step, kind: "give", to: personIn(c)}
	return &attempt{what: fmt.Sprint(id, " to ", f.to), try: func() error { return s.Give(id, c.Home) }, done: func() { s.model.learn(id, f) }}
}

// deleteSession lives, as the note of it for a later restore's preview follows the deletion.
func (h *history) deleteSession(s *site) *attempt {
	id, found := h.session(s)
	if !found {
		return nil
	}
	s.endSession(id)
	return &attempt{what: id, lives: true, try: func() error { return s.DeleteRecord(id) }, done: func() { s.model.removeSession(id) }}
}
