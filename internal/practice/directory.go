package practice

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"antiphase/internal/host/vault"
)

// The limits on clients.
const (
	DefaultMaxRooms = 2000 // for a server
	MaxClients      = 1000 // for a therapist
	MaxUnlabelled   = 100  // rooms that are nobody's, likewise
)

// Config describes a Directory.
type Config struct {
	// FolderOf returns a therapist's files.
	FolderOf func(therapist string) vault.Folder
	MaxRooms int  // 0 means DefaultMaxRooms
	ReadOnly bool // another process may hold the data folder
	// Saved, if set, hears how each write went that nobody was waiting for.
	Saved func(*Practice, error)
}

// Directory is all the practices in one data folder. No two of them share a room's ID or a link.
type Directory struct {
	cfg Config

	mu        sync.RWMutex
	practices map[string]*Practice
	closing   context.Context
	close     context.CancelFunc
	writers   sync.WaitGroup
}

// NewDirectory touches no file.
func NewDirectory(cfg Config) *Directory {
	if cfg.MaxRooms = cmp.Or(cfg.MaxRooms, DefaultMaxRooms); cfg.Saved == nil {
		cfg.Saved = func(*Practice, error) {}
	}
	d := &Directory{cfg: cfg, practices: map[string]*Practice{}}
	d.closing, d.close = context.WithCancel(context.Background())
	return d
}

// MaxRooms returns the limit for all the practices together.
func (d *Directory) MaxRooms() int { return d.cfg.MaxRooms }

// Of returns a therapist's practice.
func (d *Directory) Of(therapist string) *Practice {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.practices[therapist] == nil {
		d.practices[therapist] = d.newPractice(d.cfg.FolderOf(therapist))
	}
	return d.practices[therapist]
}

// All returns the practices that have been asked for.
func (d *Directory) All() []*Practice {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Collect(maps.Values(d.practices))
}

// Invited returns the client whom a link's code lets in, if it still works.
func (d *Directory) Invited(code string) (*Practice, Client, bool) {
	for _, p := range d.All() {
		if c, found := p.roster.Load().withCode(code); found && !c.Expired() {
			return p, c, true
		}
	}
	return nil, Client{}, false
}

// Count returns how many rooms there are, in use or not.
func (d *Directory) Count() (rooms int) {
	for _, p := range d.All() {
		if r := p.roster.Load(); r != nil {
			rooms += len(r.Clients)
		}
	}
	return rooms
}

// taken reports whether a practice other than p has that home or that code.
func (d *Directory) taken(p *Practice, home, code string) bool {
	return slices.ContainsFunc(d.All(), func(other *Practice) bool {
		r := other.roster.Load()
		_, hasHome := r.at(home)
		_, hasCode := r.withCode(code)
		return other != p && (hasHome || hasCode)
	})
}

func (d *Directory) background(write func(closing context.Context)) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closing.Err() == nil {
		d.writers.Go(func() { write(d.closing) })
	}
}

// Close waits for the writes that nobody else is waiting for.
func (d *Directory) Close() {
	d.mu.Lock()
	d.close()
	d.mu.Unlock()
	d.writers.Wait()
}
