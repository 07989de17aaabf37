package office_test

import (
	"strings"
	"testing"
	"time"

	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/record/report"
	"antiphase/internal/room"
)

func TestACalmingSetAndAClientsStopAreRecordedAsSuch(t *testing.T) {
	inClinic(t, 1, 1, func(c *clinic) {
		r := c.room(0)
		play := func(command string) {
			c.must(r.Start(fromJSON[room.Command](c, command)))
			c.wait(5 * time.Second)
		}
		play(`{"passes":2,"kind":"calming"}`)
		play(`{}`)
		c.must(r.Change(room.Command{Kind: new(room.Calming)}))
		play(`{}`)
		play(`{"passes":0,"kind":"processing"}`)
		c.screens[0].Stop()
		c.screens[0].Stop()
		c.wait(time.Second)
		rec, err := r.Office().Practice.Read(r.Notes().Record)
		c.must(err)
		var note strings.Builder
		c.must(report.English.Summary(nil)(&note, rec))
		if !strings.Contains(note.String(), "Calming sets: 2 (1 Hz)\nThe client pressed Stop: during set 4\n\nTarget 1\nSets: 2\n") {
			t.Error(note.String())
		}
	})
}

func TestItNeverLocksByItselfDuringASet(t *testing.T) {
	inClinic(t, 1, 1, func(c *clinic) {
		r := c.room(0)
		_, err := r.Office().Protect("correct horse")
		c.must(err)
		c.must(r.Office().SetKeeping(practice.KeepingChange{LockMinutes: new(1)}))
		c.must(r.Start(room.Command{Passes: new(100)}))
		for _, locked := range []bool{false, true} {
			c.wait(95 * time.Second)
			if r.Office().Touch(); r.State().Vault.Locked != locked {
				t.Errorf("%s: locked is not %t", r.State().Phase, locked)
			}
		}
	})
}

func TestANoteForNextTimeIsOfferedUntilASessionHasFollowedIt(t *testing.T) {
	work(t, func(w *workday) {
		r, other := w.client("A.B."), w.client("C.D.")
		shown := func() string {
			history, err := r.History()
			if w.must(err); history.NextTime == nil {
				return "none"
			}
			return history.NextTime.Note
		}
		w.must(r.Mark(w.Context(), "closure", true))
		first := r.Notes().Record
		w.must(w.SetClosing(first, "Ask about sleep."))
		w.want("in its own session", []string{r.State().Session.Phase, shown()}, "[closure none]")
		w.want("too long", w.SetClosing(first, strings.Repeat("é", record.MaxClosing+1)) != nil, true)
		w.end(r)
		history, _ := other.History()
		w.want("for another client", history.NextTime == nil, true)

		w.wait(11 * time.Minute)
		r = w.room(r.ID())
		w.save(r, typed("cancelled"))
		w.end(r)
		w.wait(11 * time.Minute)
		r = w.room(r.ID())
		_, _, err := r.BeginTarget(w.Context(), "", practice.AboutChange{Image: new("The railing")}, true)
		w.must(err)
		w.want("at the next real session", []string{r.State().Session.Phase, shown()}, "[ Ask about sleep.]")
		w.end(r)
		w.want("after it", shown(), "none")
	})
}
