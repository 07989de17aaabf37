package server

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/datadir"
	"antiphase/internal/room"
	"antiphase/internal/server/account"
)

// RoomsFormat is that of the file in which a therapist's rooms outlast a restart.
var RoomsFormat = datadir.Format{Name: "antiphase-rooms", Version: 1}

type roomsFile struct {
	SessionMinutes int        `json:"session_minutes,omitempty"` // as last chosen in a console
	Rooms          []keptRoom `json:"rooms"`
}

type keptRoom struct {
	ID      string    `json:"id"`
	Code    string    `json:"code"`
	Expires time.Time `json:"expires,omitzero"`
	room.Kept
}

// openDirectory brings back every room. One with no ledger waits for a holdover, if the last run crashed.
func openDirectory(cfg Config, crashed bool, tunnelDown func() bool) (*directory, error) {
	d := &directory{
		cfg: cfg, crashed: crashed, tunnelDown: tunnelDown, practices: map[string]*practice{},
		byID: map[string]*listing{}, byCode: map[[sha256.Size]byte]*listing{},
	}
	ids, err := account.IDs(cfg.Folder)
	for _, id := range ids {
		if err := d.load(d.practice(id)); len(ids) == 1 && errors.As(err, new(*datadir.NewerError)) {
			return nil, err // the whole folder is a later release's
		} else if err != nil {
			cfg.Log.Error("a therapist's rooms cannot be opened; the others' can", "cause", err)
		}
	}
	return d, err
}

// load brings back a therapist's rooms, once. Until it has, their file is left alone, and each request tries again.
func (d *directory) load(p *practice) error {
	if p.loaded.Load() {
		return nil
	}
	p.saving.Lock()
	defer p.saving.Unlock()
	if p.loaded.Load() {
		return nil
	}
	var file roomsFile
	if err := RoomsFormat.Load(p.roomsPath, &file); err != nil && !errors.Is(err, fs.ErrNotExist) {
		if errors.As(err, new(*datadir.NewerError)) {
			return err
		}
		return room.Refuse(badFile, "%v", err)
	}
	if target, err := os.Readlink(p.folder); err == nil {
		if _, err := os.Stat(p.folder); err != nil {
			return room.Refuse(badFile, "%s is a link to %s, which is not there; connect its drive", p.folder, target)
		}
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err := file.check(d.byID); err != nil {
		return room.Refuse(badFile, "%s is damaged (%v); repair it, or move it away to start with no clients", p.roomsPath, err)
	}
	p.usualMinutes.Store(int64(file.SessionMinutes))
	for _, kept := range file.Rooms {
		d.list(p, kept, d.crashed)
	}
	p.loaded.Store(true)
	return nil
}

func (f roomsFile) check(taken map[string]*listing) error {
	if f.SessionMinutes < 0 || f.SessionMinutes > int(plan.MaxSession.Minutes()) {
		return plan.ErrSession
	}
	seen := map[string]bool{}
	for _, kept := range f.Rooms {
		if kept.ID == "" || len(kept.Code) < len(rand.Text()) || taken[kept.ID] != nil || seen[kept.ID] {
			return errors.New("each room needs an id and a code of its own")
		}
		if seen[kept.ID] = true; kept.Validate() != nil {
			return kept.Validate()
		}
	}
	return nil
}

func (d *directory) save(p *practice) error {
	p.saving.Lock()
	defer p.saving.Unlock()
	p.unsaved.Store(false)
	file := roomsFile{SessionMinutes: int(p.usualMinutes.Load()), Rooms: []keptRoom{}}
	for _, l := range d.roomsOf(p) {
		kept := keptRoom{ID: l.ID(), Kept: l.Kept()}
		kept.Code, kept.Expires = d.linkOf(l)
		file.Rooms = append(file.Rooms, kept)
	}
	if err := RoomsFormat.Save(p.roomsPath, file); err != nil {
		return fmt.Errorf("this holds only until the server restarts: %w", err)
	}
	return nil
}

// saveSoon is for settings and scenes, which change mid-set and must wait for no disk.
func (d *directory) saveSoon(p *practice) {
	if p.unsaved.Swap(true) {
		return
	}
	d.writers.Go(func() {
		_ = p.writes.Wait(context.Background()) // it cannot fail
		if err := d.save(p); err != nil {
			d.cfg.Log.Warn("a room's settings will not outlast a restart", "cause", err)
		}
	})
}
