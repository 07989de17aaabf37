package office

import (
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// Group is several clients' rooms, started and stopped together. Each room keeps its own leader, ledger, hold and record,
// and knows nothing of the group, so nothing that befalls one person can reach another.
type Group struct {
	groups *Groups
	office *Office
	kept   atomic.Pointer[keptGroup]
	lobby  *room.Room // where pages wait that have come by its link

	stops    atomic.Uint64 // so that a start can tell that a stop has overtaken it
	starting sync.Mutex
	refused  atomic.Pointer[[]Refused] // the last command for all
	madeIn   atomic.Value              // the visit of the room from whose link it arose, if it did
}

var errNoMember = problem.Define("group.noMember", problem.NotFound, "that client is not in this group")

// ID names the group in the API.
func (g *Group) ID() string { return g.kept.Load().ID }

// living returns those of the members who have not been deleted or merged away.
func (g *Group) living(members []member) []member {
	return slices.DeleteFunc(append([]member{}, members...), func(m member) bool {
		_, err := g.office.Practice.Client(m.Room)
		return errors.Is(err, practice.ErrNoRoom)
	})
}

func (g *Group) members() []member { return g.living(g.kept.Load().Members) }

// edit changes the group once that is on the disk.
func (g *Group) edit(change func(*keptGroup) error) error {
	g.groups.changing.Lock()
	defer g.groups.changing.Unlock()
	if !slices.Contains(g.groups.known(), g) {
		return errNoGroup
	}
	next := *g.kept.Load()
	next.Members = g.members()
	if err := change(&next); err != nil {
		return err
	}
	if err := g.groups.save(g.groups.known(), &next); err != nil {
		return err
	}
	g.kept.Store(&next)
	g.tellConsoles()
	return nil
}

func (g *Group) tellConsoles() {
	_ = g.lobby.Locked(func(room.Moment) error { return nil }) // a closed one has none
}

// Link returns the group's link.
func (g *Group) Link() (practice.Link, error) { return practice.Link{Code: g.kept.Load().Code}, nil }

// ReplaceLink revokes it, and sends away those who wait by it.
func (g *Group) ReplaceLink() (practice.Link, error) {
	if err := g.edit(func(k *keptGroup) error { k.Code = rand.Text(); return nil }); err != nil {
		return practice.Link{}, err
	}
	g.lobby.TurnAwayWaiting()
	return g.Link()
}

// Add makes a client a member, unless they are one.
func (g *Group) Add(r *Room) error {
	if g.kept.Load().indexOf(r.ID()) >= 0 {
		return nil
	}
	return g.edit(func(k *keptGroup) error {
		switch {
		case k.indexOf(r.ID()) >= 0:
		case len(k.Members) >= MaxMembers:
			return errGroupFull
		default:
			k.Members = append(k.Members, member{Room: r.ID()})
		}
		return nil
	})
}

// editMember stops a member who is about to lose the group's Start, before the disk is waited for.
func (g *Group) editMember(r *Room, stop bool, change func(k *keptGroup, i int)) error {
	if stop && g.kept.Load().indexOf(r.ID()) >= 0 {
		r.Stop()
		defer func() { // a start may have come meanwhile
			g.starting.Lock()
			defer g.starting.Unlock()
			r.Stop()
		}()
	}
	return g.edit(func(k *keptGroup) error {
		i := k.indexOf(r.ID())
		if i < 0 {
			return errNoMember
		}
		change(k, i)
		return nil
	})
}

// LeaveOut ends a member's set and keeps them out of later ones, or lets them back in.
func (g *Group) LeaveOut(r *Room, out bool) error {
	return g.editMember(r, out, func(k *keptGroup, i int) { k.Members[i].LeftOut = out })
}

// Remove ends a member's set and takes them out of the group. Their session and their devices stay.
func (g *Group) Remove(r *Room) error {
	return g.editMember(r, true, func(k *keptGroup, i int) { k.Members = slices.Delete(k.Members, i, i+1) })
}

// Delete stops the group and removes it, with its link. Its members stay clients.
func (g *Group) Delete() error {
	g.Stop()
	defer g.Stop()
	return g.groups.remove(g)
}
