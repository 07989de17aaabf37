package room_test

import (
	"fmt"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/wire"
	"antiphase/internal/device"
	"antiphase/internal/device/delivery"
	"antiphase/internal/room"
)

// journal opens a record with a session's first set, and keeps the newest counts. Like any, it is used under the room's lock.
type journal struct {
	records int
	open    string
	played  delivery.Counts
}

func (j *journal) Observe(e peer.Event) {
	if e.Kind == peer.SetStarted && j.open == "" {
		j.records++
		j.open = fmt.Sprint("record ", j.records)
	}
}

func (j *journal) Played(_ clock.Local, counts delivery.Counts) { j.played = counts }

func (j *journal) NextSet(bool) {}

func (j *journal) ClientStopped(clock.Local, bool) {}

func (j *journal) DeviceEvent(clock.Local, wire.Boot, string) {}

func (j *journal) Answered(clock.Local, device.Question, int) bool { return false }

func (j *journal) End(clock.Local, wire.Reason, bool) (record string) {
	record, j.open = j.open, ""
	return record
}

func (j *journal) Notes() room.Notes { return room.Notes{Record: j.open} }
