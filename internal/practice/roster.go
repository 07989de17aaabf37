package practice

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"slices"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/room"
)

// Format is that of the roster's file.
var Format = stored.Format{Name: "antiphase-rooms", Version: 2}

const rosterName = "rooms.json"

// maxRemembered limits each list of what is gone. Beyond it the oldest are forgotten.
const maxRemembered = 20_000

// roster is a therapist's list of clients.
type roster struct {
	SessionMinutes int     `json:"session_minutes,omitempty"` // as last chosen in a console
	RecordsAt      uint64  `json:"records_at,omitempty"`      // the store's pin
	Keeping        Keeping `json:"keeping,omitempty"`         // never KeepProtected
	LockMinutes    int     `json:"lock_minutes,omitempty"`
	// ProtectedFor is the public half of the folder's key, so that the loss of that does not pass for a folder with none.
	ProtectedFor string   `json:"protected_for,omitempty"`
	Clients      []Client `json:"rooms"`

	// What is gone, as digests, so that a restore can say what it would bring back.
	Deleted digests `json:"deleted,omitempty"` // the IDs of clients, homes and records
	Revoked digests `json:"revoked,omitempty"` // the codes of links
	// Purge holds the records of a deleted client whose files may still be there.
	Purge digests `json:"purge,omitempty"`

	locked bool // its labels are sealed, and must not be changed
	byHome map[string]int
	byCode map[[sha256.Size]byte]int // hashed, so that a lookup's duration tells nothing of a code
}

type digests []string

func digest(text string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(text))) }

func (d digests) has(text string) bool { return text != "" && slices.Contains(d, digest(text)) }

func (d digests) with(texts ...string) digests {
	var more digests
	for _, text := range texts {
		if text != "" {
			more = append(more, digest(text))
		}
	}
	return d.union(more)
}

func (d digests) without(gone digests) digests {
	return slices.DeleteFunc(slices.Clone(d), func(item string) bool { return slices.Contains(gone, item) })
}

func (d digests) union(other digests) digests {
	all := union(d, other)
	return all[max(len(all)-maxRemembered, 0):]
}

// union leaves both lists as they are.
func union(ours, theirs []string) []string {
	known := make(map[string]bool, len(ours))
	return slices.DeleteFunc(slices.Concat(ours, theirs), func(item string) bool {
		seen := known[item]
		known[item] = true
		return seen
	})
}

var (
	errUnfit     = problem.Define("roster.unfit", problem.BadFile, "%s is damaged (%w); restore a backup, repair it, or move it away to start with no clients")
	errNotItsOwn = problem.Define("roster.notItsOwn", "", "each room needs an id and a code of its own")
)

// parseRoster reads any version of the file, and returns which that was. The name is for messages.
func parseRoster(name string, data []byte) (r *roster, version int, err error) {
	r = &roster{}
	if version, err = Format.Migrate(name, data, r, migrations...); err != nil {
		return nil, 0, err
	}
	if err := r.check(); err != nil {
		return nil, 0, errUnfit.With(name, err)
	}
	return r.indexed(), version, nil
}

func (r *roster) check() error {
	if r.SessionMinutes < 0 || r.SessionMinutes > int(room.MaxSession.Minutes()) {
		return plan.ErrSession
	}
	if r.LockMinutes < 0 || r.LockMinutes > MaxLockMinutes {
		return errLockMinutes
	}
	if !slices.Contains([]Keeping{"", KeepPlain, KeepNothing}, r.Keeping) {
		return errKeeping
	}
	seen := map[string]bool{}
	for _, c := range r.Clients {
		if c.Home == "" || len(c.Code) < len(rand.Text()) || seen[c.Home] || seen[c.Code] || c.Name != "" && c.ID == "" {
			return errNotItsOwn
		}
		seen[c.Home], seen[c.Code] = true, true
		if err := cmp.Or(c.Validate(), room.CheckName(c.Name)); err != nil {
			return err
		}
	}
	return nil
}

// clone returns a roster whose clients can be changed. The lists inside it are only ever replaced.
func (r *roster) clone() *roster {
	next := *r
	next.Clients, next.byHome, next.byCode = append([]Client{}, r.Clients...), nil, nil
	return &next
}

func (r *roster) indexed() *roster {
	r.byHome, r.byCode = make(map[string]int, len(r.Clients)), make(map[[sha256.Size]byte]int, len(r.Clients))
	for i, c := range r.Clients {
		r.byHome[c.Home], r.byCode[sha256.Sum256([]byte(c.Code))] = i, i
	}
	return r
}

// at and withCode need an indexed roster, or nil.
func (r *roster) at(home string) (Client, bool) {
	if r != nil {
		if i, found := r.byHome[home]; found {
			return r.Clients[i], true
		}
	}
	return Client{}, false
}

func (r *roster) withCode(code string) (Client, bool) {
	if r != nil {
		if i, found := r.byCode[sha256.Sum256([]byte(code))]; found {
			return r.Clients[i], true
		}
	}
	return Client{}, false
}

// find returns a client to be edited, or nil.
func (r *roster) find(match func(Client) bool) *Client {
	if i := slices.IndexFunc(r.Clients, match); i >= 0 {
		return &r.Clients[i]
	}
	return nil
}

func (r *roster) inHome(home string) *Client {
	return r.find(func(c Client) bool { return c.Home == home })
}

// remove takes a client out, and remembers that.
func (r *roster) remove(c Client) {
	r.Clients = slices.DeleteFunc(r.Clients, func(other Client) bool { return other.Home == c.Home })
	r.Deleted = r.Deleted.with(append(c.ids(), c.Home)...)
}
