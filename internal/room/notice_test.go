package room

import (
	"fmt"
	"testing"
)

func TestACrowdOfNoticesNeverPushesOutAClientsStop(t *testing.T) {
	var r Room
	r.notify(ClientStop, &device{id: "client"}, "")
	for i := range 3 * maxNotices {
		r.notify([]NoticeCode{ZoneLost, NotDelivered}[i%2], &device{id: fmt.Sprint(i)}, "")
	}
	if len(r.audience.notices) != maxNotices || !r.audience.has(ClientStop) {
		t.Errorf("got %+v", r.audience.notices)
	}
}
