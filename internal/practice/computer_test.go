package practice

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/peer"
	"antiphase/internal/core/plan"
	"antiphase/internal/core/wire"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice/backup"
	"antiphase/internal/record"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testdisk"
)

// computer is a practice on a disk in memory, with the part of an office that records. It lives in a synctest bubble.
type computer struct {
	*Practice
	t    *testing.T
	disk *testdisk.Disk
	open map[string]*record.Recorder // by home
}

func newComputer(t *testing.T) *computer {
	c := &computer{t: t, disk: testdisk.New()}
	c.start()
	t.Cleanup(func() { c.directory.Close() })
	return c
}

func (c *computer) start() {
	c.Practice, c.open = NewDirectory(Config{FolderOf: func(string) vault.Folder { return c.disk }}).Of("owner"), map[string]*record.Recorder{}
}

func (c *computer) restart() {
	c.directory.Close()
	c.start()
}

// settle mends the disk, and lets every write that was waiting for it happen.
func (c *computer) settle() {
	c.disk.Fail(testdisk.Fault{})
	time.Sleep(10 * time.Second)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func now() clock.Local { return clock.Local(time.Now().UnixNano()) }

// play plays a set in a room, in the session that is open there or in a new one. The set reaches the disk when that allows.
func (c *computer) play(client Client) *record.Recorder {
	if c.open[client.Home] == nil {
		c.open[client.Home] = record.NewRecorder(record.Config{
			Store: c.Records, Origin: "room", Label: client.Name, Room: client.Home, Client: client.Owner(), Zone: c.Zone, OwnSessions: true,
		})
	}
	r := c.open[client.Home]
	r.Observe(peer.Event{Kind: peer.SetStarted, At: now(), Plan: plan.Plan{Settings: plan.Default()}})
	r.Observe(peer.Event{Kind: peer.SetEnded, At: now(), Passes: 24, Reason: wire.ByHand})
	_ = r.Flush().Wait(c.t.Context())
	return r
}

func (c *computer) rate(r *record.Recorder, key string, rating record.Rating) error {
	return must(r.Save(now(), r.Draft(key, rating))).Wait(c.t.Context())
}

// end ends the session in a room, if there is one, and returns its ID.
func (c *computer) end(home string) (id string) {
	if r := c.open[home]; r != nil {
		id = r.ID()
		r.End(now(), wire.ByHand)
		_ = r.Flush().Wait(c.t.Context())
		delete(c.open, home)
	}
	return id
}

// label changes a client as the office does. It returns the open session that has become theirs, and whether its first line says so.
func (c *computer) label(home string, change Change) (adopted string, given bool, err error) {
	r := c.open[home]
	if r != nil {
		change.Open = r.Unowned()
	}
	client, err := c.Update(home, change)
	if err != nil || r == nil {
		return "", false, err
	}
	adopted = r.SetClient(now(), client.Owner(), client.Name)
	if _ = r.Flush().Wait(c.t.Context()); r.ID() == "" {
		delete(c.open, home)
	}
	return adopted, adopted != "" && c.Give(adopted, home) == nil, nil
}

func (c *computer) backUp() (*backup.Archive, error) {
	contents, _, err := c.Backup()
	if err != nil {
		return nil, err
	}
	return archiveOf(contents)
}

func archiveOf(contents backup.Contents) (*backup.Archive, error) {
	var packed bytes.Buffer
	if err := backup.Pack(&packed, contents); err != nil {
		return nil, err
	}
	return backup.Unpack(func() (io.Reader, error) { return bytes.NewReader(packed.Bytes()), nil })
}

// A person's number is kept in their session length, which has no part in deciding who is who.
const numberedFrom = 100

func naming(label string, person who) Change {
	return Change{Name: &label, OptionsChange: room.OptionsChange{SessionMinutes: new(numberedFrom + int(person))}}
}

func personIn(c Client) who { return who(max(c.SessionMinutes-numberedFrom, 0)) }

func idsIn(list Sessions) (ids []string) {
	for _, row := range list.Rows {
		ids = append(ids, row.ID)
	}
	return ids
}

var errCounts = errors.New("the counts of sessions disagree")

func (c *computer) view() (v view, err error) {
	clients, err := c.Clients()
	if err != nil {
		return v, err
	}
	attendances, err := c.Attendances()
	if err != nil {
		return v, err
	}
	for _, client := range clients {
		list, err := c.List(Query{Home: client.Home})
		if err != nil {
			return v, err
		}
		if attendances[client.Home].Sessions != list.Total {
			return v, errCounts
		}
		v.rooms = append(v.rooms, seenRoom{personIn(client), client.Name, client.Code, idsIn(list)})
	}
	list, err := c.List(Query{Unowned: true})
	v.unowned, v.unreadable = idsIn(list), list.Unreadable
	return v, err
}

// itemsIn returns a record's sets and ratings, under the names that the model has for them.
func itemsIn(rec *record.Record) (items map[string]item, entries map[string]record.Entry) {
	items, entries = map[string]item{}, map[string]record.Entry{}
	for _, e := range rec.Amended() {
		name := e.Key
		if e.Kind == record.KindSetStart {
			name = fmt.Sprint("set ", e.Set)
		} else if e.Kind != record.KindRating {
			continue
		}
		if _, doubled := items[name]; doubled {
			name += " again"
		}
		items[name], entries[name] = item{*cmp.Or(e.SUD, new(0)), e.Note, e.Target}, e
	}
	return items, entries
}

// check judges a computer whose disk is sound.
func (c *computer) check(m *model, links map[string]who) []string {
	v, err := c.view()
	if err != nil || len(v.unreadable) > 0 {
		return []string{fmt.Sprint("on a sound disk: ", err, v.unreadable)}
	}
	faults := m.judge(v, links)
	for _, id := range slices.Sorted(maps.Keys(m.sessions)) {
		rec, err := c.Records.Read(id)
		if err != nil || rec.Damage() != nil {
			return append(faults, fmt.Sprintf("session %s is not whole: %v", id, err))
		}
		if got, _ := itemsIn(rec); !maps.Equal(got, m.items(id)) {
			faults = append(faults, fmt.Sprintf("session %s holds %v, not %v", id, got, m.items(id)))
		}
	}
	return faults
}

func onAComputer(t *testing.T, test func(*computer)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newComputer(t)) })
}

