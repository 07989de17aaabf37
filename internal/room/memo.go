package room

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/problem"
)

// maxRemembered is how many notices outlast a restart. One is enough to hold Start.
const maxRemembered = 8

// Memo is what a room must still know after a restart or a crash, beside its ledger.
type Memo struct {
	Notices []Notice     `json:"notices,omitempty"` // that have not been acknowledged
	Noticed int          `json:"noticed,omitempty"` // so that a late acknowledgement never meets a newer notice
	Visits  int          `json:"visits,omitempty"`  // that have ended
	Session *PastSession `json:"session,omitempty"` // the last, or the open one as a crash would leave it
}

// Pending reports whether the therapist has something to acknowledge.
func (m Memo) Pending() bool { return len(m.Notices) > 0 || m.cutOff() }

func (m Memo) cutOff() bool { return m.Session != nil && m.Session.Open && m.Session.MidSet }

// PastSession says how a session ended.
type PastSession struct {
	Record string `json:"record"`
	Ended  string `json:"ended"`
	MidSet bool   `json:"mid_set"`
	Open   bool   `json:"open,omitempty"` // only on the disk
	// Joinable says that a console's rating goes to this session. It is only in the state.
	Joinable bool `json:"joinable,omitempty"`
}

const crashed = "crash"

func sessionEnding(why wire.Reason) string {
	switch why {
	case wire.SessionOver:
		return "session-over"
	case wire.Slept:
		return "slept"
	case wire.ShutDown:
		return "shut-down"
	default:
		return "by-hand"
	}
}

// memory carries a room's memo from one run to the next.
type memory struct {
	*driver
	notices *notices
	session *session
	stored  Memo
}

var noticeCutOff = problem.Define("notice.cutOff", "", "the set was interrupted, because Antiphase was cut off")

// recall takes up where the run before left off.
func (me *memory) recall(m Memo) {
	me.stored, me.notices.newest, me.changed = m, m.Noticed, true
	for _, n := range m.Notices[:min(len(m.Notices), maxRemembered)] {
		n.Device, n.AtMS, n.Holds = "", clock.Millis(me.now), n.Code.holds() // ids and times begin anew
		for _, known := range []*problem.Problem{noticeClientStop, noticeCutOff} {
			if n.Message == known.Message { // an earlier release stored no key
				n.say(known)
			}
		}
		me.notices.all = append(me.notices.all, n)
	}
	if m.Session != nil {
		me.session.past = &PastSession{Record: m.Session.Record, Ended: m.Session.Ended, MidSet: m.Session.MidSet}
	}
	if m.cutOff() {
		me.notices.notify(Interrupted, nil, noticeCutOff).Why = Crash
	}
}

// remember has the memo stored if it has changed.
func (me *memory) remember() {
	m := Memo{Noticed: me.stored.Noticed, Visits: me.session.visit.Number, Session: me.session.past}
	for _, n := range me.notices.all {
		if n.Holds {
			m.Noticed = max(m.Noticed, n.ID)
		}
		if (n.Code == ClientStop || n.Why == Crash) && len(m.Notices) < maxRemembered {
			m.Notices = append(m.Notices, n)
		}
	}
	if me.session.open() || me.running() {
		m.Session = &PastSession{Record: me.journal.Notes().Record, Ended: crashed, MidSet: me.running(), Open: true}
	}
	if m.Noticed == me.stored.Noticed && m.Visits == me.stored.Visits && slices.EqualFunc(m.Notices, me.stored.Notices, sameNotice) && valueOr(m.Session, PastSession{}) == valueOr(me.stored.Session, PastSession{}) {
		return
	}
	if me.stored = m; me.cfg.Remember != nil {
		me.cfg.Remember(m)
	}
}
