package room

import (
	"context"
	"slices"

	"antiphase/internal/record"
)

const (
	maxDrafts = 2 * maxConsoles
	maxFiled  = 2 * maxDrafts
)

// drafts are ratings and notes that are still being typed. The room holds them, so that each
// ends up in its own session whichever screen ends that.
type drafts struct {
	held  []record.Entry
	filed []string // the keys of those that the room has put on the disk by itself
}

var errDraftStale = Refuse(Stale, "that was written for an earlier visit, so it was not saved")

// CheckVisit refuses what was written during a visit that is over.
func (r *Room) CheckVisit(id string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.visit.Follows(id) {
		return errDraftStale
	}
	return nil
}

// Hold keeps a draft in place of any with the same key. It stays with the set and the target at which it was begun.
func (r *Room) Hold(key string, rating record.Rating) error {
	return r.command(func() error {
		if err := rating.Validate(); err != nil {
			return err
		}
		if !r.options.Recording {
			return record.ErrOff
		}
		e := r.draftOf(key, rating)
		if r.dropDraft(key); len(r.drafts.held) >= maxDrafts {
			return Refuse(Limit, "a room can hold %d drafts; save one first", maxDrafts)
		}
		r.drafts.held = append(r.drafts.held, e)
		return nil
	})
}

func (r *Room) draftOf(key string, rating record.Rating) record.Entry {
	e := r.recorder.Draft(key, rating)
	if i := slices.IndexFunc(r.drafts.held, func(held record.Entry) bool { return held.Key == key }); i >= 0 {
		e.Set, e.Target = r.drafts.held[i].Set, r.drafts.held[i].Target
	}
	return e
}

// Discard forgets a draft.
func (r *Room) Discard(key string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.dropDraft(key)
}

func (r *Room) dropDraft(key string) {
	r.drafts.held = slices.DeleteFunc(r.drafts.held, func(e record.Entry) bool { return e.Key == key })
}

// fileDrafts adds every draft to the record before that closes, and reports whether there was one.
func (r *Room) fileDrafts() bool {
	held := r.drafts.held
	if r.drafts.held = nil; len(held) == 0 {
		return false
	}
	receipt := r.recorder.File(r.now, held)
	go func() {
		if receipt.Wait(context.Background()) != nil {
			return // the writer goes on trying, and each console still has its own
		}
		_ = r.command(func() error {
			for _, e := range held {
				r.drafts.filed = append(r.drafts.filed[max(len(r.drafts.filed)+1-maxFiled, 0):], e.Key)
			}
			return nil
		})
	}()
	return true
}
