package server_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/room"
	"antiphase/internal/server/api"
	"antiphase/internal/testkit/testroom"
)

type group struct {
	*clinic
	id string
}

func (c *clinic) newGroup(rooms ...string) group {
	c.Helper()
	body, _ := json.Marshal(testroom.Fields{"rooms": append([]string{}, rooms...)})
	var made office.GroupState
	c.Call("POST /groups", string(body), &made)
	return group{c, made.ID}
}

func (g group) route(route string) string {
	method, path, _ := strings.Cut(route, " ")
	return method + " /groups/" + g.id + path
}

func (g group) do(route, body string) (state office.GroupState) {
	g.Helper()
	g.Call(g.route(route), body, &state)
	return state
}

func (g group) state() office.GroupState {
	g.Helper()
	return g.do("GET", "")
}

// arrive has somebody open the group's link and give their name, and returns their device's id there.
func (g group) arrive(person string) (*phone, string) {
	g.Helper()
	p := g.knock("Phone", testroom.Fields{"code": g.GroupCode(g.id)})
	p.person = person
	p.Say("name", testroom.Fields{"person": person})
	g.wait(0)
	waiting := g.state().Waiting
	return p, waiting[len(waiting)-1].ID
}

func (g group) gather(people ...string) (phones []*phone) {
	g.Helper()
	for _, person := range people {
		p, id := g.arrive(person)
		g.do("POST /devices/"+id+"/admit", "")
		phones = append(phones, p)
	}
	g.wait(3 * time.Second)
	return phones
}

func rows(state office.GroupState) string {
	var all []string
	for _, m := range state.Members {
		all = append(all, m.Name+" "+string(m.Status))
	}
	return strings.Join(all, ", ")
}

func refusals(state office.GroupState) string {
	var all []string
	for _, r := range state.Refused {
		all = append(all, r.Name+" "+string(r.Error.Code))
	}
	return strings.Join(all, ", ")
}

func counts(phones []*phone) (n []int) {
	for _, p := range phones {
		n = append(n, len(p.Pulses()))
	}
	return n
}

func TestEachPersonInAGroupGetsBothSidesTheirOwnRecordAndNoWordOfTheOthers(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		var mu sync.Mutex
		var wire strings.Builder
		ana := &phone{Page: testroom.NewPage("Phone", 0, 0), person: "Ana"}
		ana.Tap = func(message []byte) { mu.Lock(); wire.Write(message); mu.Unlock() }
		c.phones = append(c.phones, ana)
		c.connect(ana, testroom.Fields{"code": g.GroupCode(g.id), "person": " Ana\n"})
		equal(c, "asked for a name", ana.Heard().AskName, true)
		bo, id := g.arrive("Bo Berg")
		boWaited := bo.Heard().Key
		g.do("POST /devices/d1/admit", "")
		g.do("POST /devices/"+id+"/admit", `{"person":{"name":"B. B."}}`)
		c.wait(3 * time.Second)
		g.do("PATCH /settings", `{"hz":2,"duty":100}`)
		g.do("POST /start", `{"passes":4}`)
		c.wait(time.Second)
		equal(c, "the grid", rows(g.state()), "Ana playing, B. B. playing")
		c.wait(2 * time.Second)
		equal(c, "pulses", fmt.Sprint(counts([]*phone{ana, bo})), "[8 8]")
		state := g.do("POST /session/end", "")
		c.wait(time.Second)
		for _, m := range state.Members {
			var list api.RecordList
			c.Call("GET /records?room="+m.Room, "", &list)
			equal(c, m.Name+"'s record", fmt.Sprint(len(list.Records), list.Records[0].Room, list.Records[0].Pulses.Played), fmt.Sprint(1, m.Name, 8))
		}
		mu.Lock()
		defer mu.Unlock()
		for _, secret := range []string{g.id, "Berg", "B. B.", state.Members[1].Room, boWaited, bo.Heard().Key, bo.Heard().Visit, "group"} {
			equal(c, "Ana was told "+secret, strings.Contains(wire.String(), secret), false)
		}
	})
}

