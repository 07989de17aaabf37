package practice

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice/backup"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
	"antiphase/internal/testkit/testdisk"
)

// asItIs packs a computer's files unchecked, as release 0.2.0 did.
func (c *computer) asItIs() *backup.Archive {
	defer time.Sleep(time.Hour)
	files := c.disk.Files()
	contents := backup.Contents{Rooms: []byte(files[rosterName]), Records: func(take func(string, []byte) error) error {
		for name, content := range files {
			if name, isRecord := strings.CutPrefix(name, "records/"); isRecord {
				c.ok(take(name, []byte(content)))
			}
		}
		return nil
	}}
	if content, found := files[preset.FileName]; found {
		contents.Presets = []byte(content)
	}
	return must(archiveOf(contents))
}

func TestTwoBackupsOfRelease020BringTheClientBackWhateverComesBetween(t *testing.T) {
	for _, between := range []string{"nothing", "a new label", "a session", "a deletion"} {
		onAComputer(t, func(old *computer) {
			old.disk.Put(rosterName, roomsV1(`"id":"first","name":""`))
			older := old.asItIs()
			old.disk.Put(rosterName, roomsV1(`"id":"first","name":"D."`))
			id := old.putRecord(9, "abcdef", `,"label":"D.","room":"first"`)
			c := newComputer(old.t)
			c.restore(older)
			switch between {
			case "a new label":
				must(c.Update("first", Change{Name: new("E.")}))
			case "a session":
				c.play(must(c.Client("first")))
			case "a deletion":
				c.ok(c.Delete("first", true, ""))
			}
			came := must(c.Restore(old.asItIs(), RestoreOptions{SkipDeleted: true, InUse: func(home string) bool { return c.open[home] != nil }})).Arrivals
			if len(came) != 1 || !came[0].Added || came[0].Deleted || came[0].NewLink || must(c.Client(came[0].Room)).Name != "D." {
				t.Fatalf("after %s: %+v", between, came)
			}
			if c.expect(came[0].Room, id); between == "a new label" || between == "a session" {
				c.expect("first")
				c.ok(c.Delete("first", true, c.end("first")))
				c.expect(came[0].Room, id)
			}
		})
	}
}

func TestTwinsAreToldOfToldApartAndMerged(t *testing.T) {
	onAComputer(t, func(c *computer) {
		other := newComputer(c.t)
		ours, theirs := c.add("J. S."), other.add("js")
		first, second, third := other.hold(theirs), other.hold(theirs), c.hold(ours)
		archive := must(other.backUp())
		if came := c.restore(archive).Arrivals; len(came) != 1 || came[0].Twin != ours.Home {
			t.Errorf("%+v", came)
		}
		if seen := must(c.Attendances()); seen[ours.Home].Sessions != 1 || seen[theirs.Home].Sessions != 2 || !seen[theirs.Home].First.Before(seen[theirs.Home].Last) {
			t.Errorf("%+v", seen)
		}
		c.refuses(errMergeUnlabelled, func() error { return c.Merge(ours.Home, ours.Home) })
		c.ok(c.Merge(ours.Home, theirs.Home))
		c.restart()
		if again := c.restore(archive); again.Clients != 0 || len(must(c.Clients())) != 1 || c.admits(theirs.Code) {
			t.Errorf("the twin is back: %+v", again)
		}
		c.expect(ours.Home, third, second, first)
	})
}

func TestAPreviewSaysWhoWouldComeBackAndChangesNothing(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		id, archive := c.hold(d), must(c.backUp())
		c.ok(c.Delete(d.Home, true, ""))
		c.settle()
		c.restart()
		var preview Restored
		c.refuses(nil, func() (err error) {
			preview, err = c.Restore(archive, RestoreOptions{Preview: true})
			return err
		})
		if want := []Arrival{{Name: "D.", Room: d.Home, Added: true, Deleted: true, NewLink: true}}; !slices.Equal(preview.Arrivals, want) || preview.RecordsDeleted != 1 {
			t.Errorf("%+v", preview)
		}
		if must(c.Restore(archive, RestoreOptions{SkipDeleted: true})); len(must(c.Clients())) != 0 {
			t.Error("they were not left out")
		}
		c.expect("")
		if c.restore(archive); c.admits(d.Code) {
			t.Error("the link of a deleted client works again")
		}
		c.expect(d.Home, id)
	})
}

