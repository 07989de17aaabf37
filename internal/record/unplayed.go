package record

import (
	"slices"
	"time"

	"antiphase/internal/core/wire"
)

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
