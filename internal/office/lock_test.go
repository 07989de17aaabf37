package office_test

import (
	"testing"
	"time"

	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
)

func init() { vault.PassphraseWork = 4 }

func TestItLocksWhenLeftAloneAndASessionGoesOnBeingRecorded(t *testing.T) {
	work(t, func(w *workday) {
		r := w.client("A.B.")
		w.save(r, typed("before"))
		_, err := w.Protect("correct horse")
		w.must(err)
		w.must(w.SetKeeping(practice.KeepingChange{LockMinutes: new(5)}))
		w.wait(4 * time.Minute)
		w.Touch()
		w.wait(4 * time.Minute)
		w.want("the label, soon after a touch", r.State().Name, "A.B.")
		w.wait(62 * time.Second)
		w.Touch()
		w.want("left alone", []any{w.Practice.Protection().Locked, r.State().Name == "", r.InSession()}, "[true true true]")
		w.save(r, typed("while locked"))
		w.must(w.Unlock("correct horse"))
		w.want("unlocked", []any{r.State().Name, w.sessions(r.ID())}, "[A.B. [before+while locked]]")
	})
}

func TestStimulationOnlyEndsTheOpenRecordWithItsDraft(t *testing.T) {
	work(t, func(w *workday) {
		r, draft := w.client(""), typed("draft")
		draft.Key = "a"
		_, _, err := r.Hold(w.Context(), draft)
		w.must(err)
		w.must(w.SetKeeping(practice.KeepingChange{Keeping: new(practice.KeepNothing)}))
		_, err = r.Save(w.Context(), typed("more"))
		w.want("afterwards", []any{r.State().Recording, err != nil, w.sessions("")}, "[false true [draft]]")
	})
}
