package room

import (
	"cmp"
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
)

// observe acts on what the leader says has happened.
func (r *Room) observe(e *peer.Event) {
	d := cmp.Or(r.devices.withBoot(e.Peer), r.devices.find(func(d *entry) bool { return slices.Contains(d.former, e.Peer) }))
	switch e.Kind {
	case peer.Greeted:
		r.greetUnit(e.Peer, e.Hello)
		return
	case peer.Measured, peer.Activated:
		if d != nil && e.Kind == peer.Activated {
			d.takeActivation(e.Activation)
		}
		r.writeEvent(d, *e)
		return
	case peer.WrongVersion:
		r.notices.notify(LinkTrouble, nil, noticeUnitVersion.With(e.Version, wire.Version))
	case peer.StopAsked:
		r.outcomes.unitStop(d, e.Reason)
	case peer.Abandoned:
		r.outcomes.abandoned(d)
	case peer.SessionBegan:
		r.session.began, _, _ = r.leader.Session()
	case peer.SetStarted:
		r.set.kind, r.set.once = valueOr(r.set.once, r.set.usual).stored(), nil
		r.journal.NextSet(r.set.kind == Calming)
		r.played.forget()
		r.notices.withdrawAll(ChangeFailed)
		r.set.began, r.set.plan, r.set.last, r.tests.queue = clock.Local(e.Plan.Epoch), e.Plan, nil, nil
		r.played.Set = delivery.New(e.Delivery.Set, e.Plan)
		r.played.hear()
	case peer.SetChanged:
		r.set.plan = e.Plan
		r.played.Change(clock.Shared(r.now), e.Plan)
	case peer.SetEnded:
		d = cmp.Or(d, r.set.stopper)
		r.outcomes.ended(d, e)
		defer r.played.record() // after the line for its end
	case peer.SessionEnded:
		r.session.observeEnd(e.Reason, true)
	default:
	}
	r.changed = true
	r.writeEvent(d, *e)
}

// outcomes tells the therapist how a set, or a change to one, has turned out.
type outcomes struct {
	*driver
	devices  *deviceList
	notices  *notices
	audience *audience
	set      *set
	played   *played
}

var (
	noticeUnitVersion  = problem.Define("notice.unitVersion", "", "a unit speaks protocol version %d and this room version %d; update the older one")
	noticeChangeFailed = problem.Define("notice.changeFailed", "", "a change could not be confirmed by every device, so the set goes on as before")
	noticeNeverBegan   = problem.Define("notice.neverBegan", "", "the set could not begin, because a device did not confirm it")
	noticeNoDevice     = problem.Define("notice.noDevice", "", "the set ended because a zone had no device left")
	noticeNoOutput     = problem.Define("notice.noOutput", "", "the set ended because a zone had no output left (%s)")
	noticeNoConsole    = problem.Define("notice.noConsole", "", "the set ended because no console was connected")
	noticeInterrupted  = problem.Define("notice.interrupted", "", "the set was interrupted (%s)")
)

func (o *outcomes) unitStop(d *entry, why wire.Reason) {
	o.set.noteStop()
	if why == wire.Stopped && (o.set.underWay || d != nil && d.admitted) {
		o.notices.clientStop(d)
		o.journal.ClientStopped(o.now, o.set.underWay)
	}
}

func (o *outcomes) abandoned(culprit *entry) {
	if o.set.varying.own {
		return // the therapist asked for nothing
	}
	if o.running() {
		agreed, _ := o.leader.Settings()
		o.set.extended = beyond(o.set.plan.Settings.Ending, agreed.Ending)
		o.notices.notify(ChangeFailed, culprit, noticeChangeFailed)
	} else {
		o.set.once = nil
		o.notices.notify(Interrupted, culprit, noticeNeverBegan).Why = whyLost(culprit, wire.NeverBegan)
	}
}

func (o *outcomes) ended(by *entry, e *peer.Event) {
	ended := o.endingOf(by, e.Reason)
	o.set.watched, o.set.underWay, o.set.endedAt, o.set.extended = false, false, o.now, plan.Ending{}
	o.set.rest(ended)
	o.devices.noteAbsences()
	o.played.hear()
	o.played.End(clock.Shared(o.now), e.Due)
	until := o.now
	if e.Due >= e.Plan.First { // it is earlier only if the leases ran out first
		until = min(until, clock.Local(e.Plan.Onset(e.Due)))
	}
	o.set.last = &SetState{Number: e.Set, Passes: e.Passes, ElapsedMS: max(until.Sub(o.set.began), 0).Milliseconds(), Ended: ended}
	o.set.last.describe(o.set.plan)
	switch ended {
	case ZoneLost:
		o.played.alertStalls()
		by = cmp.Or(by, o.devices.absentee())
		n := o.notices.notify(ended, by, noticeNoDevice)
		if n.Zones, n.Cause = by.loss(); n.Cause != "" {
			n.say(noticeNoOutput.With(n.Cause))
		} else {
			n.Why = whyLost(by, e.Reason)
		}
	case ConsoleLost:
		o.notices.notify(ended, nil, noticeNoConsole)
	case Interrupted:
		o.notices.notify(ended, by, noticeInterrupted.With(e.Reason.String()))
	default:
	}
}

func (o *outcomes) endingOf(by *entry, why wire.Reason) NoticeCode {
	switch why {
	case wire.ByPasses, wire.ByTime:
		return Completed
	case wire.Stopped, wire.ByHand:
		if by != nil && !by.Traits().Console {
			return ClientStop
		}
		return Stopped
	case wire.SessionOver:
		return OutOfTime
	case wire.OutputFault:
		if _, cause := by.loss(); cause != "" {
			return ZoneLost
		}
		return Interrupted
	case wire.NoConsole:
		return ConsoleLost
	case wire.LinkLost, wire.ClockJumped, wire.Restarted:
		if by != nil && by.Traits().Console && len(o.audience.consoles) == 0 {
			return ConsoleLost // the console was the device
		}
		return ZoneLost
	default:
		return Interrupted
	}
}
