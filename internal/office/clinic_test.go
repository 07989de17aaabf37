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
