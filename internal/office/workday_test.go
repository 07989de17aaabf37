package office_test

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/vault"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/testkit"
)

// workday is one therapist's office, in simulated time.
type workday struct {
	*testing.T
	*office.Office
	all    *office.Directory
	folder string
	full   atomic.Bool // the disk
	quit   func()
}

// fillable is a folder on a disk that can be full.
type fillable struct {
	vault.Folder
	full *atomic.Bool
}

func (f fillable) Replace(name string, data []byte) error {
	if f.full.Load() {
		return vault.ErrUnsaved.With(name, syscall.ENOSPC)
	}
	return f.Folder.Replace(name, data)
}

func work(t *testing.T, script func(*workday)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		w := &workday{T: t, folder: t.TempDir()}
		w.start()
		defer func() { w.quit(); w.wait(time.Minute) }()
		script(w)
	})
}

func (w *workday) start() {
	w.Helper()
	var err error
	born := time.Now()
	w.all, err = office.Open(office.Config{
		Folder: w.folder, Log: slog.New(slog.DiscardHandler), Now: func() clock.Local { return clock.Local(time.Hour + time.Since(born)) },
		FolderOf: func(id string) vault.Folder { return fillable{vault.At(filepath.Join(w.folder, id)), &w.full} },
	}, []string{"owner"})
	w.must(err)
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	all := w.all
	running.Go(func() { all.Run(ctx) })
	w.Office, w.quit = all.Of("owner"), sync.OnceFunc(func() {
		cancel()
		running.Wait()
		all.Close()
		all.Flush()
	})
}

func (w *workday) restart() {
	w.Helper()
	w.quit()
	w.start()
}

func (w *workday) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (w *workday) must(err error) {
	w.Helper()
	testkit.Check(w.T, err)
}

func (w *workday) want(what string, got, want any) {
	w.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		w.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (w *workday) client(label string) *office.Room {
	w.Helper()
	r, err := w.Add(practice.Change{Name: &label})
	w.must(err)
	return r
}

func (w *workday) room(id string) *office.Room {
	w.Helper()
	r, err := w.Room(id)
	w.must(err)
	return r
}

func typed(text string) office.Note {
	return office.Note{Rating: record.Rating{Note: text}, FromConsole: true}
}

func (w *workday) save(r *office.Room, n office.Note) string {
	w.Helper()
	id, err := r.Save(w.Context(), n)
	w.must(err)
	return id
}

func (w *workday) end(r *office.Room) {
	r.EndSession(false)
	w.wait(time.Second)
}

// sessions returns the notes of each of a client's sessions, oldest first, or with "" of everybody's.
func (w *workday) sessions(home string) (all []string) {
	w.Helper()
	w.wait(time.Second)
	list, err := w.Practice.List(practice.Query{Home: home})
	w.must(err)
	for _, row := range list.Rows {
		rec, err := w.Practice.Read(row.ID)
		w.must(err)
		var notes []string
		for _, e := range rec.Amended() {
			if e.Note != "" {
				notes = append(notes, e.Note)
			}
		}
		all = append([]string{strings.Join(notes, "+")}, all...)
	}
	return all
}
