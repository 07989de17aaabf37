package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"antiphase/internal/host/stored"
	"antiphase/internal/testkit/testdisk"
)

func put(t testing.TB, s *Store, id, content string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(s.Folder(), 0o700), os.WriteFile(s.Path(id), []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func heads(t testing.TB, s *Store) []Head {
	t.Helper()
	found, err := s.Find(nil)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func summaries(t testing.TB, s *Store) (all []Summary) {
	t.Helper()
	for _, h := range heads(t, s) {
		all = append(all, s.Summarise(h))
	}
	return all
}

func TestTheListSummarisesASession(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "a", frozen(t, "record-v1.jsonl"))
	got, err := json.Marshal(summaries(t, s))
	const want = `[{"id":"a","started":"2026-01-05T10:00:00+01:00","source":"self-reported","label":"Room 2",` +
		`"seconds":150,"sets":2,"passes":29,"first_sud":8,"last_sud":0,"last_voc":7,"ended":true,"pulses":null,"unreported_sets":2,"outputs":null}]`
	if string(got) != want {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestPagesGiveEveryRecordOnceNewestFirst(t *testing.T) {
	s := NewStore(t.TempDir())
	var want, got []string
	for i := range 7 {
		zone := time.FixedZone("", i*3600) // local time runs the other way
		want = append(want, newID(time.Unix(1e9, 0).Add(-time.Duration(i)*time.Millisecond).In(zone)))
		put(t, s, want[i], frozen(t, "simulated-v1.jsonl"))
	}
	for next, more := "", true; more; more = next != "" {
		var page []Head
		page, next = Page(heads(t, s), next, 3)
		for _, h := range page {
			got = append(got, h.ID)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestANewerRecordIsListedByNameAndCannotBeDeleted(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "later", newerRecord)
	if page := summaries(t, s); !strings.HasPrefix(page[0].Problem.Message, "later.jsonl is from a newer") {
		t.Errorf("%+v", page)
	}
	if err := s.Delete("later"); !errors.Is(err, stored.ErrNewer) {
		t.Error(err)
	}
	if got, _ := os.ReadFile(s.Path("later")); string(got) != newerRecord {
		t.Errorf("the file is now %q", got)
	}
}

func TestADeletedRecordStaysDeleted(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "damaged", "?")
	w := s.Begin(Header{Source: SelfReported}, func(warning error) { t.Error(warning) })
	if err := errors.Join(w.Submit(note("a")).Wait(t.Context()), s.Delete(w.ID()), s.Delete("damaged")); err != nil {
		t.Fatal(err)
	}
	if err := w.Submit(note("b")).Wait(t.Context()); !errors.Is(err, ErrNotFound) {
		t.Error(err)
	}
	if files, _ := os.ReadDir(s.Folder()); len(files) != 0 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestAnIDCannotLeaveTheStore(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "../outside", frozen(t, "record-v1.jsonl"))
	for _, id := range []string{"../outside", `..\outside`, "a/../../outside", "", "a\x00", "missing"} {
		if _, err := s.Read(id); !errors.Is(err, ErrNotFound) || !errors.Is(s.Delete(id), ErrNotFound) {
			t.Errorf("%q: %v", id, err)
		}
	}
}

func TestTheFrozenRecordWithTargetsAndCorrectionsReadsAsItDid(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "a", frozen(t, "targets-v1.jsonl"))
	summary, got := summaries(t, s)[0], ""
	for _, target := range summary.Targets {
		got += fmt.Sprintf("%v %d %d-%d; ", []any{target.Title, target.Negative, target.Positive, target.Done}, target.Sets, *target.FirstSUD, *target.LastSUD)
	}
	if got != "[the bridge I am in danger It is over true] 0 8-0; [the ward   false] 1 9-3; " || summary.Seconds != 120 || summary.Problem != nil {
		t.Errorf("%s in %+v", got, summary)
	}
}

func TestTheFrozenRecordWithAnOwnerAndLaterEditsReadsAsItDid(t *testing.T) {
	s := NewStore(t.TempDir())
	put(t, s, "a", frozen(t, "edited-v1.jsonl"))
	h, summary, got := heads(t, s)[0], summaries(t, s)[0], ""
	if h.Client != "c-2mzq7hxkd4wbe5rtv6yna3uc" || h.Owned != 1767690000000 {
		t.Errorf("%+v", h)
	}
	for _, target := range summary.Targets {
		got += fmt.Sprintf("%v %d %d-%d; ", []any{target.Title, target.Negative, target.Positive, target.Done}, target.Sets, *target.FirstSUD, *target.LastSUD)
	}
	if got != "[the old bridge I am in danger It is over false] 1 7-2; [the ward   false] 1 5-5; " || summary.Seconds != 120 || summary.Problem != nil {
		t.Errorf("%s in %+v", got, summary)
	}
	if got := ratingsIn(parse(t, frozen(t, "edited-v1.jsonl"))); got != "7 tense; 5; 2" {
		t.Errorf("the ratings are %s", got)
	}
}

func TestEntry250001IsRefusedAndTheRecordStillOpens(t *testing.T) {
	disk := testdisk.New()
	s := StoreIn(disk, func() {})
	disk.Put("records/a.jsonl", head+strings.Repeat(`{"kind":"x"}`+"\n", MaxEntries-1))
	if err := s.Amend("a", &Record{}, note("the last")); err != nil {
		t.Fatal(err)
	}
	if err := s.Amend("a", &Record{}, note("one too many")); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
	if rec, err := s.Read("a"); err != nil || len(rec.Entries) != MaxEntries {
		t.Error(err)
	}
}

func TestOneBadByteInTheFirstLineNeverNamesAnotherOwner(t *testing.T) {
	whole := frozen(t, "edited-v1.jsonl")
	want, kept := HeadOf("a.jsonl", []byte(whole)), 0
	first, rest, _ := strings.Cut(whole, "\n")
	for i := range len(first) {
		for _, text := range []string{whole[:i] + "\x00" + whole[i+1:], whole[:i] + "\n" + whole[i+1:], whole[:i] + "\n" + rest} {
			switch h := HeadOf("a.jsonl", []byte(text)); {
			case h.Err != nil:
				t.Fatalf("byte %d: %v", i, h.Err)
			case h.Client == want.Client:
				kept++
			case h.Client != "" || h.Owned == 0 && h.Room != "" || !h.Damaged():
				t.Errorf("byte %d: %+v", i, h)
			}
		}
	}
	if kept < 300 {
		t.Errorf("the owner was known only %d times", kept)
	}
}
