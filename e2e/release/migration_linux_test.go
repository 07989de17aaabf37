package release_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testroom"
)

const passphrase = "correct horse"

// desk drives any release's server by the routes that it had.
type desk struct {
	*testroom.Server
	t *testing.T
}

func serve(t *testing.T, binary, data string) desk {
	t.Helper()
	return desk{testroom.Serve(t, binary, "--data", data), t}
}

// call stays under the limit on requests.
func (d desk) call(route, body string, into ...any) {
	d.t.Helper()
	time.Sleep(10 * time.Millisecond)
	d.Call(route, body, into...)
}

func (d desk) add(label string) string {
	var added struct{ ID string }
	d.call("POST /rooms", fmt.Sprintf(`{"name":%q}`, label), &added)
	return added.ID
}

func (d desk) label(room, label string) {
	d.call("PATCH /rooms/"+room, fmt.Sprintf(`{"name":%q}`, label))
}
func (d desk) rate(room string) { d.call("POST /rooms/"+room+"/notes", `{"sud":7,"note":"tense"}`) }
func (d desk) end(room string)  { d.call("POST /rooms/"+room+"/session/end", "") }

func (d desk) hold(room string) {
	d.rate(room)
	d.end(room)
}

func (d desk) quit() {
	testkit.Check(d.t, d.Process.Signal(os.Interrupt))
	_, _ = d.Process.Wait()
}

func (d desk) backUp() string {
	return d.Try("POST /backup", `{"passphrase":"`+passphrase+`"}`).Body
}

func (d desk) restore(file string) {
	d.t.Helper()
	if answer := d.Fetch("POST", "/api/v1/restore", file, "Antiphase-Passphrase", url.PathEscape(passphrase)); answer.Status != http.StatusOK {
		d.t.Fatalf("restore: %s", answer.Body)
	}
}

// shown is what one room shows.
type shown struct {
	Label, Code string
	Sessions    []string
	History     any
}

// everyRoom returns what each room shows, by its ID, and under "" every session.
func (d desk) everyRoom() map[string]shown {
	var list struct{ Rooms []struct{ ID, Name string } }
	d.call("GET /rooms", "", &list)
	all := map[string]shown{"": {Sessions: d.sessions("")}}
	for _, r := range list.Rooms {
		s := shown{Label: r.Name, Code: d.Code(r.ID), Sessions: d.sessions(r.ID)}
		d.call("GET /rooms/"+r.ID+"/history", "", &s.History)
		all[r.ID] = s
	}
	return all
}

func (d desk) sessions(room string) (ids []string) {
	var page struct{ Records []struct{ ID string } }
	d.call("GET /records?room="+room, "", &page)
	for _, r := range page.Records {
		ids = append(ids, r.ID)
	}
	return ids
}

// expect checks that each of those rooms shows what it did. A history may have gained members.
func (d desk) expect(when string, rooms map[string]shown) {
	d.t.Helper()
	now := d.everyRoom()
	for id, was := range rooms {
		if is := now[id]; is.Label != was.Label || is.Code != was.Code || !slices.Equal(is.Sessions, was.Sessions) || !holdsAll(is.History, was.History) {
			d.t.Errorf("%s, room %q showed\n%+v\nand shows\n%+v", when, id, was, is)
		}
	}
}

func copyOf(t *testing.T, data string) string {
	copied := filepath.Join(t.TempDir(), "data")
	testkit.Check(t, os.CopyFS(copied, os.DirFS(data)))
	return copied
}

// madeByFirstRelease returns a folder with sessions in a labelled, a renamed and an unlabelled room, and in two with one label.
func madeByFirstRelease(t *testing.T) string {
	d := serve(t, testkit.FirstRelease(t), filepath.Join(t.TempDir(), "data"))
	d.hold(d.FirstRoom())
	for _, label := range []string{"Zoë", "Twin", "Twin"} {
		d.hold(d.add(label))
	}
	renamed := d.add("Before")
	d.hold(renamed)
	d.label(renamed, "After")
	d.hold(renamed)
	d.quit()
	return d.Data
}

// goOnInSecondRelease uses a folder in each way that bore on whose record was whose.
func goOnInSecondRelease(t *testing.T, data string) desk {
	d := serve(t, testkit.SecondRelease(t), data)
	labelled, renamed, midway, cleared, closed := d.add("J. S."), d.add("K."), d.add(""), d.add("Cleared"), d.add("Closed")
	d.call("POST /rooms/"+labelled+"/targets", `{"title":"the ward"}`)
	for _, room := range []string{labelled, labelled, renamed, midway, cleared, closed} {
		d.hold(room)
	}
	d.label(renamed, "Kay")
	d.hold(renamed)
	d.rate(midway)
	d.label(midway, "Midway")
	d.hold(midway)
	d.label(cleared, "")
	d.hold(cleared)
	d.call("DELETE /rooms/"+closed, "")
	d.add("Closed")
	return d
}

func sessionCounts(rooms map[string]shown) (counts []string) {
	for _, r := range rooms {
		counts = append(counts, fmt.Sprint(r.Label, " ", len(r.Sessions)))
	}
	slices.Sort(counts)
	return counts
}

