//go:build linux

package main

import (
	"log"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"time"

	"antiphase/internal/testkit/testroom"
)

const (
	roundsPerSet = 6
	// roundLength is about how long a change, an outage and the recovery take.
	roundLength = 20 * time.Second
	// longestOutage leaves room, within the 10 s holdover, for a lease that was already some seconds old.
	longestOutage = 5 * time.Second
	// pause is the talk between two sets, during which nothing may play.
	pause = 4 * time.Second
)

// session plays the therapist, the client and the bad network.
type session struct {
	*keeper
	rig    *rig
	ledger *ledger
	random *rand.Rand
	ends   time.Time
}

// set is what the trial asked for in one set.
type set struct {
	number, zones   int
	began           time.Time
	hz              float64
	duty            int
	steady          []stretch
	wanted, ended   string         // why it should end, and why the room says it did
	endedBy         time.Time      // when the stop was given, or the room first said that the set was over
	planned, played map[string]int // by zone, as the room has them at last
}

// stretch is a time during which one rhythm was in force.
type stretch struct {
	from, until time.Time
	share       time.Duration
	duty        int
}

func (s *session) run(minutes int) {
	s.rig.room.Do("PATCH", "", testroom.Fields{"session_minutes": minutes})
	debug.SetGCPercent(-1) // collecting during a set would delay the trial's own timestamps
	began := time.Now()
	s.ends = began.Add(time.Duration(minutes) * time.Minute)
	for number := 1; time.Now().Before(s.ends); number++ {
		current := &set{number: number, zones: 2, began: time.Now()}
		if number%5 == 2 {
			current.zones = 4
		}
		if !s.attempt(func() { s.play(current) }) {
			s.attempt(func() { s.rig.room.Do("POST", "/stop", nil); s.rig.room.AwaitEnd() })
		}
		time.Sleep(pause)
		s.attempt(func() {
			last := s.rig.room.State().Set.Counts
			current.planned, current.played = last.Planned, last.Played
			s.ledger.judge(current, s.rig)
		})
		s.attempt(func() { s.ledger.weigh(time.Since(began), s.rig) })
		runtime.GC()
	}
}

func (s *session) play(current *set) {
	room := s.rig.room
	s.rig.arrange(current.zones)
	s.drawRhythm(current)
	room.Start(testroom.Fields{"hz": current.hz, "duty": current.duty, "passes": 0, "seconds": 0})
	log.Printf("set %d starts: %d zones, %v Hz, duty %d", current.number, current.zones, current.hz, current.duty)

	// A short trial still gets several sets. The last set runs until the session ends it.
	rounds := min(roundsPerSet, max(1, int(time.Until(s.ends)/roundLength/3)))
	last := time.Until(s.ends) < time.Duration(rounds)*roundLength+45*time.Second
	for i := 0; (last || i < rounds) && time.Until(s.ends) > roundLength; i++ {
		s.round(current)
	}
	s.end(current, last)
}

func (s *session) drawRhythm(current *set) {
	current.hz = []float64{0.5, 0.8, 1, 1, 1.25, 1.5, 2, 2}[s.random.IntN(8)]
	current.duty = []int{10, 25, 25, 25, 50, 50, 80, 100}[s.random.IntN(8)]
}

// round holds a rhythm through an outage, then changes it. One change in four is asked for during a second outage.
func (s *session) round(current *set) {
	room := s.rig.room
	state := room.Await("the rhythm to settle", func(r testroom.State) bool { return r.Phase != "starting" && !r.Set.Changing })
	if state.Phase != "playing" {
		s.Fatalf("set %d ended early: %s", current.number, state.Set.Ended)
	}
	time.Sleep(3 * time.Second) // an agreed change takes effect within a pass
	steady := stretch{from: time.Now(), share: time.Duration(room.State().Set.ShareMS * 1e6), duty: room.State().Settings.Duty}
	time.Sleep(3 * time.Second)
	s.outage(func() {})
	time.Sleep(7 * time.Second)
	steady.until = time.Now()
	current.steady = append(current.steady, steady)

	s.drawRhythm(current)
	change := func() {
		room.Do("PATCH", "/settings", testroom.Fields{"hz": current.hz, "duty": current.duty, "intensity": 30 + s.random.IntN(71)})
		s.ledger.changes++
		log.Printf("change to %v Hz, duty %d", current.hz, current.duty)
	}
	if s.random.IntN(4) == 0 {
		s.outage(change)
	} else {
		change()
	}
}

func (s *session) outage(meanwhile func()) {
	d := s.rig.devices[s.random.IntN(len(s.rig.devices))]
	length := time.Second + time.Duration(s.random.Int64N(int64(longestOutage-time.Second)))
	log.Printf("%s is cut off for %.1f s", d.name, length.Seconds())
	s.ledger.outages++
	d.relay.Cut()
	defer d.relay.Heal()
	meanwhile()
	time.Sleep(length)
}

// end takes turns among the ways in which a set can end.
func (s *session) end(current *set, last bool) {
	room := s.rig.room
	room.Await("the last change", func(r testroom.State) bool { return !r.Set.Changing })
	time.Sleep(4 * time.Second)
	switch {
	case last:
		current.wanted = "session_over"
	case current.number%3 == 1:
		current.wanted = "completed"
		room.Do("PATCH", "/settings", testroom.Fields{"passes": room.State().Set.Passes + 4})
	case current.number%3 == 2:
		current.wanted = "stopped"
		room.Do("POST", "/stop", nil)
		current.endedBy = time.Now()
	default:
		current.wanted = "client_stop"
		s.rig.devices[2+s.random.IntN(2)].page.Click("#stop")
		current.endedBy = time.Now()
	}
	current.ended = room.AwaitEnd()
	if current.endedBy.IsZero() {
		current.endedBy = time.Now()
	}
	current.hz = room.State().Settings.Hz // a change that could not be confirmed was abandoned
}
