package load_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"antiphase/internal/office"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
)

// A stop's time runs from before its request is sent until the last of the thirty has dropped its cues.
func BenchmarkGroupStop(b *testing.B) {
	const target = 10 * time.Millisecond
	c := testroom.Serve(b, testkit.Binary(b)).Client
	var group office.GroupState
	c.Call("POST /groups", "", &group)
	path, code := " /groups/"+group.ID, c.GroupCode(group.ID)
	state := func() (s office.GroupState) {
		c.Call("GET"+path, "", &s)
		return s
	}
	var pages []*testroom.Page
	for i := range office.MaxMembers {
		pages = append(pages, testroom.NewPage("Phone", time.Duration(i)*time.Minute, 0))
		c.Connect(pages[i], testroom.Fields{"code": code, "person": fmt.Sprint("Person ", i)})
	}
	testkit.Eventually(b, "all are waiting", func() bool { return len(state().Waiting) == len(pages) })
	for _, d := range state().Waiting {
		c.Call("POST"+path+"/devices/"+d.ID+"/admit", "")
	}
	console := c.AttendGroup(group.ID)
	all := func(status office.MemberStatus) func() bool {
		return func() bool {
			members := console.Group().Members
			return len(members) == len(pages) && !slices.ContainsFunc(members, func(m office.Member) bool { return m.Status != status })
		}
	}

	var took []time.Duration
	for b.Loop() {
		testkit.Eventually(b, "all are ready", all(office.MemberReady))
		c.Call("POST"+path+"/start", `{"hz":2,"passes":0}`)
		testkit.Eventually(b, "all are playing", all(office.MemberPlaying))
		time.Sleep(time.Duration(200+len(took)*37%250) * time.Millisecond) // to any point of a turn
		sent, last := time.Now(), time.Duration(0)
		c.Call("POST"+path+"/stop", "")
		for _, p := range pages {
			testkit.Eventually(b, "the stop has arrived", func() bool { return p.Heard().Emptied.After(sent) })
			last = max(last, p.Heard().Emptied.Sub(sent))
		}
		took = append(took, last)
	}
	for unit, fraction := range map[string]float64{"median-ms": 0.5, "p99-ms": 0.99, "max-ms": 1} {
		b.ReportMetric(judge.Quantile(took, fraction).Seconds()*1e3, unit)
	}
	if b.ReportMetric(0, "ns/op"); judge.Quantile(took, 0.99) > target {
		b.Logf("the 99th percentile misses its target of %v", target)
	}
}
