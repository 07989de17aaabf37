package practice

import (
	"slices"
	"testing"

	"antiphase/internal/practice/backup"
)

// folder is as much of a data folder as the story below needs, with its one room.
type folder interface {
	labelRoom(label string, person who)
	holdSession() (id string)
	snapshot() any
	takeBack(snapshot any)
	view() (view, error)
}

// judgeTwoRestores backs up a room, labels it D., holds a session and backs up again. On a new computer it
// restores the older backup and then the newer, and labels whatever room has no label. It returns the judge's findings.
func judgeTwoRestores(laptop, next folder) []string {
	m, links := newModel(), map[string]who{}
	older, olderModel := laptop.snapshot(), m.clone()
	laptop.labelRoom("D.", 1)
	m.people[1] = modelPerson{label: "D.", named: 1}
	m.learn(laptop.holdSession(), fact{step: 2, kind: "give", to: 1})
	newer, newerModel := laptop.snapshot(), m
	faults := m.judge(must(laptop.view()), links)

	m = newModel()
	next.takeBack(older)
	m.restore(olderModel, false, nil, nil)
	next.takeBack(newer)
	m.restore(newerModel, false, nil, nil)
	next.labelRoom("E.", 2)
	m.people[2] = modelPerson{label: "E.", named: 3}
	return append(faults, m.judge(must(next.view()), links)...)
}

// formerFolder has the rules of release 0.2.0: a record with a label belongs to the room
// in which it was made, and a restore leaves alone each room whose ID is here already.
type formerFolder struct {
	rooms   []formerRoom
	records []formerRecord
}

type formerRoom struct {
	id string
	seenRoom
}

type formerRecord struct{ id, room, label string }

func (f *formerFolder) labelRoom(label string, person who) {
	f.rooms[0].label, f.rooms[0].person = label, person
}

func (f *formerFolder) holdSession() string {
	f.records = append(f.records, formerRecord{"S", f.rooms[0].id, f.rooms[0].label})
	return "S"
}

func (f *formerFolder) snapshot() any {
	return formerFolder{slices.Clone(f.rooms), slices.Clone(f.records)}
}

func (f *formerFolder) takeBack(snapshot any) {
	for _, r := range snapshot.(formerFolder).rooms {
		if !slices.ContainsFunc(f.rooms, func(own formerRoom) bool { return own.id == r.id }) {
			f.rooms = append(f.rooms, r)
		}
	}
	for _, r := range snapshot.(formerFolder).records {
		if !slices.Contains(f.records, r) {
			f.records = append(f.records, r)
		}
	}
}

func (f *formerFolder) view() (v view, err error) {
	for _, room := range f.rooms {
		for _, r := range f.records {
			if r.label != "" && r.room == room.id {
				room.sessions = append(room.sessions, r.id)
			}
		}
		v.rooms = append(v.rooms, room.seenRoom)
	}
	return v, nil
}

func (c *computer) labelRoom(label string, person who) {
	clients := must(c.Clients())
	if i := slices.IndexFunc(clients, Client.vacant); i >= 0 {
		must(c.Update(clients[i].Home, naming(label, person)))
	} else {
		must(c.Add(naming(label, person)))
	}
}

func (c *computer) holdSession() string   { return c.hold(must(c.Clients())[0]) }
func (c *computer) snapshot() any         { return must(c.backUp()) }
func (c *computer) takeBack(snapshot any) { c.restore(snapshot.(*backup.Archive)) }

func TestTheJudgeFindsTheInheritedHistoryOfRelease020(t *testing.T) {
	faults := judgeTwoRestores(&formerFolder{rooms: []formerRoom{{"room", seenRoom{link: "link"}}}}, &formerFolder{})
	if want := []string{"person 2 has the link of person 1", "person 2 sees session S, which is not theirs", "person 1 is listed 0 times"}; !slices.Equal(faults, want) {
		t.Errorf("it finds %q", faults)
	}
}

func TestAfterAnOlderAndANewerBackupNobodyInheritsAHistory(t *testing.T) {
	onAComputer(t, func(c *computer) {
		must(c.EnsureRoom())
		if faults := judgeTwoRestores(c, newComputer(c.t)); faults != nil {
			t.Error(faults)
		}
	})
}
