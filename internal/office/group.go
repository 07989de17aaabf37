package office

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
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

var (
	errNoMember   = problem.Define("group.noMember", problem.NotFound, "that client is not in this group")
	errPerson     = problem.Define("group.person", problem.OutOfRange, "give a name for a new client or the room of another, and not both").In("person")
	errSamePerson = problem.Define("group.samePerson", problem.OutOfRange, "that is this room's own client; admit the device without a person").In("person")
)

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

// Person says whose a waiting device is: a client's, or else somebody new's. With no name they get the one that they gave.
type Person struct {
	Room string  `json:"room"`
	Name *string `json:"name"`
}

// Admit admits a page that has come by the group's link to its person's own room, and makes them a member.
func (g *Group) Admit(ctx context.Context, device string, p Person, c room.DeviceChange) error {
	return g.admit(ctx, g.lobby, device, p, c)
}

// Decline sends away such a page.
func (g *Group) Decline(device string) error { return g.lobby.Remove(device, false) }

// DismissNotice removes one that is about the link, and no member.
func (g *Group) DismissNotice(id string) { g.lobby.Dismiss(id) }

// admit leaves neither a new client nor a new member behind if it fails.
func (g *Group) admit(ctx context.Context, from *room.Room, device string, p Person, c room.DeviceChange) error {
	arrival, err := from.Arrival(device)
	wasMember := g.kept.Load().indexOf(p.Room) >= 0
	var r *Room
	switch {
	case err != nil:
	case p.Room != "" && p.Name != nil:
		err = errPerson
	case !wasMember && len(g.members()) >= MaxMembers:
		err = errGroupFull
	case p.Room != "":
		r, err = g.office.Room(p.Room)
	default:
		r, err = g.newClient(cmp.Or(p.Name, &arrival.Person))
	}
	if err != nil {
		return err
	}
	if err = g.Add(r); err == nil {
		err = r.changeDevices(room.DeviceChange{}, func() error { return from.Pass(device, r.Room, c) })
	}
	if err != nil && !wasMember {
		_ = g.editMember(r, false, func(k *keptGroup, i int) { k.Members = slices.Delete(k.Members, i, i+1) }) // the refusal matters more
	}
	if err != nil && p.Room == "" {
		_ = r.Delete(ctx, false) // likewise
	}
	return err
}

// newClient gives somebody new the group's scene. A client who has one keeps it, as it may spare them something.
func (g *Group) newClient(name *string) (*Room, error) {
	change, keeps := practice.Change{Name: name}, g.office.Practice.Protection()
	if keeps.Locked {
		return nil, vault.ErrLocked
	}
	if keeps.Keeping == practice.KeepNothing {
		change.Name = nil
	}
	err := room.CheckName(room.TidyName(*name))
	var r *Room
	if err == nil {
		r, err = g.office.Add(change)
	}
	if err != nil {
		return nil, err
	}
	if change.Name == nil {
		r.nickname.Store(new(room.TidyName(*name)))
	}
	return r, r.Keeping(func() error { return r.CopyScene(g.lobby.Kept().Scene) })
}

// AdmitAnother admits a page that has come by this client's link as another person's, and returns the group that has them both.
func (r *Room) AdmitAnother(ctx context.Context, device string, p Person, c room.DeviceChange) (*Group, error) {
	if p.Room == r.ID() {
		return nil, errSamePerson
	}
	all, err := r.office.Groups.All()
	if err != nil {
		return nil, err
	}
	visit := r.Room.State().Visit
	for _, g := range slices.Backward(all) {
		if k := g.kept.Load(); k.indexOf(r.ID()) >= 0 && (g.madeIn.Load() == visit || len(k.Members) == 2 && k.indexOf(p.Room) >= 0) {
			return g, g.admit(ctx, r.Room, device, p, c)
		}
	}
	g, err := r.office.Groups.Create([]string{r.ID()})
	if err != nil {
		return nil, err
	}
	g.madeIn.Store(visit)
	if err = g.admit(ctx, r.Room, device, p, c); err != nil {
		_ = r.office.Groups.remove(g) // the refusal matters more
	}
	return g, err
}
