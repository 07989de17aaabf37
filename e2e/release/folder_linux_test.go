package release_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

// holdsAll reports whether got has every member of want, at any depth. It may have more.
func holdsAll(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		members, ok := got.(map[string]any)
		for name, value := range want {
			ok = ok && holdsAll(members[name], value)
		}
		return ok
	case []any:
		items, _ := got.([]any)
		ok := len(items) == len(want)
		for i, value := range want {
			ok = ok && holdsAll(items[i], value)
		}
		return ok
	}
	return reflect.DeepEqual(got, want)
}

func TestADataFolderOfTheReleaseOpensWhole(t *testing.T) {
	t.Parallel()
	t.Run("0.1.0", func(t *testing.T) { opensWhole(t, testkit.FirstRelease(t)) })
	t.Run("0.2.0", func(t *testing.T) { opensWhole(t, testkit.SecondRelease(t)) })
}

func opensWhole(t *testing.T, release string) {
	old := testroom.Serve(t, release)
	var named struct{ ID string }
	old.Call("POST /rooms", `{"name":"Zoë","holdover_seconds":7}`, &named)
	in := " /rooms/" + named.ID
	old.Call("PUT /presets/Mine", `{"hz":1.25,"seconds":40}`)
	old.Connect(testroom.NewPage("Phone", 0, 0), testroom.Fields{"code": old.Code(named.ID)})
	old.Admit(named.ID, "Phone", "")
	old.Call("POST"+in+"/start", `{"hz":2,"passes":2}`)
	old.Await(named.ID, "the set to end", func(s testroom.State) bool { return s.Phase == room.Idle && s.Set != nil })
	var saved struct{ Record string }
	old.Call("POST"+in+"/notes", `{"sud":7,"voc":2,"note":"très calme"}`, &saved)
	old.Call("POST"+in+"/session/end", "")
	added, err := exec.Command(release, "token", "add", "Colleague", "--data", old.Data).Output()
	testkit.Check(t, err)

	answers := map[string]any{}
	for _, route := range []string{"GET /records", "GET /presets"} {
		var answer any
		testkit.Check(t, json.Unmarshal([]byte(old.Try(route, "").Body), &answer))
		answers[route] = answer
	}
	code, lines := old.Code(named.ID), old.Try("GET /records/"+saved.Record, "").Body
	testkit.Check(t, old.Process.Signal(os.Interrupt))
	_, _ = old.Process.Wait()

	today := testroom.Serve(t, testkit.Binary(t), "--data", old.Data)
	for route, was := range answers {
		var is any
		if today.Call(route, "", &is); !holdsAll(is, was) {
			t.Errorf("%s was\n%v\nand is\n%v", route, was, is)
		}
	}
	var kept any
	if today.Call("GET"+in, "", &kept); !holdsAll(kept, map[string]any{"name": "Zoë", "holdover_seconds": 7.0}) {
		t.Errorf("the room is %v", kept)
	}
	if today.Token != old.Token || today.Code(named.ID) != code || today.Try("GET /records/"+saved.Record, "").Body != lines {
		t.Error("the owner's token, the link or the record has changed")
	}
	for _, form := range []string{"report", "csv"} {
		if body := today.Try("GET /records/"+saved.Record+"/"+form, "").Body; !strings.Contains(body, "très calme") {
			t.Errorf("the %s lacks the note:\n%s", form, body)
		}
	}
	words := strings.Fields(string(added))
	today.Token = words[len(words)-1]
	today.FirstRoom() // the colleague's token still opens theirs
}
