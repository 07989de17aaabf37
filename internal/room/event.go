package room

import (
	"cmp"
	"fmt"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/room/delivery"
)

// observe acts on what the leader says has happened.
func (r *Room) observe(e *peer.Event) {
	d := cmp.Or(r.withBoot(e.Peer), r.find(func(d *device) bool { return slices.Contains(d.former, e.Peer) }))
	switch e.Kind {
	case peer.Greeted:
		r.greetUnit(e.Peer, e.Hello)
		return
	case peer.Measured, peer.Activated:
		if d != nil && e.Kind == peer.Activated {
			d.takeActivation(e.Activation)
		}
		r.record(d, *e)
		return
	case peer.WrongVersion:
		r.notify(LinkTrouble, nil, fmt.Sprintf("a unit speaks protocol version %d and this room version %d; update the older one", e.Version, wire.Version))
	case peer.StopAsked:
		r.observeUnitStop(d, e.Reason)
	case peer.Abandoned:
		r.observeAbandoned(d)
	case peer.SetStarted:
		r.forgetPlayed()
		r.audience.withdrawAll(ChangeFailed)
		r.set.began, r.set.plan, r.set.last, r.tests.queue = clock.Local(e.Plan.Epoch), e.Plan, nil, nil
		r.played.Set = delivery.New(e.Delivery.Set, e.Plan)
		r.hearPlayed()
	case peer.SetChanged:
		r.set.plan = e.Plan
		r.played.Change(clock.Shared(r.now), e.Plan)
	case peer.SetEnded:
		d = cmp.Or(d, r.set.stopper)
		r.observeEnd(d, e)
		defer r.recordPlayed() // after the line for its end
	case peer.SessionEnded:
		r.observeSessionEnd(e.Reason, true)
	default:
	}
	r.audience.stale = true
	r.record(d, *e)
}

func (r *Room) observeUnitStop(d *device, why wire.Reason) {
	r.noteStop()
	if why == wire.Stopped && (r.set.underWay || d != nil && d.admitted) {
		r.alertClientStop(d)
	}
}

func (r *Room) alertClientStop(d *device) *Notice {
	return r.notify(ClientStop, d, "Stop was pressed on a device")
}

func (r *Room) observeAbandoned(culprit *device) {
	if r.varying.own {
		return // the therapist asked for nothing
	}
	if r.running() {
		agreed, _ := r.leader.Settings()
		r.set.extended = beyond(r.set.plan.Settings.Ending, agreed.Ending)
		r.notify(ChangeFailed, culprit, "a change could not be confirmed by every device, so the set goes on as before")
	} else {
		r.notify(Interrupted, culprit, "the set could not begin, because a device did not confirm it").Why = r.whyLost(culprit, wire.NeverBegan)
	}
}

func (r *Room) observeEnd(by *device, e *peer.Event) {
	ended := r.endingOf(by, e.Reason)
	r.set.watched, r.set.underWay, r.set.endedAt, r.set.extended = false, false, r.now, plan.Ending{}
	r.rest(ended)
	r.noteAbsences()
	r.hearPlayed()
	r.played.End(clock.Shared(r.now), e.Due)
	until := r.now
	if e.Due >= e.Plan.First { // it is earlier only if the leases ran out first
		until = min(until, clock.Local(e.Plan.Onset(e.Due)))
	}
	r.set.last = &SetState{Number: e.Set, Passes: e.Passes, ElapsedMS: max(until.Sub(r.set.began), 0).Milliseconds(), Ended: ended}
	r.set.last.describe(r.set.plan)
	switch ended {
	case ZoneLost:
		r.alertStalls()
		by = cmp.Or(by, r.absentee())
		n := r.notify(ended, by, "the set ended because a zone had no device left")
		if n.Zones, n.Cause = r.lossOf(by); n.Cause != "" {
			n.Message = fmt.Sprintf("the set ended because a zone had no output left (%s)", n.Cause)
		} else {
			n.Why = r.whyLost(by, e.Reason)
		}
	case ConsoleLost:
		r.notify(ended, nil, "the set ended because no console was connected")
	case Interrupted:
		r.notify(ended, by, fmt.Sprintf("the set was interrupted (%v)", e.Reason))
	default:
	}
}

func (r *Room) endingOf(by *device, why wire.Reason) NoticeCode {
	switch why {
	case wire.ByPasses, wire.ByTime:
		return Completed
	case wire.Stopped, wire.ByHand:
		if by != nil && by.kind != localPage {
			return ClientStop
		}
		return Stopped
	case wire.SessionOver:
		return OutOfTime
	case wire.OutputFault:
		if _, cause := r.lossOf(by); cause != "" {
			return ZoneLost
		}
		return Interrupted
	case wire.NoConsole:
		return ConsoleLost
	case wire.LinkLost, wire.ClockJumped, wire.Restarted:
		if by != nil && by.kind == localPage && len(r.audience.consoles) == 0 {
			return ConsoleLost // the console was the device
		}
		return ZoneLost
	default:
		return Interrupted
	}
}
