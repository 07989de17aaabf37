package office

import (
	"context"
	"errors"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
)

// These are the practice's changes to a record, for one that a room may be writing or showing.

// Writing returns the room whose open session has that record, or nil.
func (o *Office) Writing(id string) *Room {
	for _, r := range o.Rooms() {
		if id != "" && r.Notes().Record == id {
			return r
		}
	}
	return nil
}

// OpenRecords returns the IDs of the records that are being written.
func (o *Office) OpenRecords() (ids []string) {
	for _, r := range o.Rooms() {
		if id := r.Notes().Record; id != "" {
			ids = append(ids, id)
		}
	}
	return ids
}

// revised has every console read its client's history again.
func (o *Office) revised() {
	for _, r := range o.Rooms() {
		r.revised()
	}
}

// amend lets an open record's file catch up first, so that an edit finds all that a console shows.
func (o *Office) amend(id string, edit func() error) error {
	if r := o.Writing(id); r != nil {
		_ = r.flush(context.Background()) // the edit will say what is wrong with the disk
	}
	err := edit()
	if err == nil {
		o.revised()
	}
	return err
}

// AddRating adds to a session, open or past, under its last target. Under a key that it has already, it stores nothing.
func (o *Office) AddRating(ctx context.Context, id string, n Note) error {
	if r := o.Writing(id); r != nil {
		n.Record = id
		_, err := r.Save(ctx, n)
		return err
	}
	return o.amend(id, func() error { return o.Practice.AddRating(id, n.Key, n.Rating, false) })
}

// SetClosing gives a session, open or past, its note for next time.
func (o *Office) SetClosing(id, note string) error {
	return o.amend(id, func() error { return o.Practice.SetClosing(id, note) })
}

// Correct replaces or withdraws a rating.
func (o *Office) Correct(id string, atMS int64, c practice.Correction) error {
	return o.amend(id, func() error { return o.Practice.Correct(id, atMS, c) })
}

// Describe changes a target's words.
func (o *Office) Describe(id, target string, change practice.AboutChange) error {
	return o.amend(id, func() error { return o.Practice.Describe(id, target, change) })
}

// Move gives sets and ratings to another target, or with "" to a new one. Where a whole target has gone, later sets go too.
func (o *Office) Move(id string, move record.Move, to string) (target string, err error) {
	err = o.amend(id, func() error {
		if target, err = o.Practice.Move(id, move, to); err != nil {
			return err
		}
		if r := o.Writing(id); r != nil && move.Whole() {
			_ = r.Locked(func(room.Moment) error { r.journal.Follow(move.From, target); return nil }) // a closed room has no later sets
		}
		return nil
	})
	return target, err
}

var errRecordOpen = problem.Define("record.open", problem.RecordOpen, "that session is still open; end it first")

// release makes sure that no room will add to a record as its own client's.
func (o *Office) release(id string, do func() error) error {
	if err := o.Practice.Has(id); errors.Is(err, vault.ErrLocked) {
		return err
	}
	if o.Writing(id) != nil {
		return errRecordOpen
	}
	for _, r := range o.Rooms() {
		if last := r.Room.State().LastSession; last != nil && last.Record == id {
			_ = r.flush(context.Background()) // or its end could be written after this
		}
	}
	if err := do(); err != nil {
		return err
	}
	for _, r := range o.Rooms() {
		_ = r.Locked(func(m room.Moment) error {
			if m.Last == id {
				m.NewPerson()
			}
			return nil
		})
	}
	o.revised()
	return nil
}

// Give makes a past session that of the client with that home, or with "" nobody's.
func (o *Office) Give(id, home string) error {
	return o.release(id, func() error { return o.Practice.Give(id, home) })
}

// DeleteRecord removes a past session for good.
func (o *Office) DeleteRecord(id string) error {
	return o.release(id, func() error { return o.Practice.DeleteRecord(id) })
}
