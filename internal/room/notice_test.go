package room

import (
	"fmt"
	"testing"
)

func TestACrowdOfNoticesNeverPushesOutAClientsStop(t *testing.T) {
	ns := notices{driver: &driver{}}
	ns.notify(ClientStop, &entry{id: "client"}, noticeClientStop)
	for i := range 3 * maxNotices {
		ns.notify([]NoticeCode{ZoneLost, NotDelivered}[i%2], &entry{id: fmt.Sprint(i)}, noticeClientStop)
	}
	if len(ns.all) != maxNotices || !ns.has(ClientStop) {
		t.Errorf("got %+v", ns.all)
	}
}
