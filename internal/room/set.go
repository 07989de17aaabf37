package room

import (
	"cmp"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// set is what a room knows of its newest set beyond what the leader does.
type set struct {
	*driver
	tests    *testPulses
	audience *audience

	asked     plan.Change // what the leader is still agreeing with the devices
	watched   bool        // it was started from a console, or while one was connected
	underWay  bool        // as of the last round
	began     clock.Local
	plan      plan.Plan // its newest
	last      *SetState // the session's last, once it has ended
	stopper   *entry    // whose stop is being carried out
	stoppedAt clock.Local
	endedAt   clock.Local
	restUntil clock.Local
	extended  plan.Ending // by how much it is longer than the settings say
	varying   varying

	kind, usual SetKind  // its own, and that of later ones
	once        *SetKind // what its start named in place of the usual
}

func (st *set) shownSettings() Settings {
	s := settingsOf(st.settings())
	s.Kind = st.usual
	return s
}

// settings returns those of the next set, as last asked for.
func (st *set) settings() plan.Settings {
	agreed, changing := st.leader.Settings()
	if !changing {
		st.asked = plan.Change{}
	}
	s := st.asked.Apply(agreed)
	s.Period = cmp.Or(st.varying.around, s.Period)
	return s
}

// order passes a therapist's command to the leader.
func (st *set) order(c wire.Command) error {
	err := st.send(c)
	if v := &st.varying; err == nil {
		if v.own = false; c.Change.Fields&plan.FieldPeriod != 0 {
			*v = varying{nextAt: st.now.Add(2 * c.Change.To.Period)}
		}
	}
	return err
}

func (st *set) send(c wire.Command) (err error) {
	st.settings() // forgets what has been agreed
	st.lead(func(w *peer.Work) { err = st.leader.Command(st.now, c, w) })
	if err != nil {
		return refuseCommand(err)
	}
	st.asked = st.asked.Then(c.Change)
	return nil
}

// accept checks a command's values and its age.
func (st *set) accept(c Command) (plan.Change, error) {
	if c.At != nil && clock.Millis(st.now)-*c.At > clock.Millis(peer.MaxCommandAge+st.audience.usualDelay()) {
		return plan.Change{}, errTooOld
	}
	return c.change(st.settings().Ending)
}

// stop is a stop from a device, or from the room if by is nil.
func (st *set) stop(why wire.Reason, by *entry) {
	st.noteStop()
	st.stopper = by
	st.lead(func(w *peer.Work) { st.leader.Stop(st.now, why, w) })
	st.stopper = nil
}

func (st *set) noteStop() {
	st.stoppedAt, st.changed = st.now, true
	st.tests.queue, st.once = nil, nil
}

// watchConsoles stops a set that has outlasted the consoles that watched it.
func (st *set) watchConsoles() {
	if running := st.running(); running != st.underWay { // wherever the start came from
		st.underWay, st.watched = running, running && (st.watched || st.audience.attended())
	}
	if st.watched && st.passed(st.audience.seenAt.Add(st.options.Holdover())) {
		st.stop(wire.NoConsole, nil)
	}
}

// beyond returns by how much one ending is later than another.
func beyond(longer, shorter plan.Ending) plan.Ending {
	return plan.Ending{Passes: max(longer.Passes-shorter.Passes, 0), Length: max(longer.Length-shorter.Length, 0)}
}