func errorOf[T any](_ T, err error) error { return err }

func (c *computer) ok(err error) {
	c.t.Helper()
	testkit.Check(c.t, err)
}

func (c *computer) add(label string) Client { return must(c.Add(Change{Name: &label})) }

// hold holds a session of one set with a rating, and returns its ID.
func (c *computer) hold(client Client) string {
	c.ok(c.rate(c.play(client), "first", record.Rating{SUD: new(8), Note: "tense"}))
	time.Sleep(time.Minute)
	defer c.settle()
	return c.end(client.Home)
}

// expect checks the sessions of the client with that home, or with "" those of nobody, newest first.
func (c *computer) expect(home string, ids ...string) {
	c.t.Helper()
	list, err := c.List(Query{Home: home, Unowned: home == ""})
	if got := idsIn(list); err != nil || !slices.Equal(got, ids) {
		c.t.Errorf("%q has the sessions %v, %v; want %v", home, got, err, ids)
	}
}

// refuses checks that something is refused for that cause, and changes nothing.
func (c *computer) refuses(cause error, try func() error) {
	c.t.Helper()
	synctest.Wait()
	files, clients := c.disk.Files(), c.roster.Load()
	if err := try(); !errors.Is(err, cause) {
		c.t.Errorf("got %v, want %v", err, cause)
	}
	if !maps.Equal(c.disk.Files(), files) || clients != nil && !reflect.DeepEqual(c.roster.Load().Clients, clients.Clients) {
		c.t.Errorf("a refusal has changed\n%v\ninto\n%v", files, c.disk.Files())
	}
}

func (c *computer) restore(archive *backup.Archive) Restored {
	defer c.settle()
	return must(c.Restore(archive, RestoreOptions{}))
}

func (c *computer) admits(code string) bool {
	must(c.Clients())
	_, _, admitted := c.directory.Invited(code)
	return admitted
}
