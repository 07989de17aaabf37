package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/host/problem"
)

// joinWithin is how long after End session a rating is still taken to be that session's.
const joinWithin = 10 * time.Minute

// session is what a room knows of its sessions beyond what the leader does.
type session struct {
	*driver
	notices *notices
	set     *set
	played  *played

	length        time.Duration // of the open one, or else the next
	chosen        bool          // their length
	past          *PastSession  // nil until one has ended
	joinableUntil clock.Local   // a rating belongs to that one until then
	visit         device.Visit
	openSession
}

// openSession begins anew with each session.
type openSession struct {
	noted   bool // a note has opened it, perhaps before any set
	notedAt clock.Local
	began   clock.Local // with its first set
	over    bool        // the therapist has been told that its time is up
	lenient bool        // a console began its newest set, so its time only reminds

	asked *Asked // nil if nothing has been

	extended time.Duration // by how much it is longer than the options say
}

var (
	errReleased = asEnded(problem.Define("session.released", problem.Removed, "the session has ended"))
)

func asEnded(why *problem.Problem) *problem.Problem {
	ended := *why
	ended.Ended = true
	return &ended
}

// SessionState is the open session.
type SessionState struct {
	ElapsedMS int64  `json:"elapsed_ms"`
	LengthMS  int64  `json:"length_ms"`
	Running   bool   `json:"running"`
	Over      bool   `json:"over"`
	Sets      int    `json:"sets"`
	Record    string `json:"record"`
	Target    string `json:"target"`
	Phase     string `json:"phase"`
	Revision  int    `json:"revision"`
}

func (se *session) state() *SessionState {
	_, _, open := se.leader.Session()
	if !open && !se.noted {
		return nil
	}
	notes := se.journal.Notes()
	s := &SessionState{
		LengthMS: se.length.Milliseconds(), Over: se.over,
		Sets: se.leader.Progress(se.now).Set, Record: notes.Record, Target: notes.Target, Phase: notes.Phase, Revision: notes.Revision,
	}
	switch {
	case s.Over && !se.lenient:
		s.ElapsedMS = s.LengthMS
	case open:
		s.ElapsedMS, s.Running = max(se.now.Sub(se.began), 0).Milliseconds(), true
	}
	return s
}

// InSession reports whether a session is open, which a sleep would end.
func (r *Room) InSession() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.session.open()
}

func (se *session) open() bool {
	_, _, open := se.leader.Session()
	return open || se.noted
}

// note says that something has been written, which opens a session as a set does.
func (se *session) note(fromConsole bool) {
	if fromConsole {
		se.beginInConsole()
	}
	se.noted, se.notedAt = true, se.now
}

func (se *session) watch() {
	if se.asked != nil && se.running() {
		se.unask()
	}
	se.watchTime()
}

// EndSession stops any set and closes the record. With release it sends the client's pages away, and they must be admitted again.
func (r *Room) EndSession(release bool) {
	r.enter()
	defer r.leave()
	r.set.stop(wire.Stopped, nil)
	r.session.end(wire.ByHand)
	for _, d := range slices.Clone(r.devices.all) {
		if !release || !d.guest() || !d.admitted {
			continue
		}
		if !d.connected() {
			r.pages.release(d.Identity())
		}
		r.discard(d, errReleased)
		r.notices.withdraw(func(n Notice) bool { return n.Device == d.id && n.Code != ClientStop }) // this screen may not have shown it
	}
}

// end needs a room in which no set is running.
func (se *session) end(why wire.Reason) {
	if _, _, open := se.leader.Session(); open {
		_ = se.set.order(wire.Command{Verb: wire.EndSession, Reason: why}) // between sets it cannot be refused
	} else { // the leader does not know one that holds only notes
		se.observeEnd(why, se.noted)
	}
}

func (se *session) observeEnd(why wire.Reason, wasOpen bool) {
	se.played.forget()
	deliberate := why != wire.Slept && why != wire.ShutDown
	if record := se.journal.End(se.now, why, wasOpen); wasOpen || record != "" {
		cutShort := se.set.last != nil && se.set.last.Ended == Interrupted && se.now.Sub(se.set.endedAt) < restAfterEnd
		se.past, se.joinableUntil = &PastSession{Record: record, Ended: sessionEnding(why), MidSet: cutShort}, se.now.Add(joinWithin)
	}
	if deliberate {
		se.visit.Number++
	}
	if !deliberate || why == wire.SessionOver { // the client left long ago
		se.joinableUntil = -clock.Never
	}
	se.openSession, se.set.last = openSession{}, nil
	se.notices.withdrawAll(OutOfTime)
}

func (se *session) joinable() bool {
	return se.now < se.joinableUntil && !se.open() && !se.running() && se.past.Record != ""
}
