package office_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/practice/backup"
	"antiphase/internal/room"
)

func TestARoomExistsOnlyWhileInUse(t *testing.T) {
	work(t, func(w *workday) {
		idle, seen, watched := w.client("A.B."), w.client("C.D."), w.client("E.F.")
		w.must(idle.Keeping(func() error { return idle.Change(room.Command{Hz: new(0.5)}) }))
		w.save(idle, typed("once"))
		w.end(idle)
		w.save(seen, typed("open"))
		console, err := watched.Attend()
		w.must(err)
		defer console.Leave()
		w.wait(20 * time.Minute)
		states, err := w.States()
		w.must(err)
		w.want("in use", []bool{w.all.InUse(idle.ID()) != nil, w.all.InUse(seen.ID()) == seen, w.all.InUse(watched.ID()) == watched}, "[false true true]")
		for what, state := range map[string]office.State{"at rest": states[0], "opened again": w.room(idle.ID()).State()} {
			w.want(what, []any{state.Name, state.Settings.Hz, state.LastSession.Ended}, "[A.B. 0.5 by-hand]")
		}
		w.restart()
		w.want("after a restart", len(w.all.Rooms()), 0)
	})
}

func TestARoomWithAStopThatNobodyHasSeenOpensAtTheStartAndStaysOpen(t *testing.T) {
	work(t, func(w *workday) {
		id := w.client("A.B.").ID()
		w.quit()
		frozen, err := os.ReadFile("testdata/ledger-v1-memo.json")
		w.must(errors.Join(err, os.WriteFile(filepath.Join(w.folder, "ledgers", id+".json"), frozen, 0o600)))
		w.start()
		w.wait(time.Hour)
		w.want("rooms in use", len(w.all.Rooms()), 1)
		state := w.room(id).State()
		w.want("notices", []any{state.Notices[0].Code, state.Notices[0].Name, state.Notices[1].Why}, "[client_stop Android phone crash]")
		w.want("the last session", *state.LastSession, "{20260131-090000-000aaaaaa crash true false false}")
	})
}

func TestARoomWithoutItsLedgerWaitsOneHoldoverFromTheStart(t *testing.T) {
	work(t, func(w *workday) {
		early, late := w.client("A.B.").ID(), w.client("C.D.").ID()
		w.quit()
		w.must(os.RemoveAll(filepath.Join(w.folder, "ledgers")))
		w.start()
		w.wait(9 * time.Second)
		w.want("just before", w.room(early).Unsilenced() != nil, true)
		w.want("a new client's", w.client("E.F.").Unsilenced() != nil, false)
		w.wait(2 * time.Second)
		w.want("just after", w.room(early).Unsilenced() != nil || w.room(late).Unsilenced() != nil, false)
	})
}

func TestOnAFullDiskAChangeIsRefusedAndChangesNothing(t *testing.T) {
	work(t, func(w *workday) {
		r, other := w.client("A.B."), w.client("C.D.")
		link, _ := r.Link()
		w.full.Store(true)
		_, added := w.Add(practice.Change{Name: new("E.F.")})
		_, replaced := r.ReplaceLink()
		for what, err := range map[string]error{
			"add": added, "link": replaced, "delete": other.Delete(w.Context(), false), "merge": r.Merge(other.ID()),
			"options": r.Configure(practice.Change{Name: new("X."), Recording: new(false), OptionsChange: room.OptionsChange{SessionMinutes: new(5)}}),
		} {
			w.want(what+" is refused", errors.Is(err, syscall.ENOSPC), true)
		}
		for range 2 {
			list, err := w.List(false)
			w.must(err)
			state := w.room(r.ID()).State()
			w.want("clients", []any{len(list), state.Name, state.Recording, state.SessionMinutes, w.all.Invited(link.Code) != nil}, "[2 A.B. true 20 true]")
			w.restart()
		}
	})
}

func TestMergingRefusesAnOpenSessionAndThenEndsTheOthersRoomAndLink(t *testing.T) {
	work(t, func(w *workday) {
		kept, twin := w.client("J. S."), w.client("J. S.")
		link, _ := twin.Link()
		w.save(kept, typed("here"))
		w.wait(time.Second)
		w.save(twin, typed("there"))
		w.want("with an open session", problem.Of(kept.Merge(twin.ID())).Code, problem.RecordOpen)
		w.end(twin)
		w.must(kept.Merge(twin.ID()))
		w.want("sessions", w.sessions(kept.ID()), "[here there]")
		w.want("the other is gone", []bool{twin.Closed() != nil, w.all.Invited(link.Code) == nil}, "[true true]")
	})
}

func TestARestoredClientNeverTakesOverARoomInWhichSomebodyIsBeingSeen(t *testing.T) {
	for _, busy := range []bool{false, true} {
		work(t, func(w *workday) {
			snapshot := func() *backup.Archive {
				var packed bytes.Buffer
				contents, err := w.Backup(w.Context())
				w.must(errors.Join(err, backup.Pack(&packed, contents)))
				archive, err := backup.Unpack(func() (io.Reader, error) { return bytes.NewReader(packed.Bytes()), nil })
				w.must(err)
				return archive
			}
			r := w.client("")
			older := snapshot()
			w.must(r.Configure(practice.Change{Name: new("D.")}))
			w.save(r, typed("D.'s"))
			newer := snapshot()

			w.quit()
			w.folder = w.TempDir()
			w.start()
			_, err := w.Restore(older, practice.RestoreOptions{})
			w.must(err)
			if r = w.room(r.ID()); busy {
				w.wait(time.Second)
				w.save(r, typed("a stranger's"))
			}
			restored, err := w.Restore(newer, practice.RestoreOptions{})
			w.must(err)
			home := restored.Arrivals[0].Room
			w.want("D. has their old room", home == r.ID(), !busy)
			w.want("its label, and whether it must wait", []any{w.room(home).Name(), w.room(home).Unsilenced() != nil}, "[D. false]")
			w.want("D.'s sessions", w.sessions(home), "[D.'s]")
		})
	}
}
