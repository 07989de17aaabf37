package practice

import (
	"cmp"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/room"
)

// Client is a person and their home, the room in which their sessions play.
// With no label it is a room for anybody, and what is recorded there is nobody's.
type Client struct {
	Home string `json:"id"` // the room's ID
	Link
	Name      string `json:"name"` // the label
	Recording bool   `json:"recording"`
	room.Kept
	Person
	Sealed string `json:"sealed,omitempty"` // their labels, while those are not known
	// Temporary says that the room was made for somebody of whom nothing may be stored, and is of no use once they have gone.
	Temporary bool `json:"temporary,omitempty"`

	nameless bool // they have a label, which is locked away
}

// Person is who a client is, whatever they are called and wherever their home is.
type Person struct {
	// ID is made when a room is given a label, and never used again.
	ID    string    `json:"client,omitempty"`
	Named time.Time `json:"named,omitzero"`
	// Unnamed is the label that was taken away. Given that one again, the room is the same person's.
	Unnamed string `json:"unnamed,omitempty"`
	// Also holds the IDs of the clients who have been merged into this one.
	Also []string `json:"also,omitempty"`
	// Claims holds the IDs or marks of records that are theirs and name nobody.
	Claims []string `json:"claims,omitempty"`
	// Unclaimed is the label under which release 0.1.0 recorded them, until those records have been looked for.
	Unclaimed string `json:"unclaimed,omitempty"`
}

// Is reports whether an ID is theirs, or that of somebody who was merged into them.
func (p Person) Is(id string) bool { return id != "" && (id == p.ID || slices.Contains(p.Also, id)) }

// vacant reports whether the room has never been anybody's, as far as this list knows.
func (c Client) vacant() bool { return c.Name == "" && c.Unnamed == "" }

// ids returns those that go with the person. A vacant room of release 0.2.0 has one too, but it waits for whoever a later backup says had that room.
func (c Client) ids() []string {
	if c.vacant() {
		return nil
	}
	return append([]string{c.ID}, c.Also...)
}

// Owner returns the ID that a session begun now would name: theirs, or "" while the room has no label.
func (c Client) Owner() string {
	if c.Name == "" && !c.nameless {
		return ""
	}
	return c.ID
}

// ErrNoRoom does not tell another therapist's room from one that does not exist.
var ErrNoRoom = problem.Define("room.none", problem.NotFound, "there is no such room; it may have been closed")

var errTooMany = problem.Define("client.tooMany", problem.Limit, "a therapist can have %d rooms without a name and %d with one, and this server %d; close one first")

func newID() string { return strings.ToLower(rand.Text()[:12]) }

// Clients returns them all, oldest first.
func (p *Practice) Clients() ([]Client, error) {
	r, err := p.load()
	if err != nil {
		return nil, err
	}
	clients := make([]Client, len(r.Clients))
	for i, c := range r.Clients {
		clients[i] = p.shown(r, c)
	}
	return clients, nil
}

// Client returns whoever has that home. Once the list has been read it waits for no disk.
func (p *Practice) Client(home string) (Client, error) {
	r, err := p.load()
	if err != nil {
		return Client{}, err
	}
	c, found := r.at(home)
	if !found {
		return c, ErrNoRoom
	}
	return p.shown(r, c), nil
}

// EnsureRoom makes a room for anybody if there is no room at all, even on a full disk, so that a set can always be played.
// It returns that room's ID, or "".
func (p *Practice) EnsureRoom() (made string, err error) {
	if r, err := p.load(); err != nil || len(r.Clients) > 0 {
		return "", err
	}
	var full error
	_, err = p.suppose(func(r *roster) {
		if c := newClient(); len(r.Clients) == 0 {
			if full = p.refuseIfFull(r, c); full == nil {
				made, r.Clients = c.Home, append(r.Clients, c)
			}
		}
	})
	return made, cmp.Or(err, full)
}

func newClient() Client {
	return Client{Home: newID(), Link: newLink(), Recording: true, Kept: room.Kept{Options: room.DefaultOptions()}}
}

func (p *Practice) refuseIfFull(r *roster, newcomer Client) error {
	alike, limit := 0, MaxUnlabelled
	for _, c := range r.Clients {
		if (c.Name == "") == (newcomer.Name == "") {
			alike++
		}
	}
	if newcomer.Name != "" {
		limit = MaxClients
	}
	if d := p.directory; alike >= limit || len(r.Clients) >= MaxClients+MaxUnlabelled || d.Count() >= d.cfg.MaxRooms {
		return errTooMany.With(MaxUnlabelled, MaxClients, d.cfg.MaxRooms)
	}
	return nil
}

// Change gives a client new values. What it leaves out stays.
type Change struct {
	Name      *string `json:"name"`
	Recording *bool   `json:"recording"`
	room.OptionsChange

	// Usual makes the session's length that of every client who has none of their own.
	Usual bool `json:"-"`
	// Open is the record that is being written in a room with no label. It goes to whoever is now given one.
	Open string `json:"-"`
	// Temporary is for Add, and lasts until the room is given a label.
	Temporary bool `json:"-"`
}

