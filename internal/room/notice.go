package room

import (
	"slices"
	"strconv"

	"antiphase/internal/core/clock"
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
	Zones   []string   `json:"zones,omitempty"`
	Cause   string     `json:"cause,omitempty"`
	Why     Why        `json:"why,omitempty"`
	Holds   bool       `json:"holds"` // Start waits until it is acknowledged
}

// notify replaces any notice of the same thing about the same device, so that
// one device cannot crowd out the others.
func (r *Room) notify(code NoticeCode, about *device, message string) *Notice {
	a := &r.audience
	a.noticed++
	notice := Notice{ID: a.noticed, Code: code, AtMS: clock.Millis(r.now), Message: message, Holds: code.holds()}
	if about != nil {
		notice.Device, notice.Name = about.id, about.name
	}
	a.withdraw(func(n Notice) bool {
		return n.Code == code && n.Device == notice.Device && (about != nil || n.Name == "")
	})
	if len(a.notices) >= maxNotices {
		least := slices.MinFunc(a.notices, func(a, b Notice) int { return a.weight() - b.weight() })
		a.withdraw(func(n Notice) bool { return n.ID == least.ID })
	}
	a.notices = append(a.notices, notice)
	return &a.notices[len(a.notices)-1]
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

func (a *audience) has(code NoticeCode) bool {
	return slices.ContainsFunc(a.notices, func(n Notice) bool { return n.Code == code })
}

func (a *audience) withdraw(which func(Notice) bool) {
	a.notices, a.stale = slices.DeleteFunc(a.notices, which), true
}

func (a *audience) withdrawAll(code NoticeCode) {
	a.withdraw(func(n Notice) bool { return n.Code == code })
}

// Dismiss removes a notice, if it is still there. For one that holds Start, this is the acknowledgement.
func (r *Room) Dismiss(id string) {
	r.enter()
	defer r.leave()
	r.acknowledge(func(n Notice) bool { return strconv.Itoa(n.ID) == id })
}
