package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"reflect"
	"strings"
	"unicode/utf8"

	"antiphase/internal/host/problem"
	"antiphase/internal/room"
)

// maxBody is the largest JSON body, in bytes. It holds the longest note with every character escaped.
const maxBody = 32 << 10

func statusOf(code problem.Code) int {
	switch code {
	case problem.BadRequest, problem.BadFile, problem.OutOfRange:
		return http.StatusBadRequest
	case problem.Unauthorized:
		return http.StatusUnauthorized
	case problem.Forbidden:
		return http.StatusForbidden
	case problem.NotFound:
		return http.StatusNotFound
	case problem.NoWebSocket:
		return http.StatusUpgradeRequired
	case problem.Locked:
		return http.StatusLocked
	case problem.TooLarge:
		return http.StatusRequestEntityTooLarge
	case problem.TooFast:
		return http.StatusTooManyRequests
	case problem.NotSaved:
		return http.StatusInternalServerError
	}
	return http.StatusConflict
}

var (
	errTooLarge  = problem.Define("body.tooLarge", problem.TooLarge, "the body can have %d bytes")
	errNotUTF8   = problem.Define("body.encoding", problem.BadRequest, "the body is not in the UTF-8 encoding; it may be Latin-1, Windows-1252 or UTF-16")
	errNotObject = problem.Define("body.unreadable", problem.BadRequest, "the body must be a JSON object with this route's fields: %s")
	errTrailing  = problem.Define("body.trailing", problem.BadRequest, "the body must be one JSON object, and something follows it")
	errWantText  = problem.Define("body.wantText", problem.BadRequest, "%s must be text")
	errWantKind  = map[reflect.Kind]*problem.Problem{
		reflect.Int:     problem.Define("body.wantWhole", problem.BadRequest, "%s must be a whole number"),
		reflect.Float64: problem.Define("body.wantNumber", problem.BadRequest, "%s must be a number"),
		reflect.Slice:   problem.Define("body.wantList", problem.BadRequest, "%s must be a list"),
		reflect.Bool:    problem.Define("body.wantBool", problem.BadRequest, "%s must be true or false"),
	}
)

// refusalOf gives any error its code. One that has none came from the disk.
func refusalOf(err error) *problem.Problem {
	refusal := problem.Of(err)
	if refusal.Code != "" {
		return refusal
	}
	if refusal := room.RefuseSettings(err); refusal != nil {
		return refusal
	}
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return errTooLarge.With(large.Limit)
	}
	return refusal.Under(problem.NotSaved)
}

func (a *API) refuse(w http.ResponseWriter, err error) {
	refusal := refusalOf(err)
	a.metrics.refusals.WithLabelValues(string(refusal.Code)).Inc()
	switch refusal.Code {
	case problem.Unauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case problem.TooFast:
		w.Header().Set("Retry-After", "1")
	}
	reply(w, statusOf(refusal.Code), map[string]any{"error": refusal})
}

func reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only when the caller has gone
}

// decode reads a request's JSON body. No body leaves into as it is.
func decode(r *http.Request, into any) error {
	body, err := io.ReadAll(http.MaxBytesReader(nil, r.Body, maxBody))
	if errors.As(err, new(*http.MaxBytesError)) {
		return err
	}
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	if !utf8.Valid(body) { // the decoder would replace the letters, and say nothing
		return errNotUTF8
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err == nil && len(body) > 0 {
		err = decoder.Decode(into)
	}
	if refusal, ok := errors.AsType[*problem.Problem](err); ok {
		return refusal
	}
	if refusal := room.RefuseSettings(err); refusal != nil {
		return refusal
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		field := wrong.Field[strings.LastIndex(wrong.Field, ".")+1:] // without the Go types that it is embedded in
		return cmp.Or(errWantKind[wrong.Type.Kind()], errWantText).In(field).With(field)
	}
	if err != nil {
		return errNotObject.With(err.Error())
	}
	if decoder.InputOffset() < int64(len(body)) {
		return errTrailing
	}
	return nil
}

// done answers with no content, unless there is an error.
func (c call) done(err error) error {
	if err == nil {
		c.w.WriteHeader(http.StatusNoContent)
	}
	return err
}

// attach makes the answer a file to be saved.
func attach(w http.ResponseWriter, contentType, name string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func download(w http.ResponseWriter, contentType, name string, content []byte) {
	attach(w, contentType, name)
	_, _ = w.Write(content) // it fails only when the caller has gone
}

var errFlag = problem.Define("query.flag", problem.OutOfRange, "%s must be true or false")

// flag reads a member of the query that is true or false. With no value it is true.
func flag(r *http.Request, name string) (bool, error) {
	switch query := r.URL.Query(); {
	case !query.Has(name) || query.Get(name) == "false":
		return false, nil
	case query.Get(name) == "" || query.Get(name) == "true":
		return true, nil
	}
	return false, errFlag.In(name).With(name)
}
