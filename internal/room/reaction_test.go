package room_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"
	"time"

	"antiphase/internal/device/browser"
	"antiphase/internal/device/delivery"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func lastSaid[T any](p *phone, kind string, counts func(T) bool) (message T) {
	for _, sent := range slices.Backward(p.transcript()) {
		var head struct{ Type string }
		var m T
		if json.Unmarshal([]byte(sent), &head) == nil && head.Type == kind && json.Unmarshal([]byte(sent), &m) == nil && counts(m) {
			return m
		}
	}
	return message
}

func (p *phone) toldStatus() standin.Status {
	return lastSaid(p, "status", func(standin.Status) bool { return true })
}

// looks has the page report a dot and a tone, and any more that is given.
func (p *phone) looks(react string, more testroom.Fields) {
	more["scene"] = testroom.Fields{"visual": "dot", "sound": "tone", "react": react}
	p.Say("report", testroom.Fields{"ready": true, "outputs": []string{"dot", "sound", "vibration"}, "look": more})
	p.stage.wait(100 * time.Millisecond)
}

func (p *phone) reacts(hits, misses, totalMS int) {
	list := lastSaid(p, "cues", func(l standin.CueList) bool { return len(l.Cues) > 0 })
	p.Say("reactions", testroom.Fields{"id": list.Cues[0].ID, "hits": hits, "misses": misses, "total_ms": totalMS})
	p.stage.wait(100 * time.Millisecond)
}

func TestOneDeviceSetsTheReactionTaskAndOnlyItsCountsAreKept(t *testing.T) {
	play(t, func(s *stage) {
		left, right := s.pair()
		old, laptop := s.newPhone("old").admit(), s.newPhone("laptop").admit()
		s.edit("L", `{"purpose":"hand","zones":"left"}`)
		s.edit("R", `{"purpose":"hand","zones":"right"}`)
		s.edit("old", `{"purpose":"screen"}`)
		s.edit("laptop", `{"purpose":"screen"}`)
		s.must(s.SetScene(map[string]any{"react": "dot"}))
		old.looks("off", testroom.Fields{})
		for _, p := range []*phone{left, right, laptop} {
			p.looks("dot", testroom.Fields{"reacts": true})
		}
		for p, want := range map[*phone]string{left: "off", right: "off", old: "off", laptop: "dot"} {
			equal(s, "the task on "+p.Name, p.toldStatus().Scene.React, want)
		}
		for range 2 {
			s.wait(2 * time.Second)
			s.must(s.start(`{"passes":8}`))
			s.wait(4 * time.Second)
			equal(s, "at first", s.State().Set.Reactions, delivery.Reactions{})
			for _, p := range []*phone{left, right, laptop, laptop} {
				p.reacts(2, 1, 900)
			}
			laptop.reacts(1, 1, 400)
			laptop.reacts(2, 5000, 900)
			equal(s, "after a repeat, a stale count and an impossible one", s.State().Set.Reactions, delivery.Reactions{Hits: 2, Misses: 1, TotalMS: 900})
			s.wait(6 * time.Second)
		}
		laptop.reacts(3, 1, 1200)
		recorded := s.recorded()
		equal(s, "recorded, with what came late", fmt.Sprint(recorded.Reactions, recorded.Tasks), "{3 1 0 1200} [react-dot]")
	})
}

func TestLightThatWasAgreedInPersonHoldsForOneVisitAndOverridesNobody(t *testing.T) {
	play(t, func(s *stage) {
		p := s.newPhone("tablet").connect(nil)
		s.wait(time.Second)
		id := p.state().ID
		s.refused(s.AgreeLight(id, true), problem.NotReady)
		s.admit("tablet")
		agreed := func(when string, want bool) {
			s.Helper()
			s.wait(time.Second)
			equal(s, when, fmt.Sprint(p.toldStatus().LightAgreed, p.state().LightAgreed), fmt.Sprint(want, want))
		}
		s.must(s.AgreeLight(id, true))
		agreed("once noted", true)
		p.looks("off", testroom.Fields{})
		s.must(s.start(`{"passes":2}`))
		s.wait(4 * time.Second)
		equal(s, "recorded", s.recorded().LightAgreed, true)
		agreed("for the next client", false)

		s.must(s.AgreeLight(id, true))
		s.must(s.AgreeLight(id, false))
		agreed("taken back", false)

		s.must(s.AgreeLight(id, true))
		p.looks("off", testroom.Fields{"declined": []string{"light"}})
		agreed("turned off by the client", false)
		s.refused(s.AgreeLight(id, true), problem.NotReady)
		p.looks("off", testroom.Fields{})
		agreed("turned on again", false)

		s.must(s.AgreeLight(id, true))
		p.drop()
		p.join = func(r *room.Room, hello standin.Message, k browser.Socket) (*room.Visit, error) {
			hello.Remote = true
			return r.Join(hello, k)
		}
		p.connect(testroom.Fields{"key": p.Heard().Key})
		agreed("back through the tunnel", false)
		s.refused(s.AgreeLight(id, true), problem.NotReady)
	})
}
