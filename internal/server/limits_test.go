package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"antiphase/internal/host/problem"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/room"
	"antiphase/internal/server"
	"antiphase/internal/testkit/testroom"
)

func TestRoomsAreLimitedForEachTherapistAndForTheServer(t *testing.T) {
	visitWith(t, server.Config{MaxRooms: practice.MaxUnlabelled + 1}, func(c *clinic) {
		for range practice.MaxUnlabelled - 1 {
			c.Call("POST /rooms", "")
		}
		contains(c, "refusal", c.refused(c.Try("POST /rooms", ""), http.StatusConflict, problem.Limit).Message, "100 rooms")
		other := c.colleague("Other")
		other.Call("POST /rooms", "")
		contains(c, "refusal", c.refused(other.Try("POST /rooms", ""), http.StatusConflict, problem.Limit).Message, "101")
		c.Call(c.inRoom("DELETE"), "")
		other.Call("POST /rooms", "")
	})
}

func TestDevicesAndConsolesAreLimited(t *testing.T) {
	visit(t, func(c *clinic) {
		for i := range room.MaxDevices {
			c.admit(fmt.Sprint("admitted ", i))
		}
		for i := range room.MaxWaiting {
			equal(c, "a waiting device", c.knock(fmt.Sprint("waiting ", i), c.byLink()).Heard().Bye, "")
		}
		c.knock("extra", c.byLink())
		equal(c, "devices after one more", len(c.state().Devices), room.MaxDevices+room.MaxWaiting)
		equal(c, "the computer", c.knock("computer", testroom.Fields{"token": c.Token, "room": c.room}).Heard().Bye, "full")
		waiting := c.AwaitDevice(c.room, "waiting 1", room.Waiting)
		contains(c, "refusal", c.refused(c.Try(c.inRoom("POST /devices/"+waiting.ID+"/admit"), ""), http.StatusConflict, problem.Limit).Message, "16")

		for range 16 {
			c.Attend(c.room)
		}
		c.wait(0)
		extra := c.Attend(c.room)
		c.wait(0)
		_, refusal := extra.Last()
		equal(c, "one more console", refusal, problem.Limit)
	})
}

func TestNotesNamesAndBodiesAreLimited(t *testing.T) {
	visit(t, func(c *clinic) {
		note := func(length int) testroom.Answer { // the longest way to write one character
			return c.Try(c.inRoom("POST /notes"), `{"note":"`+strings.Repeat(`\ud83d\ude00`, length)+`"}`)
		}
		equal(c, "the longest note", note(record.MaxNote).Status, http.StatusOK)
		contains(c, "refusal", c.refused(note(record.MaxNote+1), http.StatusBadRequest, problem.OutOfRange).Message, "2000")
		contains(c, "refusal", c.refused(note(3000), http.StatusRequestEntityTooLarge, "too_large").Message, "32768")
		name := `{"name":"` + strings.Repeat("é", room.MaxName+1) + `"}`
		equal(c, "field", c.refused(c.Try(c.inRoom("PATCH"), name), http.StatusBadRequest, problem.OutOfRange).Field, "name")
		c.refused(c.Try("POST /preset-file", strings.Repeat(" ", 2<<20)), http.StatusBadRequest, "bad_file")
	})
}

func TestABadBodyNamesItsCauseAndChangesNothing(t *testing.T) {
	visit(t, func(c *clinic) {
		before := c.state().Settings
		for body, cause := range map[string]string{
			`{"hz":"fast"}`: "hz must be a number", `{"duty":25.5}`: "duty must be a whole number", `{"hz":2,"speed":1}`: `"speed"`,
			`hz=2`: "JSON object", `{"hz":2}{"hz":1}`: "one JSON object", `[2]`: "JSON object", `{"hz":2`: "JSON object",
		} {
			contains(c, body, c.refused(c.Try(c.inRoom("PATCH /settings"), body), http.StatusBadRequest, "bad_request").Message, cause)
		}
		equal(c, "settings", c.state().Settings, before)
		equal(c, "with a byte order mark", c.do("PATCH /settings", "\ufeff{\"hz\":2}\r\n").Settings.Hz, 2)
	})
}

