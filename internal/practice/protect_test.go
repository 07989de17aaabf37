package practice

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/record"
	"antiphase/internal/testkit/testdisk"
)

const secretWords = "correct horse"

func init() { vault.PassphraseWork = 4 }

// readable names the files in which a label or a note can be found.
func (c *computer) readable() (names []string) {
	for name, content := range c.disk.Files() {
		if strings.Contains(content, "Zoë") || strings.Contains(content, "tense") {
			names = append(names, name)
		}
	}
	return names
}

// caseload gives a client two sessions, and leaves a damaged list of clients lying beside them.
func (c *computer) caseload() (client Client, sessions []string) {
	client = c.add("Zoë")
	c.disk.Put("rooms.damaged-20260101", `{"name":"Zoë"`)
	older := c.hold(client)
	return client, []string{c.hold(client), older}
}

func (c *computer) hasWhole(client Client, sessions []string) {
	c.t.Helper()
	c.expect(client.Home, sessions...)
	for _, id := range sessions {
		if rec := must(c.Read(id)); rec.Damage() != nil || rec.Label != "Zoë" || must(c.Client(client.Home)).Name != "Zoë" || *rec.Summary().LastSUD != 8 {
			c.t.Errorf("%s is %+v", id, rec)
		}
	}
}

func TestProtectingAndUnprotectingSurviveAKillOrAFullDiskAtAnyStep(t *testing.T) {
	for _, removing := range []bool{false, true} {
		for step, done := 1, false; !done; step++ {
			for _, killed := range []bool{true, false} {
				onAComputer(t, func(c *computer) {
					client, sessions := c.caseload()
					var err error
					if removing {
						must(c.Protect(secretWords))
					}
					if c.disk.Fail(testdisk.Fault{FailAt: step, Dead: true}); removing {
						err = c.Unprotect(secretWords)
					} else {
						_, err = c.Protect(secretWords)
					}
					if done = err == nil && c.Protection().Unsealed == nil; killed {
						c.directory.Close()
						c.disk.Fail(testdisk.Fault{})
						c.start()
						must(c.Clients())
					}
					c.settle()
					is := c.Protection()
					if is.Protected != (removing == (err != nil)) || is.Protected && (c.readable() != nil || is.Unsealed != nil || is.Locked != killed) {
						t.Fatalf("removing %t, step %d, killed %t: after %v it is %+v, and %v can be read", removing, step, killed, err, is, c.readable())
					}
					if is.Protected {
						c.ok(c.Unlock(secretWords))
					}
					c.hasWhole(client, sessions)
				})
			}
			if done && step < 4 {
				t.Fatalf("it took only %d steps", step)
			}
		}
	}
}

func TestWhileLockedSessionsAreRecordedForTheirClientAndNothingIsGivenAway(t *testing.T) {
	onAComputer(t, func(c *computer) {
		client, sessions := c.caseload()
		other, archive := c.add("Y."), must(c.backUp())
		must(c.Protect(secretWords))
		for _, lock := range []func(){c.Lock, c.restart} {
			lock()
			locked := must(c.Client(client.Home))
			if text := fmt.Sprintf("%+v %+v %+v", must(c.Clients()), c.roster.Load(), c.seals); strings.Contains(text, "Zoë") || locked.Name != "" || !c.admits(client.Code) {
				t.Errorf("while locked: %s", text)
			}
			must(c.ReplaceLink(other.Home))
			sessions = slices.Insert(sessions, 0, c.hold(locked))
			for _, try := range []func() error{
				func() error { return errorOf(c.List(Query{})) }, func() error { return errorOf(c.History(client.Home, "")) },
				func() error { return errorOf(c.Attendances()) }, func() error { return errorOf(c.Read(sessions[0])) },
				func() error { return errorOf(c.Open(sessions[0])) }, func() error { return errorOf(c.Records.Read(sessions[0])) },
				func() error { return errorOf(c.backUp()) }, func() error { return errorOf(c.Restore(archive, RestoreOptions{Preview: true})) },
				func() error { return errorOf(c.Add(Change{Name: new("X.")})) }, func() error { return errorOf(c.Update(client.Home, Change{Name: new("")})) },
				func() error { return errorOf(c.Update(client.Home, Change{Recording: new(false)})) }, func() error { return errorOf(c.AccessLog()) },
				func() error { return c.Delete(client.Home, false, "") }, func() error { return c.DeleteRecord(sessions[0]) },
				func() error { return c.Merge(client.Home, other.Home) }, func() error { return c.Give(sessions[0], "") }, c.Afresh,
				func() error { return c.AddRating(sessions[0], "", record.Rating{SUD: new(1)}, false) },
				func() error { return c.SetKeeping(KeepingChange{Keeping: new(KeepNothing)}) },
			} {
				c.refuses(vault.ErrLocked, try)
			}
			c.ok(c.Unlock(secretWords))
			c.hasWhole(client, sessions)
		}
		if names := c.readable(); names != nil {
			t.Errorf("%v can be read", names)
		}
	})
}

