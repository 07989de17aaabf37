package room

import (
	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/host/problem"
)

// Journal hears what happens in a room, which knows nothing of whose session it is or where that is written.
// Every method is called under the room's lock, and must not block.
type Journal interface {
	Observe(peer.Event)
	// NextSet comes just before a set's start is observed.
	NextSet(calming bool)
	Played(at clock.Local, counts delivery.Counts)
	ClientStopped(at clock.Local, inSet bool)
	DeviceEvent(at clock.Local, boot wire.Boot, event string)
	// Answered gives the client's own rating, and reports whether it is recorded. Its key is among the filed ones once it is on the disk.
	Answered(at clock.Local, q device.Question, distress int) (recorded bool)
	// End says that a session is over, or would be if one were open. It returns the record that it has closed, or "".
	End(at clock.Local, why wire.Reason, open bool) (record string)
	Notes() Notes
}

// Notes is what a journal adds to the room's state. To the room these are opaque.
type Notes struct {
	Record, Target, Phase string
	Revision              int
	Filed                 []string // never changed in place
}

// Names tells a journal, during a call from the room, what a device is called and which zones it has. Both are "" if it is unknown.
type Names func(wire.Boot) (name, zones string)

// unwritten is the journal of a room that has none.
type unwritten struct{}

func (unwritten) Observe(peer.Event)                              {}
func (unwritten) Played(clock.Local, delivery.Counts)             {}
func (unwritten) DeviceEvent(clock.Local, wire.Boot, string)      {}
func (unwritten) Answered(clock.Local, device.Question, int) bool { return false }
func (unwritten) End(clock.Local, wire.Reason, bool) string       { return "" }
func (unwritten) Notes() Notes                                    { return Notes{} }
func (unwritten) NextSet(bool)                                    {}
func (unwritten) ClientStopped(clock.Local, bool)                 {}

func (dr *driver) writeEvent(about *entry, e peer.Event) {
	if about != nil {
		e.Peer = about.run
	}
	dr.journal.Observe(e)
}

// Moment is a room as it stands while its journal's owner has it locked.
type Moment struct {
	Now      clock.Local
	Visit    device.Visit
	Last     string // the record of the session before, or ""
	Joinable bool   // that has only just ended, and nobody has come since

	room *Room
}

// OpenSession says that something has been written, which opens a session as a set does.
func (m Moment) OpenSession(fromConsole bool) { m.room.session.note(fromConsole) }

// NewPerson says that whoever had the last session is not who is here now.
func (m Moment) NewPerson() { m.room.session.joinableUntil = -clock.Never }

// Locked lets the journal's owner use it between two of the room's own calls, and then tells the consoles.
func (r *Room) Locked(do func(Moment) error) error {
	return r.command(func() error {
		return do(Moment{Now: r.now, Visit: r.session.visit, Last: valueOr(r.session.past, PastSession{}).Record, Joinable: r.session.joinable(), room: r})
	})
}

// Notes returns the journal's.
func (r *Room) Notes() Notes {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.journal.Notes()
}

// Warn shows a notice that is about no device, or with nil takes it away.
func (r *Room) Warn(code NoticeCode, warning error) {
	r.enter()
	defer r.leave()
	if r.notices.withdrawAll(code); warning != nil {
		r.notices.notify(code, nil, problem.Of(warning))
	}
}
