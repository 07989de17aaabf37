package practice

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/vault"
	"antiphase/internal/record"
	"antiphase/internal/testkit/testdisk"
)

func TestSessionsThatNobodyOwnsAreFoundByLabelAndGivenToAClient(t *testing.T) {
	onAComputer(t, func(c *computer) {
		zoe := c.add("Zoë Ł.")
		id := c.hold(zoe)
		c.hold(c.add("D."))
		c.ok(c.Delete(zoe.Home, false, ""))
		again, anybody := c.add("Zoë Ł."), c.add("")
		c.expect(again.Home)
		if found := idsIn(must(c.List(Query{Unowned: true, Label: "zoel"}))); !slices.Equal(found, []string{id}) {
			t.Errorf("found %v", found)
		}
		c.refuses(errGiveToNobody, func() error { return c.Give(id, anybody.Home) })
		c.ok(c.Give(id, again.Home))
		c.expect(again.Home, id)
	})
}

func TestADamagedFirstLineShowsInTheHistoryAndIsDeletedWithTheClient(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		known, unknown := c.hold(d), c.hold(d)
		for id, spoilt := range map[string]string{known: `{"format"`, unknown: d.ID} {
			name := "records/" + id + ".jsonl"
			c.disk.Put(name, strings.Replace(c.disk.Files()[name], spoilt, "\xff\x00"+spoilt[2:], 1))
		}
		if h := must(c.History(d.Home, "")); !slices.Equal(h.Damaged, []string{known}) || !slices.Equal(h.Unreadable, []string{unknown}) {
			t.Errorf("%+v", h)
		}
		c.expect("", unknown)
		c.ok(c.Give(unknown, d.Home))
		if h := must(c.History(d.Home, "")); len(h.Damaged) != 2 || len(h.Unreadable) != 0 || len(h.Targets) != 2 {
			t.Errorf("%+v", h)
		}
		c.ok(c.Delete(d.Home, true, ""))
		c.expect("")
	})
}

func TestASessionLabelledWhileUnderWayIsTheClientsEvenIfItsFileCannotSaySo(t *testing.T) {
	for _, fault := range []testdisk.Fault{{}, {FailAt: 3}} {
		onAComputer(t, func(c *computer) {
			room := c.add("")
			before := c.hold(room)
			c.play(room)
			c.settle()
			c.disk.Fail(fault) // after the list and the flush
			id, given, err := c.label(room.Home, Change{Name: new("D.")})
			if c.restart(); err != nil || given != (fault.FailAt == 0) {
				t.Fatal(given, err)
			}
			c.expect(room.Home, id)
			c.expect("", before)
			if row := must(c.List(Query{})).Rows[0]; must(c.Read(id)).Label != "D." || row.Label != "D." || row.Home != room.Home {
				t.Errorf("%+v", row)
			}
		})
	}
}

func TestOnlyRecordsOfTheFirstReleaseAreClaimedByTheirLabel(t *testing.T) {
	var heads []record.Head
	for i, h := range []record.Header{{Label: "D."}, {Label: "D.", Room: "another"}, {Label: "D.", Owned: 1}, {Label: "E."}, {}} {
		h.Started = time.UnixMilli(int64(i))
		heads = append(heads, record.Head{Header: h})
	}
	r := roster{Clients: []Client{{}}}
	r.Clients[0].Unclaimed = "D."
	if r.claim(heads); !slices.Equal(r.Clients[0].Claims, []string{heads[0].Mark()}) {
		t.Errorf("claimed: %v", r.Clients[0].Claims)
	}
}

func TestTheNextPersonInARoomInheritsNothing(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		id := c.hold(d)
		must(c.Update(d.Home, Change{Name: new(""), Recording: new(false)}))
		if back := must(c.Update(d.Home, Change{Name: new("D.")})); back.ID != d.ID || back.Code != d.Code || back.Recording {
			t.Errorf("the same label again gives %+v", back)
		}
		must(c.Update(d.Home, Change{Name: new("")}))
		if e := must(c.Update(d.Home, Change{Name: new("E.")})); e.ID == d.ID || c.admits(d.Code) || !e.Recording {
			t.Errorf("%+v", e)
		}
		c.expect(d.Home)
		c.ok(c.Delete(d.Home, true, ""))
		c.expect("", id)
	})
}

func TestANewLinkKeepsTheOldOnesExpiry(t *testing.T) {
	onAComputer(t, func(c *computer) {
		old := must(c.ExpireLink(c.add("D.").Home, 60))
		time.Sleep(10 * time.Minute)
		next := must(c.ReplaceLink(old.Home))
		if !next.Expires.Equal(old.Expires) || c.admits(old.Code) || !c.admits(next.Code) {
			t.Errorf("%+v", next.Link)
		}
		if time.Sleep(time.Hour); c.admits(next.Code) {
			t.Error("it has not expired")
		}
		if last := must(c.ReplaceLink(old.Home)); time.Until(last.Expires) != time.Hour {
			t.Errorf("the successor of an expired link is %+v", last.Link)
		}
	})
}

func TestADeletionThatIsCutShortIsFinishedLaterAndTakesNothingElse(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d, e := c.add("D."), c.add("E.")
		first := c.hold(d)
		c.hold(d)
		others, namesake := c.hold(e), first+" (restored 1)" // another session under the same name
		c.disk.Put("records/"+namesake+".jsonl", strings.Replace(c.disk.Files()["records/"+others+".jsonl"], `"started":"2000`, `"started":"1999`, 1))
		c.disk.Fail(testdisk.Fault{FailAt: 3, Dead: true})
		if err := c.Delete(d.Home, true, ""); !errors.Is(err, errPartly) {
			t.Fatal(err)
		}
		c.expect("")
		c.restart()
		c.settle()
		if ids := idsIn(must(c.List(Query{}))); len(ids) != 2 || ids[1] != namesake || len(c.disk.Files()) != 3 {
			t.Errorf("%v are left, in %d files", ids, len(c.disk.Files()))
		}
	})
}

