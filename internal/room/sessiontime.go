package room

import (
	"time"

	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// A script's set ends with its session's length. A console's goes on, since a client must not be cut off in the
// middle of something, and only MaxSession ends it.

// MaxSession is the longest that a session can last.
const MaxSession = 8 * time.Hour

// sessionGrace is how long a session stays open once its time is over and nothing happens in it.
const sessionGrace = 30 * time.Minute

var (
	errNoSession        = problem.Define("session.none", problem.NoSet, "no session is open; set session_minutes for the next one")
	errSessionExtension = problem.Define("session.extension", problem.OutOfRange, "a session can be extended by a minute or more, to %.0f minutes in all").In("minutes")
	noticeOutOfTime     = problem.Define("notice.outOfTime", "", "the session's time is used up")
)

func (se *session) limit(lenient bool) time.Duration {
	if lenient {
		return MaxSession
	}
	return se.length
}

// spent reports whether it is too late for a set.
func (se *session) spent(lenient bool) bool {
	_, _, open := se.leader.Session()
	return open && se.passed(se.began.Add(se.limit(lenient)-peer.LastStart))
}

func (se *session) watchTime() {
	if over := se.spent(false) && (se.lenient || !se.running()); over != se.over {
		se.notices.withdrawAll(OutOfTime)
		if se.over = over; over {
			se.notices.notify(OutOfTime, nil, noticeOutOfTime)
		}
	}
	_, _, open := se.leader.Session()
	ends := se.began.Add(se.length)
	if se.lenient {
		ends = min(max(ends, se.set.endedAt, se.notedAt), se.began.Add(MaxSession))
	}
	switch {
	case se.running():
	case open && se.passed(ends.Add(sessionGrace)):
		se.end(wire.SessionOver)
	case open:
		_ = se.fit() // it is in range
	case se.noted && se.passed(se.notedAt.Add(se.length+sessionGrace)):
		se.end(wire.SessionOver) // or it would take in the next client's sets
	case !se.noted: // an extension lasts for one session
		se.lenient = false
		_ = se.setLength(se.options.session())
	}
}

// fit tells the leader when sets must end. Units take no length over plan.MaxSession, so the whole hours that have passed are left out.
func (se *session) fit() error {
	left := se.limit(se.lenient)
	if _, _, open := se.leader.Session(); open {
		se.leader.CountSessionFrom(se.began.Add(max(min(se.now.Sub(se.began), left-time.Minute), 0).Truncate(time.Hour)))
		from, _, _ := se.leader.Session()
		left -= from.Sub(se.began)
	}
	if left = min(max(left, plan.MinLength), plan.MaxSession); left == se.set.settings().Session {
		return nil
	}
	return se.set.order(wire.Command{Change: plan.Change{Fields: plan.FieldSession, To: plan.Settings{Session: left}}})
}

// beginInConsole gives a session that is about to open the console's length.
func (se *session) beginInConsole() {
	if !se.open() {
		se.lenient = true
		_ = se.setLength(se.consoleLength()) // it is in range
	}
}

// admit readies the session for a set.
func (se *session) admit(fromConsole bool) error {
	if fromConsole {
		se.beginInConsole()
	}
	se.lenient = fromConsole
	return se.fit()
}

func (se *session) setLength(length time.Duration) error {
	se.length = length
	return se.fit()
}

// ExtendSession gives the open session more minutes, from now if its time is
// already up, and up to the longest that a session can last.
func (r *Room) ExtendSession(minutes int) error {
	return r.command(func() error {
		_, _, open := r.leader.Session()
		length, by := r.session.length, times(minutes, time.Minute)
		if open {
			length = max(length, r.now.Sub(r.session.began).Round(time.Second))
		}
		switch {
		case !r.session.open():
			return errNoSession
		case by < time.Minute || by > MaxSession || length >= MaxSession:
			return errSessionExtension.With(MaxSession.Minutes())
		}
		length = min(length+by, MaxSession)
		r.session.extended += length - r.session.length
		return r.session.setLength(length)
	})
}
