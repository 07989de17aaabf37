package practice

import (
	"cmp"
	"encoding/json"

	"antiphase/internal/host/stored"
)

// migrations has one step for each version of the roster but the newest.
var migrations = []stored.Migration{giveClientsIDs}

// formerID is the ID of the client who had a room in release 0.2.0 or before, whose records name only that room.
// No client has been given such an ID since, so nobody who comes to that room later inherits them.
func formerID(room string) string { return "r-" + room }

// giveClientsIDs leads from version 1, in which a client was a room, to version 2. A room then showed the labelled
// records made in it or in the room that it was restored from, the one that was open when it got its label, and
// those of release 0.1.0 with its label. Each client is given exactly these, and no record is changed.
func giveClientsIDs(data []byte) ([]byte, error) {
	var old struct {
		SessionMinutes int `json:"session_minutes"`
		Rooms          []struct {
			Client
			Adopted      string `json:"adopted"`
			RestoredFrom string `json:"former_id"`
		} `json:"rooms"`
	}
	if err := json.Unmarshal(data, &old); err != nil {
		return nil, err
	}
	next := roster{SessionMinutes: old.SessionMinutes}
	for _, room := range old.Rooms {
		c := room.Client
		c.Person = Person{ID: formerID(cmp.Or(room.RestoredFrom, c.Home)), Unclaimed: c.Name}
		if room.RestoredFrom != "" {
			c.Also = []string{formerID(c.Home)}
		}
		if room.Adopted != "" {
			c.Claims = []string{room.Adopted}
		}
		next.Clients = append(next.Clients, c)
	}
	return json.Marshal(next)
}
