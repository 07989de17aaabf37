package record

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"antiphase/internal/host/vault"
	"antiphase/internal/testkit/testdisk"
)

const (
	madeName = "20260105-090000-000abcdef"
	head     = `{"format":"antiphase-record","version":1,"started":"2026-01-05T10:00:00+01:00","source":"self-reported","origin":"room","client":"c-1","owned":5,"label":"J.","room":"r"}` + "\n"
	one      = `{"kind":"rating","at_ms":1000,"sud":8,"note":"one"}` + "\n"
	two      = `{"kind":"rating","at_ms":2000,"sud":3,"note":"two"}` + "\n"
)

var otherHead = strings.Replace(head, "10:00:00", "11:00:00", 1)

func ratingsIn(rec *Record) string {
	var all []string
	for _, e := range rec.Amended() {
		if e.Kind == KindRating && e.SUD != nil {
			all = append(all, strings.TrimSpace(fmt.Sprint(*e.SUD, " ", e.Note)))
		}
	}
	return strings.Join(all, "; ")
}

type files = map[string]string // by ID

func storeWith(records files) (*Store, *testdisk.Disk) {
	disk := testdisk.New()
	for id, content := range records {
		disk.Put("records/"+nameOf(id), content)
	}
	return StoreIn(disk, func() {}), disk
}

func filesOn(disk *testdisk.Disk) files {
	all := files{}
	for name, content := range disk.Files() {
		all[idOf(path.Base(name))] = content
	}
	return all
}

func TestARestoreAddsOnlyToTheSameSessionAndOverwritesNothing(t *testing.T) {
	const a, backup, first, second = madeName, head + one + two, madeName + " (restored 1)", madeName + " (restored 2)"
	const late = `{"kind":"rating","at_ms":9000,"sud":1,"late":true}` + "\n"
	for name, c := range map[string]struct {
		before  files
		outcome Merged
		written files
	}{
		"there is none":                       {files{}, Added, files{a: backup}},
		"another began in the same instant":   {files{"20260105-090000-000uvwxyz": head}, Added, files{a: backup}},
		"it is here":                          {files{a: backup}, Present, nil},
		"it is here under another name":       {files{"Monday": backup}, Present, nil},
		"it is here with other line ends":     {files{a: strings.ReplaceAll(backup, "\n", "\r\n")}, Present, nil},
		"it has gone on here":                 {files{a: backup + late}, Present, nil},
		"its start is here":                   {files{a: head + one}, Extended, files{a: backup}},
		"it is cut in mid-line here":          {files{a: head + one + two[:30]}, Extended, files{a: backup}},
		"it is cut in its first line here":    {files{a: head[:30]}, Extended, files{a: backup}},
		"it is empty here":                    {files{a: ""}, Extended, files{a: backup}},
		"its first line has a bad byte here":  {files{a: "\x00" + backup[1:]}, Extended, files{a: backup}},
		"it went on differently here":         {files{a: head + one + late}, Extended, files{a: backup + late}},
		"a line that it lacks is torn here":   {files{a: backup + late[:20]}, Present, nil},
		"it was given to somebody else here":  {files{a: given + one}, Extended, files{a: given + one + two}},
		"another session has its name":        {files{a: otherHead + one}, Beside, files{first: backup}},
		"a later release's file has its name": {files{a: newerRecord}, Beside, files{first: backup}},
		"it was restored before":              {files{a: otherHead, first: backup}, Present, nil},
		"its start was restored before":       {files{a: otherHead, first: head}, Extended, files{first: backup}},
		"another was restored before":         {files{a: otherHead, first: otherHead + one}, Beside, files{second: backup}},
	} {
		t.Run(name, func(t *testing.T) {
			s, disk := storeWith(c.before)
			want := maps.Clone(c.before)
			var in *Intake
			for _, trial := range []bool{true, false} {
				if !trial {
					maps.Copy(want, c.written)
				}
				in = s.Intake(heads(t, s), trial)
				if err := in.Take(nameOf(a), []byte(backup)); err != nil || in.Count(c.outcome) != 1 {
					t.Errorf("got %v, %v, want %d", in.outcomes, err, c.outcome)
				}
				if got := filesOn(disk); !maps.Equal(got, want) {
					t.Errorf("the folder holds %q, want %q", got, want)
				}
			}
			if in.Undo(); !maps.Equal(filesOn(disk), c.before) {
				t.Errorf("undone, the folder holds %q", filesOn(disk))
			}
		})
	}
}

var given = strings.Replace(head, `"c-1","owned":5`, `"c-2","owned":6`, 1)

func TestARestoreFailsOnAFileThatItCannotRead(t *testing.T) {
	s, disk := storeWith(files{madeName: head})
	disk.Fail(testdisk.Fault{Unreadable: madeName})
	err := s.Intake(heads(t, s), false).Take(nameOf(madeName), []byte(head+one))
	if !errors.Is(err, vault.ErrUnreadable) || !maps.Equal(filesOn(disk), files{madeName: head}) {
		t.Errorf("got %v, and the folder holds %q", err, filesOn(disk))
	}
}

