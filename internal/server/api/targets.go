package api

import (
	"cmp"
	"net/http"
	"strconv"

	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
)

func targetRoutes() routes {
	return routes{
		"POST /rooms/{room}/targets": beginTarget,
		"PUT /rooms/{room}/phase": act(func(c call, b struct{ Phase record.Phase }) error {
			return c.room.Mark(c.Context(), b.Phase, c.fromConsole())
		}),
		"PUT /records/{id}/closing":             amending(func(c call, id string, b struct{ Note string }) error { return c.office.SetClosing(id, b.Note) }),
		"GET /rooms/{room}/history":             showHistory,
		"GET /records/{id}/ratings":             func(c call) error { return showRatings(c, "") },
		"POST /records/{id}/ratings":            amending(addRating),
		"PUT /records/{id}/ratings/{rating}":    amending(correct),
		"DELETE /records/{id}/ratings/{rating}": amending(correct),
		"PATCH /records/{id}/targets/{target}":  amending(describeTarget),
		"POST /records/{id}/moves":              move,
	}
}

func showHistory(c call) error {
	history, err := c.room.History()
	if err != nil {
		return err
	}
	return c.ok(history)
}

func beginTarget(c call) error {
	var body struct {
		ID string
		practice.AboutChange
	}
	if err := decode(c.Request, &body); err != nil {
		return err
	}
	id, target, err := c.room.BeginTarget(c.Context(), body.ID, body.AboutChange, c.fromConsole())
	if err != nil {
		return err
	}
	return c.ok(map[string]any{"saved": true, "record": id, "target": target})
}

// Sheet is one session's targets, sets and ratings as they stand now.
type Sheet struct {
	Targets []record.Target `json:"targets"`
	Ratings []RatingRow     `json:"ratings"`
	Sets    []SetRow        `json:"sets"`
	Closing string          `json:"closing"`
	Trouble
	Target string `json:"target,omitempty"` // to which something has just been moved
}

// RatingRow is a rating or a note.
type RatingRow struct {
	AtMS      int64  `json:"at_ms"`
	Set       int    `json:"set"`
	Target    string `json:"target"`
	SUD       *int   `json:"sud"`
	VoC       *int   `json:"voc"`
	Note      string `json:"note"`
	Corrected bool   `json:"corrected"`
	Revision  int    `json:"revision"`
	ByClient  bool   `json:"by_client"`
	Faces     bool   `json:"faces"`
}

// SetRow is a set.
type SetRow struct {
	Set    int          `json:"set"`
	AtMS   int64        `json:"at_ms"`
	Target string       `json:"target"`
	Kind   room.SetKind `json:"kind,omitempty"`
}

// Trouble says what is wrong with a record, in English and for a page to translate.
type Trouble struct {
	Problem string           `json:"problem"`
	Cause   *problem.Problem `json:"cause,omitempty"`
}

func troubleOf(p *problem.Problem) Trouble {
	if p == nil {
		return Trouble{}
	}
	return Trouble{p.Message, p}
}

func showRatings(c call, moved string) error {
	rec, err := readRecord(c.office, c.PathValue("id"))
	if err != nil {
		return err
	}
	sheet := Sheet{Targets: rec.Targets(), Ratings: []RatingRow{}, Sets: []SetRow{}, Closing: rec.Closing(), Trouble: troubleOf(rec.Damage()), Target: moved}
	for _, e := range rec.Amended() {
		switch {
		case e.Kind == record.KindRating && e.Rating != record.Rating{}:
			sheet.Ratings = append(sheet.Ratings, RatingRow{e.AtMS, e.Set, e.Target, e.SUD, e.VoC, e.Note, e.Corrected, e.Revision, e.ByClient, e.Faces})
		case e.Kind == record.KindSetStart:
			row := SetRow{Set: e.Set, AtMS: e.AtMS, Target: e.Target}
			if e.Calming {
				row.Kind = room.Calming
			}
			sheet.Sets = append(sheet.Sets, row)
		}
	}
	return c.ok(sheet)
}

// amending makes a route of a change to a record. It answers with the record's sheet.
func amending[Body any](change func(c call, id string, body Body) error) func(call) error {
	return func(c call) error {
		var body Body
		id := c.PathValue("id")
		err := cmp.Or(c.findRecord(id), decode(c.Request, &body))
		if err == nil {
			err = change(c, id, body)
		}
		if err != nil {
			return aboutRecord(err)
		}
		return showRatings(c, "")
	}
}

func addRating(c call, id string, rating record.Rating) error {
	return c.office.AddRating(c.Context(), id, noteOf(c, rating))
}

func correct(c call, id string, correction practice.Correction) error {
	at, err := strconv.ParseInt(c.PathValue("rating"), 10, 64)
	if err != nil {
		at = -1 // which no rating has
	}
	if c.Method == http.MethodDelete {
		correction = practice.Correction{Revision: correction.Revision}
	} else if err := correction.Validate(); err != nil && at >= 0 {
		return err
	}
	return c.office.Correct(id, at, correction)
}

func describeTarget(c call, id string, change practice.AboutChange) error {
	return c.office.Describe(id, c.PathValue("target"), change)
}

func move(c call) error {
	var body struct {
		record.Move
		To string
	}
	if err := cmp.Or(c.findRecord(c.PathValue("id")), decode(c.Request, &body)); err != nil {
		return err
	}
	target, err := c.office.Move(c.PathValue("id"), body.Move, body.To)
	if err != nil {
		return aboutRecord(err)
	}
	return showRatings(c, target)
}