func TestAKeyThatIsLostIsSaidAndNeverReplacedAndRecordingGoesOn(t *testing.T) {
	for name, lose := range map[string]func(*computer){
		"missing": func(c *computer) { c.ok(c.disk.Remove(vault.KeyName)) },
		"zeroed":  func(c *computer) { c.disk.Put(vault.KeyName, "\x00\x00") },
		"another's": func(c *computer) {
			other := newComputer(c.t)
			must(other.Protect(secretWords))
			c.disk.Put(vault.KeyName, other.disk.Files()[vault.KeyName])
		},
	} {
		onAComputer(t, func(c *computer) {
			client, sessions := c.caseload()
			must(c.Protect(secretWords))
			key := c.disk.Files()[vault.KeyName]
			lose(c)
			c.restart()
			sessions = slices.Insert(sessions, 0, c.hold(must(c.Client(client.Home))))
			is := c.Protection()
			if !is.Locked || is.KeyTrouble == nil || c.readable() != nil {
				t.Fatalf("%s: it is %+v, and %v can be read", name, is, c.readable())
			}
			c.refuses(is.KeyTrouble, func() error { return errorOf(c.Protect("a new one now")) })
			c.refuses(is.KeyTrouble, func() error { return c.Unlock(secretWords) })
			c.disk.Put(vault.KeyName, key)
			c.ok(c.Unlock(secretWords))
			c.hasWhole(client, sessions)
		})
	}
}

func TestSealedRecordsWithNeitherKeyNorListAreNamedAndGetNoNewKey(t *testing.T) {
	onAComputer(t, func(c *computer) {
		c.caseload()
		must(c.Protect(secretWords))
		c.ok(errors.Join(c.disk.Remove(vault.KeyName), c.disk.Remove(rosterName)))
		c.restart()
		if rows := must(c.List(Query{})).Rows; len(rows) != 2 || !errors.Is(rows[0].Problem, vault.ErrNoKey) || !errors.Is(errorOf(c.Protect(secretWords)), vault.ErrNoKey) {
			t.Errorf("the list is %+v", rows)
		}
	})
}

func TestADamagedLabelCostsOnlyItselfAndCanBeGivenAgain(t *testing.T) {
	onAComputer(t, func(c *computer) {
		client, sessions := c.caseload()
		other := c.add("Y.")
		must(c.Protect(secretWords))
		c.disk.Put(rosterName, strings.Replace(c.disk.Files()[rosterName], `"sealed": "YW`, `"sealed": "XW`, 1))
		c.restart()
		c.ok(c.Unlock(secretWords))
		if got := must(c.Client(client.Home)).Name + must(c.Client(other.Home)).Name; got != "?Y." {
			t.Errorf("the labels are %q", got)
		}
		must(c.Update(client.Home, Change{Name: new("Zoë")}))
		c.restart()
		c.ok(c.Unlock(secretWords))
		c.hasWhole(client, sessions)
	})
}

