package practice

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"testing/synctest"

	"antiphase/internal/practice/backup"
	"antiphase/internal/testkit/testdisk"
)

var (
	histories = flag.Uint64("histories", 300, "how many random histories to play, or a tenth with -short")
	from      = flag.Uint64("from", 0, "the seed of the first")
)

const stepsInAHistory = 40

func TestInAnyHistoryEachRecordStaysWholeSingleAndItsOwnersAlone(t *testing.T) {
	count, tally := *histories, map[string]int{}
	if testing.Short() {
		count = (count + 9) / 10
	}
	for seed := *from; seed < *from+count && !t.Failed(); seed++ {
		synctest.Test(t, func(t *testing.T) {
			cryptotest.SetGlobalRandom(t, seed)
			h := &history{t: t, Rand: rand.New(rand.NewPCG(seed, 0)), seed: seed, links: map[string]who{}, tally: tally}
			h.sites = [2]*site{{newComputer(t), newModel()}, {newComputer(t), newModel()}}
			for h.step = 1; h.step <= stepsInAHistory; h.step++ {
				h.takeStep()
			}
		})
	}
	t.Log(tally)
	for _, a := range actions {
		if count >= 300 && !t.Failed() && tally[a.name] == 0 {
			t.Errorf("no history has %s", a.name)
		}
	}
}

// site is one of the two computers, beside what it should hold.
type site struct {
	*computer
	model *model
}

type savedBackup struct {
	archive *backup.Archive
	model   *model
}

type history struct {
	*rand.Rand
	t     *testing.T
	seed  uint64
	step  int
	log   []string
	tally map[string]int // of the actions that were done and refused

	sites   [2]*site
	here    int // the one in use
	backups []savedBackup
	people  who // so far
	links   map[string]who
}

// attempt is an action that has been chosen on a sound disk. Try meets the fault, and done tells the model if that was acknowledged.
type attempt struct {
	what string
	try  func() error
	done func()
	// again, if set, finishes what a kill has interrupted.
	again func() error
	// lives says that the program must not be killed, since something is still on its way to the disk.
	lives bool
}

func pick[T any](h *history, from []T) (chosen T, found bool) {
	if len(from) == 0 {
		return chosen, false
	}
	return from[h.IntN(len(from))], true
}

func (h *history) fail(faults ...string) {
	h.t.Helper()
	if len(faults) > 0 {
		h.t.Fatalf("with -from %d -histories 1:\n%s\n\n%s", h.seed, strings.Join(h.log, "\n"), strings.Join(faults, "\n"))
	}
}

func (h *history) takeStep() {
	if h.IntN(5) == 0 {
		h.here = 1 - h.here
	}
	s := h.sites[h.here]
	var a *attempt
	var name string
	for a == nil {
		if action, _ := pick(h, actions); h.IntN(mostOften) < action.often {
			a, name = action.choose(h, s), action.name
		}
	}
	fault := h.fault(s, a)
	h.log = append(h.log, fmt.Sprintf("%d. on %c: %s %s", h.step, 'A'+h.here, name, a.what))
	if fault != (testdisk.Fault{}) {
		h.log = append(h.log, fmt.Sprintf("    with %+v", fault))
		h.meet(s, fault)
	}
	err := a.try()
	if err != nil {
		h.log, name = append(h.log, "    refused: "+err.Error()), name+" refused"
		if fault == (testdisk.Fault{}) {
			h.fail("nothing was wrong with the disk")
		}
	}
	if h.tally[name]++; fault.Dead {
		s.restart()
	}
	s.settle()
	switch {
	case err == nil, errors.Is(err, errPartly):
		a.done()
	case fault.Dead && a.again != nil:
		if err := a.again(); err != nil {
			h.fail("the second try was refused: " + err.Error())
		}
		a.done()
	case fault.Dead && s.check(s.model, maps.Clone(h.links)) != nil: // after a kill it is done wholly or not at all
		a.done()
	}
	h.fail(s.check(s.model, h.links)...)
	s.settle()
}

func (h *history) fault(s *site, a *attempt) testdisk.Fault {
	id, recorded := pick(h, slices.Sorted(maps.Keys(s.model.sessions)))
	switch h.IntN(32) {
	case 0, 1:
		return testdisk.Fault{Full: true}
	case 2:
		return testdisk.Fault{Away: true}
	case 3:
		name, _ := pick(h, []string{id, "conflict", "records/", rosterName})
		return testdisk.Fault{Unreadable: name}
	case 4:
		if recorded { // of a folder that has held nothing, nobody can tell that it is away
			return testdisk.Fault{Unmounted: "records"}
		}
	case 5, 6:
		return testdisk.Fault{FailAt: 1 + h.IntN(3)}
	case 7, 8:
		if !a.lives {
			return testdisk.Fault{FailAt: 1 + h.IntN(3), Dead: true}
		}
	}
	return testdisk.Fault{}
}

// meet makes the disk fail, perhaps across a restart. The lists may then be refused, but must not mislead.
func (h *history) meet(s *site, fault testdisk.Fault) {
	if s.disk.Fail(fault); fault.FailAt > 0 {
		return
	}
	seen := s.computer
	if h.IntN(2) == 0 { // as a program that has just started sees it
		seen = &computer{t: h.t, disk: s.disk}
		seen.start()
		defer seen.directory.Close()
		if len(s.open) == 0 && h.IntN(2) == 0 {
			h.log = append(h.log, "    and a restart")
			s.restart()
		}
	}
	if v, err := seen.view(); err == nil {
		h.fail(s.model.judge(v, h.links)...)
	} else if errors.Is(err, errCounts) || fault.Full {
		h.fail(err.Error())
	}
}