// Release 0.1.0 had no histories. Release 0.2.0 showed them for its folders.
func TestAFolderOfTheFirstReleaseShowsEachClientWhatTheSecondShowed(t *testing.T) {
	t.Parallel()
	data := madeByFirstRelease(t)
	rooms := serve(t, testkit.SecondRelease(t), copyOf(t, data)).everyRoom()
	if got, want := sessionCounts(rooms), []string{" 0", " 6", "After 1", "Twin 2", "Twin 2", "Zoë 1"}; !slices.Equal(got, want) {
		t.Fatalf("the release shows %q, not %q", got, want)
	}
	serve(t, testkit.Binary(t), data).expect("migrated", rooms)
}

func TestAFolderAndABackupOfTheSecondReleaseShowEachClientWhatItShowed(t *testing.T) {
	t.Parallel()
	old := goOnInSecondRelease(t, madeByFirstRelease(t))
	rooms, file := old.everyRoom(), old.backUp()
	if got, want := sessionCounts(rooms), []string{" 0", " 1", " 15", "After 1", "Closed 0", "J. S. 2", "Kay 2", "Midway 1", "Twin 2", "Twin 2", "Zoë 1"}; !slices.Equal(got, want) {
		t.Fatalf("the release shows %q, not %q", got, want)
	}

	// A colleague's restore gave each room another ID, and noted the former one.
	added, err := exec.Command(testkit.SecondRelease(t), "token", "add", "Colleague", "--data", old.Data).Output()
	testkit.Check(t, err)
	words := strings.Fields(string(added))
	old.Token = words[len(words)-1]
	old.restore(file)
	colleagues := old.everyRoom()
	old.quit()

	for _, when := range []string{"migrated", "started again"} {
		today := serve(t, testkit.Binary(t), old.Data)
		today.expect(when, rooms)
		today.restore(file)
		today.expect(when+" and restored over", rooms)
		if now := today.everyRoom(); len(now) != len(rooms) {
			t.Errorf("%s, there are %q", when, sessionCounts(now))
		}
		today.Token = old.Token
		today.expect(when+", for the colleague", colleagues)
		today.quit()
	}
	fresh := serve(t, testkit.Binary(t), t.TempDir())
	fresh.restore(file)
	fresh.expect("restored on a new computer", rooms)
}

func TestTwoBackupsOfTheSecondReleaseBringBackAClientWhoWasLabelledBetweenThem(t *testing.T) {
	t.Parallel()
	old := serve(t, testkit.SecondRelease(t), t.TempDir())
	room := old.FirstRoom()
	older := old.backUp()
	old.label(room, "D.")
	old.hold(room)
	rooms := old.everyRoom()
	today := serve(t, testkit.Binary(t), t.TempDir())
	today.restore(older)
	today.restore(old.backUp())
	today.expect("after both", rooms)
}

func recordsIn(t *testing.T, data string) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(data, "therapists", "*", "records", "*"))
	records := map[string]string{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		testkit.Check(t, err)
		records[filepath.Base(path)] = string(content)
	}
	return records
}

// A first start changes a therapist's folder only by writing a draft and renaming it to rooms.json. It does so up to
// twice, each time in four steps, and a kill follows each step as closely as watching the folder allows.
func TestAFirstStartThatIsKilledLosesNoHistory(t *testing.T) {
	t.Parallel()
	old := goOnInSecondRelease(t, madeByFirstRelease(t))
	rooms := old.everyRoom()
	old.quit()
	records, migrated := recordsIn(t, old.Data), 0
	for changes := 0; changes <= 8; changes++ {
		data := copyOf(t, old.Data)
		folder := filepath.Join(data, "therapists", "owner")
		killAfter(t, changes, folder, exec.Command(testkit.Binary(t), "serve", "--listen", "127.0.0.1:0", "--data", data, "--open=false"))
		list, err := os.ReadFile(filepath.Join(folder, "rooms.json"))
		testkit.Check(t, err)
		if strings.Contains(string(list), `"version": 2`) {
			migrated++
		}
		today := serve(t, testkit.Binary(t), data)
		today.expect(fmt.Sprint("killed after ", changes, " changes"), rooms)
		today.quit()
		if drafts, _ := filepath.Glob(filepath.Join(folder, ".*")); drafts != nil || !maps.Equal(recordsIn(t, data), records) {
			t.Errorf("after %d changes: a record has changed, or %v is left", changes, drafts)
		}
	}
	if migrated == 0 {
		t.Error("no kill came after the migration")
	}
}

// killAfter starts a command, and kills it once it has made that many changes in a folder, or has stopped making them.
func killAfter(t *testing.T, changes int, folder string, cmd *exec.Cmd) {
	descriptor, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
	testkit.Check(t, err)
	events := os.NewFile(uintptr(descriptor), "inotify")
	defer events.Close()
	_, err = unix.InotifyAddWatch(descriptor, folder, unix.IN_CREATE|unix.IN_MODIFY|unix.IN_CLOSE_WRITE|unix.IN_MOVED_TO)
	testkit.Check(t, err)
	testkit.Check(t, cmd.Start())
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	for patience := testkit.Patience; changes > 0; changes-- {
		testkit.Check(t, events.SetReadDeadline(time.Now().Add(patience)))
		if _, err := events.Read(make([]byte, unix.SizeofInotifyEvent+32)); err != nil { // room for one event, with a draft's name
			return
		}
		patience = time.Second
	}
}
