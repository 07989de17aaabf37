package office_test

import (
	"errors"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/record"
)

func TestARatingJustAfterEndSessionJoinsThatSessionUnlessItMayBeAnothers(t *testing.T) {
	joined, apart := "[first+late]", "[first late]"
	for name, test := range map[string]struct {
		between func(*workday, *office.Room, *office.Note)
		want    string
	}{
		"at once":                {func(*workday, *office.Room, *office.Note) {}, joined},
		"the therapist says not": {func(_ *workday, _ *office.Room, n *office.Note) { n.NewSession = true }, apart},
		"from a script":          {func(_ *workday, _ *office.Room, n *office.Note) { n.FromConsole = false }, apart},
		"much later":             {func(w *workday, _ *office.Room, _ *office.Note) { w.wait(11 * time.Minute) }, apart},
		"the room has been labelled": {func(w *workday, r *office.Room, _ *office.Note) {
			w.must(r.Configure(practice.Change{Name: new("A.B.")}))
		}, apart},
		"it has been given to another": {func(w *workday, r *office.Room, _ *office.Note) {
			w.must(w.Give(r.State().LastSession.Record, w.client("C.D.").ID()))
		}, apart},
		"it has been deleted": {func(w *workday, r *office.Room, _ *office.Note) { w.must(w.DeleteRecord(r.State().LastSession.Record)) }, "[late]"},
	} {
		t.Run(name, func(t *testing.T) {
			work(t, func(w *workday) {
				r, late := w.client(""), typed("late")
				w.save(r, typed("first"))
				w.end(r)
				test.between(w, r, &late)
				w.save(r, late)
				w.want("sessions", w.sessions(""), test.want)
				w.want("a session is open", r.InSession(), test.want != joined)
			})
		})
	}
}

func TestADraftForTheSessionThatHasEndedStaysWithItWhenTheNextBegins(t *testing.T) {
	for name, finish := range map[string]func(*workday, *office.Room, office.Note){
		"saved": func(w *workday, r *office.Room, n office.Note) { w.save(r, n) },
		"ended": func(w *workday, r *office.Room, _ office.Note) { w.end(r) },
		"quit":  func(w *workday, _ *office.Room, _ office.Note) { w.restart() },
		"recording off": func(w *workday, r *office.Room, _ office.Note) {
			w.must(r.Configure(practice.Change{Recording: new(false)}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			work(t, func(w *workday) {
				r, draft, next := w.client(""), typed("draft"), typed("next")
				draft.Key, draft.Revise, next.NewSession = "a", true, true
				w.save(r, typed("first"))
				w.end(r)
				_, saved, err := r.Hold(w.Context(), draft)
				w.want("held", []any{saved, err}, "[false <nil>]")
				w.save(r, next)
				finish(w, r, draft)
				w.want("sessions", w.sessions(""), "[first+draft next]")
			})
		})
	}
}

func TestADraftIsFiledWhenItsRoomFallsOutOfUse(t *testing.T) {
	work(t, func(w *workday) {
		r, draft := w.client("A.B."), typed("before any set")
		draft.Key = "a"
		_, _, err := r.Hold(w.Context(), draft)
		w.must(err)
		w.wait(time.Hour)
		w.want("sessions", w.sessions(r.ID()), "[before any set]")
	})
}

func TestADraftFromAVisitBeforeARestartIsRefused(t *testing.T) {
	work(t, func(w *workday) {
		r, draft := w.client(""), typed("the last client's")
		draft.Key, draft.Visit = "a", r.State().Visit
		w.save(r, typed("first"))
		w.end(r)
		w.restart()
		_, err := w.room(r.ID()).Save(w.Context(), draft)
		w.want("refusal", problem.Of(err).Code, problem.Stale)
	})
}

func TestWithRecordingOffNothingIsHeldOrSaved(t *testing.T) {
	work(t, func(w *workday) {
		r, draft := w.client("A.B."), typed("no")
		draft.Key = "a"
		w.must(r.Configure(practice.Change{Recording: new(false)}))
		_, _, held := r.Hold(w.Context(), draft)
		_, saved := r.Save(w.Context(), draft)
		w.want("refused", errors.Is(held, record.ErrOff) && errors.Is(saved, record.ErrOff), true)
		w.want("a new client keeps a record", w.client("C.D.").State().Recording, true)
	})
}

func (w *workday) targets(r *office.Room) (titles []string) {
	w.Helper()
	w.wait(time.Second)
	history, err := r.History()
	w.must(err)
	for _, t := range history.Targets {
		titles = append(titles, t.Title)
	}
	return titles
}

func TestAMistakenTargetIsUndoneAndLaterRatingsFollow(t *testing.T) {
	work(t, func(w *workday) {
		r := w.client("A.B.")
		_, ward, err := r.BeginTarget(w.Context(), "", practice.AboutChange{Title: new("the ward")}, true)
		w.must(err)
		w.end(r)
		id, wrong, err := r.BeginTarget(w.Context(), "", practice.AboutChange{Title: new("a slip")}, true)
		w.must(err)
		_, err = w.Move(id, record.Move{From: wrong}, ward)
		w.must(err)
		w.save(r, office.Note{Rating: record.Rating{SUD: new(3)}})
		w.want("the present target", r.State().Session.Target, ward)
		w.want("targets", w.targets(r), "[the ward]")
	})
}

func TestATargetContinuedUnderANewTitleHasThatInEverySession(t *testing.T) {
	work(t, func(w *workday) {
		r := w.client("A.B.")
		first, target, err := r.BeginTarget(w.Context(), "", practice.AboutChange{Title: new("the ward")}, true)
		w.must(err)
		w.end(r)
		_, _, err = r.BeginTarget(w.Context(), target, practice.AboutChange{Title: new("the night shift")}, true)
		w.must(err)
		rec, err := w.Practice.Records.Read(first)
		w.must(err)
		w.want("in the first session's file", rec.Targets()[0].Title, "the night shift")
	})
}