func TestStopWorksOverTheRequestLimitAndWithAnyBody(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		other := c.colleague("Other")
		c.do("POST /start", `{"duty":100}`)
		c.wait(4 * time.Second)
		for range 300 {
			c.Call("GET /server", "")
		}
		answer := c.Try("GET /server", "")
		equal(c, "wait", c.refused(answer, http.StatusTooManyRequests, problem.TooFast).RetryMS, 10)
		other.Call("GET /server", "")
		c.do("POST /stop", "not JSON")
		stopped := time.Now()
		c.wait(10 * time.Millisecond)
		c.Call("GET /server", "")
		c.wait(15 * time.Second)
		c.silentSince(stopped)
	})
}

func TestADeviceThatBreaksTheProtocolIsToldWhy(t *testing.T) {
	visit(t, func(c *clinic) {
		hello := `{"type":"hello","version":1,"page":"p","code":"` + c.Code(c.room) + `"}`
		for _, test := range []struct{ first, then, want string }{
			{`{"type":"hello","version":2,"clock":"other"}`, "", "version 2 and this room version 1"},
			{`{"type":"ack"}`, "", "the first message must be a hello"},
			{`hello`, "", "cannot be read"},
			{hello, `{"type":"report","name":"` + strings.Repeat("x", 1<<20) + `"}`, "1024 bytes"},
			{hello, `{"type":"report","battery":101}`, "battery must be from 0 to 100"},
		} {
			conn := c.Dial("/device")
			testroom.Send(conn, []byte(test.first))
			if test.then != "" {
				testroom.Send(conn, []byte(test.then))
			}
			began := time.Now()
			contains(c, "the last message", lastMessage(c, conn), test.want)
			equal(c, "the wait", time.Since(began), 0)
		}
	})
}

// lastMessage reads until a bye, or until the connection ends.
func lastMessage(c *clinic, conn *websocket.Conn) (last string) {
	for !strings.Contains(last, `"bye"`) {
		_, data, err := conn.Read(c.Context())
		if err != nil {
			break
		}
		last = string(data)
	}
	return last
}

func TestAFloodingDeviceIsSentAwayAndHarmsNoOther(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.pair()
		flooder := c.admit("flooder")
		c.do("PATCH /devices/"+flooder.id, `{"zones":["left"]}`)
		c.do("PATCH /devices/"+left.id, `{"zones":["left"]}`)
		c.do("POST /start", `{"passes":20}`)
		c.wait(2 * time.Second)
		for i := range 1000 {
			flooder.Say("report", testroom.Fields{"ready": true, "hidden": i%2 == 0})
		}
		c.wait(0)
		equal(c, "the flooder", flooder.Heard().Bye, "too_fast")
		c.wait(20 * time.Second)
		equal(c, "pulses", len(left.Pulses())+len(right.Pulses()), 40)
		equal(c, "ending", c.state().Set.Ended, room.Completed)
	})
}

func TestADevicesStopCountsEvenOverItsMessageLimit(t *testing.T) {
	visit(t, func(c *clinic) {
		left, _ := c.pair()
		c.do("POST /start", "")
		c.wait(3250 * time.Millisecond)
		c.must(left.conn.CloseNow())
		conn := c.Dial("/device") // it answers no probes, so the count is exact
		testroom.Send(conn, []byte(`{"type":"hello","version":1,"page":"p","key":"`+left.Heard().Key+`"}`))
		for range 200 {
			testroom.Send(conn, []byte(`{"type":"noise"}`))
		}
		testroom.Send(conn, []byte(`{"type":"stop","n":1}`))
		contains(c, "the last message", lastMessage(c, conn), "100 messages a second")
		equal(c, "ending", c.state().Set.Ended, room.ClientStop)
	})
}

func TestPeersThatStopReadingAreDroppedAndDelayNoOther(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		deaf, blind := c.Dial("/device"), c.Dial("/rooms/"+c.room+"/live")
		testroom.Send(deaf, []byte(`{"type":"hello","version":1,"page":"p","code":"`+c.Code(c.room)+`"}`))
		testroom.Send(blind, []byte(`{"token":"`+c.Token+`"}`))
		console := c.Attend(c.room)
		c.do("POST /start", `{"duty":100}`)
		c.wait(2 * time.Second)
		equal(c, "devices", len(c.state().Devices), 3)
		testroom.Send(console.Conn, []byte(`{"type":"stop"}`))
		stopped := time.Now()
		c.wait(100 * time.Millisecond)
		shown, _ := console.Last()
		equal(c, "what the other console shows", shown.Set.Ended, room.Stopped)
		c.wait(4 * time.Second)
		c.silentSince(stopped)
		equal(c, "devices", len(c.state().Devices), 2)
		equal(c, "what the blind console still gets", lastMessage(c, blind), "")
	})
}
