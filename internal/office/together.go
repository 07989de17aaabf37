package office

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"antiphase/internal/device"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// These are a room's commands, for every member of a group. No room waits for a device, so one bad link slows nobody.

var (
	errNobody      = problem.Define("group.nobody", problem.ZoneEmpty, "the group has nobody who is not left out; admit somebody first")
	errNoneCould   = problem.Define("group.noneCould", "", "nobody in the group could; for the first of them: %w")
	errNoDevices   = problem.Define("group.noDevices", problem.ZoneEmpty, "this client has no device; admit one")
	errOvertaken   = problem.Define("group.overtaken", problem.Stale, "the start crossed with a stop and was dropped; give it again")
	errSceneDevice = problem.Define("group.sceneDevices", problem.OutOfRange, "choose what a device plays in its own client's room").In("devices")
)

// Refused is a member for whom a command for all was refused.
type Refused struct {
	Room  string           `json:"room"`
	Name  string           `json:"name"`
	Error *problem.Problem `json:"error"`
}

// inUse returns the rooms of all the members that can have anything playing. It waits for no disk.
func (g *Group) inUse() (rooms []*Room) {
	for _, m := range g.kept.Load().Members {
		if r := g.office.inUse(m.Room); r != nil {
			rooms = append(rooms, r)
		}
	}
	return rooms
}

// Stop ends every member's set at once, even that of one who is left out.
func (g *Group) Stop() {
	g.stops.Add(1)
	g.office.stopping.Store(new(time.Now().Add(stopsFirst)))
	for _, r := range g.inUse() {
		r.Stop()
	}
}

// Stopped is Stop, and then the state. The sockets' writers go first, since that is thirty rooms' work.
func (g *Group) Stopped() GroupState {
	g.Stop()
	time.Sleep(stopsFirst / 2)
	return g.State()
}

// stopsFirst is how long writes and the consoles' states wait after its stop. Each room then syncs its record and its ledger, and a goroutine
// in a sync keeps its processor for a while, so with few processors the last sockets would queue behind sixty of them, and thirty states.
const stopsFirst = 10 * time.Millisecond

func (o *Office) giveWay() {
	if until := o.stopping.Load(); until != nil {
		time.Sleep(time.Until(*until))
	}
}

// Interrupt is Stop for a therapist who is about to lose hold of the group.
func (g *Group) Interrupt() {
	g.stops.Add(1)
	for _, r := range g.inUse() {
		r.Interrupt()
	}
}

// present returns a member's room if it is in use. One that is not has no devices, and opening it would have the rest wait for the disk.
func (g *Group) present(id string) (*Room, error) {
	if r := g.office.inUse(id); r != nil {
		return r, nil
	}
	return nil, errNoDevices
}

// forAll does something for each member who is not left out, and keeps for whom it was refused. It fails only if that is all of them.
func (g *Group) forAll(find func(id string) (*Room, error), do func(*Room) error) error {
	refused, tried := []Refused{}, 0
	for _, m := range g.members() {
		if m.LeftOut {
			continue
		}
		r, err := find(m.Room)
		if tried++; err == nil {
			err = r.Keeping(func() error { return do(r) })
		}
		if err != nil {
			refused = append(refused, Refused{Room: m.Room, Error: problem.Of(err)})
		}
	}
	g.refused.Store(&refused)
	g.tellConsoles()
	switch {
	case tried == 0:
		return errNobody
	case len(refused) < tried:
		return nil
	case slices.ContainsFunc(refused, func(r Refused) bool { return r.Error.Key != refused[0].Error.Key }):
		return errNoneCould.With(refused[0].Error)
	}
	return refused[0].Error
}

// setUp makes a change to the members, who may be none yet, and then to the group's own settings or scene.
func (g *Group) setUp(change func(*room.Room) error) error {
	if err := g.forAll(g.office.Room, func(r *Room) error { return change(r.Room) }); err != nil && !errNobody.Is(err) {
		return err
	}
	return g.keep(change)
}

