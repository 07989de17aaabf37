package record

import (
	"cmp"
	"slices"
	"time"

	"antiphase/internal/core/wire"
)

// Amended returns the entries with every correction made, and with the target of each set and rating filled in.
// A rating that was withdrawn is left empty, and one that only repeats an earlier one's key is left out.
func (r *Record) Amended() []Entry {
	entries, ratings := slices.Clone(r.Entries), map[int64]*Entry{}
	keyed, given := map[string]*Entry{}, map[string]Rating{}
	for i := range entries {
		switch e := &entries[i]; e.Kind {
		case KindRating:
			if first := keyed[e.Key]; first != nil {
				if !e.Same(given[e.Key]) { // a mere repeat must not undo a correction
					first.Rating, given[e.Key] = e.Rating, e.Rating
				}
				e.Kind = ""
				continue
			}
			if ratings[e.AtMS] = e; e.Key != "" {
				keyed[e.Key], given[e.Key] = e, e.Rating
			}
			fallthrough
		case KindSetStart, KindTarget:
			e.Target = cmp.Or(e.Target, r.FirstTarget())
		case KindCorrection:
			if was := ratings[*e.Of]; was != nil {
				was.Rating, was.Target, was.Corrected = e.Rating, cmp.Or(e.Target, was.Target), true
				e.Rating, e.Target = Rating{}, ""
			}
		}
	}
	markUnplayed(entries)
	return slices.DeleteFunc(entries, func(e Entry) bool { return e.Kind == "" })
}

// markUnplayed finds the settings that were agreed for an instant that the set never reached, or that others replaced from the same pulse on.
func markUnplayed(entries []Entry) {
	var inSet []*Entry
	for i := range entries {
		switch e := &entries[i]; {
		case e.Kind == KindSetStart:
			inSet = []*Entry{e}
		case len(inSet) == 0 || e.Set != inSet[0].Set:
		case e.Kind == KindChange:
			last := inSet[len(inSet)-1]
			last.Unplayed, inSet = e.Effective() < last.Effective()+last.Settings.halfTurn(), append(inSet, e)
		case e.Kind == KindSetEnd:
			// A set that runs its course ends a whole turn after its last pulse began. A stop may come at any instant.
			ranOut := slices.Contains([]string{wire.ByPasses.String(), wire.ByTime.String(), wire.SessionOver.String()}, e.Reason)
			for _, change := range inSet[1:] {
				change.Unplayed = change.Unplayed || change.Effective() >= e.At() || ranOut && change.Effective()+change.Settings.halfTurn() > e.At()
			}
			inSet = nil
		}
	}
}

func (s Settings) halfTurn() time.Duration {
	return time.Duration(float64(time.Second) / 2 / max(s.Hz*float64(s.Zones), 0.1))
}

// Keyed returns the rating that was saved under a key, as it was given and before any correction.
func (r *Record) Keyed(key string) (first Entry, found bool) {
	for _, e := range r.Entries {
		switch {
		case e.Key != key || key == "":
		case found:
			first.Rating = e.Rating
		default:
			first, found = e, true
		}
	}
	return first, found
}

// Late returns the entry for a rating that is added from outside the session, after its last set and under its last target.
func (r *Record) Late(key string, rating Rating) Entry {
	late := Entry{Kind: KindRating, Key: key, Rating: rating, Late: true}
	for _, e := range r.Amended() {
		switch {
		case e.Kind == KindSetStart:
			late.Set, late.Target = e.Set, e.Target
		case e.Kind == KindRating && e.Rating != Rating{}:
			late.Target = e.Target
		}
	}
	return late
}

// Same reports whether two ratings say the same.
func (r Rating) Same(other Rating) bool {
	same := func(a, b *int) bool { return a == b || a != nil && b != nil && *a == *b }
	return same(r.SUD, other.SUD) && same(r.VoC, other.VoC) && r.Note == other.Note
}
