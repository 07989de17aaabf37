package practice

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// The naive model of a data folder, and the judge that holds a real one against it. The model knows
// people by number and sessions as sets of dated facts, and shares no code with what it judges.

// who is a person's number. 0 is nobody.
type who int

type modelPerson struct {
	label, former string // former is the label that was taken away
	named         int    // the step
	also          []who  // those who were merged into them
	claims        []string
}

// fact is something that was acknowledged about a session. Steps are in order of time on both computers.
type fact struct {
	step   int
	kind   string // give, set, rate, sud, note, withdraw, move
	to     who    // of give
	item   string // the set or rating
	sud    int
	note   string
	target string
}

type model struct {
	people   map[who]modelPerson
	sessions map[string][]fact // by ID, in order
	deleted  map[any]bool      // people and sessions
	revoked  map[string]bool
}

func newModel() *model {
	return &model{map[who]modelPerson{}, map[string][]fact{}, map[any]bool{}, map[string]bool{}}
}

// clone shares the lists, which are only ever replaced.
func (m *model) clone() *model {
	return &model{maps.Clone(m.people), maps.Clone(m.sessions), maps.Clone(m.deleted), maps.Clone(m.revoked)}
}

func (m *model) learn(id string, facts ...fact) {
	all := slices.Concat(m.sessions[id], facts)
	slices.SortFunc(all, func(a, b fact) int { return cmp.Or(a.step-b.step, cmp.Compare(a.kind, b.kind)) })
	m.sessions[id] = slices.Compact(all)
}

// holder returns the client who is that person here, or 0.
func (m *model) holder(person who) who {
	for w, p := range m.people {
		if w == person || slices.Contains(p.also, person) {
			return w
		}
	}
	return 0
}

func (m *model) owner(id string) who {
	for _, f := range slices.Backward(m.sessions[id]) {
		if f.kind == "give" {
			return m.holder(f.to)
		}
	}
	for w, p := range m.people {
		if slices.Contains(p.claims, id) {
			return w
		}
	}
	return 0
}

func (m *model) remove(person who) {
	for _, w := range append([]who{person}, m.people[person].also...) {
		m.deleted[w] = true
	}
	delete(m.people, person)
}

func (m *model) removeSession(id string) {
	delete(m.sessions, id)
	m.deleted[id] = true
}

// restore takes a backup. Busy are those whose room is in use. Whether somebody whose label was taken away comes back is left open.
func (m *model) restore(b *model, skipDeleted bool, busy, cameBack map[who]bool) {
	for id, facts := range b.sessions {
		if m.sessions[id] != nil || !skipDeleted || !m.deleted[id] {
			m.learn(id, facts...)
		}
	}
	for w, theirs := range b.people {
		theirs.also = slices.DeleteFunc(slices.Clone(theirs.also), func(other who) bool { return m.holder(other) != 0 })
		holder := m.holder(w)
		if holder == 0 {
			if theirs.label != "" && (!skipDeleted || !m.deleted[w]) || theirs.label == "" && cameBack[w] {
				m.people[w] = theirs
			}
			continue
		}
		p := m.people[holder]
		p.also, p.claims = slices.Concat(p.also, theirs.also), slices.Concat(p.claims, theirs.claims)
		if holder == w && theirs.label != "" && theirs.named > p.named && (p.label != "" || !busy[w]) {
			p.label, p.former, p.named = theirs.label, "", theirs.named
		}
		m.people[holder] = p
	}
	maps.Copy(m.deleted, b.deleted)
	maps.Copy(m.revoked, b.revoked)
}

// item is a set or a rating as it stands. A withdrawn rating has no note.
type item struct {
	sud          int
	note, target string
}

// items replays a session's facts: of two edits to one thing the later wins.
func (m *model) items(id string) map[string]item {
	all := map[string]item{}
	for _, f := range m.sessions[id] {
		it := all[f.item]
		switch {
		case f.kind == "give":
			continue
		case f.kind == "set", f.kind == "rate":
			it = item{f.sud, f.note, f.target}
		case f.kind == "move":
			it.target = f.target
		case f.kind == "withdraw":
			it.sud, it.note = 0, ""
		case it.note == "": // corrected elsewhere, after it was withdrawn
			it.sud, it.note = f.sud, f.note
		case f.kind == "sud":
			it.sud = f.sud
		case f.kind == "note":
			it.note = f.note
		}
		all[f.item] = it
	}
	return all
}

// view is what a therapist sees of a data folder.
type view struct {
	rooms      []seenRoom
	unowned    []string
	unreadable []string // the sessions that are said to be out of reach
}

type seenRoom struct {
	person      who
	label, link string
	sessions    []string
}

// judge returns all that is wrong with a view. It notes in links whose each link has been, on any computer.
func (m *model) judge(v view, links map[string]who) (faults []string) {
	wrong := func(format string, args ...any) { faults = append(faults, fmt.Sprintf(format, args...)) }
	people, shown := map[who]int{}, map[string]int{}
	for _, r := range append(v.rooms, seenRoom{sessions: v.unowned}) {
		if p, known := m.people[r.person]; r.person != 0 && !known || r.label != p.label {
			wrong("person %d is listed as %q, and should be %+v", r.person, r.label, p)
		}
		if people[r.person]++; m.revoked[r.link] {
			wrong("person %d has a link that was revoked", r.person)
		}
		if r.person != 0 {
			if links[r.link] = cmp.Or(links[r.link], r.person); links[r.link] != r.person {
				wrong("person %d has the link of person %d", r.person, links[r.link])
			}
		}
		for _, id := range r.sessions {
			switch shown[id]++; {
			case m.sessions[id] == nil:
				wrong("session %s should not be here", id)
			case r.link != "" && (r.person == 0 || m.owner(id) != r.person):
				wrong("person %d sees session %s, which is not theirs", r.person, id)
			case r.link == "" && m.owner(id) != 0 && !slices.Contains(v.unreadable, id):
				wrong("session %s is parted from person %d", id, m.owner(id))
			}
		}
	}
	for w := range m.people {
		if people[w] != 1 {
			wrong("person %d is listed %d times", w, people[w])
		}
	}
	for id := range m.sessions {
		if shown[id] != 1 {
			wrong("session %s is shown %d times", id, shown[id])
		}
	}
	return faults
}
