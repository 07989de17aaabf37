package delivery

// The ms after a change between which a tap is a hit. Nobody reacts sooner.
const (
	QuickestReaction = 100
	SlowestReaction  = 1500
)

// mostReactions is far more than a set has.
const mostReactions = 100_000

// Reactions count a reaction task. Only a change that was really shown or played is a hit or a miss.
type Reactions struct {
	Hits    int `json:"hits"`
	Misses  int `json:"misses"`
	Stray   int `json:"stray"`    // taps that answered no change
	TotalMS int `json:"total_ms"` // the reaction times of the hits, added up
}

// Possible reports whether the counts are within their limits, and the time fits the hits.
func (r Reactions) Possible() bool {
	return min(r.Hits, r.Misses, r.Stray) >= 0 && max(r.Hits, r.Misses, r.Stray) <= mostReactions &&
		r.TotalMS >= r.Hits*QuickestReaction && r.TotalMS <= r.Hits*SlowestReaction
}

// Changes returns how many there were to react to.
func (r Reactions) Changes() int { return r.Hits + r.Misses }

// MeanMS returns the mean reaction time, or 0 if there is no hit.
func (r Reactions) MeanMS() int { return (r.TotalMS + r.Hits/2) / max(r.Hits, 1) }

// Plus returns the sum of both.
func (r Reactions) Plus(o Reactions) Reactions {
	return Reactions{Hits: r.Hits + o.Hits, Misses: r.Misses + o.Misses, Stray: r.Stray + o.Stray, TotalMS: r.TotalMS + o.TotalMS}
}

// reactions adds up every account, since only one device at a time sets the task.
func (s *Set) reactions() (sum Reactions) {
	for _, m := range s.members {
		for _, a := range m.runs {
			sum = sum.Plus(a.Reactions)
		}
	}
	return sum
}
