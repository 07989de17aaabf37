package server_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/firmware"
	"antiphase/internal/room"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testroom"
)

func (c *clinic) pipe(board *testboard.Board, hello testroom.Fields) *testboard.Pipe {
	board.Link(false)
	c.wait(300 * time.Millisecond)
	defer c.wait(3 * time.Second)
	return board.Pipe(c.Dial("/pulser"), hello)
}

func withPulsers(t *testing.T, script func(c *clinic, left, right *testboard.Board)) {
	chips := []*testboard.Chip{testboard.NewChip(t, testboard.Options{}, firmware.Choices{}), testboard.NewChip(t, testboard.Options{}, firmware.Choices{Zone: "right"})}
	visit(t, func(c *clinic) {
		var boards []*testboard.Board
		for i, chip := range chips {
			b := chip.PowerOn(testboard.Config{Serial: i, Grain: 50 * time.Millisecond})
			defer func() { equal(c, "hazards", len(b.PowerOff()), 0) }()
			c.wait(time.Second)
			b.Press(3200 * time.Millisecond)
			boards = append(boards, b)
		}
		script(c, boards[0], boards[1])
		for _, gap := range judge.Overlaps(judge.Merge(judge.InZone("left", boards[0].Pulses(), time.Time{}), judge.InZone("right", boards[1].Pulses(), time.Time{}))) {
			c.Errorf("zones overlap: %v", gap)
		}
	})
}

func (c *clinic) statesIn(id string) []room.DeviceState {
	var state testroom.State
	c.Call("GET /rooms/"+id, "", &state)
	return state.Devices
}

func TestTheConsolesPipeMakesAPulserTheOfficesThroughAMoveAndARestart(t *testing.T) {
	withPulsers(t, func(c *clinic, left, right *testboard.Board) {
		_, bye := c.pipe(left, testroom.Fields{"token": "x" + c.Token}).Heard()
		equal(c, "a wrong token's answer", bye, "bad_link")
		key, _ := c.pipe(left, testroom.Fields{"token": c.Token}).Heard()
		c.pipe(right, testroom.Fields{"token": c.Token})
		c.knock("phone", testroom.Fields{"code": c.Code(c.room), "key": key})
		equal(c, "devices once a page has shown the pulser's key", len(c.statesIn(c.room)), 3)

		var next struct{ ID string }
		c.Call("POST /rooms", `{"name":"Next"}`, &next)
		c.Call("POST /rooms/"+next.ID+"/units", "")
		c.wait(2 * time.Second)
		c.Call("POST /rooms/"+next.ID+"/start", `{"hz":2,"passes":3}`)
		c.wait(3 * time.Second)
		equal(c, "pulses in the next client's room", len(left.Pulses())+len(right.Pulses()), 6)
		var state room.State
		c.Call("GET /rooms/"+next.ID, "", &state)
		note := c.Try("GET /records/"+state.Session.Record+"/summary", "").Body
		equal(c, "a hand-held unit, and no phone, in "+note, strings.Contains(note, "Stimulation: touch (hand-held unit)\n"), true)

		c.crash()
		c.boot()
		c.pipe(right, testroom.Fields{"token": c.Token})
		all := c.statesIn(next.ID)
		equal(c, "after a restart", [...]any{len(all), string(all[0].Kind), all[0].Status, all[1].Status, all[1].Zones[0]}, [...]any{2, "pulser", room.Lost, room.Ready, "right"})
	})
}

func TestAPhoneThatBringsPulsersIsProposedAsTheScreenAndNoHand(t *testing.T) {
	withPulsers(t, func(c *clinic, left, _ *testboard.Board) {
		c.knock("phone", testroom.Fields{"code": c.Code(c.room), "form": "phone", "can": []string{"touch", "sound", "light"}})
		c.do("POST /devices/"+c.statesIn(c.room)[0].ID+"/admit", `{"proposed":true}`)
		c.pipe(left, testroom.Fields{"code": c.Code(c.room)})
		equal(c, "the proposal", fmt.Sprint(*c.statesIn(c.room)[1].Proposal), "{{d2 hand [left]} [{d1 screen [left right]}]}")
	})
}

func TestAClientsPipeMakesAPulserAGuestThatWaitsAndKeepsItsPlace(t *testing.T) {
	withPulsers(t, func(c *clinic, left, right *testboard.Board) {
		_, bye := c.pipe(left, testroom.Fields{"code": "WRONG"}).Heard()
		equal(c, "a wrong code's answer", bye, "bad_link")
		key, _ := c.pipe(left, testroom.Fields{"code": c.Code(c.room)}).Heard()
		other := c.pipe(right, testroom.Fields{"code": c.Code(c.room)})
		for i, d := range c.statesIn(c.room) {
			equal(c, "a newcomer", [...]any{string(d.Kind), d.Status, d.Office}, [...]any{"pulser", room.Waiting, false})
			c.do("POST /devices/"+d.ID+"/admit", `{"proposed":true}`)
			c.wait(time.Second)
			now := c.statesIn(c.room)
			now = slices.DeleteFunc(now, func(s room.DeviceState) bool { return s.ID != d.ID })
			equal(c, "its purpose and side", [...]any{string(now[0].Purpose), now[0].Zones[0]}, [...]any{"hand", []string{"left", "right"}[i]})
		}
		c.pipe(left, testroom.Fields{"key": key})
		equal(c, "devices after a new connection", len(c.statesIn(c.room)), 2)
		c.do("POST /start", `{"hz":2,"passes":3}`)
		c.wait(3 * time.Second)
		equal(c, "pulses", len(left.Pulses())+len(right.Pulses()), 6)
		equal(c, "the count of one", *c.statesIn(c.room)[1].Given, 3)

		c.do("POST /session/end", `{"release":true}`)
		c.wait(time.Second)
		_, bye = other.Heard()
		equal(c, "the answer at the session's end", bye, "removed")
	})
}
