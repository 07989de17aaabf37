package practice

import (
	"errors"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/record"
)

// namedIn returns the ID of the client whom a record names, or "". It never goes by the label.
func namedIn(h record.Head) string {
	if h.Client == "" && h.Owned == 0 && h.Label != "" && h.Room != "" {
		return formerID(h.Room)
	}
	return h.Client
}

// owns is the one rule for whose record is whose.
func (p Person) owns(h record.Head) bool {
	if id := namedIn(h); id != "" {
		return p.Is(id)
	}
	return len(p.Claims) > 0 && slices.ContainsFunc(claimedAs(h), func(name string) bool { return slices.Contains(p.Claims, name) })
}

// claimedAs returns the names by which a record that names nobody may have been claimed.
func claimedAs(h record.Head) []string {
	switch {
	case h.Owned != 0 || h.OutOfReach(): // it says, or may yet say, that it is not the claimant's
		return nil
	case h.Err != nil || h.Label == "":
		return []string{h.Original()}
	}
	return []string{h.Original(), h.Mark()}
}

// owners finds each record's client quickly.
type owners struct {
	byID, byClaim map[string]*Client
}

func (r *roster) owners() owners {
	o := owners{map[string]*Client{}, map[string]*Client{}}
	for i := range r.Clients {
		c := &r.Clients[i]
		for _, id := range append([]string{c.ID}, c.Also...) {
			if id != "" {
				o.byID[id] = c
			}
		}
		for _, name := range c.Claims {
			o.byClaim[name] = c
		}
	}
	return o
}

// of returns nil for a record that is nobody's.
func (o owners) of(h record.Head) *Client {
	if id := namedIn(h); id != "" {
		return o.byID[id]
	}
	for _, name := range claimedAs(h) {
		if c := o.byClaim[name]; c != nil {
			return c
		}
	}
	return nil
}

// claim settles, once, which records of release 0.1.0 each client was shown. Those that come later go to nobody by their label.
func (r *roster) claim(heads []record.Head) {
	marks := map[string][]string{}
	for _, h := range heads {
		if h.Room == "" && h.Label != "" && h.Owned == 0 {
			marks[h.Label] = append(marks[h.Label], h.Mark())
		}
	}
	for i := range r.Clients {
		if c := &r.Clients[i]; c.Unclaimed != "" {
			c.Claims, c.Unclaimed = union(c.Claims, marks[c.Unclaimed]), ""
		}
	}
}

func (r *roster) unsettled() bool {
	return r.find(func(c Client) bool { return c.Unclaimed != "" }) != nil
}

// shelf is the records and the clients as they were at one moment.
type shelf struct {
	*roster
	heads   []record.Head // newest first
	guessed bool          // the claims hold only for now, as a record is out of reach
}

// outOfReach returns why the disk refuses some record, or nil.
func (s shelf) outOfReach() error {
	if i := slices.IndexFunc(s.heads, record.Head.OutOfReach); i >= 0 {
		return s.heads[i].Err
	}
	return nil
}

// settled refuses what would make guessed claims final.
func (s shelf) settled() error {
	if s.guessed {
		return s.outOfReach()
	}
	return nil
}

// find looks at the records. If the roster cannot be read it fails, unless there is somewhere to put that error.
func (p *Practice) find(rosterErr *error) (shelf, error) {
	if err := p.unlocked(); err != nil {
		return shelf{}, err
	}
	r, err := p.load() // first, as it says where the records are expected
	if err != nil && rosterErr == nil {
		return shelf{}, err
	} else if err != nil {
		r, *rosterErr = &roster{}, err
	}
	heads, err := p.Records.Find(nil)
	if err != nil {
		return shelf{}, err
	}
	guessed := false
	switch {
	case !r.unsettled(), len(heads) == 0: // the old releases did not note that there were records, so their drive may be away
	case slices.ContainsFunc(heads, record.Head.OutOfReach):
		r, guessed = r.clone().indexed(), true
		r.claim(heads)
	default:
		r, err = p.suppose(func(r *roster) { r.claim(heads) })
	}
	if err == nil && len(r.Purge) > 0 {
		purged := func(h record.Head) bool { return r.Purge.has(h.Key()) }
		if !p.directory.cfg.ReadOnly {
			_, _ = p.purge(r.Purge, slices.DeleteFunc(slices.Clone(heads), func(h record.Head) bool { return !purged(h) })) // the next look tries again
		}
		heads = slices.DeleteFunc(heads, purged)
	}
	return shelf{r, heads, guessed}, err
}

var errGiveToNobody = problem.Define("record.giveUnlabelled", problem.OutOfRange, "a session can be given only to a client with a label").In("room")

// Give makes a record that of the client with that home, or with "" nobody's.
func (p *Practice) Give(id, home string) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	var c Client
	if err := p.unlocked(); err != nil {
		return err
	}
	if _, err := p.Records.Head(id); err != nil {
		return err
	}
	if home != "" {
		var err error
		if c, err = p.Client(home); err != nil {
			return err
		}
		if c.Name == "" {
			return errGiveToNobody
		}
	}
	return p.Records.Give(id, c.ID, c.Name)
}

// Afresh accepts that the records which were in a folder that is now missing or empty are gone for good.
func (p *Practice) Afresh() error {
	if _, err := p.find(nil); !errors.Is(err, record.ErrAway) {
		return err
	}
	pin := p.Records.Pin()
	p.Records.Afresh()
	err := p.change(func(*roster) error { return nil })
	if err != nil {
		p.Records.Expect(pin)
	}
	return err
}
