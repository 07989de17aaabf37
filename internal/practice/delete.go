package practice

import (
	"errors"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/record"
)

// purge removes the files of records whose client has been deleted, and counts them. Then those keys leave the roster's Purge.
func (p *Practice) purge(keys digests, heads []record.Head) (removed int, err error) {
	for _, h := range heads {
		if err := p.Records.Remove(h); err != nil {
			return removed, err
		}
		removed++
	}
	_, _ = p.Records.Find(nil) // so that it knows if there are none left
	_, err = p.suppose(func(r *roster) { r.Purge = r.Purge.without(keys) })
	return removed, err
}

var (
	errMayBeTheirs = problem.Define("client.unreadableRecord", problem.NotSaved, "nothing was deleted, as a record that cannot be read may be this client's: %w")
	errPartly      = problem.Define("client.partlyDeleted", problem.NotSaved, "the client is deleted, and the rest of their records will be once that is possible: %w")
)

// Delete removes a client, and with records all that are theirs alone, and the one with the ID also.
// However the program ends, the client is whole or gone.
func (p *Practice) Delete(home string, records bool, also string) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	var s shelf
	err := p.unlocked()
	if err != nil {
		return err
	}
	if records {
		if s, err = p.find(nil); err != nil {
			return err
		}
		if err := s.outOfReach(); err != nil {
			return errMayBeTheirs.With(err)
		}
	}
	var before *roster
	var doomed []record.Head
	var keys []string
	if err := p.change(func(r *roster) error {
		c := r.inHome(home)
		if before = r.clone(); c == nil {
			return ErrNoRoom
		}
		gone := *c
		r.remove(gone)
		if i := slices.IndexFunc(s.heads, func(h record.Head) bool { return errors.Is(h.Err, stored.ErrNewer) && gone.owns(h) }); i >= 0 {
			return s.heads[i].Err
		}
		others := r.owners()
		var ids []string
		for _, h := range s.heads {
			if (gone.owns(h) || h.ID == also) && others.of(h) == nil {
				doomed, ids, keys = append(doomed, h), append(ids, h.Original()), append(keys, h.Key())
			}
		}
		r.Deleted, r.Purge = r.Deleted.with(ids...), r.Purge.with(keys...)
		return nil
	}); err != nil {
		return err
	}
	if len(doomed) > 0 {
		removed, err := p.purge(digests{}.with(keys...), doomed)
		switch {
		case err != nil && removed == 0 && p.change(func(r *roster) error { r.reinstate(before, home); return nil }) == nil:
			return err
		case err != nil:
			return errPartly.With(err)
		}
	}
	p.setups.Delete(home)
	p.Log(DeletedClient, "")
	return nil
}

// reinstate undoes a deletion.
func (r *roster) reinstate(before *roster, home string) {
	i := slices.IndexFunc(before.Clients, func(c Client) bool { return c.Home == home })
	r.Clients = slices.Insert(r.Clients, min(i, len(r.Clients)), before.Clients[i])
	r.Deleted, r.Purge = before.Deleted, before.Purge
}

// DeleteRecord removes one record for good. It works on a full disk.
func (p *Practice) DeleteRecord(id string) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	if err := p.unlocked(); err != nil {
		return err
	}
	// The list has the store's pin, and is to note the deletion. One that is damaged never will, and must not stand in the way.
	if _, err := p.load(); errors.Is(err, vault.ErrUnreadable) {
		return err
	}
	h, err := p.Records.Head(id)
	if err == nil {
		err = p.Records.Remove(h)
	}
	if err != nil {
		return err
	}
	_, _ = p.Records.Find(nil) // so that it knows if there are none left
	_, _ = p.suppose(func(r *roster) { r.Deleted = r.Deleted.with(h.Original()) })
	p.Log(DeletedRecord, h.ID)
	return nil
}
