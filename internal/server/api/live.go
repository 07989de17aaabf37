package api

import (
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
)

// LiveMessage is what a console's socket carries.
type LiveMessage struct {
	Type    string               `json:"type"`
	Token   string               `json:"token,omitempty"`
	Tunnel  *tunnel.Status       `json:"tunnel,omitempty"`
	Vault   *practice.Protection `json:"vault,omitempty"`
	Arrived []office.Listing     `json:"arrived,omitempty"` // the therapist's other rooms in which someone waits
	Stops   []otherStop          `json:"stops,omitempty"`
	Room    *office.State        `json:"room,omitempty"`
	Error   *problem.Problem     `json:"error,omitempty"`
}

// otherStop is a client's Stop in another of the therapist's rooms.
type otherStop struct {
	Room   string      `json:"room"`
	Name   string      `json:"name"`
	Notice room.Notice `json:"notice"`
}

func liveError(err error) LiveMessage { return LiveMessage{Type: "error", Error: refusalOf(err)} }

func (a *API) serveLive(w http.ResponseWriter, r *http.Request) {
	a.withSocket(w, r, func(k *socket, first []byte) {
		var hello struct{ Token string }
		_ = json.Unmarshal(first, &hello) // without a token it is refused below
		therapist, l, err := a.roomFor(hello.Token, r.PathValue("room"))
		var console *room.Console
		if err == nil {
			console, err = l.Attend()
		}
		if err != nil {
			k.part(liveError(err))
			return
		}
		k.raw.Prove(door.Trusted)
		var writer sync.WaitGroup
		defer writer.Wait()
		defer k.hangUp()
		defer console.Leave()
		writer.Go(func() { a.pushStates(k, l, console, therapist.Revoked) })
		writer.Go(func() { timeConsole(k, console) })
		hearConsole(k, l.Room, console)
	})
}

// timeConsole measures the round trip with pings, which every browser answers by itself.
func timeConsole(k *socket, console *room.Console) {
	pace := rate.NewLimiter(rate.Every(liveBeat), 2)
	for pace.Wait(k.ctx) == nil {
		sent := time.Now()
		if k.conn.Ping(k.ctx) != nil {
			return
		}
		console.Measured(time.Since(sent))
	}
}

func hearConsole(k *socket, r *room.Room, console *room.Console) {
	allowance := rate.NewLimiter(messagesPerSecond, messageBurst)
	for {
		data, err := k.read()
		var message struct{ Type string }
		if err != nil || json.Unmarshal(data, &message) != nil {
			return
		}
		switch message.Type {
		case "stop":
			r.Stop()
		case "seen":
			console.Shown()
		}
		if !allowance.Allow() {
			return
		}
		console.Seen()
	}
}

func (a *API) pushStates(k *socket, r *office.Room, console *room.Console, revoked <-chan struct{}) {
	defer k.hangUp()
	timer := time.NewTimer(liveBeat)
	defer timer.Stop()
	pace := rate.NewLimiter(rate.Every(liveGap), 8)
	var arrived []office.Listing
	var lookedAt time.Time
	for pace.Wait(k.ctx) == nil {
		state, others := console.Next()
		var stops []otherStop
		vault := r.Office().Practice.Protection()
		for _, stop := range others {
			if vault.Locked {
				stop.Notice.Name = ""
			}
			if other := a.cfg.Offices.InUse(stop.Room.ID()); other != nil {
				stops = append(stops, otherStop{other.ID(), other.Name(), stop.Notice})
			}
		}
		if vault.Locked || time.Since(lookedAt) >= time.Second {
			lookedAt, arrived = time.Now(), r.Office().Arrivals(r)
		}
		if k.write(LiveMessage{Type: "state", Room: new(r.Labelled(state)), Arrived: arrived, Stops: stops, Vault: &vault, Tunnel: new(a.cfg.Tunnel.Status())}) != nil {
			return
		}
		timer.Reset(min(liveBeat, state.HoldsFor()))
		select {
		case <-timer.C:
		case _, open := <-console.Changed():
			if !open {
				if why := r.Closed(); why.Code != problem.Restarting {
					k.part(liveError(why.Under(problem.NotFound)))
				}
				return
			}
		case <-revoked:
			r.Interrupt() // this console could no longer stop it
			k.part(liveError(errUnauthorized))
			return
		case <-k.ctx.Done():
			return
		}
	}
}
