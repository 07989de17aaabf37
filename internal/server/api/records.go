package api

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/http"
	"slices"
	"strconv"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/record/report"
)

// RecordRow is one line in the list of past sessions.
type RecordRow struct {
	ID       string    `json:"id"`
	Began    time.Time `json:"began,omitzero"`
	Room     string    `json:"room"`   // the label
	Client   string    `json:"client"` // the ID of their room
	Seconds  int       `json:"seconds"`
	Sets     int       `json:"sets"`
	Passes   int       `json:"passes"`
	FirstSUD *int      `json:"first_sud"`
	LastSUD  *int      `json:"last_sud"`
	LastVoC  *int      `json:"last_voc"`
	Open     bool      `json:"open"`
	Trouble
	Readable bool            `json:"readable"`
	Targets  []record.Target `json:"targets"`
	record.Delivery
}

// RecordList is a stretch of that list.
type RecordList struct {
	Records    []RecordRow `json:"records"`
	Next       string      `json:"next"`
	Total      int         `json:"total"`
	Unreadable []string    `json:"unreadable"`
}

func (a *API) recordRoutes() routes {
	show := func(form string) func(call) error {
		return func(c call) error { return showRecord(c.w, c.Request, c.office, c.PathValue("id"), form) }
	}
	return routes{
		"GET /records":              listRecords,
		"GET /records/{id}":         rawRecord,
		"GET /records/{id}/report":  show("report"),
		"GET /records/{id}/csv":     show("csv"),
		"GET /records/{id}/summary": show("summary"),
		"POST /records/{id}/ticket": a.issueTicket,
		"PUT /records/{id}/client":  giveRecord,
		"DELETE /records/{id}":      func(c call) error { return c.done(c.office.DeleteRecord(c.PathValue("id"))) },
		"POST /records/afresh":      func(c call) error { return c.done(c.office.Practice.Afresh()) },
	}
}

var (
	errLimit = problem.Define("records.limit", problem.OutOfRange, "limit must be from 1 to %d").In("limit").With(record.MaxPage)
	errDate  = problem.Define("records.date", problem.OutOfRange, "%s must be a date such as 2026-01-31")
	errForm  = problem.Define("record.form", problem.NotFound, "a record comes as a report, a summary or csv")
	errWhose = problem.Define("record.whose", problem.OutOfRange, `room must be the id of a client's room, or "" for nobody`).In("room")
)

func queryOf(c call) (q practice.Query, err error) {
	query := c.URL.Query()
	q = practice.Query{Home: query.Get("room"), Label: query.Get("label"), From: query.Get("from"), To: query.Get("to"), Before: query.Get("before")}
	if query.Has("limit") {
		if q.Limit, err = strconv.Atoi(query.Get("limit")); err != nil || q.Limit < 1 || q.Limit > record.MaxPage {
			return q, errLimit
		}
	}
	for _, field := range []string{"from", "to"} {
		if _, err := time.Parse(time.DateOnly, query.Get(field)); err != nil && query.Get(field) != "" {
			return q, errDate.In(field).With(field)
		}
	}
	q.Unowned, err = flag(c.Request, "unowned")
	return q, err
}

func listRecords(c call) error {
	query, err := queryOf(c)
	if err != nil {
		return err
	}
	found, err := c.office.Practice.List(query)
	if err != nil {
		return err
	}
	open, list := c.office.OpenRecords(), RecordList{Records: []RecordRow{}, Next: found.Next, Total: found.Total, Unreadable: found.Unreadable}
	for _, r := range found.Rows {
		r.Outputs = append([]string{}, r.Outputs...) // a list in JSON, even when empty
		list.Records = append(list.Records, RecordRow{
			ID: r.ID, Began: r.Started, Room: r.Label, Client: r.Home, Seconds: r.Seconds, Sets: r.Sets, Passes: r.Passes,
			FirstSUD: r.FirstSUD, LastSUD: r.LastSUD, LastVoC: r.LastVoC, Open: slices.Contains(open, r.ID), Trouble: troubleOf(r.Problem),
			Readable: r.Readable, Targets: append([]record.Target{}, r.Targets...), Delivery: r.Delivery,
		})
	}
	return c.ok(list)
}

// aboutRecord tells a record that cannot be read from a change that cannot be saved.
func aboutRecord(err error) error {
	if errors.Is(err, vault.ErrLocked) {
		return vault.ErrLocked
	}
	if errors.Is(err, vault.ErrUnreadable) || errors.Is(err, stored.ErrForeign) || errors.Is(err, vault.ErrTooLarge) {
		return problem.Of(err).Under(problem.BadFile)
	}
	return err
}

func readRecord(o *office.Office, id string) (*record.Record, error) {
	rec, err := o.Practice.Read(id)
	if err != nil {
		return nil, aboutRecord(err)
	}
	return rec, nil
}

// rawRecord hands over even a record that this release cannot read.
func rawRecord(c call) error {
	id := c.PathValue("id")
	lines, err := c.office.Practice.Open(id)
	if err != nil {
		return err
	}
	defer lines.Close()
	attach(c.w, "application/jsonl", id+".jsonl")
	if _, err := io.Copy(c.w, lines); err != nil {
		panic(http.ErrAbortHandler) // so that a part does not pass for the whole
	}
	return nil
}

func showRecord(w http.ResponseWriter, r *http.Request, o *office.Office, id, form string) error {
	rec, err := readRecord(o, id)
	if err != nil {
		return err
	}
	language, err := report.LanguageOf(r.URL.Query().Get("language"))
	if err != nil {
		return problem.Of(err).Under(problem.OutOfRange).In("language")
	}
	if slices.Contains([]string{"csv", "summary", "report"}, form) {
		o.Practice.Log(practice.Exported, id)
	}
	var content bytes.Buffer
	switch form {
	case "csv":
		literal, err := flag(r, "literal")
		if err != nil {
			return err
		}
		if err := report.CSV(&content, rec, report.Dialect{Semicolons: r.URL.Query().Get("dialect") == "semicolon", Literal: literal}); err != nil {
			return err
		}
		download(w, "text/csv; charset=utf-8", "antiphase-"+id+".csv", content.Bytes())
	case "summary":
		without, err := report.PartsOf(r.URL.Query().Get("without"))
		if err != nil {
			return err
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_ = language.Summary(without)(w, rec) // it fails only when the caller has gone
	case "report":
		if err := language.HTML(&content, rec); err != nil {
			return err
		}
		w.Header().Set("Content-Security-Policy", report.SecurityPolicy())
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = content.WriteTo(w) // it fails only when the caller has gone
	default:
		return errForm
	}
	return nil
}

func giveRecord(c call) error {
	var body struct{ Room *string }
	id := c.PathValue("id")
	if err := cmp.Or(c.findRecord(id), decode(c.Request, &body)); err != nil {
		return err
	}
	if body.Room == nil {
		return errWhose
	}
	return c.done(aboutRecord(c.office.Give(id, *body.Room)))
}

// findRecord comes before the body is read, so that another's record is not found whatever that holds.
func (c call) findRecord(id string) error {
	return c.office.Practice.Has(id)
}