func TestOnesStopEndsOnlyTheirsAlertsByNameAndHoldsOnlyThemEvenAgainstAScript(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		phones := g.gather("Ana", "Bo", "Cy")
		console := c.AttendGroup(g.id)
		g.do("POST /start", `{"passes":4}`)
		c.wait(1400 * time.Millisecond)
		phones[1].Stop()
		c.wait(500 * time.Millisecond)
		equal(c, "the live grid", rows(console.Group()), "Ana playing, Bo stopped, Cy playing")
		equal(c, "Bo is told that it was seen", phones[1].Heard().Told, true)
		c.wait(4 * time.Second)
		equal(c, "refused", refusals(g.do("POST /start", "")), "Bo held")
		c.wait(5 * time.Second)
		equal(c, "pulses", fmt.Sprint(counts(phones)), "[16 3 16]")

		bo := g.state().Members[1]
		c.Call(fmt.Sprint("DELETE /rooms/", bo.Room, "/notices/", bo.Notices[0].ID), "")
		equal(c, "refused once acknowledged", refusals(g.do("POST /start", "")), "")
		c.wait(5 * time.Second)
		equal(c, "pulses then", fmt.Sprint(counts(phones)), "[24 11 24]")
	})
}

func TestOnesBadLinkNeitherBlocksNorSlowsTheRest(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup(c.newClient("Absent"))
		phones := g.gather("Ana", "Bo")
		asked := time.Now()
		equal(c, "refused", refusals(g.do("POST /start", `{"passes":0}`)), "Absent zone_empty")
		c.wait(time.Second)
		usual := phones[0].Pulses()[0].On.Sub(asked)
		c.must(phones[1].conn.CloseNow())
		c.wait(4 * time.Second)
		equal(c, "the grid", rows(g.state()), "Absent not_ready, Ana playing, Bo stalled")
		g.do("PATCH /settings", `{"hz":2}`)
		c.wait(time.Second)
		equal(c, "Ana's speed", g.state().Members[1].Set.ShareMS, 250)
		g.do("POST /stop", "")
		c.wait(100 * time.Millisecond)
		before, asked := len(phones[0].Pulses()), time.Now()
		equal(c, "refused then", refusals(g.do("POST /start", "")), "Absent zone_empty, Bo not_silent")
		c.wait(time.Second)
		if took := phones[0].Pulses()[before].On.Sub(asked); took > usual+20*time.Millisecond {
			c.Errorf("Ana began after %v, and after %v while all links were good", took, usual)
		}
	})
}

func TestAGroupsStopIsNeverRateLimitedAndIsNotLostToAStartThatItCrosses(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		g.gather("Ana", "Bo")
		g.do("POST /start", `{"passes":0}`)
		c.wait(time.Second)
		for c.Try("GET /server", "").Status != http.StatusTooManyRequests {
			continue
		}
		g.do("POST /stop", "")
		c.wait(0)
		stopped := time.Now()
		c.wait(3 * time.Second)
		late := fmt.Sprintf(`{"at":%f}`, g.state().NowMS-1)
		g.do("POST /stop", "")
		c.refused(c.Try(g.route("POST /start"), late), http.StatusConflict, problem.Stale)
		c.wait(2 * time.Second)
		c.silentSince(stopped)
	})
}

func TestAGroupsConsoleCountsForEachMemberAndCanStopThem(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		console := c.AttendGroup(g.id)
		g.gather("Ana", "Bo")
		g.do("POST /start", `{"passes":0}`)
		c.wait(30 * time.Second)
		equal(c, "while it is there", rows(console.Group()), "Ana playing, Bo playing")
		testroom.Send(console.Conn, []byte(`{"type":"stop"}`))
		c.wait(time.Second)
		equal(c, "after its stop", rows(console.Group()), "Ana ready, Bo ready")
		g.do("POST /start", "")
		c.wait(time.Second)
		c.must(console.Conn.CloseNow())
		c.wait(11 * time.Second)
		equal(c, "once it has gone", g.state().Members[1].Set.Ended, room.ConsoleLost)

		console = c.AttendGroup(g.id)
		c.wait(time.Second)
		c.Call(g.route("DELETE"), "")
		c.wait(time.Second)
		_, refusal := console.Last()
		equal(c, "once the group has gone", refusal, problem.NotFound)
	})
}

