package practice

import (
	"cmp"
	"reflect"
	"slices"

	"antiphase/internal/host/problem"
)

var errTooManyRestored = problem.Define("restore.tooMany", "", "its %d clients would pass the limit of %d for a therapist, or of %d for this server")

// mergeClients brings the backup's clients into a roster. People are matched by their IDs, never by room or label.
func (r *restoring) mergeClients(ours *roster) error {
	o, had := &r.outcome, len(ours.Clients)
	o.Clients, o.ClientsKept, o.Arrivals = 0, 0, []Arrival{}
	ours.claim(r.ours.heads) // before the backup's records could be taken for theirs
	deleted := ours.Deleted
	ours.Deleted, ours.Revoked = r.theirs.Deleted.union(deleted), r.theirs.Revoked.union(ours.Revoked)
	ours.SessionMinutes = cmp.Or(ours.SessionMinutes, r.theirs.SessionMinutes)
	for _, c := range r.theirs.Clients {
		// What a release before 0.3.0 stored has no dates, and is at least as old as its backup.
		dated := !c.Named.IsZero()
		c.Named, c.Since, c.Restored = cmp.Or(c.Named, r.archive.Made), cmp.Or(c.Since, r.archive.Made), true
		switch here := ours.find(func(here Client) bool { return here.Is(c.ID) }); {
		case here != nil:
			r.update(ours, here, c, dated)
		case c.Name != "":
			r.add(ours, c, deleted.has(c.ID))
		case ours.inHome(c.Home) != nil:
			if ours.inHome(c.Home).Name != "" {
				o.ClientsKept++
			}
		case !deleted.has(c.Home) && !deleted.has(c.ID) && r.usable(ours, c.Code) && !r.directory.taken(r.Practice, c.Home, ""):
			c.Also = r.unheld(ours, c.Also)
			ours.Clients = append(ours.Clients, c)
		}
	}
	for i := range ours.Clients {
		if c := &ours.Clients[i]; ours.Revoked.has(c.Code) {
			if c.Link = c.renewed(); c.Name != "" {
				o.Arrivals = append(o.Arrivals, Arrival{Name: c.Name, Room: c.Home, NewLink: true})
			}
		}
	}
	d, added := r.directory, len(ours.Clients)-had
	if added > 0 && (len(ours.Clients) > MaxClients+MaxUnlabelled || d.Count()+added > d.cfg.MaxRooms) {
		return errTooManyRestored.With(added, MaxClients, d.cfg.MaxRooms)
	}
	return nil
}

// usable reports whether a link may be given to somebody.
func (r *restoring) usable(ours *roster, code string) bool {
	return !ours.Revoked.has(code) && ours.find(func(c Client) bool { return c.Code == code }) == nil && !r.directory.taken(r.Practice, "", code)
}

// unheld leaves out the IDs of those who are clients of their own here. That two were merged elsewhere does not merge them here.
func (r *restoring) unheld(ours *roster, ids []string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return ours.find(func(c Client) bool { return c.Is(id) }) != nil })
}

// update takes what is later in the backup about a client who is here.
func (r *restoring) update(ours *roster, here *Client, c Client, dated bool) {
	here.Also, here.Claims = union(here.Also, r.unheld(ours, c.Also)), union(here.Claims, c.Claims)
	if here.ID != c.ID || c.Name == "" { // they have been merged into another, or were not yet anybody
		return
	}
	news := Arrival{Name: c.Name, Room: here.Home}
	switch {
	case here.vacant():
		if r.inUse(here.Home) { // by somebody else, who keeps the room
			here.Person, here.Link = Person{}, here.renewed()
			r.add(ours, c, false)
			return
		}
		here.Name, here.Named, here.Recording, here.Kept, news.Added = c.Name, c.Named, c.Recording, c.Kept, true
		r.outcome.Clients++
	case here.Name == "" && r.inUse(here.Home): // by anybody, whose session must not become theirs
	case c.Named.After(here.Named) && (dated || here.Restored):
		if here.Name != c.Name {
			news.Renamed = cmp.Or(here.Name, here.Unnamed)
		}
		here.Name, here.Named, here.Unnamed = c.Name, c.Named, ""
	}
	later := c.Since.After(here.Since)
	switch {
	case c.Code == here.Code && later && here.Restored:
		here.Link = c.Link
	case r.usable(ours, c.Code) && (ours.Revoked.has(here.Code) || later && here.Restored):
		ours.Revoked, here.Link, news.NewLink = ours.Revoked.with(here.Code), c.Link, true
	}
	if news != (Arrival{Name: c.Name, Room: here.Home}) {
		r.outcome.Arrivals = append(r.outcome.Arrivals, news)
	}
	if kept := r.withSetup(*here); !news.Added && (kept.Name != c.Name || kept.Code != c.Code || kept.Recording != c.Recording || !reflect.DeepEqual(kept.Kept, c.Kept)) {
		r.outcome.ClientsKept++
	}
}

func (r *restoring) inUse(home string) bool { return r.InUse != nil && r.InUse(home) }

// add brings in a client who is not here, in their old home and with their old link if those are free.
func (r *restoring) add(ours *roster, c Client, deleted bool) {
	news := Arrival{Name: c.Name, Deleted: deleted, Added: !deleted || !r.SkipDeleted}
	defer func() { r.outcome.Arrivals = append(r.outcome.Arrivals, news) }()
	if !news.Added {
		return
	}
	if twin := ours.find(func(other Client) bool { return folded(other.Name) == folded(c.Name) }); twin != nil {
		news.Twin = twin.Home
	}
	// The room may be here as it was before it got their label. If nobody has it now, it is theirs.
	vacant := slices.IndexFunc(ours.Clients, func(here Client) bool {
		return here.Home == c.Home && here.vacant() && !r.inUse(here.Home)
	})
	if vacant >= 0 {
		ours.Clients[vacant].Code = ""
	} else if ours.inHome(c.Home) != nil || r.directory.taken(r.Practice, c.Home, "") {
		c.Home = newID()
	}
	if holder := ours.find(func(here Client) bool { return here.Code == c.Code && here.vacant() }); holder != nil && !deleted {
		holder.Link = holder.renewed() // a room for anybody gives their link back
	}
	if deleted {
		ours.Revoked = ours.Revoked.with(c.Code)
	}
	if news.NewLink = !r.usable(ours, c.Code); news.NewLink {
		c.Link = c.renewed()
	}
	c.Also, news.Room = r.unheld(ours, c.Also), c.Home
	if r.outcome.Clients++; vacant >= 0 {
		ours.Clients[vacant] = c
	} else {
		ours.Clients = append(ours.Clients, c)
	}
}
