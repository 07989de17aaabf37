package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/host/problem"
	"antiphase/internal/office"
	"antiphase/internal/practice"
	"antiphase/internal/room"
	"antiphase/internal/server/door"
	"antiphase/internal/server/tunnel"
)

const (
	// liveBeat is the longest pause between two states. It is under the shortest
	// holdover, since a console counts as connected only while it answers.
	liveBeat = 2 * time.Second
	// liveGap is the shortest, so that a device that keeps changing cannot flood its console.
	liveGap = 25 * time.Millisecond
	// groupGap is that for a group, whose state is up to thirty times the work.
	groupGap = 100 * time.Millisecond
	// A console with a round trip under nearby needs no allowance for it, and is timed less often.
	nearby, nearbyBeat = 100 * time.Millisecond, 10 * time.Second
)

// LiveMessage is what a console's socket carries.
type LiveMessage struct {
	Type          string                `json:"type"`
	Token         string                `json:"token,omitempty"`
	Tunnel        *tunnel.Status        `json:"tunnel,omitempty"`
	Vault         *practice.Protection  `json:"vault,omitempty"`          // with a group; a room's state has its own
	Arrived       []office.Listing      `json:"arrived,omitempty"`        // the therapist's other rooms in which someone waits
	ArrivedGroups []office.GroupListing `json:"arrived_groups,omitempty"` // and groups
	Group         *office.GroupState    `json:"group,omitempty"`
	Stops         []otherStop           `json:"stops,omitempty"`
	Room          *office.State         `json:"room,omitempty"`
	Error         *problem.Problem      `json:"error,omitempty"`
}

// otherStop is a client's Stop in another of the therapist's rooms.
type otherStop struct {
	Room   string      `json:"room"`
	Name   string      `json:"name"`
	Notice room.Notice `json:"notice"`
}

func liveError(err error) LiveMessage { return LiveMessage{Type: "error", Error: refusalOf(err)} }

// attendance is a console's at a room or a group.
type attendance interface {
	Changed() <-chan struct{}
	Seen()
	Shown()
	Measured(roundTrip time.Duration)
	Leave()
}

// feed is what a console's socket shows, and can stop.
type feed struct {
	attendance
	gap             time.Duration
	next            func(*LiveMessage) (stops []room.Stop, holdsFor time.Duration)
	arrivals        func() ([]office.Listing, []office.GroupListing)
	protection      func() practice.Protection
	closed          func() *problem.Problem
	stop, interrupt func()
}

func roomFeed(o *office.Office, id string) (feed, error) {
	r, err := o.Room(id)
	if err != nil {
		return feed{}, err
	}
	console, err := r.Attend()
	return feed{
		attendance: console, protection: o.Practice.Protection, gap: liveGap, closed: r.Closed, stop: r.Stop, interrupt: r.Interrupt,
		next: func(m *LiveMessage) ([]room.Stop, time.Duration) {
			state, stops := console.Next()
			m.Room = new(r.Labelled(state))
			return stops, state.HoldsFor()
		},
		arrivals: func() ([]office.Listing, []office.GroupListing) { return o.Arrivals(r), o.Groups.Arrivals(nil) },
	}, err
}

func groupFeed(o *office.Office, id string) (feed, error) {
	g, err := o.Groups.Get(id)
	if err != nil {
		return feed{}, err
	}
	watch, err := g.Watch()
	return feed{
		attendance: watch, protection: o.Practice.Protection, gap: groupGap, closed: watch.Closed, stop: g.Stop, interrupt: g.Interrupt,
		next: func(m *LiveMessage) ([]room.Stop, time.Duration) {
			state, stops := watch.Next()
			m.Group, m.Vault = &state, new(o.Practice.Protection())
			return stops, state.HoldsFor()
		},
		arrivals: func() ([]office.Listing, []office.GroupListing) { return o.Arrivals(nil), o.Groups.Arrivals(g) },
	}, err
}

func (a *API) serveLive(open func(o *office.Office, id string) (feed, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id := cmp.Or(r.PathValue("room"), r.PathValue("group"))
		a.withSocket(w, r, nil, func(k *socket, first []byte) {
			var hello struct{ Token string }
			_ = json.Unmarshal(first, &hello) // without a token it is refused below
			therapist, known := a.cfg.Gate.Authenticate(hello.Token)
			if !known {
				k.part(liveError(errUnauthorized))
				return
			}
			f, err := open(a.cfg.Offices.Of(therapist.ID), id)
			if err != nil {
				k.part(liveError(err))
				return
			}
			k.raw.Prove(door.Trusted)
			var writer sync.WaitGroup
			defer writer.Wait()
			defer k.hangUp()
			defer f.Leave()
			writer.Go(func() { a.pushStates(k, f, therapist.Revoked) })
			go timeConsole(k, f, true)
			hearConsole(k, f)
		})
	}
}

// timeConsole measures the round trip with pings, which every browser answers by itself.
// Between two it has no goroutine.
func timeConsole(k *socket, console attendance, first bool) {
	sent := time.Now()
	if k.conn.Ping(k.ctx) != nil {
		return
	}
	roundTrip, pause := time.Since(sent), liveBeat
	switch console.Measured(roundTrip); {
	case first:
		pause = 0
	case roundTrip < nearby:
		pause = nearbyBeat
	}
	time.AfterFunc(pause, func() { timeConsole(k, console, false) })
}

func hearConsole(k *socket, console feed) {
	allowance := rate.NewLimiter(messagesPerSecond, messageBurst)
	for {
		data, err := k.read()
		var message struct{ Type string }
		if err != nil || json.Unmarshal(data, &message) != nil {
			return
		}
		switch message.Type {
		case "stop":
			console.stop()
		case "seen":
			console.Shown()
		}
		if !allowance.Allow() {
			return
		}
		console.Seen()
	}
}

func (a *API) pushStates(k *socket, f feed, revoked <-chan struct{}) {
	defer k.hangUp()
	timer := time.NewTimer(liveBeat)
	defer timer.Stop()
	pace := rate.NewLimiter(rate.Every(f.gap), 8)
	m := LiveMessage{Type: "state"}
	var lookedAt time.Time
	for pace.Wait(k.ctx) == nil {
		others, holdsFor := f.next(&m)
		m.Stops, m.Tunnel = nil, new(a.cfg.Tunnel.Status())
		locked := f.protection().Locked
		for _, stop := range others {
			if locked {
				stop.Notice.Name = ""
			}
			if other := a.cfg.Offices.InUse(stop.Room.ID()); other != nil {
				m.Stops = append(m.Stops, otherStop{other.ID(), other.Name(), stop.Notice})
			}
		}
		if locked || time.Since(lookedAt) >= time.Second {
			lookedAt = time.Now()
			m.Arrived, m.ArrivedGroups = f.arrivals()
		}
		if k.write(m) != nil {
			return
		}
		timer.Reset(min(liveBeat, holdsFor))
		select {
		case <-timer.C:
		case <-f.Changed():
		case <-revoked:
			f.interrupt() // this console could no longer stop it
			k.part(liveError(errUnauthorized))
			return
		case <-k.ctx.Done():
			return
		}
		if why := f.closed(); why != nil {
			if why.Code != problem.Restarting {
				k.part(liveError(why.Under(problem.NotFound)))
			}
			return
		}
	}
}