func TestOneIsLeftOutLetBackInAndRemoved(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		phones := g.gather("Ana", "Bo")
		bo := "/members/" + g.state().Members[1].Room
		set := func(meanwhile, body string) {
			g.do("POST /start", `{"passes":2}`)
			if c.wait(300 * time.Millisecond); meanwhile != "" {
				g.do(meanwhile, body)
			}
			c.wait(3 * time.Second)
		}
		set("PATCH "+bo, `{"left_out":true}`)
		set("", "")
		equal(c, "while left out", fmt.Sprint(rows(g.state()), counts(phones)), "Ana ready, Bo left_out[8 1]")
		g.do("PATCH "+bo, `{"left_out":false}`)
		set("", "")
		set("DELETE "+bo, "")
		equal(c, "at the end", fmt.Sprint(rows(g.state()), counts(phones)), "Ana ready[16 6]")
		c.refused(c.Try(g.route("DELETE "+bo), ""), http.StatusNotFound, problem.NotFound)
	})
}

func TestAGroupTakesThirtyAndRefusesTheNextWithoutLeavingAClientBehind(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		for i := range office.MaxMembers + 1 {
			g.arrive(fmt.Sprint("P", i))
		}
		waiting := g.state().Waiting
		for _, d := range waiting[:office.MaxMembers] {
			g.do("POST /devices/"+d.ID+"/admit", "")
		}
		last := g.route("POST /devices/" + waiting[office.MaxMembers].ID + "/admit")
		contains(c, "the refusal", c.refused(c.Try(last, ""), http.StatusConflict, problem.Limit).Message, "30 people")
		c.refused(c.Try(g.route("PUT /members/"+c.room), ""), http.StatusConflict, problem.Limit)
		rooms := []string{c.room}
		for _, m := range g.state().Members {
			rooms = append(rooms, m.Room)
		}
		body, _ := json.Marshal(testroom.Fields{"rooms": rooms})
		c.refused(c.Try("POST /groups", string(body)), http.StatusConflict, problem.Limit)
		c.wait(3 * time.Second)
		g.do("POST /start", `{"passes":1}`)
		c.wait(2 * time.Second)
		equal(c, "pulses", len(c.pulses()), 2*office.MaxMembers)

		g.do("DELETE /members/"+rooms[1], "")
		c.refused(c.Try(last, `{"purpose":"hand","zones":"both"}`), http.StatusBadRequest, problem.OutOfRange)
		var list struct{ Clients []office.Listing }
		c.Call("GET /clients", "", &list)
		equal(c, "clients, members and those who wait", fmt.Sprint(len(list.Clients), len(g.state().Members), len(g.state().Waiting)), "31 29 1")
	})
}

func TestAPersonIsMatchedToAClientKeepsTheirPlaceAndIsSuggestedAfterARestart(t *testing.T) {
	visit(t, func(c *clinic) {
		g, known := c.newGroup(), c.newClient("A. B.")
		link, asKnown := testroom.Fields{"code": g.GroupCode(g.id)}, `{"person":{"room":"`+known+`"}}`
		first, id := g.arrive("Ana")
		g.do("POST /devices/"+id+"/admit", asKnown)
		second, id := g.arrive("a. b.")
		second.person = first.person
		equal(c, "suggested by name", g.state().Waiting[0].Suggested, known)
		g.do("POST /devices/"+id+"/admit", asKnown)
		g.do("PATCH /settings", `{"hz":1.5}`)
		c.must(first.conn.CloseNow())
		c.connect(first, link)
		c.knock("new tab", testroom.Fields{"code": link["code"], "earlier": []string{second.Heard().Key}})
		c.wait(3 * time.Second)
		equal(c, "her devices", c.devicesIn(known), "Phone left ready, Phone 2 right ready")
		equal(c, "waiting", len(g.state().Waiting), 0)

		c.crash()
		c.boot()
		c.connect(first, link)
		state := g.state()
		equal(c, "after a restart", fmt.Sprint(rows(state), state.Settings.Hz, state.Waiting[0].Suggested), fmt.Sprint("A. B. not_ready", 1.5, known))
		equal(c, "what her page forgets", first.Heard().Forget, "consent")
		g.do("POST /link", "")
		c.wait(time.Second)
		equal(c, "one who waits by a revoked link", first.Heard().Bye, "bad_link")
		c.Call("DELETE /rooms/"+known, "")
		c.wait(time.Second)
		equal(c, "a deleted client is in the file", strings.Contains(read(c.T, c.therapistsFile("groups.json")), known), false)
	})
}

