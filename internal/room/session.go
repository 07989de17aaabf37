package room

import (
	"slices"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
)

// sessionGrace is how long a session stays open for notes, or to be extended, once its time is over.
const sessionGrace = 30 * time.Minute

// joinWithin is how long after End session a rating is still taken to be that session's.
const joinWithin = 10 * time.Minute

// session is what a room knows of its session beyond what the leader does.
type session struct {
	noted   bool // a note has opened it, perhaps before any set
	notedAt clock.Local
	over    bool // the therapist has been told that its time is up

	extended time.Duration // by how much it is longer than the options say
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
	Revision  int    `json:"revision"`
}

func (r *Room) sessionState() *SessionState {
	began, ends, open := r.leader.Session()
	if !open && !r.session.noted {
		return nil
	}
	notes := r.journal.Notes()
	s := &SessionState{
		LengthMS: r.settings().Session.Milliseconds(), Over: r.session.over,
		Sets: r.leader.Progress(r.now).Set, Record: notes.Record, Target: notes.Target, Revision: notes.Revision,
	}
	switch {
	case s.Over:
		s.ElapsedMS = ends.Sub(began).Milliseconds()
	case open:
		s.ElapsedMS, s.Running = max(r.now.Sub(began), 0).Milliseconds(), true
	}
	return s
}

// InSession reports whether a session is open, which a sleep would end.
func (r *Room) InSession() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.inSession()
}

func (r *Room) inSession() bool {
	_, _, open := r.leader.Session()
	return open || r.session.noted
}

func (r *Room) watchSession() {
	if over := r.leader.SessionOver(r.now); over != r.session.over {
		r.audience.withdrawAll(OutOfTime)
		if r.session.over = over; over {
			r.notify(OutOfTime, nil, "the session's time is used up")
		}
	}
	_, ends, open := r.leader.Session()
	switch {
	case r.running():
	case open && r.passed(ends.Add(sessionGrace)):
		r.endSession(wire.SessionOver)
	case open:
	case r.session.noted && r.passed(r.session.notedAt.Add(r.settings().Session+sessionGrace)):
		r.endSession(wire.SessionOver) // or it would take in the next client's sets
	case !r.session.noted && r.settings().Session != r.options.session():
		_ = r.setSessionLength(r.options.session()) // an extension lasts for one session
	}
}

// beginInConsole gives a session that is about to open the console's length.
func (r *Room) beginInConsole() {
	if r.sessionState() == nil {
		_ = r.setSessionLength(r.consoleSession()) // it is in range
	}
}

func (r *Room) setSessionLength(length time.Duration) error {
	return r.order(wire.Command{Change: plan.Change{Fields: plan.FieldSession, To: plan.Settings{Session: length}}})
}

// ExtendSession gives the open session more minutes, from now if its time is
// already up, and up to the longest that a session can last.
func (r *Room) ExtendSession(minutes int) error {
	return r.command(func() error {
		began, _, open := r.leader.Session()
		length, by := r.settings().Session, times(minutes, time.Minute)
		if open {
			length = max(length, r.now.Sub(began).Round(time.Second))
		}
		switch {
		case !open && !r.session.noted:
			return Refuse(NoSet, "no session is open; set session_minutes for the next one")
		case by < time.Minute || by > plan.MaxSession || length >= plan.MaxSession:
			return outOfRange("minutes", "a session can be extended by a minute or more, to %.0f minutes in all", plan.MaxSession.Minutes())
		}
		length = min(length+by, plan.MaxSession)
		r.session.extended += length - r.settings().Session
		return r.setSessionLength(length)
	})
}

var errReleased = &Refusal{Code: Removed, Ended: true, Message: "the session has ended"}

// EndSession stops any set and closes the record. With release it sends the client's pages away, and they must be admitted again.
func (r *Room) EndSession(release bool) {
	r.enter()
	defer r.leave()
	r.stop(wire.Stopped, nil)
	r.endSession(wire.ByHand)
	for _, d := range slices.Clone(r.devices) {
		if !release || d.kind != joinedPage || !d.admitted {
			continue
		}
		if !r.connected(d) {
			r.released = append(r.released[max(len(r.released)+1-MaxDevices, 0):], d.page.key)
		}
		r.discard(d, errReleased)
		r.audience.withdraw(func(n Notice) bool { return n.Device == d.id && n.Code != ClientStop }) // this screen may not have shown it
	}
}

// endSession needs a room in which no set is running.
func (r *Room) endSession(why wire.Reason) {
	if _, _, open := r.leader.Session(); open {
		_ = r.order(wire.Command{Verb: wire.EndSession, Reason: why}) // between sets it cannot be refused
	} else { // the leader does not know one that holds only notes
		r.observeSessionEnd(why, r.session.noted)
	}
}

func (r *Room) observeSessionEnd(why wire.Reason, wasOpen bool) {
	r.forgetPlayed()
	deliberate := why != wire.Slept && why != wire.ShutDown
	if record := r.journal.End(r.now, why, wasOpen); wasOpen || record != "" {
		cutShort := r.set.last != nil && r.set.last.Ended == Interrupted && r.now.Sub(r.set.endedAt) < restAfterEnd
		r.past, r.joinableUntil = &PastSession{Record: record, Ended: sessionEnding(why), MidSet: cutShort}, r.now.Add(joinWithin)
	}
	if deliberate {
		r.visit.Number++
	}
	if !deliberate || why == wire.SessionOver { // the client left long ago
		r.joinableUntil = -clock.Never
	}
	r.session, r.set.last = session{}, nil
	r.audience.withdrawAll(OutOfTime)
}

func (r *Room) joinable() bool {
	return r.now < r.joinableUntil && !r.inSession() && !r.running() && r.past.Record != ""
}