func TestASyncProgramsCopyIsOneSessionWithEveryEdit(t *testing.T) {
	for _, copied := range []string{"%s (conflicted copy 2026-01-06)", "%s.sync-conflict-20260106-101500-ABCDEFG", "%s-LAPTOP", "%s 2", "Copy of %s"} {
		copied = fmt.Sprintf(copied, madeName)
		s, disk := storeWith(files{madeName: head + one, copied: head + two})
		if rec, err := s.Read(copied); err != nil || ratingsIn(rec) != "8 one; 3 two" || len(heads(t, s)) != 1 || heads(t, s)[0].ID != madeName {
			t.Errorf("%s: %+v, %v", copied, heads(t, s), err)
		}
		if err := s.Delete(madeName); err != nil || len(disk.Files()) != 0 {
			t.Errorf("%s: %v, and %q is left", copied, err, disk.Files())
		}
	}
}

func TestNobodyOwnsASessionWhileOneOfItsCopiesIsOutOfReach(t *testing.T) {
	s, disk := storeWith(files{madeName: head + one, madeName + " 2": given + one})
	disk.Fail(testdisk.Fault{Unreadable: " 2"})
	if h := heads(t, s)[0]; h.Client != "" || !h.OutOfReach() {
		t.Errorf("%+v", h)
	}
	disk.Fail(testdisk.Fault{})
	if h := heads(t, s)[0]; h.Client != "c-2" {
		t.Errorf("%+v", h)
	}
}

func TestOfTwoEditsToOneThingTheLaterWins(t *testing.T) {
	edit := func(atMS int, members string) string {
		return fmt.Sprintf(`{"kind":"correction","at_ms":%d,"of":1000%s}`+"\n", atMS, members)
	}
	const sud5, sud6, note = `,"sud":5,"note":"one","changed":["sud"]`, `,"sud":6,"note":"one","changed":["sud"]`, `,"sud":8,"note":"new","changed":["note"]`
	for name, c := range map[string]struct{ early, late, want string }{
		"one member twice":          {sud5, sud6, "6 one"},
		"two members":               {sud5, note, "5 new"},
		"corrected, then withdrawn": {sud5, "", ""},
		"withdrawn, then corrected": {"", sud5, "5 one"},
		"as release 0.2.0 wrote it": {note, `,"sud":4`, "4"},
	} {
		early, late := []byte(head+one+edit(5000, c.early)), []byte(head+one+edit(6000, c.late))
		for _, copies := range [][2][]byte{{early, late}, {late, early}} {
			merged, _ := merge(copies[0], copies[1])
			if got := ratingsIn(parse(t, string(merged))); got != c.want {
				t.Errorf("%s: got %q, want %q", name, got, c.want)
			}
		}
	}
}

func TestAFileThatWasEditedByHandDoublesNoRatingOrSetAndLosesNoWords(t *testing.T) {
	ours := frozen(t, "record-v1.jsonl")
	theirs := strings.NewReplacer(`"sud":8`, `"sud":9`, `"kind":"set-`, `"kind": "set-`).Replace(ours)
	merged, _ := merge([]byte(ours), []byte(theirs))
	if got, want := parse(t, string(merged)).Summary(), parse(t, ours).Summary(); !reflect.DeepEqual(got, want) || !bytes.Contains(merged, []byte(`\"sud\":9`)) {
		t.Errorf("got %+v from\n%s", got, merged)
	}
	if _, gained := merge(merged, []byte(theirs)); gained {
		t.Error("a second merge adds more")
	}
}

func TestADamagedFirstLineThatSaidLaterWhoseItIsStillHolds(t *testing.T) {
	for _, copies := range [][2]string{{head, "\x00" + given[1:]}, {"\x00" + given[1:], head}} {
		merged, _ := merge([]byte(copies[0]+one), []byte(copies[1]+one))
		if string(merged) != given+one {
			t.Errorf("got %s", merged)
		}
	}
}

func FuzzMerge(f *testing.F) {
	f.Add(head+one, head+two)
	f.Add(head+one+two[:20], "\x00"+given[1:]+one+two)
	f.Add(head+one, head+strings.Replace(one, "8", "9", 1))
	f.Add(frozen(f, "edited-v1.jsonl"), frozen(f, "targets-v1.jsonl"))
	f.Fuzz(func(t *testing.T, ours, theirs string) {
		merged, _ := merge([]byte(ours), []byte(theirs))
		kept := map[string]bool{}
		for _, l := range split(merged).lines {
			kept[l.text], kept[l.entry.Line] = true, true
		}
		for _, l := range slices.Concat(split([]byte(ours)).lines, split([]byte(theirs)).lines) {
			if l.whole && !kept[l.text] && l.text != string(split(merged).first) {
				t.Fatalf("%s is missing from\n%s", l.text, merged)
			}
		}
		wholes := func(content []byte) int {
			return len(slices.DeleteFunc(split(content).lines, func(l line) bool { return !l.whole }))
		}
		for _, again := range []string{ours, theirs} {
			if twice, _ := merge(merged, []byte(again)); wholes(twice) > wholes(merged) {
				t.Fatalf("a second merge makes\n%s\nof\n%s", twice, merged)
			}
		}
	})
}

func TestABackupMayNameOnlyARecordInsideTheFolder(t *testing.T) {
	for name, want := range map[string]bool{
		"a.jsonl": true, strings.Repeat("a", 249) + ".jsonl": true, strings.Repeat("a", 250) + ".jsonl": false,
		"../a.jsonl": false, "b/a.jsonl": false, `b\a.jsonl`: false, ".a.jsonl": false, "rooms.json": false, "": false,
	} {
		if IsName(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}
