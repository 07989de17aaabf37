package office

import (
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"io/fs"
	mathrand "math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"antiphase/internal/core/ledger"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/room"
)

// The limits on groups.
const (
	MaxMembers = 30
	MaxGroups  = 100 // for a therapist
)

// GroupsFormat is that of the file of a therapist's groups.
var GroupsFormat = stored.Format{Name: "antiphase-groups", Version: 1}

const groupsName = "groups.json"

var (
	errNoGroup    = problem.Define("group.none", problem.NotFound, "there is no such group; it may have been deleted")
	errGroupFull  = problem.Define("group.full", problem.Limit, "a group can have %d people; remove one first, or make a second group").With(MaxMembers)
	errManyGroups = problem.Define("group.tooMany", problem.Limit, "a therapist can have %d groups; delete one first").With(MaxGroups)
	errUnfitGroup = problem.Define("group.unfit", "", "each group needs an id and a code of its own")
)

// keptGroup is all of a group that outlasts a restart. It is never changed in place, and holds no label, so it needs no seal.
type keptGroup struct {
	ID      string   `json:"id"`
	Code    string   `json:"code"` // of its link
	Members []member `json:"members"`
	// Setup has its settings and scene. While it is open its lobby has them.
	Setup room.Kept `json:"setup"`
}

type member struct {
	Room    string `json:"room"`
	LeftOut bool   `json:"left_out,omitempty"`
}

func (k *keptGroup) indexOf(roomID string) int {
	return slices.IndexFunc(k.Members, func(m member) bool { return m.Room == roomID })
}

type groupsFile struct {
	Groups []keptGroup `json:"groups"`
}

