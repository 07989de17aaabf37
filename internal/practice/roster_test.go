package practice

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/stored"
	"antiphase/internal/testkit/testdisk"
)

const (
	frozenV1 = "../server/testdata/rooms-v1-scene.json"
	frozenV2 = "testdata/rooms-v2.json"
)

func frozen(path string) string { return string(must(os.ReadFile(path))) }

// putRecord stores a record as an old release or a copy by hand leaves it. The members join its first line.
func (c *computer) putRecord(hour int, suffix, members string) (id string) {
	started := time.Date(2026, 1, 5, hour, 0, 0, 0, time.UTC)
	id = started.Format("20060102-150405-000") + suffix
	c.disk.Put("records/"+id+".jsonl", fmt.Sprintf(`{"format":"antiphase-record","version":1,"started":%q,"source":"self-reported","origin":"room"%s}
{"kind":"rating","at_ms":1000,"sud":5}
`, started.Format(time.RFC3339), members))
	return id
}

// roomsV1 returns a list as releases 0.1.0 and 0.2.0 wrote it. Each room is given by its first members.
func roomsV1(rooms ...string) string {
	for i, members := range rooms {
		rooms[i] = fmt.Sprintf(`{"code":"%026d","session_minutes":%d,"holdover_seconds":10,"recording":true,%s}`, i, numberedFrom, members)
	}
	return `{"format":"antiphase-rooms","version":1,"rooms":[` + strings.Join(rooms, ",") + "]}"
}

func TestTheFrozenListOfVersion2OpensWhole(t *testing.T) {
	onAComputer(t, func(c *computer) {
		r, _, err := parseRoster("sample", []byte(frozen(frozenV2)))
		var got, want any
		sample := strings.Replace(frozen(frozenV2), `"scene": {`, `"scene": {"react": "off",`, 1) // a member that a scene lacks has its default
		if err := errors.Join(err, json.Unmarshal(must(Format.Marshal(r)), &got), json.Unmarshal([]byte(sample), &want)); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%v; it is written back as %v", err, got)
		}
		if !r.Deleted.has("c-deleted") || !r.Revoked.has(strings.Repeat("A", 26)) {
			t.Errorf("it has forgotten what is gone: %+v", r)
		}
		c.disk.Put(rosterName, frozen(frozenV2))
		c.putRecord(7, "purged", "")
		c.expect("aypk37spzznb",
			c.putRecord(11, "byself", `,"client":"c-2mzq7hxkd4wbe5rtv6yna3uc","owned":1`), c.putRecord(10, "merged", `,"label":"J.","room":"mergedroom12"`),
			c.putRecord(9, "oldest", `,"label":"Tuesday"`), c.putRecord(8, "claims", `,"room":"aypk37spzznb"`))
		c.expect("")
	})
}

func TestTheFrozenListOfVersion1MigratesOnceAndAlikeEverywhere(t *testing.T) {
	onAComputer(t, func(c *computer) {
		other := newComputer(c.t)
		for _, each := range []*computer{c, other} {
			each.disk.Put(rosterName, frozen(frozenV1))
			time.Sleep(time.Hour)
			must(each.Clients())
		}
		client, file := must(c.Client("aypk37spzznb")), c.disk.Files()[rosterName]
		if client.Name != "J.S." || client.Code != "ABCDEFGHIJKLMNOPQRSTUVWXYZ" || client.Expires.Year() != 2027 || client.Settings.Hz != 1.5 || client.Scene == nil || c.UsualMinutes() != 60 {
			t.Errorf("%+v", client)
		}
		if !strings.Contains(file, `"version": 2`) || file != other.disk.Files()[rosterName] {
			t.Errorf("the two computers have\n%s\n%s", file, other.disk.Files()[rosterName])
		}
	})
}

func TestAMigrationKilledAtAnyWriteShowsEachClientWhatTheySawBefore(t *testing.T) {
	for _, fault := range []testdisk.Fault{{}, {Full: true}, {FailAt: 1, Dead: true}, {FailAt: 2, Dead: true}, {FailAt: 3, Dead: true}, {Unreadable: "oldest"}, {Unmounted: "records"}} {
		onAComputer(t, func(c *computer) {
			own, renamed := c.putRecord(12, "ownown", `,"label":"J.","room":"j"`), c.putRecord(11, "rename", `,"label":"Jo","room":"j"`)
			adopted, anybody := c.putRecord(10, "adopts", `,"room":"j"`), c.putRecord(9, "nobody", `,"room":"j"`)
			oldest, restored := c.putRecord(8, "oldest", `,"label":"J."`), c.putRecord(7, "former", `,"label":"K.","room":"elsewhere"`)
			c.disk.Put(rosterName, roomsV1(`"id":"j","name":"J.","adopted":"`+adopted+`"`, `"id":"k","name":"K.","former_id":"elsewhere"`))
			c.disk.Fail(fault)
			_, _ = c.view()
			c.restart()
			c.settle()
			c.expect("j", own, renamed, adopted, oldest)
			c.expect("k", restored)
			c.expect("", anybody)

			must(c.Update("j", Change{Name: new("Jo")}))
			namesake, stranger := c.add("J."), c.putRecord(6, "strang", `,"label":"J."`)
			c.restart()
			c.expect("j", own, renamed, adopted, oldest)
			c.expect(namesake.Home)
			c.expect("", anybody, stranger)
		})
	}
}

func TestAListFromALaterReleaseIsLeftAlone(t *testing.T) {
	onAComputer(t, func(c *computer) {
		archive := must(c.backUp())
		c.restart()
		c.disk.Put(rosterName, `{"format":"antiphase-rooms","version":3}`)
		c.refuses(stored.ErrNewer, func() error { return errorOf(c.Add(Change{})) })
		c.refuses(stored.ErrNewer, func() error { return errorOf(c.Restore(archive, RestoreOptions{})) })
	})
}

func FuzzParseRoster(f *testing.F) {
	for _, text := range []string{frozen(frozenV1), frozen(frozenV2), roomsV1(`"id":"j","name":"J.","adopted":"a","former_id":"k"`), "\x00"} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		r, _, err := parseRoster("fuzzed", data)
		if err != nil {
			if !damaged(err) && !errors.Is(err, stored.ErrNewer) {
				t.Fatalf("a restore would not set this aside: %v", err)
			}
			return
		}
		again, _, err := parseRoster("written back", must(Format.Marshal(r)))
		same := func(a, b Client) bool { return a.Home == b.Home && a.Code == b.Code && a.Owner() == b.Owner() }
		if err != nil || !slices.EqualFunc(r.Clients, again.Clients, same) || len(r.byHome) != len(r.Clients) || len(r.byCode) != len(r.Clients) {
			t.Fatalf("%+v, %v", again, err)
		}
	})
}

func TestARoomIsTemporaryUntilItIsGivenALabel(t *testing.T) {
	onAComputer(t, func(c *computer) {
		c.disk.Put(rosterName, frozen("testdata/rooms-v2-temporary.json"))
		c.ok(c.SetKeeping(KeepingChange{Keeping: new(KeepPlain)}))
		c.restart()
		before := must(c.Client("k3vq7mzd2xwa"))
		if after := must(c.Update(before.Home, Change{Name: new("A. B.")})); !before.Temporary || after.Temporary {
			t.Errorf("it is temporary before: %v, and after: %v", before.Temporary, after.Temporary)
		}
	})
}
