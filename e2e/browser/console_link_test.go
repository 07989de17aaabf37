package browser_test

import (
	"testing"
)

func TestTheLinkOnAClientsPageSaysWhoCanReadIt(t *testing.T) {
	t.Parallel()
	d := openDesk(t)
	d.server.Call("POST /rooms", `{"name":"A.B."}`)
	d.Click(".open-clients")
	d.Click(named("Details", "A.B."))
	d.Click("#client .their-link")
	d.shows("#link .readers", "what passes over this link")
}