func TestABackupOfProtectedRecordsRestoresAnywhereAndSaysIfTheyAreThenUnprotected(t *testing.T) {
	onAComputer(t, func(c *computer) {
		client, sessions := c.caseload()
		must(c.Protect(secretWords))
		archive := must(c.backUp())
		for _, protected := range []bool{false, true} {
			other := newComputer(c.t)
			if protected {
				must(other.Protect("another one"))
			}
			if restored := other.restore(archive); restored.Unprotected == protected || (other.readable() == nil) != protected {
				t.Errorf("protected %t: %+v, and %v can be read", protected, restored, other.readable())
			}
			other.hasWhole(client, sessions)
		}
	})
}

func TestTheLogSaysWhatWasDoneEvenOnAFullDiskAndOnlyOnceProtected(t *testing.T) {
	onAComputer(t, func(c *computer) {
		client, sessions := c.caseload()
		archive := must(c.backUp())
		c.ok(must(c.Open(sessions[0])).Close())
		must(c.Protect(secretWords))
		c.Lock()
		c.disk.Fail(testdisk.Fault{Full: true})
		for _, secret := range []string{"a guess", "another", secretWords} {
			_ = c.Unlock(secret)
		}
		c.settle()
		c.ok(errors.Join(must(c.Open(sessions[0])).Close(), c.DeleteRecord(sessions[1]), c.Delete(client.Home, true, "")))
		c.restore(archive)
		c.restart()
		c.ok(c.Unlock(secretWords))
		var events []string
		for _, a := range slices.Backward(must(c.AccessLog())) {
			events = append(events, fmt.Sprint(a.Event, " ", a.Times))
		}
		if got := strings.Join(events, ","); got != "protected 1,refused 2,unlocked 1,exported 1,deleted_record 1,deleted_client 1,restored 1,unlocked 1" {
			t.Errorf("got %s", got)
		}
	})
}

func TestWithStimulationOnlyNothingAboutPeopleIsTakenAndNothingIsDeleted(t *testing.T) {
	onAComputer(t, func(c *computer) {
		client, sessions := c.caseload()
		archive := must(c.backUp())
		c.ok(c.SetKeeping(KeepingChange{Keeping: new(KeepNothing)}))
		c.restart()
		if must(c.Client(client.Home)).Recording || must(c.Add(Change{})).Recording {
			t.Error("a room is recording")
		}
		c.refuses(errKeepNothing, func() error { return errorOf(c.Add(Change{Name: new("X.")})) })
		c.refuses(errKeepNothing, func() error { return errorOf(c.Update(client.Home, Change{Recording: new(true)})) })
		c.refuses(errKeepNothing, func() error { return errorOf(c.Restore(archive, RestoreOptions{})) })
		c.refuses(errKeepingKey, func() error { return c.SetKeeping(KeepingChange{Keeping: new(KeepProtected)}) })
		c.ok(c.SetKeeping(KeepingChange{Keeping: new(KeepPlain)}))
		if c.hasWhole(client, sessions); !must(c.Client(client.Home)).Recording || problem.Of(c.SetKeeping(KeepingChange{LockMinutes: new(0)})).Field != "lock_minutes" {
			t.Error("recording has not come back, or it locks after 0 minutes")
		}
	})
}

func TestTheFrozenProtectedFolderOpensWithEitherSecret(t *testing.T) {
	for _, secret := range []string{secretWords, "NEAZ-KMGM-GVRY-4ZWO-EOGA-CXIC-DK2H-4PMW"} {
		onAComputer(t, func(c *computer) {
			frozen := os.DirFS("testdata/protected-v1")
			c.ok(fs.WalkDir(frozen, ".", func(name string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() {
					c.disk.Put(name, string(must(fs.ReadFile(frozen, name))))
				}
				return err
			}))
			c.ok(c.Unlock(secret))
			client := must(c.Clients())[0]
			c.hasWhole(client, idsIn(must(c.List(Query{}))))
			if log := must(c.AccessLog()); must(c.History(client.Home, "")).Sessions != 1 || c.Protection().LockMinutes != 30 || log[len(log)-1].Event != Protected {
				t.Errorf("it is %+v, with the log %v", c.Protection(), log)
			}
		})
	}
}
