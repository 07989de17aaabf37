package room

import (
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

var (
	errCrossedStop = problem.Define("set.crossedStop", problem.Stale, "the start crossed with a stop and was dropped; give it again")
	errNoExtension = problem.Define("set.noExtension", problem.OutOfRange, "say by how many passes or seconds to extend the set").In("passes")
)

// Change makes a change to the running set, if any, and to later ones.
func (r *Room) Change(c Command) error {
	return r.command(func() error {
		change, err := r.set.accept(c)
		if err != nil {
			return err
		}
		if was := r.set.settings(); r.running() && change.Fields&(plan.FieldPeriod|plan.FieldDuty) != 0 {
			// A step toward what fits is never refused.
			if to := change.Apply(was); to.Share()-leastPulse(to) < was.Share()-leastPulse(was) && r.gate.refuseIfTooSlow(to) != nil {
				return r.gate.refuseIfTooSlow(to)
			}
		}
		command, newEnding := wire.Command{Verb: wire.Set, Change: change}, change.Fields&plan.FieldEnding != 0
		if newEnding && c.KeepExtension && r.running() {
			command.Extend = r.set.extended
		}
		if err = r.set.order(command); err != nil {
			return err
		}
		if r.set.usual = valueOr(c.Kind, r.set.usual).stored(); newEnding {
			r.set.extended = command.Extend
		}
		return nil
	})
}

// Check refuses a command that no room would take, for its values or its age.
func (r *Room) Check(c Command) error {
	return r.command(func() error {
		_, err := r.set.accept(c)
		return err
	})
}

// CanStart returns why Start would be refused, or nil.
func (r *Room) CanStart(c Command) error {
	return r.command(func() error {
		_, err := r.admitStart(c)
		return err
	})
}

func (r *Room) admitStart(c Command) (plan.Change, error) {
	change, err := r.set.accept(c)
	if err != nil {
		return change, err
	}
	if held := r.gate.refuseIfHeld(); held != nil && (c.FromConsole || c.ForAll && held == errStopHolds) {
		return change, held
	}
	if c.At != nil && *c.At < clock.Millis(r.set.stoppedAt) {
		return change, errCrossedStop
	}
	if blocked := r.gate.blocked(change.Apply(r.set.settings()), c.FromConsole); blocked != nil {
		return change, blocked
	}
	if resting := r.gate.refuseIfResting(); resting != nil && c.FromConsole {
		return change, resting
	}
	return change, nil
}

// Start begins a set. If it is refused, nothing changes.
func (r *Room) Start(c Command) error {
	return r.command(func() error {
		change, err := r.admitStart(c)
		if err != nil {
			return err
		}
		if err := r.set.order(wire.Command{Verb: wire.Set, Change: change}); err != nil {
			return err
		}
		r.arrange() // the number of zones may have changed
		if c.FromConsole {
			r.audience.seenAt = r.now
		}
		if err := r.session.admit(c.FromConsole); err != nil {
			return err
		}
		r.tests.queue, r.set.watched, r.set.once = nil, c.FromConsole, c.Kind
		known := r.notices.newest
		if err = r.set.order(wire.Command{Verb: wire.Start}); err == nil { // a script's start is its acknowledgement
			r.acknowledge(func(n Notice) bool { return n.Holds && n.ID <= known })
		}
		return err
	})
}

// Extension lengthens the running set.
type Extension struct {
	Passes  int `json:"passes"`
	Seconds int `json:"seconds"`
}

// Extend lengthens the running set, and no later one.
func (r *Room) Extend(by Extension) error {
	if by == (Extension{}) {
		return errNoExtension
	}
	return r.command(func() error {
		more := wire.Command{Verb: wire.Set, Extend: plan.Ending{Passes: by.Passes, Length: times(by.Seconds, time.Second)}}
		err := r.set.order(more)
		if err == nil {
			r.set.extended = more.Then(wire.Command{Extend: r.set.extended}).Extend
		}
		return err
	})
}

// Stop ends any set and any test pulse at once.
func (r *Room) Stop() {
	r.enter()
	defer r.leave()
	r.set.stop(wire.Stopped, nil)
}
