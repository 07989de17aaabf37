package office

import (
	"math"
	"slices"
	"strings"
	"time"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// MemberStatus says in one word how a member of a group is doing.
type MemberStatus string

// The statuses, of which the first that holds is given.
const (
	MemberStopped  MemberStatus = "stopped" // by their own Stop, which has not been acknowledged
	MemberStalled  MemberStatus = "stalled"
	MemberPlaying  MemberStatus = "playing"
	MemberStarting MemberStatus = "starting"
	MemberStopping MemberStatus = "stopping"
	MemberLeftOut  MemberStatus = "left_out"
	MemberHeld     MemberStatus = "held" // by another bad end of their last set
	MemberNotReady MemberStatus = "not_ready"
	MemberReady    MemberStatus = "ready"
)

// GroupState is all that a console shows of a group.
type GroupState struct {
	ID       string        `json:"id"`
	NowMS    float64       `json:"now_ms"`
	Phase    room.Phase    `json:"phase"`
	RestMS   int64         `json:"rest_ms"`
	Settings room.Settings `json:"settings"`
	Scene    *scene.Scene  `json:"scene"`
	Members  []Member      `json:"members"`
	Waiting  []Knock       `json:"waiting"`
	Refused  []Refused     `json:"refused"`
	Notices  []room.Notice `json:"notices"` // about its link

	holdsFor time.Duration
}

// HoldsFor is as for a room's state.
func (s GroupState) HoldsFor() time.Duration { return s.holdsFor }

// Member is one person's row.
type Member struct {
	Room    string       `json:"room"`
	Name    string       `json:"name"`
	Status  MemberStatus `json:"status"`
	LeftOut bool         `json:"left_out"`
	Held    bool         `json:"held"`
	// The rest is as in their room's state.
	Blocked  *problem.Problem   `json:"blocked"`
	Set      *room.SetState     `json:"set"`
	Session  *room.SessionState `json:"session"`
	Question *room.Asked        `json:"question"`
	Devices  []room.DeviceState `json:"devices"`
	Reach    room.Reach         `json:"reach"`
	Notices  []room.Notice      `json:"notices"`
}

// Knock is a page that waits at a group's link.
type Knock struct {
	room.DeviceState
	// Suggested is the room of the client who it may be, or "". Only the therapist can say.
	Suggested string `json:"suggested"`
}

// holding reports whether a notice holds Start back.
func holding(s room.State) bool {
	return slices.ContainsFunc(s.Notices, func(n room.Notice) bool { return n.Holds })
}

func statusOf(m member, s room.State, held bool) MemberStatus {
	switch {
	case slices.ContainsFunc(s.Notices, func(n room.Notice) bool { return n.Code == room.ClientStop }):
		return MemberStopped
	case s.Phase == room.Playing && len(s.Set.Stalled) > 0:
		return MemberStalled
	case s.Phase != room.Idle:
		return MemberStatus(s.Phase)
	case m.LeftOut:
		return MemberLeftOut
	case held:
		return MemberHeld
	case s.Blocked != nil:
		return MemberNotReady
	}
	return MemberReady
}

// State returns the group's state, and opens no room for it.
func (g *Group) State() GroupState {
	return g.stateFrom(g.lobby.State(), func(id string) (room.State, bool) {
		if r := g.office.inUse(id); r != nil {
			return r.Room.State(), true
		}
		return room.State{}, false
	})
}

func (g *Group) stateFrom(lobby room.State, stateOf func(id string) (s room.State, inUse bool)) GroupState {
	k, locked := g.kept.Load(), g.office.Practice.Protection().Locked
	state := GroupState{
		ID: k.ID, NowMS: lobby.NowMS, Phase: room.Idle, Settings: lobby.Settings, Scene: lobby.Scene,
		Members: []Member{}, Waiting: []Knock{}, Refused: []Refused{}, Notices: lobby.Notices, holdsFor: math.MaxInt64,
	}
	busier := []room.Phase{room.Idle, room.Stopping, room.Starting, room.Playing}
	for _, m := range g.living(k.Members) {
		s, inUse := stateOf(m.Room)
		if !inUse {
			s = room.State{
				Phase: room.Idle, Blocked: errNoDevices, Devices: []room.DeviceState{}, Notices: []room.Notice{},
				Reach: room.Reach{Gets: []room.Given{}, Gaps: []room.Gap{}},
			}
		}
		if locked {
			s = withoutPhase(s)
		}
		held := holding(s)
		state.Members = append(state.Members, Member{
			Room: m.Room, Name: g.labelOf(m.Room), Status: statusOf(m, s, held), LeftOut: m.LeftOut, Held: held,
			Blocked: s.Blocked, Set: s.Set, Session: s.Session, Question: s.Question, Devices: s.Devices, Reach: s.Reach, Notices: s.Notices,
		})
		if state.holdsFor = min(state.holdsFor, s.HoldsFor()); m.LeftOut {
			continue
		}
		if slices.Index(busier, s.Phase) > slices.Index(busier, state.Phase) {
			state.Phase = s.Phase
		}
		if !held && s.Blocked == nil {
			state.RestMS = max(state.RestMS, s.RestMS)
		}
	}
	for _, d := range lobby.Devices {
		d.Proposal = nil // that would take them all for one person's
		state.Waiting = append(state.Waiting, Knock{d, suggest(d, state.Members)})
	}
	if refused := g.refused.Load(); refused != nil {
		for _, r := range *refused {
			if r.Name = g.labelOf(r.Room); k.indexOf(r.Room) >= 0 {
				state.Refused = append(state.Refused, r)
			}
		}
	}
	return state
}

func (g *Group) labelOf(id string) string {
	c, _ := g.office.Practice.Client(id) // one who has just been deleted has none
	if r := g.office.directory.InUse(id); c.Name == "" && r != nil && r.nickname.Load() != nil && !g.office.Practice.Protection().Locked {
		return *r.nickname.Load()
	}
	return c.Name
}

// suggest returns the member whose key a page had, or else the one member who has the name that it gives.
func suggest(d room.DeviceState, members []Member) (suggested string) {
	namesakes := 0
	for _, m := range members {
		if m.Room == d.Was {
			return m.Room
		}
		if d.Person != "" && strings.EqualFold(m.Name, d.Person) {
			suggested, namesakes = m.Room, namesakes+1
		}
	}
	if namesakes != 1 {
		return ""
	}
	return suggested
}

// GroupListing is a group in a few words.
type GroupListing struct {
	ID      string   `json:"id"`
	Rooms   []string `json:"rooms"`
	Waiting int      `json:"waiting"`
}

func (g *Group) listing() GroupListing {
	l := GroupListing{ID: g.ID(), Rooms: []string{}, Waiting: g.lobby.Waiting()}
	for _, m := range g.members() {
		l.Rooms = append(l.Rooms, m.Room)
	}
	return l
}

// List returns every group, oldest first.
func (gs *Groups) List() ([]GroupListing, error) {
	all, err := gs.All()
	list := []GroupListing{}
	for _, g := range all {
		list = append(list, g.listing())
	}
	return list, err
}

// Arrivals returns the groups, other than that one, at whose links somebody waits.
func (gs *Groups) Arrivals(besides *Group) (list []GroupListing) {
	for _, g := range gs.known() {
		if g != besides && g.lobby.Waiting() > 0 {
			list = append(list, g.listing())
		}
	}
	return list
}
