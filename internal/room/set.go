package room

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// set is what a room knows of its newest set beyond what the leader does.
type set struct {
	asked     plan.Change // what the leader is still agreeing with the devices
	watched   bool        // it was started from a console, or while one was connected
	underWay  bool        // as of the last round
	began     clock.Local
	plan      plan.Plan // its newest
	last      *SetState // the session's last, once it has ended
	stopper   *device   // whose stop is being carried out
	stoppedAt clock.Local
	endedAt   clock.Local
	restUntil clock.Local
	extended  plan.Ending // by how much it is longer than the settings say
}

func (r *Room) running() bool {
	agenda := r.leader.Agenda()
	return !agenda.Empty()
}

// settings returns those of the next set, as last asked for.
func (r *Room) settings() plan.Settings {
	agreed, changing := r.leader.Settings()
	if !changing {
		r.set.asked = plan.Change{}
	}
	s := r.set.asked.Apply(agreed)
	s.Period = cmp.Or(r.varying.around, s.Period)
	return s
}

// order passes a therapist's command to the leader.
func (r *Room) order(c wire.Command) error {
	err := r.send(c)
	if v := &r.varying; err == nil {
		if v.own = false; c.Change.Fields&plan.FieldPeriod != 0 {
			*v = varying{nextAt: r.now.Add(2 * c.Change.To.Period)}
		}
	}
	return err
}

func (r *Room) send(c wire.Command) (err error) {
	r.settings() // forgets what has been agreed
	r.lead(func(w *peer.Work) { err = r.leader.Command(r.now, c, w) })
	switch {
	case err == nil:
		r.set.asked = r.set.asked.Then(c.Change)
		return nil
	case errors.Is(err, wire.ErrPlaying), errors.Is(err, wire.ErrZonesMidSet):
		return errSetRunning
	case errors.Is(err, wire.ErrNotPlaying):
		return Refuse(NoSet, "%v", err)
	case RefuseSettings(err) != nil:
		return RefuseSettings(err)
	}
	return Refuse(NotReady, "%v", err)
}

var errSetRunning = Refuse(SetRunning, "that cannot be done during a set; stop it first")

// accept checks a command's values and its age.
func (r *Room) accept(c Command) (plan.Change, error) {
	if c.At != nil && clock.Millis(r.now)-*c.At > clock.Millis(peer.MaxCommandAge+r.audience.usualDelay()) {
		return plan.Change{}, Refuse(Stale, "%v", wire.ErrTooOld)
	}
	return c.change(r.settings().Ending)
}

// Change makes a change to the running set, if any, and to later ones.
func (r *Room) Change(c Command) error {
	return r.command(func() error {
		change, err := r.accept(c)
		if err != nil {
			return err
		}
		if was := r.settings(); r.running() && change.Fields&(plan.FieldPeriod|plan.FieldDuty) != 0 {
			// A step toward what fits is never refused.
			if to := change.Apply(was); to.Share()-wanted(to) < was.Share()-wanted(was) && r.refuseIfTooSlow(to) != nil {
				return r.refuseIfTooSlow(to)
			}
		}
		command, newEnding := wire.Command{Verb: wire.Set, Change: change}, change.Fields&plan.FieldEnding != 0
		if newEnding && c.KeepExtension && r.running() {
			command.Extend = r.set.extended
		}
		if err = r.order(command); err == nil && newEnding {
			r.set.extended = command.Extend
		}
		return err
	})
}

// beyond returns by how much one ending is later than another.
func beyond(longer, shorter plan.Ending) plan.Ending {
	return plan.Ending{Passes: max(longer.Passes-shorter.Passes, 0), Length: max(longer.Length-shorter.Length, 0)}
}

// Start begins a set. If it is refused, nothing changes.
func (r *Room) Start(c Command) error {
	return r.command(func() error {
		change, err := r.accept(c)
		if err != nil {
			return err
		}
		if held := r.refuseIfHeld(); held != nil && c.FromConsole {
			return held
		}
		if c.At != nil && *c.At < clock.Millis(r.set.stoppedAt) {
			return Refuse(Stale, "the start crossed with a stop and was dropped; give it again")
		}
		if blocked := r.blocked(change.Apply(r.settings())); blocked != nil {
			return blocked
		}
		if resting := r.refuseIfResting(); resting != nil && c.FromConsole {
			return resting
		}
		if err := r.order(wire.Command{Verb: wire.Set, Change: change}); err != nil {
			return err
		}
		r.arrange() // the number of zones may have changed
		if c.FromConsole {
			r.audience.seenAt = r.now
			r.beginInConsole()
		}
		r.tests.queue, r.set.watched = nil, c.FromConsole
		known := r.audience.noticed
		if err = r.order(wire.Command{Verb: wire.Start}); err == nil { // a script's start is its acknowledgement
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
		return outOfRange("passes", "say by how many passes or seconds to extend the set")
	}
	return r.command(func() error {
		more := wire.Command{Verb: wire.Set, Extend: plan.Ending{Passes: by.Passes, Length: times(by.Seconds, time.Second)}}
		err := r.order(more)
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
	r.stop(wire.Stopped, nil)
}

// stop is a stop from a page, or from the room if by is nil.
func (r *Room) stop(why wire.Reason, by *device) {
	r.noteStop()
	r.set.stopper = by
	r.lead(func(w *peer.Work) { r.leader.Stop(r.now, why, w) })
	r.set.stopper = nil
}

func (r *Room) noteStop() {
	r.set.stoppedAt, r.audience.stale = r.now, true
	r.tests.queue = nil
}

// blocked returns why a set with those settings cannot start, or nil.
func (r *Room) blocked(s plan.Settings) *Refusal {
	switch r.leader.Gate(r.now) {
	case wire.Accepted:
	case wire.ErrSessionOver:
		return Refuse(SessionOver, "%v", wire.ErrSessionOver)
	default:
		return r.refuseUnlessSilent()
	}
	empty := plan.AllZones(s.Zones)
	for i, seat := range r.layout(s.Zones) {
		if d := r.devices[i]; r.member(d).State == clock.Synced {
			empty &^= seat.plays &^ d.lacks()
		}
	}
	if empty == 0 {
		return r.refuseIfTooSlow(s)
	}
	names := empty.Names()
	refusal := Refuse(ZoneEmpty, "no device is ready on the %s; admit one, or give one both sides", strings.Join(names, " and "))
	refusal.Zones = names
	return refusal
}

// refuseUnlessSilent returns nil only if nothing is playing, and nothing may be.
func (r *Room) refuseUnlessSilent() *Refusal {
	if r.running() {
		return errSetRunning
	}
	var ids, names []string
	until := r.leader.SilentBy(r.now)
	for _, d := range r.devices {
		if _, unconfirmed := r.silentBy(d); unconfirmed {
			ids, names = append(ids, d.id), append(names, d.name)
		}
	}
	if until <= r.now {
		return nil
	}
	if ids == nil {
		names = []string{"a device from before the interruption"}
	}
	wait := until.Sub(r.now) + 2*plan.DeadTime
	refusal := Refuse(NotSilent, "%s may still be playing, for %.1f s at most; wait until then", strings.Join(names, " and "), wait.Seconds())
	refusal.Devices, refusal.RetryMS = ids, wait.Milliseconds()
	return refusal
}
