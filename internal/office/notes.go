package office

import (
	"cmp"
	"context"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
)

// Note is a rating or a note, with what is known of the session that it was written for.
type Note struct {
	record.Rating
	// Key, if set, is this note's alone. Under one key, one entry is stored.
	Key string
	// Revise lets other words under the same key replace that entry's.
	Revise bool
	// Record is the session that it was begun in, and Visit the room's visit then. Either may be "".
	Record, Visit string
	// FromConsole lets it join the session that has only just ended, unless NewSession says otherwise.
	FromConsole, NewSession bool
}

var errStaleDraft = problem.Define("draft.stale", problem.Stale, "that was written for an earlier visit, so it was not saved")

// destination returns the record that a note must go to if that is not the present session's, and
// whether a draft of it may be held. It needs office.noting.
func (r *Room) destination(n Note) (past string, holdable bool, err error) {
	var open, last string
	err = r.Locked(func(m room.Moment) error {
		open, last = r.journal.ID(), m.Last
		heldFor, held := r.journal.heldFor(n.Key)
		switch {
		case n.Record != "" && n.Record != open:
			past, holdable = n.Record, n.Record == heldFor || n.Record == m.Last && m.Joinable && !held
		case n.Record != "":
			holdable = true
		case m.Visit.Follows(n.Visit):
			return errStaleDraft
		case held && !n.NewSession:
			past, holdable = heldFor, true
		case m.Joinable && n.FromConsole && !n.NewSession:
			past, holdable = m.Last, true
		default:
			holdable = true
		}
		return nil
	})
	for _, id := range []string{open, last} {
		if id == "" || n.Key == "" {
			continue
		}
		if rec, unread := r.office.Practice.Records.Read(id); unread == nil {
			if _, stored := rec.Keyed(n.Key); stored {
				return id, false, nil
			}
		}
	}
	return past, holdable, err
}

// Save stores a note, and returns its record's ID once it is on the disk. It opens a session if need be.
func (r *Room) Save(ctx context.Context, n Note) (id string, err error) {
	id, _, err = r.take(ctx, n, false)
	return id, err
}

// Hold keeps a draft in place of any with the same key. One whose session is over is saved at once.
func (r *Room) Hold(ctx context.Context, n Note) (id string, saved bool, err error) {
	return r.take(ctx, n, true)
}

func (r *Room) take(ctx context.Context, n Note, asDraft bool) (id string, saved bool, err error) {
	if err := n.Validate(); err != nil {
		return "", false, err
	}
	if n.Key != "" {
		r.office.noting.Lock()
		defer r.office.noting.Unlock()
	}
	past, holdable, err := r.destination(n)
	switch {
	case err != nil:
		return "", false, err
	case past == "" && !r.client.Load().Recording:
		return "", false, record.ErrOff
	case asDraft && holdable:
		return cmp.Or(past, r.Notes().Record), false, r.Locked(func(room.Moment) error { return r.journal.hold(r.journal.draftOf(n.Key, n.Rating, past)) })
	case past != "":
		id, err = past, r.office.Practice.AddRating(past, n.Key, n.Rating, n.Revise)
		r.revised()
	default:
		id, err = r.submit(ctx, n.FromConsole, func(m room.Moment) (record.Receipt, error) {
			return r.journal.Save(m.Now, r.journal.draftOf(n.Key, n.Rating, "").Entry)
		})
	}
	if err == nil {
		r.Discard(n.Key)
	}
	return id, err == nil, err
}

// Discard forgets a draft.
func (r *Room) Discard(key string) {
	_ = r.Locked(func(room.Moment) error { r.journal.drop(key); return nil }) // a closed room holds none
}

// submit opens a session if need be, and waits for the disk.
func (r *Room) submit(ctx context.Context, fromConsole bool, queue func(room.Moment) (record.Receipt, error)) (string, error) {
	var receipt record.Receipt
	if err := r.Locked(func(m room.Moment) (err error) {
		if receipt, err = queue(m); err == nil {
			m.OpenSession(fromConsole)
		}
		return err
	}); err != nil {
		return "", err
	}
	defer r.revised()
	return receipt.Record, receipt.Wait(ctx)
}

// revised tells the consoles that ratings or targets have changed on the disk.
func (r *Room) revised() {
	_ = r.Locked(func(room.Moment) error { r.journal.revision++; return nil }) // a closed room has no consoles
}

// Mark notes the phase that the session has entered, and opens one if need be.
func (r *Room) Mark(ctx context.Context, phase record.Phase, fromConsole bool) error {
	id, err := r.submit(ctx, fromConsole, func(m room.Moment) (record.Receipt, error) { return r.journal.Mark(m.Now, phase) })
	if err != nil {
		return err
	}
	return r.Locked(func(room.Moment) error { r.journal.Marked(id, phase); return nil })
}

// History returns the client's, with the session that is open.
func (r *Room) History() (practice.History, error) {
	return r.office.Practice.History(r.ID(), r.Notes().Record)
}

// BeginTarget makes a new target, or with an ID an earlier one, that of later sets and ratings.
func (r *Room) BeginTarget(ctx context.Context, id string, change practice.AboutChange, fromConsole bool) (recordID, target string, err error) {
	var was record.About
	if id != "" {
		history, err := r.History()
		i := slices.IndexFunc(history.Targets, func(t record.Course) bool { return t.ID == id })
		if i < 0 {
			return "", "", cmp.Or(err, error(practice.ErrNoTarget))
		}
		was = history.Targets[i].About
		was.Done = false
	}
	target, about := cmp.Or(id, record.NewTargetID()), change.Apply(was)
	if err := about.Validate(); err != nil {
		return "", "", err
	}
	first := about
	if id != "" { // a new title is a renaming, which holds for all of the target's sessions
		first.Title = was.Title
	}
	recordID, err = r.submit(ctx, fromConsole, func(m room.Moment) (record.Receipt, error) { return r.journal.TakeUp(m.Now, target, first) })
	if err == nil && first != about {
		err = r.office.Describe(recordID, target, practice.AboutChange{Title: change.Title})
	}
	return recordID, target, err
}
