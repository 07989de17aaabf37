package room

import (
	"slices"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/wire"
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

// recall takes up where the run before left off.
func (r *Room) recall(m Memo) {
	r.memo, r.audience.noticed, r.audience.stale = m, m.Noticed, true
	for _, n := range m.Notices[:min(len(m.Notices), maxRemembered)] {
		n.Device, n.AtMS, n.Holds = "", clock.Millis(r.now), n.Code.holds() // ids and times begin anew
		r.audience.notices = append(r.audience.notices, n)
	}
	if m.Session != nil {
		r.past = &PastSession{Record: m.Session.Record, Ended: m.Session.Ended, MidSet: m.Session.MidSet}
	}
	if m.cutOff() {
		r.notify(Interrupted, nil, "the set was interrupted, because Antiphase was cut off").Why = Crash
	}
}

// remember has the memo stored if it has changed.
func (r *Room) remember() {
	m := Memo{Noticed: r.memo.Noticed, Visits: r.visit.Number, Session: r.past}
	for _, n := range r.audience.notices {
		if n.Holds {
			m.Noticed = max(m.Noticed, n.ID)
		}
		if (n.Code == ClientStop || n.Why == Crash) && len(m.Notices) < maxRemembered {
			m.Notices = append(m.Notices, n)
		}
	}
	if r.inSession() || r.running() {
		m.Session = &PastSession{Record: r.journal.Notes().Record, Ended: crashed, MidSet: r.running(), Open: true}
	}
	if m.Noticed == r.memo.Noticed && m.Visits == r.memo.Visits && slices.EqualFunc(m.Notices, r.memo.Notices, sameNotice) && given(m.Session, PastSession{}) == given(r.memo.Session, PastSession{}) {
		return
	}
	if r.memo = m; r.cfg.Remember != nil {
		r.cfg.Remember(m)
	}
}
