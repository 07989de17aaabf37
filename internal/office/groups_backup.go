package office

import (
	"cmp"
	"crypto/rand"
	"regexp"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
	"antiphase/internal/room"
)

var (
	packedFormat = stored.Format{Name: "antiphase-backup-groups", Version: 1}
	groupID      = regexp.MustCompile(`^g[a-z0-9]{1,32}$`)

	errGroupsLeft = problem.Define("restore.groups", problem.NotSaved, "the clients and records are restored, but not the groups; restore again once this is fixed: %w")
)

// packedGroup is a group in a backup. It has no link, so a restore can revive none, and it names
// its members by their IDs, since on another computer their rooms may be somebody else's.
type packedGroup struct {
	ID      string         `json:"id"`
	Members []packedMember `json:"members"`
	Setup   room.Kept      `json:"setup"`
}

type packedMember struct {
	Client  string `json:"client"`
	LeftOut bool   `json:"left_out,omitempty"`
}

type packedGroups struct {
	Groups []packedGroup `json:"groups"`
}

// packGroups returns nil if there are none. A damaged file must neither keep the records from being saved nor pass
// for none, so in its place goes a list that every restore reports as damaged.
func packGroups(p *practice.Practice) ([]byte, error) {
	file, err := readGroups(p.Files())
	if vault.Damaged(err) {
		return []byte("{}\n"), nil
	} else if err != nil {
		return nil, err
	}
	var packed packedGroups
	for _, k := range file.Groups {
		g := packedGroup{ID: k.ID, Members: []packedMember{}, Setup: k.Setup}
		for _, m := range k.Members {
			if c, err := p.Client(m.Room); err == nil && c.Name != "" { // a room with no label is nobody's
				g.Members = append(g.Members, packedMember{c.ID, m.LeftOut})
			}
		}
		packed.Groups = append(packed.Groups, g)
	}
	if packed.Groups == nil {
		return nil, nil
	}
	return packedFormat.Marshal(packed)
}

// unpackGroups gives each a new link, and those of its members who are among the clients.
func unpackGroups(content []byte, clients []practice.Client) (file groupsFile, err error) {
	var packed packedGroups
	if err := packedFormat.Unmarshal("the backup's list of groups", content, &packed); err != nil {
		return file, err
	}
	for _, g := range packed.Groups {
		if !groupID.MatchString(g.ID) {
			return file, errUnfitGroup
		}
		k := keptGroup{ID: g.ID, Code: rand.Text(), Members: []member{}, Setup: g.Setup}
		for _, m := range g.Members {
			i := slices.IndexFunc(clients, func(c practice.Client) bool { return c.Name != "" && c.Is(m.Client) })
			if i >= 0 && k.indexOf(clients[i].Home) < 0 {
				k.Members = append(k.Members, member{clients[i].Home, m.LeftOut})
			}
		}
		file.Groups = append(file.Groups, k)
	}
	return file, file.check()
}

// groupsIn returns a backup's groups. A damaged list is reported and has none, since the records are worth most.
func groupsIn(archive *backup.Archive, p *practice.Practice, outcome *practice.Restored) []keptGroup {
	if archive.Groups == nil {
		return nil
	}
	clients, _ := p.Clients() // only a preview can still meet a damaged list, and it counts no members
	file, err := unpackGroups(archive.Groups, clients)
	if err != nil {
		outcome.Unusable = append(outcome.Unusable, backup.GroupsName)
		return nil
	}
	return file.Groups
}

// restoreGroups follows the restore of the clients. It stores and returns the groups that were not here, and leaves the others as they are.
// Open has those that a server has read, or is nil.
func restoreGroups(p *practice.Practice, open *groupsFile, archive *backup.Archive, outcome *practice.Restored) (added []keptGroup, err error) {
	theirs := groupsIn(archive, p, outcome)
	ours, err := readGroups(p.Files())
	damaged := vault.Damaged(err)
	switch {
	case damaged:
		outcome.SetAside = append(outcome.SetAside, groupsName)
	case theirs == nil:
		return nil, nil // and ours need not be readable
	case err != nil && outcome.Preview:
		return nil, err
	case err != nil:
		return nil, errGroupsLeft.With(err)
	}
	ours = *cmp.Or(open, &ours)
	added = slices.DeleteFunc(theirs, func(k keptGroup) bool {
		return slices.ContainsFunc(ours.Groups, func(here keptGroup) bool { return here.ID == k.ID })
	})
	if outcome.Groups = len(added); outcome.Preview || len(added) == 0 && !damaged {
		return nil, nil
	}
	if err := replaceGroups(p.Files(), groupsFile{append(append([]keptGroup{}, ours.Groups...), added...)}, damaged); err != nil {
		return nil, errGroupsLeft.With(err)
	}
	return added, nil
}

func replaceGroups(files vault.Folder, file groupsFile, damaged bool) error {
	err := file.check()
	if err == nil && damaged {
		_, err = vault.SetAside(files, groupsName)
	}
	if err != nil {
		return err
	}
	return vault.Save(files, groupsName, GroupsFormat, file)
}

// restore is restoreGroups for groups that may be open.
func (gs *Groups) restore(archive *backup.Archive, outcome *practice.Restored) error {
	gs.changing.Lock()
	defer gs.changing.Unlock()
	if gs.all.Load() == nil {
		_, err := restoreGroups(gs.office.Practice, nil, archive, outcome)
		_, _ = gs.load() // so that their links lead somewhere; a file that stays damaged says so when it is next asked for
		return err
	}
	all := slices.Clone(gs.known())
	added, err := restoreGroups(gs.office.Practice, new(fileOf(all, nil)), archive, outcome)
	for _, k := range added {
		all = append(all, gs.open(k))
	}
	gs.all.Store(&all)
	return err
}
