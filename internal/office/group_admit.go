package office

import (
	"cmp"
	"context"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

var (
	errPerson     = problem.Define("group.person", problem.OutOfRange, "give a name for a new client or the room of another, and not both").In("person")
	errSamePerson = problem.Define("group.samePerson", problem.OutOfRange, "that is this room's own client; admit the device without a person").In("person")
)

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
	g.office.admitting.Lock()
	defer g.office.admitting.Unlock()
	arrival, err := from.Arrival(device)
	if err == nil && p.Room == "" {
		g.office.removeTemporary(ctx)
	}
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
		change.Name, change.Temporary = nil, true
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

// removeTemporary deletes the temporary rooms that people have left. With stimulation only no list
// shows them, so they would pile up until the group, and then the office, was full. It needs admitting.
func (o *Office) removeTemporary(ctx context.Context) {
	clients, _ := o.Practice.Clients() // adding a client will say what is wrong
	for _, c := range clients {
		if !c.Temporary {
			continue
		}
		if r, err := o.Room(c.Home); err == nil && r.vacated() {
			_ = r.Delete(ctx, false) // the next admission tries again
		}
	}
}

// vacated reports whether nobody is in the room, and nothing there needs the therapist.
func (r *Room) vacated() bool {
	s := r.Room.State()
	return len(s.Devices) == 0 && s.Session == nil && r.Unsilenced() == nil && !holding(s)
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