func (f groupsFile) check() error {
	if len(f.Groups) > MaxGroups {
		return errManyGroups
	}
	seen := map[string]bool{}
	for _, k := range f.Groups {
		switch {
		case k.ID == "" || len(k.Code) < len(rand.Text()) || seen[k.ID] || seen[k.Code]:
			return errUnfitGroup
		case len(k.Members) > MaxMembers:
			return errGroupFull
		}
		seen[k.ID], seen[k.Code] = true, true
		if err := k.Setup.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// readGroups takes a missing file for an empty one.
func readGroups(files vault.Folder) (file groupsFile, err error) {
	err = vault.Load(files, groupsName, GroupsFormat, &file)
	if unfit := file.check(); err == nil && unfit != nil {
		err = stored.ErrDamaged.With(files.Path(groupsName), unfit)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return groupsFile{}, problem.Of(err).Under(problem.BadFile)
	}
	return file, nil
}

// Groups are one therapist's. Once they have been read, finding one waits for no disk.
type Groups struct {
	office   *Office
	all      atomic.Pointer[[]*Group] // nil until the file has been read; never changed in place
	changing sync.Mutex               // held from reading them until a change is on the disk
	unsaved  atomic.Bool              // a write of their settings is waiting
}

// All returns them, oldest first. Until the file has been read it is left alone, and each call tries again.
func (gs *Groups) All() ([]*Group, error) {
	if all := gs.all.Load(); all != nil {
		return *all, nil
	}
	gs.changing.Lock()
	defer gs.changing.Unlock()
	return gs.load()
}

// known is All for whoever must not touch the disk.
func (gs *Groups) known() []*Group {
	if all := gs.all.Load(); all != nil {
		return *all
	}
	return nil
}

// load needs changing.
func (gs *Groups) load() ([]*Group, error) {
	if all := gs.all.Load(); all != nil {
		return *all, nil
	}
	file, err := readGroups(gs.office.files)
	if err != nil {
		return nil, err
	}
	var all []*Group
	for _, k := range file.Groups {
		all = append(all, gs.open(k))
	}
	gs.all.Store(&all)
	return all, nil
}

func (gs *Groups) open(k keptGroup) *Group {
	g := &Group{groups: gs, office: gs.office}
	g.kept.Store(&k)
	g.lobby = room.New(room.Config{
		ID: "lobby " + k.ID, Lobby: true, Kept: k.Setup, Board: &gs.office.board, Seed: mathrand.Uint64(), Discreet: gs.office.Practice.Protection().Locked,
		Now: gs.office.directory.cfg.Now, Slept: func() bool { return false }, Save: func(ledger.Note, func()) {}, // nothing plays there
	})
	return g
}

// fileOf returns what is stored of those groups, one of them as it is to be, without the members who are no longer clients.
func fileOf(all []*Group, changed *keptGroup) groupsFile {
	file := groupsFile{Groups: []keptGroup{}}
	for _, g := range all {
		k := *g.kept.Load()
		if changed != nil && changed.ID == k.ID {
			k = *changed
		}
		k.Members, k.Setup = g.living(k.Members), g.lobby.Kept()
		file.Groups = append(file.Groups, k)
	}
	return file
}

// save needs changing.
func (gs *Groups) save(all []*Group, changed *keptGroup) error {
	return vault.Save(gs.office.files, groupsName, GroupsFormat, fileOf(all, changed))
}

// saveSoon is for what may change mid-set, and so must wait for no disk.
func (gs *Groups) saveSoon() {
	if len(gs.known()) == 0 || gs.unsaved.Swap(true) {
		return
	}
	gs.office.directory.filing.Go(func() {
		gs.changing.Lock()
		defer gs.changing.Unlock()
		gs.unsaved.Store(false)
		if err := gs.save(gs.known(), nil); err != nil {
			gs.office.directory.cfg.Log.Warn("a group's settings will not outlast a restart", "cause", err)
		}
	})
}

// Get returns the group with that ID.
func (gs *Groups) Get(id string) (*Group, error) {
	all, err := gs.All()
	if i := slices.IndexFunc(all, func(g *Group) bool { return g.ID() == id }); i >= 0 {
		return all[i], nil
	}
	return nil, cmp.Or(err, error(errNoGroup))
}

// followLock needs office.changing.
func (gs *Groups) followLock() {
	locked := gs.office.Practice.Protection().Locked
	for _, g := range gs.known() {
		if locked {
			g.refused.Store(nil) // a refusal may name a device
		}
		_ = g.lobby.Locked(func(m room.Moment) error { m.BeDiscreet(locked); return nil }) // a closed one shows nothing
	}
}

// followMerge gives a client the places of one who has been merged into them. A save must follow.
func (gs *Groups) followMerge(home, from string) {
	gs.changing.Lock()
	defer gs.changing.Unlock()
	for _, g := range gs.known() {
		next := *g.kept.Load()
		if i := next.indexOf(from); i >= 0 && next.indexOf(home) < 0 {
			next.Members = slices.Clone(next.Members)
			next.Members[i].Room = home
			g.kept.Store(&next)
			g.tellConsoles()
		}
	}
}

func (gs *Groups) invited(code string) *Group {
	for _, g := range gs.known() {
		if subtle.ConstantTimeCompare([]byte(g.kept.Load().Code), []byte(code)) == 1 {
			return g
		}
	}
	return nil
}

// Create makes a group of those rooms, which may be none. It begins with the settings and the scene of the first.
func (gs *Groups) Create(rooms []string) (*Group, error) {
	k := keptGroup{ID: "g" + strings.ToLower(rand.Text()[:12]), Code: rand.Text(), Setup: room.Kept{Options: room.DefaultOptions()}}
	for _, id := range rooms {
		if k.indexOf(id) >= 0 {
			continue
		}
		if len(k.Members) == MaxMembers {
			return nil, errGroupFull.In("rooms")
		}
		c, err := gs.office.Practice.Client(id)
		if err != nil {
			return nil, problem.Of(err).In("rooms")
		}
		if k.Members = append(k.Members, member{Room: id}); len(k.Members) == 1 {
			k.Setup.Settings, k.Setup.Scene = c.Settings, c.Scene
		}
	}
	gs.changing.Lock()
	defer gs.changing.Unlock()
	all, err := gs.load()
	if err != nil {
		return nil, err
	}
	if len(all) >= MaxGroups {
		return nil, errManyGroups
	}
	g := gs.open(k)
	all = append(slices.Clip(all), g)
	if err := gs.save(all, nil); err != nil {
		g.lobby.Close(errClosed)
		return nil, err
	}
	gs.all.Store(&all)
	return g, nil
}

func (gs *Groups) remove(g *Group) error {
	gs.changing.Lock()
	defer gs.changing.Unlock()
	rest := slices.DeleteFunc(slices.Clone(gs.known()), func(other *Group) bool { return other == g })
	if err := gs.save(rest, nil); err != nil {
		return err
	}
	gs.all.Store(&rest)
	g.lobby.Close(errClosed)
	return nil
}
