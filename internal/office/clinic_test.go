package office_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/internal/core/clock"
	"antiphase/internal/core/plan"
	"antiphase/internal/device/browser"
	"antiphase/internal/device/standin"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/room"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testroom"
)

const clinicHoldover = 4 * time.Second

// clinic is a group of people with a screen each, and the office's two buzzers, on simulated links and in simulated time.
// Whoever has the buzzers feels them, so each pulse is judged beside the others of the person who had them then.
type clinic struct {
	*testing.T
	*office.Office
	all    *office.Directory
	group  *office.Group
	folder string
	born   time.Time
	random *rand.Rand
	log    []string

	rooms   []string
	screens []*page // one a person
	hands   []*page
	holders []holder // of the buzzers, in turn
	owed    []bool   // by person: the room has answered a Stop of theirs, and nobody has acknowledged it

	onStore func(after bool)       // hears the write of the office's devices
	onNow   atomic.Pointer[func()] // hears each look at the clock
}

type holder struct {
	person int
	from   time.Time
}

// page is one load of a page, and its present connection.
type page struct {
	*testroom.Page
	*wire
}

type wire struct {
	page     *testroom.Page
	down, up testroom.Lane
	mu       sync.Mutex
	visit    *room.Visit
}

func (w *wire) Send(message any) {
	data, _ := json.Marshal(message)
	w.down.Carry(func() { w.page.Receive(data) })
}

func (w *wire) Close(why *problem.Problem) { w.Send(browser.Bye(why)) }

func (w *wire) jam(jammed bool) {
	w.down.Jam(jammed)
	w.up.Jam(jammed)
}

// drop breaks the connection. The page plays on.
func (w *wire) drop() {
	w.down.Kill()
	w.up.Kill()
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.visit != nil {
		w.visit.End(false)
	}
	w.visit = nil
}

type watchedFolder struct {
	vault.Folder
	clinic *clinic
}

func (f watchedFolder) Replace(name string, data []byte) error {
	if hear := f.clinic.onStore; hear != nil && name == "devices.json" {
		hear(false)
		defer hear(true)
	}
	return f.Folder.Replace(name, data)
}

// inClinic runs a script, and then checks that nobody's two sides came within the dead time.
func inClinic(t *testing.T, people int, seed uint64, script func(*clinic)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		c := &clinic{T: t, folder: filepath.Join(t.TempDir(), "data"), born: time.Now(), random: rand.New(rand.NewPCG(seed, 0)), owed: make([]bool, people)}
		defer func() {
			if c.quit(); t.Failed() {
				t.Log("\n" + strings.Join(c.log, "\n"))
			}
			c.wait(time.Minute)
		}()
		c.boot()
		c.gather(people)
		script(c)
		for person := range people {
			for _, gap := range judge.CloserThan(plan.DeadTime, c.felt(person)) {
				t.Fatalf("person %d's zones overlap: %v", person, gap)
			}
		}
	})
}

func (c *clinic) now() clock.Local {
	if hear := c.onNow.Load(); hear != nil {
		(*hear)()
	}
	return clock.Local(time.Hour + time.Since(c.born))
}

func (c *clinic) boot() {
	var err error
	c.all, err = office.Open(office.Config{
		Folder: c.folder, Log: slog.New(slog.DiscardHandler), Now: c.now,
		FolderOf: func(id string) vault.Folder { return watchedFolder{vault.At(filepath.Join(c.folder, id)), c} },
	}, []string{"owner"})
	c.must(err)
	if c.Office = c.all.Of("owner"); c.group != nil {
		c.group, err = c.Groups.Get(c.group.ID())
		c.must(err)
	}
}

func (c *clinic) pages() []*page { return slices.Concat(c.screens, c.hands) }

func (c *clinic) quit() {
	for _, p := range c.pages() {
		p.drop()
	}
	c.all.Close()
	c.all.Flush()
}

// cutPower ends every connection without a word, and returns the data folder as it is at this instant.
func (c *clinic) cutPower() (image string) {
	c.wait(0)
	image = filepath.Join(c.TempDir(), "image")
	c.must(os.CopyFS(image, os.DirFS(c.folder)))
	for _, p := range c.pages() {
		p.down.Kill()
		p.up.Kill()
	}
	return image
}

// restartFrom asks the office who has the buzzers, as the therapist would have to.
func (c *clinic) restartFrom(image string) {
	c.quit()
	c.must(os.RemoveAll(c.folder))
	c.must(os.Rename(image, c.folder))
	c.boot()
	belongings, err := c.Dock.Belongings()
	c.must(err)
	c.handTo(slices.Index(c.rooms, belongings.Room))
}