func (g *Group) keep(change func(*room.Room) error) error {
	was := g.lobby.Kept()
	err := change(g.lobby)
	if !reflect.DeepEqual(g.lobby.Kept(), was) {
		g.groups.saveSoon()
	}
	return err
}

// Change changes the members' running sets and later ones.
func (g *Group) Change(c room.Command) error {
	if err := g.lobby.Check(c); err != nil {
		return err
	}
	c.At = nil // its age has been judged, once for all
	return g.setUp(func(r *room.Room) error { return r.Change(c) })
}

// SetScene changes those members of each one's scene, and leaves the others.
func (g *Group) SetScene(changes map[string]any) error {
	if _, given := changes["devices"]; given {
		return errSceneDevice
	}
	return g.setUp(func(r *room.Room) error { return r.SetScene(changes) })
}

// ClearScene leaves the choices to each device again.
func (g *Group) ClearScene() error { return g.setUp((*room.Room).ClearScene) }

// withRhythm fills in the group's speed, duty, kind and ending. Intensity and balance stay each person's own.
func (g *Group) withRhythm(c room.Command) room.Command {
	s := g.lobby.State().Settings
	c.Hz, c.Duty, c.Kind, c.ForAll = cmp.Or(c.Hz, &s.Hz), cmp.Or(c.Duty, &s.Duty), cmp.Or(c.Kind, &s.Kind), true
	if (c.Passes == nil || *c.Passes == 0) && (c.Seconds == nil || *c.Seconds == 0) {
		c.Passes, c.Seconds = cmp.Or(c.Passes, &s.Passes), cmp.Or(c.Seconds, &s.Seconds)
	}
	return c
}

// Start begins a set for whoever can have one. It is refused for all while any is still in the last, or in the pause after it.
func (g *Group) Start(c room.Command) error {
	stops := g.stops.Load()
	g.starting.Lock()
	defer g.starting.Unlock()
	if err := g.lobby.Check(c); err != nil {
		return err
	}
	c = g.withRhythm(c)
	for _, m := range g.members() {
		if r := g.office.inUse(m.Room); r != nil && !m.LeftOut {
			if err := r.CanStart(c); err != nil && slices.Contains([]problem.Code{problem.SetRunning, problem.Resting}, problem.Of(err).Code) {
				return err
			}
		}
	}
	err := g.forAll(g.present, func(r *Room) error {
		if g.stops.Load() != stops {
			return errOvertaken
		}
		err := r.Start(c)
		if g.stops.Load() != stops { // that stop may have passed this room just before the start came
			r.Stop()
			return errOvertaken
		}
		return err
	})
	if err != nil {
		return err
	}
	c.At, c.Kind = nil, nil
	return g.keep(func(lobby *room.Room) error { return lobby.Change(c) })
}

// Extend lengthens the sets that are running.
func (g *Group) Extend(by room.Extension) error {
	return g.forAll(g.present, func(r *Room) error { return r.Extend(by) })
}

// ExtendSession lengthens the sessions that are open.
func (g *Group) ExtendSession(minutes int) error {
	return g.forAll(g.present, func(r *Room) error { return r.ExtendSession(minutes) })
}

// EndSession ends every member's, even that of one who is left out.
func (g *Group) EndSession(release bool) {
	g.Stop()
	for _, r := range g.inUse() {
		r.EndSession(release)
	}
	g.refused.Store(nil)
}

// Ask asks each for a rating, on their own screen.
func (g *Group) Ask(scale device.Scale, fromConsole bool) error {
	return g.forAll(g.present, func(r *Room) error { return r.Ask(scale, fromConsole) })
}

// Unask takes back the questions that have not been answered.
func (g *Group) Unask() {
	for _, r := range g.inUse() {
		_ = r.Unask() // a closed room asks nothing
	}
}