func TestTwoPeopleOnOneLinkEachGetBothSidesAndTheirOwnRoom(t *testing.T) {
	visit(t, func(c *clinic) {
		phones := []*phone{c.knock("A", c.byLink()), c.knock("B", c.byLink())}
		phones[1].person = "Bo"
		c.do("POST /devices/d1/admit", `{"proposed":true}`) // as a left hand, for all that the room knows
		c.refused(c.Try(c.inRoom("POST /devices/d1/admit"), `{"person":{}}`), http.StatusBadRequest, problem.OutOfRange)
		contains(c, "groups after a refusal", c.Try("GET /groups", "").Body, `"groups":[]`)
		var admitted api.Admitted
		c.Call(c.inRoom("POST /devices/d2/admit"), `{"person":{"name":"Bo"}}`, &admitted)
		g := group{c, admitted.Group}
		c.must(phones[1].conn.CloseNow())
		c.connect(phones[1], c.byLink())
		c.wait(3 * time.Second)
		equal(c, "the first's", c.devicesIn(c.room), "A left+right ready")
		equal(c, "the second's", c.devicesIn(g.state().Members[1].Room), "B left+right ready")
		g.do("POST /start", `{"passes":2}`)
		c.wait(3 * time.Second)
		equal(c, "pulses", fmt.Sprint(counts(phones)), "[4 4]")

		c.knock("C", c.byLink())
		c.Call(c.inRoom("POST /devices/d3/admit"), `{"person":{"name":"Cy"}}`, &admitted)
		equal(c, "the third's group", admitted.Group, g.id)
	})
}

func TestEachAnswersOnceOnTheirOwnScreenIntoTheirOwnRecord(t *testing.T) {
	visit(t, func(c *clinic) {
		g := c.newGroup()
		phones := g.gather("Ana", "Bo", "Cy", "Di", "Ed")
		members := g.state().Members
		c.Call("PATCH /rooms/"+members[2].Room, `{"recording":false}`)
		c.Call("PATCH /rooms/"+members[4].Room+"/devices/d1", `{"purpose":"hand"}`)
		equal(c, "refused", refusals(g.do("POST /ask", `{"scale":"faces"}`)), "Ed not_ready")
		c.wait(0)
		question := func(i int) string { return phones[i].Heard().Question.ID }
		equal(c, "the scale", phones[0].Heard().Question.Scale, "faces")
		asked := question(0)
		phones[3].Say("answer", testroom.Fields{"id": asked, "value": 9}) // another's question
		phones[0].Say("answer", testroom.Fields{"id": asked, "value": 0})
		phones[0].Say("answer", testroom.Fields{"id": asked, "value": 7})
		phones[1].Say("answer", testroom.Fields{"id": question(1)})
		phones[2].Say("answer", testroom.Fields{"id": question(2), "value": 10})
		c.wait(time.Second)
		var answers []string
		for _, m := range g.state().Members[:4] {
			answers = append(answers, fmt.Sprint(m.Question.Answered, *cmp.Or(m.Question.Value, new(-1)), m.Question.Saved))
		}
		equal(c, "answers", strings.Join(answers, ", "), "true 0 true, true -1 false, true 10 false, false -1 false")
		equal(c, "Ana is still asked", question(0), "")
		var sheet api.Sheet
		c.Call("GET /records/"+g.state().Members[0].Session.Record+"/ratings", "", &sheet)
		equal(c, "Ana's record", fmt.Sprint(len(sheet.Ratings), *sheet.Ratings[0].SUD, sheet.Ratings[0].ByClient, sheet.Ratings[0].Faces), "1 0 true true")

		g.do("POST /start", "")
		c.wait(time.Second)
		equal(c, "Di is asked during a set", question(3), "")
		c.refused(c.Try("POST /rooms/"+members[0].Room+"/ask", ""), http.StatusConflict, problem.SetRunning)
		phones[3].Say("answer", testroom.Fields{"id": "x", "value": 11})
		c.wait(0)
		equal(c, "an answer off the scale", phones[3].Heard().Bye, "bad_message")
	})
}