func (r *roster) apply(c *Client, change Change) error {
	switch naming := change.Name != nil && (room.TidyName(*change.Name) != "" || c.Name != ""); {
	case r.locked && (naming || change.Recording != nil && *change.Recording != c.Recording):
		return vault.ErrLocked
	case r.Keeping == KeepNothing && (naming && room.TidyName(*change.Name) != "" || change.Recording != nil && *change.Recording):
		return errKeepNothing
	case naming:
		r.label(c, room.TidyName(*change.Name), change.Open)
	}
	if change.Recording != nil {
		c.Recording = *change.Recording
	}
	if c.Options = change.Apply(c.Options); change.SessionMinutes != nil {
		c.Chosen = c.SessionMinutes == room.DefaultOptions().SessionMinutes
		if change.Usual {
			r.SessionMinutes = c.SessionMinutes
		}
	}
	return cmp.Or(c.Options.Validate(), room.CheckName(c.Name))
}

// label renames a client. A room that had no label is somebody new's.
func (r *roster) label(c *Client, name, open string) {
	switch {
	case name == c.Name:
		return
	case name == "":
		c.Unnamed = c.Name
	case c.Name == "":
		if name != c.Unnamed {
			r.Deleted, c.Recording = r.Deleted.with(c.ids()...), c.Recording || !c.vacant() // one person's wish is not the next one's
			if c.Restored || c.Unnamed != "" {                                              // somebody else may have been given that link, here or where the backup came from
				c.Link = c.renewed()
			}
			c.Person = Person{ID: "c-" + newID() + newID()}
		}
		if c.Unnamed = ""; open != "" {
			c.Claims = union(c.Claims, []string{open})
		}
	}
	c.Name, c.Named, c.Sealed, c.Temporary = name, later(c.Named), "", false
}

// later returns now, unless the clock says that is not after t.
func later(t time.Time) time.Time {
	now := time.Now().UTC().Truncate(time.Millisecond)
	if now.After(t) {
		return now
	}
	return t.Add(time.Millisecond)
}

// Add makes a client, or with no name a room for anybody.
func (p *Practice) Add(change Change) (Client, error) {
	c := newClient()
	c.Temporary = change.Temporary
	err := p.change(func(r *roster) error {
		if err := r.apply(&c, change); err != nil {
			return err
		}
		err := p.refuseIfFull(r, c)
		r.Clients = append(r.Clients, c)
		return err
	})
	if err != nil {
		return Client{}, err
	}
	return p.Client(c.Home)
}

// edit changes one client, and returns them as they are then.
func (p *Practice) edit(home string, edit func(*roster, *Client) error) (Client, error) {
	if err := p.change(func(r *roster) error {
		if c := r.inHome(home); c != nil {
			return edit(r, c)
		}
		return ErrNoRoom
	}); err != nil {
		return Client{}, err
	}
	return p.Client(home)
}

// Update changes a client, all or nothing.
func (p *Practice) Update(home string, change Change) (Client, error) {
	return p.edit(home, func(r *roster, c *Client) error { return r.apply(c, change) })
}

// UsualMinutes returns the session length that the therapist last chose in a console, or 0.
func (p *Practice) UsualMinutes() int { return cmp.Or(p.roster.Load(), &roster{}).SessionMinutes }

// setup is what of a room may change mid-set.
type setup struct {
	settings *room.Settings
	scene    *scene.Scene
}

// KeepSetup stores a room's settings and scene soon. Config.Saved hears if the disk refuses.
func (p *Practice) KeepSetup(home string, kept room.Kept) {
	p.setups.Store(home, setup{kept.Settings, kept.Scene})
	p.saveSoon()
}

func (p *Practice) withSetup(c Client) Client {
	if s, changed := p.setups.Load(c.Home); changed {
		c.Settings, c.Scene = s.(setup).settings, s.(setup).scene
	}
	return c
}

var errMergeUnlabelled = problem.Define("client.merge", problem.OutOfRange, "only two different clients with labels can be merged").In("from")

// Merge makes two clients one. The first keeps their label, link and settings, and gains the other's history.
func (p *Practice) Merge(home, from string) error {
	s, err := p.find(nil) // so that each has claimed their oldest records
	if err == nil {
		err = s.settled()
	}
	if err != nil {
		return err
	}
	_, err = p.edit(home, func(r *roster, c *Client) error {
		other := r.inHome(from)
		switch {
		case other == nil:
			return ErrNoRoom
		case other == c || c.Name == "" || other.Name == "":
			return errMergeUnlabelled
		}
		c.Also, c.Claims = union(c.Also, append([]string{other.ID}, other.Also...)), union(c.Claims, other.Claims)
		c.Unclaimed, r.Deleted = cmp.Or(c.Unclaimed, other.Unclaimed), r.Deleted.with(from)
		r.Clients = slices.DeleteFunc(r.Clients, func(c Client) bool { return c.Home == from })
		return nil
	})
	if err == nil {
		p.setups.Delete(from)
	}
	return err
}

// Unused reports whether nobody has been given a label yet, so that no link can have been sent to a client.
func (p *Practice) Unused() bool {
	r, err := p.load()
	return err == nil && !slices.ContainsFunc(r.Clients, func(c Client) bool { return !c.vacant() })
}