func (c *clinic) handTo(person int) { c.holders = append(c.holders, holder{person, time.Now()}) }
func (c *clinic) holder() int       { return c.holders[len(c.holders)-1].person }

func (c *clinic) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func (c *clinic) must(err error) {
	c.Helper()
	testkit.Check(c.T, err)
}

func (c *clinic) note(format string, args ...any) {
	c.log = append(c.log, time.Now().Format("04:05.000 ")+fmt.Sprintf(format, args...))
}

func fromJSON[T any](c *clinic, text string) (value T) {
	c.Helper()
	c.must(json.Unmarshal([]byte(text), &value))
	return value
}

func (c *clinic) room(person int) *office.Room {
	c.Helper()
	r, err := c.Room(c.rooms[person])
	c.must(err)
	return r
}

func (c *clinic) newPage(name, form string) *page {
	p := &page{Page: testroom.NewPage(name, time.Duration(c.random.Int64N(int64(time.Hour))), c.random.Float64()*400-200), wire: &wire{}}
	p.Form = form
	return p
}

func (c *clinic) connect(p *page, code string) {
	p.drop()
	w, all := &wire{page: p.Page}, c.all
	for _, lane := range []*testroom.Lane{&w.down, &w.up} {
		least, random := time.Duration(1+c.random.IntN(10))*time.Millisecond, rand.New(rand.NewPCG(c.random.Uint64(), 0))
		lane.Delay = func() time.Duration { return least + time.Duration(random.Int64N(int64(least))) }
	}
	p.wire = w
	p.Connect(func(data []byte) {
		w.up.Carry(func() {
			w.mu.Lock()
			defer w.mu.Unlock()
			m, err := standin.Parse(data)
			switch {
			case err == nil && m.Type == "hello":
				w.visit, err = all.Join(m, w, m.Code)
			case err == nil && w.visit != nil:
				w.visit.Receive(m, c.now())
			}
			if err != nil {
				w.Close(problem.Of(err))
			}
		})
	}, testroom.Fields{"code": code})
}

func (c *clinic) gather(people int) {
	for i := range people {
		r, err := c.Add(practice.Change{Name: new(fmt.Sprint("P", i)), OptionsChange: room.OptionsChange{HoldoverSeconds: new(int(clinicHoldover.Seconds())), SessionMinutes: new(180)}})
		c.must(err)
		c.rooms, c.screens = append(c.rooms, r.ID()), append(c.screens, c.newPage(fmt.Sprint("screen ", i), "computer"))
	}
	var err error
	c.group, err = c.Groups.Create(c.rooms)
	c.must(err)
	link, err := c.room(0).Link()
	c.must(err)
	for i, side := range []string{"left", "right"} {
		c.hands = append(c.hands, c.newPage(side, "phone"))
		c.connect(c.hands[i], link.Code)
		c.wait(time.Second)
		c.must(c.room(0).Admit(fmt.Sprint("d", i+1), fromJSON[room.DeviceChange](c, `{"purpose":"hand","office":true,"zones":"`+side+`"}`)))
	}
	c.handTo(0)
	c.heal(c.screens...)
	c.wait(time.Second)
}

// heal mends links. A screen comes by the group's link, and is admitted if it must be; a buzzer has only its key.
func (c *clinic) heal(pages ...*page) {
	link, _ := c.group.Link()
	for _, p := range pages {
		if p.jam(false); p.page != nil && !p.up.Dead() && p.Heard().Bye == "" {
			continue
		}
		if slices.Contains(c.hands, p) {
			c.connect(p, "")
		} else {
			c.connect(p, link.Code)
		}
	}
	c.wait(100 * time.Millisecond)
	for _, d := range c.group.State().Waiting {
		if person := slices.IndexFunc(c.screens, func(p *page) bool { return strings.HasPrefix(d.Name, p.Name) }); person >= 0 {
			_ = c.group.Admit(context.Background(), d.ID, office.Person{Room: c.rooms[person]}, fromJSON[room.DeviceChange](c, `{"purpose":"screen"}`)) // not during their set
		}
	}
}

// felt returns the pulses of a person's screen, and of the buzzers while they had them.
func (c *clinic) felt(person int) []judge.Turn {
	pulses := c.screens[person].Pulses()
	for _, hand := range c.hands {
		for _, pulse := range hand.Pulses() {
			for i, h := range c.holders {
				if h.person == person && pulse.Off.After(h.from) && (i+1 == len(c.holders) || pulse.On.Before(c.holders[i+1].from)) {
					pulses = append(pulses, pulse)
					break
				}
			}
		}
	}
	return judge.Merge(pulses)
}

