package server_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/server/door"
	"antiphase/internal/testkit/testroom"
)

const fewFiles = 64

var few = door.LimitsFor(fewFiles)

// hold opens connections that send those bytes, and then neither speak nor read.
func (c *clinic) hold(count int, sent string) (last net.Conn) {
	c.Helper()
	for range count {
		conn, err := c.network.Load().dial()
		c.must(err)
		c.Cleanup(func() { conn.Close() })
		_, _ = io.WriteString(conn, sent) // it may be displaced already
		c.wait(0)
		last = conn
	}
	return last
}

func (c *clinic) wantMetric(name string, want int) {
	c.Helper()
	c.wait(0)
	equal(c, name, c.Metric(name), float64(want))
}

func TestStrangersOfEveryKindGiveWayToAStopAJoinAndANote(t *testing.T) {
	for kind, sent := range testroom.Strangers {
		t.Run(kind, func(t *testing.T) {
			visit(t, func(c *clinic) {
				c.files.Store(fewFiles)
				c.pair()
				c.Attend(c.room)
				c.do("POST /start", `{"duty":100}`)
				c.wait(time.Second)
				began := time.Now()
				c.hold(3*fewFiles, sent)
				c.do("POST /stop", "")
				stopped := time.Now()
				equal(c, "the flood and the stop took under a second", stopped.Sub(began) < time.Second, true)
				c.do("POST /notes", `{"note":"saved"}`)
				c.admit("late")
				c.wantMetric(`antiphase_connections{rank="trusted"}`, 5) // three pages, the console, and this request
				// A request may have come on a connection of its own, and left a place free.
				free := few.Connections - 5 - int(c.Metric(`antiphase_connections{rank="stranger"}`))
				equal(c, "strangers fill the rest", free >= 0 && free <= 3, true)
				c.wantMetric(`antiphase_connections_limit`, few.Connections)
				equal(c, "they are counted", c.Metric(`antiphase_connections_displaced_total{rank="stranger"}`) > 2*fewFiles, true)
				equal(c, "warnings", strings.Count(read(c.T, c.log), "too many connections"), 1)
				c.wait(15 * time.Second)
				c.silentSince(stopped)
			})
		})
	}
}

func TestPagesThatAreNotAdmittedGiveWayToNewerOnesButNotToStrangers(t *testing.T) {
	visit(t, func(c *clinic) {
		c.files.Store(fewFiles)
		c.pair()
		for range 3 {
			var other office.State
			c.Call("POST /rooms", "", &other)
			link := testroom.Fields{"code": c.Code(other.ID)}
			for i := range room.MaxWaiting {
				c.knock(fmt.Sprint("waiting ", i), link)
			}
		}
		c.knock("client", c.byLink())
		c.hold(3*fewFiles, "")
		c.wantMetric(`antiphase_connections{rank="waiting"}`, few.Proved-3)
		c.playsASet()
		c.Admit(c.room, "client", "")
		c.wantMetric(`antiphase_connections{rank="trusted"}`, 4)
	})
}

func TestADeviceThatIsSentAwayAndLingersIsAStrangerAgain(t *testing.T) {
	visit(t, func(c *clinic) {
		left := c.admit("L")
		c.knock("reloaded", testroom.Fields{"key": left.Heard().Key})
		equal(c, "the old page", left.Heard().Bye, "replaced")
		c.wantMetric(`antiphase_connections{rank="stranger"}`, 1)
		c.wantMetric(`antiphase_connections{rank="trusted"}`, 2)
	})
}

func TestAProxysConnectionHasTheRankOfItsLastRequest(t *testing.T) {
	visit(t, func(c *clinic) {
		c.files.Store(fewFiles)
		pooled := c.hold(1, "")
		answers := bufio.NewReader(pooled)
		survives := func(token string) bool {
			fmt.Fprintf(pooled, "GET /api/v1/rooms HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer %s\r\n\r\n", token)
			answer, err := http.ReadResponse(answers, nil)
			c.must(err)
			c.must(answer.Body.Close())
			c.hold(3*fewFiles, "")
			return pooled.SetDeadline(time.Time{}) == nil // a pipe refuses this once either end is closed
		}
		equal(c, "after a therapist's request", survives(c.Token), true)
		equal(c, "after a stranger's", survives("wrong"), false)
	})
}

func TestASocketThatSaysNothingHasFiveSeconds(t *testing.T) {
	visit(t, func(c *clinic) {
		began := time.Now()
		lastMessage(c, c.Dial("/device"))
		equal(c, "it lasted", time.Since(began), 5*time.Second)
	})
}
