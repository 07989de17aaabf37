package api

import (
	"crypto/sha256"
	"fmt"
	"regexp"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/record"
)

func noteRoutes() routes {
	return routes{
		"POST /rooms/{room}/notes":          saveNote,
		"PUT /rooms/{room}/drafts/{key}":    putDraft,
		"DELETE /rooms/{room}/drafts/{key}": func(c call) error { c.room.Discard(c.PathValue("key")); return c.done(nil) },
	}
}

// noteOf hashes the request's Idempotency-Key, since a caller may put anything in it.
func noteOf(c call, rating record.Rating) office.Note {
	note := office.Note{Rating: rating, FromConsole: c.fromConsole()}
	if key := c.Header.Get("Idempotency-Key"); key != "" {
		note.Key = fmt.Sprintf("%.12x", sha256.Sum256([]byte(key)))
	}
	return note
}

type noteBody struct {
	record.Rating
	NewSession bool `json:"new_session"`
}

func saveNote(c call) error {
	var body noteBody
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	note := noteOf(c, body.Rating)
	note.NewSession = body.NewSession
	id, err := c.room.Save(c.Context(), note)
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"saved": true, "record": id})
}

var (
	draftKey    = regexp.MustCompile(`^[\w-]{1,64}$`)
	errDraftKey = problem.Define("draft.key", problem.OutOfRange, "a draft's key must be 1 to 64 letters, digits, - or _").In("key")
)

func putDraft(c call) error {
	var body struct {
		noteBody
		Record, Visit string
		Save          bool
	}
	err := decode(c.Request, &body)
	if err != nil {
		return err
	}
	note := office.Note{
		Rating: body.Rating, Key: c.PathValue("key"), Revise: true, Record: body.Record, Visit: body.Visit,
		FromConsole: c.fromConsole(), NewSession: body.NewSession,
	}
	id, saved := "", true
	switch {
	case !draftKey.MatchString(note.Key):
		err = errDraftKey
	case body.Save:
		id, err = c.room.Save(c.Context(), note)
	default:
		id, saved, err = c.room.Hold(c.Context(), note)
	}
	if err != nil {
		return aboutRecord(err)
	}
	return c.ok(map[string]any{"saved": saved, "record": id})
}
