package office

import (
	"context"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// Add makes a client, or with no name a room for anybody.
func (o *Office) Add(change practice.Change) (*Room, error) {
	c, err := o.Practice.Add(change)
	if err != nil {
		return nil, err
	}
	return o.open(c.Home, true)
}

// Configure changes the client and their room's options. Nothing changes unless it is on the disk.
func (r *Room) Configure(change practice.Change) error {
	o, was := r.office, r.Options()
	o.changing.Lock()
	defer o.changing.Unlock()
	next := change.Apply(was)
	if err := next.Validate(); err != nil {
		return err
	}
	if next.HoldoverSeconds != was.HoldoverSeconds {
		if refusal := r.Unsilenced(); refusal != nil {
			return refusal
		}
	}
	if err := r.Locked(func(room.Moment) error { change.Open = r.journal.Unowned(); return nil }); err != nil {
		return err
	}
	c, err := o.Practice.Update(r.ID(), change)
	if err != nil {
		return err
	}
	if err = r.Room.Configure(change.OptionsChange); err != nil { // a set has begun this instant
		_, _ = o.Practice.Update(r.ID(), practice.Change{OptionsChange: room.OptionsChange{HoldoverSeconds: &was.HoldoverSeconds}}) // the ledger has each lease, whatever this says
	}
	r.follow(c)
	return err
}

// follow brings the room in line with its client. It needs office.changing.
func (r *Room) follow(c practice.Client) {
	var was *practice.Client
	var adopted string
	locked := r.office.Practice.Protection().Locked
	_ = r.Locked(func(m room.Moment) error { // a closed room records nothing more
		if was = r.client.Swap(&c); was.Owner() != c.Owner() {
			m.NewPerson()
		}
		m.BeDiscreet(locked)
		adopted = r.journal.SetClient(m.Now, c.Owner(), c.Name)
		if !c.Recording && r.journal.fileDrafts(m.Now) {
			m.OpenSession(false)
		}
		r.journal.SetRecording(m.Now, c.Recording)
		return nil
	})
	if was != nil && was.Code != c.Code {
		r.TurnAwayWaiting()
	}
	if adopted != "" && r.flush(context.Background()) == nil {
		_ = r.office.Practice.Give(adopted, c.Home) // so that the file says by itself what the list of clients says already
	}
}

func (r *Room) changeLink(change func() (practice.Client, error)) (practice.Link, error) {
	r.office.changing.Lock()
	defer r.office.changing.Unlock()
	c, err := change()
	if err == nil {
		r.follow(c)
	}
	return c.Link, err
}

// Link returns the client's link. One that has expired is replaced, since a link that is shown must work.
func (r *Room) Link() (practice.Link, error) {
	if link := r.client.Load().Link; !link.Expired() {
		return link, nil
	}
	return r.ReplaceLink()
}

// ReplaceLink revokes the client's link, and sends away those who wait by it.
func (r *Room) ReplaceLink() (practice.Link, error) {
	return r.changeLink(func() (practice.Client, error) { return r.office.Practice.ReplaceLink(r.ID()) })
}

// ExpireLink makes the client's link end in so many minutes, or with 0 never.
func (r *Room) ExpireLink(minutes int) (practice.Link, error) {
	return r.changeLink(func() (practice.Client, error) { return r.office.Practice.ExpireLink(r.ID(), minutes) })
}

var errClosed = problem.Define("room.closed", problem.Removed, "the therapist closed the room")

// remove closes for good the room of a client who is gone.
func (o *Office) remove(id string) {
	defer o.Groups.saveSoon()
	defer o.settleDevices()
	o.opening.Lock()
	defer o.opening.Unlock()
	if r := o.inUse(id); r != nil {
		o.close(r, errClosed)
	}
	o.directory.ledgerOf(id).Remove()
}

// Delete removes the client, and with records all of theirs. It refuses while
// a device may be playing, since only the room can go on telling it to stop.
func (r *Room) Delete(ctx context.Context, records bool) error {
	o := r.office
	if o.Practice.Protection().Locked { // before the set is stopped for nothing
		return vault.ErrLocked
	}
	if err := Silence(r); err != nil {
		return err
	}
	o.changing.Lock()
	defer o.changing.Unlock()
	open := r.Notes().Record
	if records {
		r.EndSession(false)
		_ = r.flush(ctx) // or its file could be made after the others have gone
	}
	err := o.Practice.Delete(r.ID(), records, open)
	if _, gone := o.Practice.Client(r.ID()); gone != nil {
		o.remove(r.ID())
	}
	return err
}

var errMergeInSession = problem.Define("client.mergeInSession", problem.RecordOpen, "the other client's session is still open; end it first")

// Merge gives this client the history and the groups of another, who is then gone.
func (r *Room) Merge(from string) error {
	o := r.office
	o.changing.Lock()
	defer o.changing.Unlock()
	if other := o.inUse(from); other != nil && other != r {
		if other.InSession() {
			return errMergeInSession
		}
		if refusal := other.Unsilenced(); refusal != nil {
			return refusal
		}
	}
	if err := o.Practice.Merge(r.ID(), from); err != nil {
		return err
	}
	o.Groups.followMerge(r.ID(), from)
	o.remove(from)
	o.revised()
	return nil
}
