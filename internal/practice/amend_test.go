package practice

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"antiphase/internal/record"
)

func (c *computer) rating(id, key string) record.Entry {
	_, entries := itemsIn(must(c.Read(id)))
	return entries[key]
}

// targets gives a client's history in a line: each target's title, and its sets in each session.
func (c *computer) targets(home string) string {
	var all []string
	for _, course := range must(c.History(home, "")).Targets {
		all = append(all, fmt.Sprintf("%q", course.Title))
		for _, stage := range course.Sessions {
			all = append(all, fmt.Sprint(stage.Sets))
		}
	}
	return strings.Join(all, " ")
}

func TestALateRatingJoinsItsSessionOnceAndDoesNotLengthenIt(t *testing.T) {
	for _, after := range []time.Duration{time.Minute, 800 * 24 * time.Hour} {
		onAComputer(t, func(c *computer) {
			id := c.hold(c.add("D."))
			time.Sleep(after)
			add := func() error { return c.AddRating(id, "late", record.Rating{SUD: new(2)}, false) }
			c.ok(add())
			c.refuses(nil, add)
			c.ok(c.Correct(id, c.rating(id, "late").AtMS, Correction{Rating: record.Rating{SUD: new(1)}}))
			c.refuses(nil, add)
			if s := must(c.List(Query{})).Rows[0]; s.Seconds != 60 || *s.LastSUD != 1 || len(s.Targets) != 1 || s.Problem != nil {
				t.Errorf("%+v", s)
			}
		})
	}
}

func TestAStaleEditIsRefused(t *testing.T) {
	onAComputer(t, func(c *computer) {
		id := c.hold(c.add("D."))
		seen := c.rating(id, "first")
		correct := func(rating record.Rating, revision *int) func() error {
			return func() error { return c.Correct(id, seen.AtMS, Correction{Rating: rating, Revision: revision}) }
		}
		c.ok(correct(record.Rating{SUD: new(7)}, &seen.Revision)())
		c.refuses(nil, correct(record.Rating{SUD: new(7)}, &seen.Revision)) // the same again, as its answer was lost
		c.refuses(errStaleEdit, correct(record.Rating{SUD: new(6)}, &seen.Revision))
		c.refuses(errStaleEdit, correct(record.Rating{}, &seen.Revision))
		c.ok(correct(record.Rating{}, nil)())
		c.refuses(errStaleEdit, correct(record.Rating{SUD: new(6)}, nil))
	})
}

func TestSetsAndRatingsMoveAndATargetHasOneName(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		first, second, strangers := c.hold(d), c.hold(d), c.hold(c.add("E."))
		bridge, untitled := c.rating(first, "first").Target, c.rating(second, "first").Target
		expect := func(want string) {
			c.t.Helper()
			if got := c.targets(d.Home); got != want {
				c.t.Errorf("the targets are %s, want %s", got, want)
			}
		}
		move := func(m record.Move, to string) func() error {
			return func() error { return errorOf(c.Move(second, m, to)) }
		}
		c.ok(c.Describe(first, bridge, AboutChange{Title: new("bridge")}))
		c.refuses(ErrNoTarget, move(record.Move{From: untitled}, c.rating(strangers, "first").Target))
		c.refuses(errNoSet, move(record.Move{Sets: []int{2}}, bridge))
		c.refuses(errEmptyMove, move(record.Move{}, bridge))
		c.ok(move(record.Move{From: untitled}, bridge)())
		expect(`"bridge" 1 1`)

		for _, id := range []string{first, second} {
			time.Sleep(time.Minute)
			c.ok(c.Describe(id, bridge, AboutChange{Title: &id}))
			expect(fmt.Sprintf("%q 1 1", id))
			for _, each := range []string{first, second} {
				if got := must(c.Records.Read(each)).Targets(); len(got) != 1 || got[0].Title != id {
					t.Errorf("a file by itself has %+v", got)
				}
			}
		}

		c.ok(move(record.Move{From: bridge}, "")()) // which undoes the first move
		expect(fmt.Sprintf(`"" 1 %q 1`, second))
	})
}