func TestADeletionThatTheDiskRefusesIsUndoneOnlyWhileNoRecordIsGone(t *testing.T) {
	for failAt, undone := range map[int]bool{2: true, 3: false} {
		onAComputer(t, func(c *computer) {
			d := c.add("D.")
			c.hold(d)
			c.hold(d)
			c.disk.Fail(testdisk.Fault{FailAt: failAt})
			err := c.Delete(d.Home, true, "")
			if kept := errorOf(c.Client(d.Home)) == nil; err == nil || kept != undone || errors.Is(err, errPartly) == undone {
				t.Errorf("write %d fails: the client is kept: %v; %v", failAt, kept, err)
			}
		})
	}
}

func TestNoClientIsDeletedWhileARecordThatMayBeTheirsIsOutOfReach(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		id := c.hold(d)
		c.restart()
		c.disk.Fail(testdisk.Fault{Unreadable: id})
		c.refuses(errMayBeTheirs, func() error { return c.Delete(d.Home, true, "") })
		c.refuses(vault.ErrUnreadable, func() error { return errorOf(c.backUp()) })
		if h := must(c.History(d.Home, "")); !slices.Equal(h.Unreadable, []string{id}) {
			t.Errorf("%+v", h)
		}
		c.restart()
		c.disk.Fail(testdisk.Fault{Unreadable: rosterName})
		c.refuses(vault.ErrUnreadable, func() error { return c.DeleteRecord(id) }) // or a restore would bring it back unannounced
	})
}

func TestOnAFullDiskNoClientIsAddedButASetABackupAndADeletionWork(t *testing.T) {
	onAComputer(t, func(c *computer) {
		c.disk.Fail(testdisk.Fault{Full: true})
		home := must(c.EnsureRoom())
		c.refuses(vault.ErrUnsaved, func() error { return errorOf(c.Add(Change{Name: new("D.")})) })
		c.refuses(vault.ErrUnsaved, func() error { return errorOf(c.ReplaceLink(home)) })
		c.settle()
		c.restart()
		id := c.hold(must(c.Client(home)))
		c.disk.Fail(testdisk.Fault{Full: true})
		if got := newComputer(c.t).restore(must(c.backUp())); got.Records != 1 {
			t.Errorf("%+v", got)
		}
		c.ok(c.DeleteRecord(id))
		c.expect("")
	})
}

func TestADriveThatIsAwayIsNamedAndNeverPassesForEmpty(t *testing.T) {
	for fault, cause := range map[testdisk.Fault]error{{Unmounted: "records"}: record.ErrAway, {Away: true}: vault.ErrAway} {
		onAComputer(t, func(c *computer) {
			d := c.add("D.")
			id := c.hold(d)
			c.disk.Fail(fault)
			for _, try := range []func() error{
				func() error { return errorOf(c.List(Query{})) }, func() error { return errorOf(c.History(d.Home, "")) }, func() error { return errorOf(c.Read(id)) },
				func() error { return errorOf(c.backUp()) }, func() error { return c.Delete(d.Home, true, "") }, func() error { return c.Give(id, d.Home) },
			} {
				c.refuses(cause, try)
				c.restart()
				if err := try(); !errors.Is(err, cause) || !strings.Contains(err.Error(), "/memory") {
					t.Errorf("after a restart: %v", err)
				}
			}
			c.settle()
			c.expect(d.Home, id)
		})
	}
}

func TestRecordsThatAreGoneForGoodCanBeGivenUp(t *testing.T) {
	onAComputer(t, func(c *computer) {
		d := c.add("D.")
		c.hold(d)
		c.disk.Fail(testdisk.Fault{Unmounted: "records"})
		c.ok(c.Afresh())
		c.restart()
		c.expect(d.Home)
	})
}

func TestTheListOnADriveThatComesOrGoesIsNeverOverwrittenOrReplaced(t *testing.T) {
	onAComputer(t, func(c *computer) {
		c.add("D.")
		add := func() error { return errorOf(c.Add(Change{Name: new("E.")})) }
		c.disk.Fail(testdisk.Fault{Unmounted: "."})
		c.refuses(errFolderAway, add)
		c.refuses(errFolderAway, func() error { return errorOf(c.backUp()) })
		c.restart()
		must(c.EnsureRoom())
		c.settle()
		c.refuses(errOtherList, add)
		c.restart()
		c.ok(add())
	})
}

func TestASessionHasTheDateOfTheTherapistsZoneAtTheTime(t *testing.T) {
	onAComputer(t, func(c *computer) { // simulated time begins at midnight UTC on 1 January 2000
		d := c.add("D.")
		c.SawZone(-8 * time.Hour)
		west := c.hold(d)
		c.SawZone(9 * time.Hour)
		east := c.hold(d)
		for day, id := range map[string]string{"1999-12-31": west, "2000-01-01": east} {
			if rows := must(c.List(Query{From: day, To: day})).Rows; len(rows) != 1 || rows[0].ID != id || rows[0].Started.Format(time.DateOnly) != day {
				t.Errorf("%s has %+v", day, rows)
			}
		}
	})
}
