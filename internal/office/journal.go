package office

import (
	"context"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
)

const (
	maxDrafts = 32
	maxFiled  = 2 * maxDrafts
)

// journal writes down what happens in a room. It also holds the ratings and notes that are still being
// typed, so that each ends up in its own session whichever screen ends that. It is used under the room's lock.
type journal struct {
	*record.Recorder
	room *Room

	drafts   []draft
	filed    []string // the keys of the drafts that it has put on the disk by itself
	revision int      // of the ratings and targets
}

type draft struct {
	record.Entry
	past string // the record of the session that had just ended when it was begun, or ""
}

func newJournal(r *Room, c practice.Client, names room.Names) *journal {
	p := r.office.Practice
	recorder := record.NewRecorder(record.Config{
		Store: p.Records, Origin: "room", Label: c.Name, Room: c.Home, Client: c.Owner(), OwnSessions: true,
		Device: names, Zone: p.Zone, Warn: func(warning error) { r.Warn(room.RecordFailed, warning) },
	})
	recorder.SetRecording(0, c.Recording)
	return &journal{Recorder: recorder, room: r}
}

func (j *journal) Notes() room.Notes {
	return room.Notes{Record: j.ID(), Target: j.Target(), Phase: string(j.Phase()), Revision: j.revision, Filed: j.filed}
}

func (j *journal) Played(at clock.Local, counts delivery.Counts) {
	j.Recorder.Played(at, record.Played(counts))
}

func (j *journal) Answered(at clock.Local, q device.Question, distress int) bool {
	if !j.room.client.Load().Recording {
		return false
	}
	answer := []record.Entry{j.Draft(q.ID, record.Rating{SUD: &distress})}
	answer[0].ByClient, answer[0].Faces = true, q.Scale == device.Faces
	receipt := j.File(at, answer)
	j.await(answer, func() error {
		defer j.room.revised()
		return receipt.Wait(context.Background())
	})
	return true
}

func (j *journal) End(at clock.Local, why wire.Reason, open bool) string {
	if open || why != wire.Slept { // what is typed before a first set outlasts a nap
		j.fileDrafts(at)
	}
	id := j.ID()
	j.Recorder.End(at, why)
	return id
}

// draftOf returns what is held under a key with new words, or else a new draft. It stays with the session, set and target at which it was begun.
func (j *journal) draftOf(key string, rating record.Rating, past string) draft {
	if i := slices.IndexFunc(j.drafts, func(d draft) bool { return d.Key == key }); i >= 0 && j.drafts[i].past == past {
		d := j.drafts[i]
		d.Rating = rating
		return d
	}
	return draft{j.Draft(key, rating), past}
}

// heldFor returns the past session for which a draft is held, or "", and whether it is held at all.
func (j *journal) heldFor(key string) (past string, held bool) {
	if i := slices.IndexFunc(j.drafts, func(d draft) bool { return d.Key == key }); i >= 0 {
		return j.drafts[i].past, true
	}
	return "", false
}

var errManyDrafts = problem.Define("draft.many", problem.Limit, "a room can hold %d drafts; save one first").With(maxDrafts)

func (j *journal) hold(d draft) error {
	if j.drop(d.Key); len(j.drafts) >= maxDrafts {
		return errManyDrafts
	}
	j.drafts = append(j.drafts, d)
	return nil
}

func (j *journal) drop(key string) {
	j.drafts = slices.DeleteFunc(j.drafts, func(d draft) bool { return d.Key == key })
}

// fileDrafts adds every draft to its record, and reports whether the present session has got one.
func (j *journal) fileDrafts(at clock.Local) bool {
	var present []record.Entry
	for _, d := range j.drafts {
		if d.past == "" {
			present = append(present, d.Entry)
		} else {
			j.await([]record.Entry{d.Entry}, func() error { return j.room.office.Practice.AddRating(d.past, d.Key, d.Rating, true) })
		}
	}
	if j.drafts = nil; present != nil {
		receipt := j.File(at, present)
		j.await(present, func() error { return receipt.Wait(context.Background()) })
	}
	return present != nil
}

// await tells the consoles once drafts are on the disk. Until then each still has its own.
func (j *journal) await(drafts []record.Entry, stored func() error) {
	j.room.office.directory.filing.Go(func() {
		if stored() != nil {
			return
		}
		_ = j.room.Locked(func(room.Moment) error {
			j.filed = slices.Clone(j.filed[max(len(j.filed)+len(drafts)-maxFiled, 0):])
			for _, e := range drafts {
				j.filed = append(j.filed, e.Key)
			}
			return nil
		})
	})
}

// flush waits until the newest record is on the disk.
func (r *Room) flush(ctx context.Context) error {
	var receipt record.Receipt
	if err := r.Locked(func(room.Moment) error { receipt = r.journal.Flush(); return nil }); err != nil {
		return err
	}
	return receipt.Wait(ctx)
}
