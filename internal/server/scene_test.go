package server_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"antiphase/internal/device/scene"
	"antiphase/internal/host/problem"
	"antiphase/internal/room"
	"antiphase/internal/testkit/testroom"
)

func outputsOf(p *phone) string {
	s := p.Heard().Scene
	if s == nil {
		return "no scene"
	}
	return fmt.Sprint(s.Touch, " ", s.Sound, " ", s.Visual)
}

func TestASceneReachesAdmittedPagesMidSetAndOutlastsACrash(t *testing.T) {
	visit(t, func(c *clinic) {
		left, right := c.pair()
		waiting := c.knock("W", c.byLink())
		equal(c, "at first", outputsOf(left), "no scene")
		c.do("POST /start", `{"passes":6,"hz":1.5}`)
		c.wait(time.Second)
		c.do("PATCH /scene", `{"sound":"chime","path":"vertical"}`)
		c.do("PATCH /scene", `{"devices":{"`+right.id+`":["light"]}}`)
		c.wait(5 * time.Second)
		equal(c, "left", outputsOf(left), "on chime auto")
		equal(c, "right", outputsOf(right), "off off dot")
		equal(c, "waiting", outputsOf(waiting), "no scene")
		equal(c, "pulses", len(c.pulses()), 12)
		c.do("PATCH /scene", `{"devices":{"`+right.id+`":"auto"}}`)
		c.wait(0)
		equal(c, "right, on auto", outputsOf(right), "on chime auto")

		c.crash()
		c.boot()
		equal(c, "path", c.state().Scene.Path, "vertical")
		equal(c, "speed", c.state().Settings.Hz, 1.5)
		equal(c, "cleared", c.do("DELETE /scene", "").Scene, nil)
	})
}

func TestAWrongSceneNamesItsMemberAndChangesNothing(t *testing.T) {
	visit(t, func(c *clinic) {
		id := c.admit("L").id
		for member, value := range map[string]string{
			"colour": `"red"`, "size": "9", "width": "50.5", "pitch": `"low"`, "sound": "null", "flash": "1",
			"devices": `{"` + id + `":["smell"]}`,
		} {
			answer := c.Try(c.inRoom("PATCH /scene"), `{"volume":10,"`+member+`":`+value+`}`)
			equal(c, "field", c.refused(answer, http.StatusBadRequest, problem.OutOfRange).Field, member)
		}
		c.refused(c.Try(c.inRoom("PATCH /scene"), `{"devices":{"d99":"auto"}}`), http.StatusNotFound, problem.NotFound)
		equal(c, "scene", c.state().Scene, nil)
	})
}

func TestTheConsoleSeesWhatAPageSaysThatItShows(t *testing.T) {
	visit(t, func(c *clinic) {
		p := c.admit("L")
		equal(c, "before any word", c.state().Devices[0].Look, nil)
		p.Say("report", testroom.Fields{"ready": true, "look": json.RawMessage(
			`{"scene":{"visual":"dot","shape":"dragon","size":5},"aspect":900,"declined":["sound","smell"],"ceiling":20,"naming":"7"}`)})
		c.wait(0)
		look := c.state().Devices[0].Look
		equal(c, "scene", fmt.Sprint(look.Scene.Visual, look.Scene.Size, look.Scene.Shape), "dot5ball")
		equal(c, "the rest", fmt.Sprint(look.Aspect, look.Declined, look.Ceiling, " ", look.Naming), "5 [sound] 20 7")
	})
}

func TestAPresetHoldsASceneThroughItsFile(t *testing.T) {
	visit(t, func(c *clinic) {
		c.Call("PUT /presets/Sea", `{"scene":{"backdrop":"sea","shape":"fish","volume":20}}`)
		c.refused(c.Try("PUT /presets/Bad", `{"scene":{"colour":"red"}}`), http.StatusBadRequest, problem.OutOfRange)
		file := c.Try("GET /preset-file", "").Body
		edited := strings.NewReplacer(`"fish"`, `" Butterfly"`, `"volume": 20`, `"Volume": "30 %"`).Replace(file)
		var list struct {
			Presets []struct{ Scene *scene.Scene }
		}
		c.colleague("Other").Call("POST /preset-file", edited, &list)
		sea := list.Presets[2].Scene
		equal(c, "scene", fmt.Sprint(sea.Backdrop, " ", sea.Shape, sea.Volume), "sea butterfly30")
		equal(c, "a preset without one", list.Presets[0].Scene, nil)
		wrong := c.Try("POST /preset-file", strings.Replace(file, `"fish"`, `"shark"`, 1))
		contains(c, "refusal", c.refused(wrong, http.StatusBadRequest, "bad_file").Message, "shape must be one of")
	})
}

func TestVaryWandersWithinItsRangeAndLeavesTheChosenSpeed(t *testing.T) {
	visit(t, func(c *clinic) {
		c.pair()
		c.do("PATCH /scene", `{"vary":30}`)
		c.do("POST /start", `{"hz":1,"passes":200}`)
		for c.wait(time.Second); c.state().Phase == room.Playing; c.wait(700 * time.Millisecond) {
			state := c.state()
			equal(c, "the speed shown", state.Settings.Hz, 1)
			equal(c, "changing", state.Set.Changing, false)
		}
		pulses, slowest, fastest := c.pulses(), 2.0, 0.0
		for i := 1; i < len(pulses); i++ {
			hz := 0.5 / pulses[i].On.Sub(pulses[i-1].On).Seconds()
			slowest, fastest = min(slowest, hz), max(fastest, hz)
		}
		if len(pulses) != 400 || slowest < 0.69 || slowest > 0.85 || fastest < 1.15 || fastest > 1.31 {
			c.Errorf("%d pulses, from %.2f to %.2f Hz", len(pulses), slowest, fastest)
		}
		c.do("PATCH /scene", `{"vary":0}`)
		c.do("POST /start", "")
		c.wait(time.Second)
		equal(c, "the next set's turn", c.state().Set.ShareMS, 500)
		equal(c, "notices", len(c.state().Notices), 0)
	})
}

func TestACodeSignsASecondScreenInOnceAndSoon(t *testing.T) {
	visit(t, func(c *clinic) {
		offer := func() string {
			var link struct{ URL string }
			c.Call("POST /sign-in", "", &link)
			equal(c, "the address holds the token", strings.Contains(link.URL, c.Token), false)
			_, ticket, _ := strings.Cut(link.URL, "/#ticket=")
			return "POST /sign-in/" + ticket
		}
		first, second := offer(), offer()
		contains(c, "answer", c.as("").Try(first, "").Body, c.Token)
		c.refused(c.as("").Try(first, ""), http.StatusUnauthorized, "unauthorized")
		c.wait(2 * time.Minute)
		c.refused(c.as("").Try(second, ""), http.StatusUnauthorized, "unauthorized")
	})
}
