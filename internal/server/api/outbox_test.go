package api

import (
	"slices"
	"testing"

	"antiphase/internal/device/standin"
)

func TestANewerListTakesThePlaceOfOneThatIsWaiting(t *testing.T) {
	out := &outbox{writing: true} // to a device that is slow to take it
	out.Send("probe")
	for seq := range 10 * outboxSize {
		out.Send(standin.CueList{Seq: seq})
	}
	var sent []any
	for message := out.next(); message != nil; message = out.next() {
		if list, ok := message.(standin.CueList); ok {
			message = list.Seq
		}
		sent = append(sent, message)
	}
	if !slices.Equal(sent, []any{"probe", 10*outboxSize - 1}) {
		t.Errorf("sent %v", sent)
	}
}