func TestNoOrderOfBackupsRevivesARevokedLink(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		older, code := must(c.backUp()), must(c.ReplaceLink(d.Home)).Code
		newer := must(c.backUp())
		old := newComputer(c.t) // release 0.2.0 kept no note of what it had revoked
		old.disk.Put(rosterName, roomsV1(`"id":"d","name":"D.","code":"`+d.Code+`"`))
		oldOlder := old.asItIs()
		old.disk.Put(rosterName, roomsV1(`"id":"d","name":"D.","code":"`+code+`"`))
		oldNewer := old.asItIs()
		for i, order := range [][]*backup.Archive{{older, newer}, {newer, older}, {older, newer, older}, {oldOlder, oldNewer, oldOlder}, {oldNewer, oldOlder}} {
			next := newComputer(c.t)
			for _, archive := range order {
				next.restore(archive)
			}
			if next.admits(d.Code) || !next.admits(code) {
				t.Errorf("order %d gives %+v", i, must(next.Clients()))
			}
		}
		if c.restore(older); c.admits(d.Code) || !c.admits(code) {
			t.Error("the older link is back")
		}
	})
}

func TestTheLastLabelHoldsEvenIfItIsAnEarlierOneAgain(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d, next := c.add("D."), newComputer(c.t)
		archives := []*backup.Archive{must(c.backUp())}
		for _, label := range []string{"Dee", "D."} {
			must(c.Update(d.Home, Change{Name: &label}))
			archives = slices.Insert(archives, 1, must(c.backUp()))
		}
		for _, archive := range archives {
			next.restore(archive)
		}
		if got := must(next.Client(d.Home)).Name; got != "D." {
			t.Errorf("the label is %q", got)
		}
	})
}

func TestADamagedFileStopsABackupAndIsSetAsideByARestore(t *testing.T) {
	for _, name := range []string{rosterName, preset.FileName} {
		onAComputer(t, func(c *computer) {
			d := c.add("D.")
			presets := must(c.Presets.Put("Mine", preset.Of("Mine", plan.Default())))
			id, archive := c.hold(d), must(c.backUp())
			c.restart()
			c.disk.Put(name, "\x00\x00")
			c.refuses(stored.ErrDamaged, func() error { return errorOf(c.backUp()) })

			next := newComputer(c.t)
			if got := next.restore(c.asItIs()); !slices.Equal(got.Unusable, []string{name}) || got.Records != 1 {
				t.Errorf("from a backup with a damaged %s: %+v", name, got)
			}
			if got := c.restore(archive); !slices.Equal(got.SetAside, []string{name}) || !slices.Contains(slices.Collect(maps.Values(c.disk.Files())), "\x00\x00") {
				t.Errorf("%+v leaves %q", got, c.disk.Files())
			}
			if c.expect(d.Home, id); !reflect.DeepEqual(must(c.Presets.List()), presets) {
				t.Errorf("the presets are %+v", must(c.Presets.List()))
			}
		})
	}
}

func TestARestoreThatFailsAtAnyWriteChangesNothing(t *testing.T) {
	const writes = 6 // two records, and for each list its setting aside and its successor
	for n := 1; n <= writes; n++ {
		onAComputer(t, func(c *computer) {
			d, next := c.add("D."), newComputer(c.t)
			id := c.hold(d)
			next.restore(must(c.backUp()))
			c.ok(c.AddRating(id, "", record.Rating{Note: "later"}, false))
			c.hold(d)
			must(c.Presets.Put("Mine", preset.Of("Mine", plan.Default())))
			next.restart()
			next.disk.Put(rosterName, "\x00")
			next.disk.Put(preset.FileName, "\x00")
			must(next.List(Query{}))
			next.settle()
			next.disk.Fail(testdisk.Fault{FailAt: n})
			next.refuses(errInterrupted, func() error { return errorOf(next.Restore(must(c.backUp()), RestoreOptions{})) })
			next.refuses(stored.ErrDamaged, func() error { return errorOf(next.Clients()) })
		})
	}
}

func TestARestoreGivesAColleagueRoomsAndLinksOfTheirOwn(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		id, archive := c.hold(d), must(c.backUp())
		colleague := &computer{t: c.t, disk: testdisk.New()}
		c.directory.cfg.FolderOf = func(string) vault.Folder { return colleague.disk }
		colleague.Practice = c.directory.Of("colleague")
		colleague.restore(archive)
		colleague.restore(archive)
		theirs := must(colleague.Clients())
		if len(theirs) != 1 || theirs[0].Home == d.Home || theirs[0].Code == d.Code {
			t.Fatalf("%+v", theirs)
		}
		colleague.expect(theirs[0].Home, id)
	})
}