func (c *clinic) playing(person int) bool {
	phase := c.room(person).State().Phase
	return phase == room.Playing || phase == room.Starting
}

// The acts, each with what must hold after it.

func (c *clinic) startAll(command string) {
	c.note("start for all %s: %v", command, c.group.Start(fromJSON[room.Command](c, command)))
	for person, owed := range c.owed {
		if owed && c.playing(person) {
			c.Fatalf("person %d was started over their Stop", person)
		}
	}
}

func (c *clinic) stopAll() {
	c.note("stop for all")
	c.group.Stop()
	for person := range c.rooms {
		if c.playing(person) {
			c.Fatalf("person %d plays on after the group's Stop", person)
		}
	}
}

// pressStop is a Stop on a good link, by a person or by whoever has that buzzer.
func (c *clinic) pressStop(p *page) {
	c.note("Stop on %s", p.Name)
	c.heal(p)
	c.wait(100 * time.Millisecond)
	person := slices.Index(c.screens, p)
	if person < 0 {
		person = c.holder()
	}
	admitted := p.Heard().Admitted
	p.Stop()
	if c.wait(100 * time.Millisecond); admitted && c.playing(person) {
		c.Fatalf("person %d plays on after their Stop", person)
	}
	c.owed[person] = c.owed[person] || admitted
}

func (c *clinic) acknowledge(person int) {
	c.note("the therapist acknowledges person %d's notices", person)
	r, shown := c.room(person), false
	for _, n := range r.State().Notices {
		shown = shown || n.Code == room.ClientStop
		r.Dismiss(fmt.Sprint(n.ID))
	}
	if c.owed[person] && !shown {
		c.Fatalf("person %d's Stop was lost", person)
	}
	c.owed[person] = false
}

func (c *clinic) move(to int) {
	err := c.Dock.Bring(c.room(to))
	if c.note("the buzzers go to person %d: %v", to, err); err == nil {
		c.handTo(to)
	}
}

// crashInMove has a start come while a move is being stored, and cuts the power just before or after the write.
func (c *clinic) crashInMove(to int, afterWrite bool) {
	var image string
	c.onStore = func(after bool) {
		if after == afterWrite && image == "" {
			c.startAll(`{"passes":0}`)
			c.wait(600 * time.Millisecond)
			image = c.cutPower()
		}
	}
	err := c.Dock.Bring(c.room(to))
	c.onStore = nil
	if c.note("a crash as the buzzers go to person %d, after the write %v: %v", to, afterWrite, err); image == "" {
		image = c.cutPower()
	}
	c.restartFrom(image)
}

// doWithout is a therapist who leaves unused each buzzer that is out of reach, and uses each that is not.
func (c *clinic) doWithout() {
	r := c.room(c.holder())
	for _, d := range r.State().Devices {
		if d.Office {
			_ = r.Edit(d.ID, room.DeviceChange{Unused: new(!d.Connected)}) // not during a set
		}
	}
}

// recover stops all, holds them to silence within the holdover, mends everything, and wants a whole set for each.
func (c *clinic) recover() {
	c.stopAll()
	silent := time.Now().Add(clinicHoldover + 100*time.Millisecond)
	c.wait(2 * clinicHoldover)
	c.heal(c.pages()...)
	c.wait(2 * time.Second)
	c.heal(c.pages()...)
	c.wait(3 * time.Second)
	c.doWithout()
	before := make([]int, len(c.rooms))
	for person := range c.rooms {
		felt := c.felt(person)
		if before[person] = len(felt); slices.ContainsFunc(felt, func(p judge.Turn) bool { return p.Off.After(silent) }) {
			c.Fatalf("person %d felt a pulse over a holdover after the group's Stop", person)
		}
		c.acknowledge(person)
		c.must(c.group.LeaveOut(c.room(person), false))
	}
	c.wait(time.Second)
	c.startAll(`{"hz":1,"duty":25,"passes":2}`)
	c.wait(3 * time.Second)
	for person := range c.rooms {
		want := 4
		if person == c.holder() {
			want = 8
		}
		if got := len(c.felt(person)) - before[person]; got != want {
			c.Errorf("person %d felt %d pulses of the last set, want %d; refused: %+v", person, got, want, c.group.State().Refused)
		}
	}
}
