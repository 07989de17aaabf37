package room_test

import (
	"encoding/json"
	"strings"
	"testing"

	"antiphase/internal/room"
	"antiphase/internal/testkit"
)

func sameJSON(s *stage, what string, got any, want string) {
	s.Helper()
	data, err := json.Marshal(got)
	s.must(err)
	equal(s, what, string(data), want)
}

func TestARefusalHasAKeyAndArgumentsBesideItsEnglish(t *testing.T) {
	play(t, func(s *stage) {
		sameJSON(s, "an empty room", s.start(`{}`), `{"code":"zone_empty",`+
			`"message":"no device is ready on the left and right; admit one, or give one both sides","key":"gate.zoneEmpty",`+
			`"args":[{"code":"","message":"left and right","key":"list.zones","args":["left","right"]}],"zones":["left","right"]}`)
		sameJSON(s, "a limit of the core's", s.change(`{"duty":5}`),
			`{"code":"out_of_range","message":"duty must be from 10 to 100 %","key":"settings.duty","field":"duty"}`)
		sameJSON(s, "a refusal of the leader's", s.Extend(room.Extension{Passes: 1}),
			`{"code":"no_set","message":"no set is playing; start one first","key":"set.notPlaying"}`)
		sameJSON(s, "a scene", s.SetScene(map[string]any{"size": 9.0}),
			`{"code":"out_of_range","message":"size must be a whole number from 1 to 8","key":"scene.number","args":["size",1,8],"field":"size"}`)
	})
}

func TestANoticeKeepsItsKeyAndArgumentsInTheMemo(t *testing.T) {
	for name, stored := range map[string]string{
		"with a key":  `{"id":1,"code":"client_stop","message":"Stop was pressed on a device","key":"notice.clientStop"}`,
		"without one": `{"id":1,"code":"client_stop","message":"Stop was pressed on a device"}`,
	} {
		t.Run(name, func(t *testing.T) {
			var memo room.Memo
			testkit.Check(t, json.Unmarshal([]byte(`{"notices":[`+stored+`],"noticed":1}`), &memo))
			playWith(t, room.Config{Memo: memo}, 1, func(s *stage) {
				equal(s, "its key", s.standing(room.ClientStop).Key, "notice.clientStop")
			})
		})
	}
	play(t, func(s *stage) {
		s.Warn(room.NotKept, room.CheckName(strings.Repeat("x", 41)))
		data, err := json.Marshal(room.Memo{Notices: s.State().Notices})
		s.must(err)
		n := decoded[room.Memo](s, string(data)).Notices[0]
		sameJSON(s, "as read back", []any{n.Message, n.Key, n.Args}, `["a name can have 40 characters, and this one has 41","name.long",[40,41]]`)
	})
}
