package problem

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"syscall"
	"testing"
)

var (
	errOuter = Define("test.outer", "", "cannot save %s: %w")
	errInner = Define("test.inner", Limit, "there can be %d")
)

func TestAProblemCarriesItsKeyAndArgumentsAndThoseOfItsCause(t *testing.T) {
	err := errOuter.With("a.json", errInner.In("count").With(3))
	got, _ := json.Marshal(err)
	const want = `{"code":"limit","message":"cannot save a.json: there can be 3","key":"test.outer","args":["a.json",` +
		`{"code":"limit","message":"there can be 3","key":"test.inner","args":[3],"field":"count"}],"field":"count"}`
	if string(got) != want || !errors.Is(err, errInner) || errors.Is(errInner, errOuter) || errInner.Field != "" {
		t.Errorf("got %s", got)
	}
}

func TestAnErrorOfTheSystemGetsAKeyAndKeepsItsWords(t *testing.T) {
	full := &fs.PathError{Op: "write", Path: "x", Err: syscall.ENOSPC}
	if p := Of(full); p.Key != "system.full" || p.Message != full.Error() || !errors.Is(p, syscall.ENOSPC) {
		t.Errorf("got %+v", *p)
	}
	if p := Of(fmt.Errorf("odd")); p.Key != "" || p.Message != "odd" {
		t.Errorf("got %+v", *p)
	}
}
