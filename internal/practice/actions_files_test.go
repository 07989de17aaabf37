package practice

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// The actions that move whole files: backups, restores, copies and restarts.

func (h *history) backUp(s *site) *attempt {
	if len(must(s.Clients()))+len(s.model.sessions) == 0 {
		return nil
	}
	b := savedBackup{model: s.model.clone()}
	return &attempt{what: fmt.Sprint(len(h.backups)), lives: true, done: func() { h.backups = append(h.backups, b) }, try: func() (err error) {
		b.archive, err = s.backUp()
		return err
	}}
}

var errDeclined = errors.New("the preview says that the records' folder is away")

func (h *history) restore(s *site) *attempt {
	if len(h.backups) == 0 {
		return nil
	}
	n := max(h.IntN(len(h.backups)), h.IntN(len(h.backups))) // later ones hold more
	b, options := h.backups[n], RestoreOptions{SkipDeleted: h.IntN(2) == 0, InUse: func(home string) bool { return s.open[home] != nil }}
	busy := map[who]bool{}
	restore := func() error {
		options.Preview = true
		foreseen, err := s.Restore(b.archive, options)
		if err != nil || foreseen.FolderAfresh {
			return cmp.Or(err, errDeclined)
		}
		for _, c := range must(s.Clients()) {
			busy[personIn(c)] = s.open[c.Home] != nil
		}
		options.Preview = false
		outcome, err := s.Restore(b.archive, options)
		if foreseen.Preview = false; err == nil && foreseen.String() != outcome.String() {
			h.fail(fmt.Sprintf("the preview said\n%v\nand the restore\n%v", foreseen, outcome))
		}
		return err
	}
	return &attempt{what: fmt.Sprint(n, options.SkipDeleted), try: restore, again: restore, done: func() {
		s.model.restore(b.model, options.SkipDeleted, busy, s.listed())
	}}
}

// filesOf returns the contents of a session's files, the original first.
func (s *site) filesOf(id string) (contents []string) {
	files := s.disk.Files()
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(files))) {
		if strings.Contains(name, id) {
			contents = append(contents, files[name])
		}
	}
	return contents
}

// conflictedCopy brings a session from the other computer, as a sync program does.
func (h *history) conflictedCopy(s *site) *attempt {
	other := h.sites[0]
	if other == s {
		other = h.sites[1]
	}
	id, found := h.session(other)
	if !found {
		return nil
	}
	for i, content := range other.filesOf(id) {
		if i == 0 && s.model.sessions[id] == nil {
			s.disk.Put("records/"+id+".jsonl", content)
		} else {
			s.disk.Put(fmt.Sprintf("records/%s (conflicted copy %d-%d).jsonl", id, h.step, i), content)
		}
	}
	s.model.learn(id, other.model.sessions[id]...)
	return s.noticed(id)
}

// cutCopy leaves a copy that ends anywhere after its first line.
func (h *history) cutCopy(s *site) *attempt {
	id, found := h.session(s)
	if !found {
		return nil
	}
	content := s.filesOf(id)[0]
	first := strings.Index(content, "\n")
	s.disk.Put(fmt.Sprintf("records/%s (cut %d).jsonl", id, h.step), content[:first+h.IntN(len(content)-first)])
	return s.noticed(id)
}

// noticed lets the program see what another has put into its folder, before that can be away.
func (s *site) noticed(id string) *attempt {
	must(s.List(Query{}))
	s.settle()
	return happened(id)
}

func (h *history) restart(s *site) *attempt {
	s.restart()
	return happened("")
}

func (h *history) newComputer(s *site) *attempt {
	if len(h.backups) < 2 {
		return nil
	}
	*s = site{newComputer(h.t), newModel()}
	return happened("")
}

// damagedList zeroes rooms.json, and restores a backup over it.
func (h *history) damagedList(s *site) *attempt {
	b, _ := pick(h, h.backups)
	if len(h.backups) < 2 {
		return nil
	}
	s.restart()
	s.disk.Put(rosterName, "\x00\x00\x00\x00")
	if _, err := s.Clients(); err == nil {
		h.fail("a damaged list passes for an empty one")
	}
	sessions := s.model.sessions
	s.model = newModel()
	s.model.sessions = sessions
	must(s.Restore(b.archive, RestoreOptions{}))
	s.model.restore(b.model, false, nil, s.listed())
	s.settle()
	return happened("")
}

func (s *site) listed() map[who]bool {
	people := map[who]bool{}
	for _, c := range must(s.Clients()) {
		people[personIn(c)] = true
	}
	return people
}
