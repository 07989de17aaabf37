package server

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"regexp"
	"slices"

	"antiphase/internal/record"
	"antiphase/internal/room"
)

func (s *Server) noteRoutes() map[string]func(call) error {
	return map[string]func(call) error{
		"POST /rooms/{room}/notes":          saveNote,
		"PUT /rooms/{room}/drafts/{key}":    putDraft,
		"DELETE /rooms/{room}/drafts/{key}": discardDraft,
		"POST /records/{id}/ratings":        s.addRating,
	}
}

var draftKey = regexp.MustCompile(`^[\w-]{1,64}$`)

// idempotencyKey is hashed, since a caller may put anything in it.
func idempotencyKey(c call) string {
	if key := c.Header.Get("Idempotency-Key"); key != "" {
		return fmt.Sprintf("%.12x", sha256.Sum256([]byte(key)))
	}
	return ""
}

// savedAs returns the record that already has a rating under that key, if the room's last two do.
func savedAs(c call, key string) (string, *record.Record) {
	open, last := c.room.RecentRecords()
	for _, id := range []string{open, last} {
		if rec, err := c.practice.records.Read(id); err == nil {
			if _, found := rec.Keyed(key); found {
				return id, rec
			}
		}
	}
	return "", nil
}

func saveNote(c call) error {
	var rating record.Rating
	if err := decode(c.Request, &rating); err != nil {
		return err
	}
	var id string
	var err error
	key := idempotencyKey(c)
	if key != "" {
		c.practice.noting.Lock()
		defer c.practice.noting.Unlock()
		id, _ = savedAs(c, key)
	}
	if id == "" {
		id, err = c.room.Note(c.Context(), key, rating, c.fromConsole())
	}
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"saved": true, "record": id})
}

func putDraft(c call) error {
	var body struct {
		record.Rating
		Record, Visit string
		Save          bool
	}
	key := c.PathValue("key")
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	if err := body.Validate(); err != nil {
		return err
	}
	if !draftKey.MatchString(key) {
		return &room.Refusal{Code: room.OutOfRange, Field: "key", Message: "a draft's key must be 1 to 64 letters, digits, - or _"}
	}
	c.practice.noting.Lock()
	defer c.practice.noting.Unlock()
	id, rec := savedAs(c, key)
	var err error
	if rec == nil && body.Record != "" && body.Record != c.room.RecordID() {
		id = body.Record
		rec, err = readRecord(c.practice.records, id)
	}
	switch {
	case err != nil:
	case rec != nil:
		if was, found := rec.Keyed(key); !found || !was.Same(body.Rating) {
			err = c.practice.records.Amend(id, rec, rec.Late(key, body.Rating))
		}
		c.room.Discard(key)
		c.room.Revised()
	case body.Record == "" && c.room.CheckVisit(body.Visit) != nil:
		err = c.room.CheckVisit(body.Visit)
	case body.Save:
		id, err = c.room.Note(c.Context(), key, body.Rating, c.fromConsole())
	default:
		err = c.room.Hold(key, body.Rating)
	}
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"saved": id != "", "record": cmp.Or(id, c.room.RecordID())})
}

func discardDraft(c call) error {
	c.room.Discard(c.PathValue("key"))
	c.w.WriteHeader(http.StatusNoContent)
	return nil
}

func (s *Server) addRating(c call) error {
	c.practice.noting.Lock()
	defer c.practice.noting.Unlock()
	id, key := c.PathValue("id"), idempotencyKey(c)
	rec, err := readRecord(c.practice.records, id)
	if err != nil {
		return err
	}
	var rating record.Rating
	if err := decode(c.Request, &rating); err != nil {
		return err
	}
	if err := rating.Validate(); err != nil {
		return err
	}
	rooms := s.rooms.roomsOf(c.practice)
	open := slices.IndexFunc(rooms, func(l *listing) bool { return l.RecordID() == id })
	if _, repeated := rec.Keyed(key); !repeated && open >= 0 {
		_, err = rooms[open].Note(c.Context(), key, rating, c.fromConsole())
	} else if !repeated {
		err = c.practice.records.Amend(id, rec, rec.Late(key, rating))
	}
	if err != nil {
		return err
	}
	return showRatings(c)
}
