package office_test

import (
	"fmt"
	"slices"
	"time"

	"antiphase/internal/room"
	"antiphase/internal/testkit/judge"
)

// The acts of a clinic, each with what must hold after it.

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
