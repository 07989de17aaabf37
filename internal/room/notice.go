package room

import (
	"slices"
	"strconv"

	"antiphase/internal/core/clock"
	"antiphase/internal/host/problem"
)

const maxNotices = 20

// NoticeCode says how a set ended, or what a notice is about.
type NoticeCode string

// The codes.
const (
	Completed    NoticeCode = "completed"
	Stopped      NoticeCode = "stopped"
	ClientStop   NoticeCode = "client_stop"
	OutOfTime    NoticeCode = "session_over"
	ZoneLost     NoticeCode = "zone_lost"
	ConsoleLost  NoticeCode = "console_lost"
	Interrupted  NoticeCode = "interrupted"
	ChangeFailed NoticeCode = "change_failed"
	RecordFailed NoticeCode = "record_failed"
	NotDelivered NoticeCode = "not_delivered"
	NotKept      NoticeCode = "not_saved"
	Crowded      NoticeCode = "crowded"
	LinkTrouble  NoticeCode = "link_trouble"
)

// Notice is something that the therapist should know.
type Notice struct {
	ID      int        `json:"id"`
	Code    NoticeCode `json:"code"`
	Device  string     `json:"device"`
	Name    string     `json:"name"`
	AtMS    float64    `json:"at_ms"`
	Message string     `json:"message"`
	Key     string     `json:"key,omitempty"` // with Args, the message as a problem has it
	Args    []any      `json:"args,omitempty"`
	Zones   []string   `json:"zones,omitempty"`
	Cause   string     `json:"cause,omitempty"`
	Why     Why        `json:"why,omitempty"`
	Holds   bool       `json:"holds"` // Start waits until it is acknowledged
}

func (n *Notice) say(what *problem.Problem) {
	n.Message, n.Key, n.Args = what.Message, what.Key, what.Args
}

// notices are those that the therapist has not dismissed.
type notices struct {
	*driver
	all    []Notice
	newest int // the last ID that was given out
}

var noticeClientStop = problem.Define("notice.clientStop", "", "Stop was pressed on a device")

// notify replaces any notice of the same thing about the same device, so that
// one device cannot crowd out the others.
func (ns *notices) notify(code NoticeCode, about *entry, what *problem.Problem) *Notice {
	ns.newest++
	notice := Notice{ID: ns.newest, Code: code, AtMS: clock.Millis(ns.now), Holds: code.holds()}
	notice.say(what)
	if about != nil {
		notice.Device, notice.Name = about.id, about.name
	}
	ns.withdraw(func(n Notice) bool {
		return n.Code == code && n.Device == notice.Device && (about != nil || n.Name == "")
	})
	if len(ns.all) >= maxNotices {
		least := slices.MinFunc(ns.all, func(a, b Notice) int { return a.weight() - b.weight() })
		ns.withdraw(func(n Notice) bool { return n.ID == least.ID })
	}
	ns.all = append(ns.all, notice)
	return &ns.all[len(ns.all)-1]
}

func (ns *notices) clientStop(d *entry) *Notice {
	return ns.notify(ClientStop, d, noticeClientStop)
}

// weight says which notices are the last to be crowded out.
func (n Notice) weight() int {
	switch {
	case n.Code == ClientStop:
		return 2
	case n.Holds:
		return 1
	}
	return 0
}

func (ns *notices) has(code NoticeCode) bool {
	return slices.ContainsFunc(ns.all, func(n Notice) bool { return n.Code == code })
}

// holding reports whether any of them holds Start back.
func (ns *notices) holding() bool {
	return slices.ContainsFunc(ns.all, func(n Notice) bool { return n.Holds })
}

func (ns *notices) withdraw(which func(Notice) bool) {
	ns.all, ns.changed = slices.DeleteFunc(ns.all, which), true
}

func (ns *notices) withdrawAll(code NoticeCode) {
	ns.withdraw(func(n Notice) bool { return n.Code == code })
}

// Dismiss removes a notice, if it is still there. For one that holds Start, this is the acknowledgement.
func (r *Room) Dismiss(id string) {
	r.enter()
	defer r.leave()
	r.acknowledge(func(n Notice) bool { return strconv.Itoa(n.ID) == id })
}
