// Package practice is what a therapist keeps: clients, their targets and history, presets and backups.
// It knows nothing of HTTP, and nothing of the rooms that are in use.
//
// One rule holds for the disk: what is acknowledged is stored, what is refused
// changes nothing, and what cannot be read now is never passed off as absent.
package practice

import (
	"context"
	"errors"
	"io/fs"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"

	"antiphase/internal/host/hostclock"
	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
)

// Practice is one therapist's. It is safe for concurrent use.
type Practice struct {
	Records *record.Store
	Presets preset.Store

	files     vault.Folder
	safe      *vault.Safe // the same
	directory *Directory

	// The roster is never changed in place, so reading it waits for no disk.
	roster   atomic.Pointer[roster] // nil until it has been read
	changing sync.Mutex             // held from reading the roster until its successor is on the disk
	folder   uint64                 // the number of the folder in which the roster was last seen, or 0; under changing
	file     vault.Info             // the roster's file as it was then; likewise
	editing  sync.Mutex             // held from reading a record until its amendment is on the disk

	seals        map[string]string // of labels, by their text, so that a save seals only what has changed; under changing
	rosterSealed atomic.Bool       // its file holds no label in plain
	sealing      atomic.Bool
	unsealed     atomic.Pointer[problem.Problem]
	logging      sync.Mutex
	unlogged     []Access // under logging

	setups  sync.Map // of setup, by home: what a room in use has changed
	unsaved atomic.Bool
	writes  *rate.Limiter
	zone    atomic.Pointer[seenZone]
}

func (d *Directory) newPractice(folder vault.Folder) *Practice {
	files := vault.NewSafe(folder, private)
	p := &Practice{Presets: preset.Store{Files: files}, files: files, safe: files, directory: d, writes: rate.NewLimiter(2, 2)}
	p.Records = record.StoreIn(files, p.saveSoon)
	return p
}

// Files returns the therapist's folder.
func (p *Practice) Files() vault.Folder { return p.files }

// load reads the roster, once. Until it has, the file is left alone, and each call tries again.
func (p *Practice) load() (*roster, error) {
	if r := p.roster.Load(); r != nil {
		return r, nil
	}
	p.changing.Lock()
	defer p.changing.Unlock()
	return p.loadLocked()
}

func (p *Practice) loadLocked() (*roster, error) {
	if r := p.roster.Load(); r != nil {
		return r, nil
	}
	r, version := &roster{}, Format.Version
	data, err := vault.ReadSmall(p.files, rosterName)
	if err == nil || errors.Is(err, vault.ErrTooLarge) {
		p.sawRoster()
	}
	if err == nil {
		r, version, err = parseRoster(p.files.Path(rosterName), data)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, problem.Of(err).Under(problem.BadFile)
	}
	for _, c := range r.Clients {
		if p.directory.taken(p, c.Home, c.Code) {
			return nil, errUnfit.With(p.files.Path(rosterName), errNotItsOwn)
		}
	}
	if r.RecordsAt != 0 && p.Records.Pin() == 0 {
		p.Records.Expect(r.RecordsAt)
	}
	p.safe.Expect(r.ProtectedFor)
	p.rosterSealed.Store(r.ProtectedFor != "" && !r.hasPlainLabels())
	if r, err = p.fitted(r); err != nil {
		return nil, err
	}
	if version < Format.Version && !p.directory.cfg.ReadOnly {
		_ = p.save(r) // one step, so a kill leaves the old version or the new; a full disk leaves it to the next change
	}
	if p.roster.Store(r.indexed()); p.safe.Status().Protected {
		p.sealSoon()
	}
	return r, nil
}

// change makes an edit to a copy of the roster, which takes effect only once it is on the disk.
func (p *Practice) change(edit func(*roster) error) error {
	p.changing.Lock()
	defer p.changing.Unlock()
	was, err := p.loadLocked()
	if err != nil {
		return err
	}
	return p.succeed(was, edit)
}

// succeed needs changing.
func (p *Practice) succeed(was *roster, edit func(*roster) error) error {
	next := was.clone()
	if err := edit(next); err != nil {
		return err
	}
	if err := p.save(next); err != nil {
		return err
	}
	p.roster.Store(next.indexed())
	return nil
}

// suppose is change for what need not be acknowledged, and must hold even on a full disk. It is saved when it can be.
func (p *Practice) suppose(edit func(*roster)) (*roster, error) {
	p.changing.Lock()
	defer p.changing.Unlock()
	was, err := p.loadLocked()
	if err != nil {
		return nil, err
	}
	next := was.clone()
	edit(next)
	if p.directory.cfg.ReadOnly || p.save(next) != nil {
		p.saveSoon()
	}
	p.roster.Store(next.indexed())
	return next, nil
}

var (
	errFolderAway = problem.Define("practice.away", problem.NotSaved, "%s is missing or empty now; connect its drive")
	errOtherList  = problem.Define("practice.otherList", problem.NotSaved, "%s is not the list of clients that was read at the start; start Antiphase again to use it")
)

// sawRoster needs changing.
func (p *Practice) sawRoster() {
	p.folder = p.folderNumber()
	p.file, _ = p.files.Stat(rosterName) // it matters only if the folder changes too
}

func (p *Practice) folderNumber() uint64 {
	info, err := p.files.Stat(".")
	if err != nil {
		return 0
	}
	return max(info.Number, 1)
}

// reach needs changing. It keeps a drive that has been unplugged from being replaced by a new,
// empty folder, and the list on a drive that was connected after the start from being overwritten.
func (p *Practice) reach() error {
	file, err := p.files.Stat(rosterName)
	switch {
	case p.folder == p.folderNumber():
	case errors.Is(err, fs.ErrNotExist) && p.folder != 0:
		return errFolderAway.With(p.files.Path("."))
	case err == nil && (file.Size != p.file.Size || !file.Changed.Equal(p.file.Changed)):
		return errOtherList.With(p.files.Path(rosterName))
	}
	return nil
}

// save needs changing.
func (p *Practice) save(r *roster) error {
	if err := p.reach(); err != nil {
		return err
	}
	r, err := p.sealed(p.asStored(r))
	if err == nil {
		err = vault.Save(p.files, rosterName, Format, r)
	}
	if err != nil {
		return err
	}
	p.rosterSealed.Store(r.ProtectedFor != "")
	p.sawRoster()
	return nil
}

func (p *Practice) asStored(r *roster) *roster {
	r = r.clone()
	for i, c := range r.Clients {
		r.Clients[i] = p.withSetup(c)
	}
	r.RecordsAt, r.ProtectedFor = p.Records.Pin(), ""
	return r
}

// saveSoon is for what changes mid-set, and so must wait for no disk. It tries until the disk takes it.
func (p *Practice) saveSoon() {
	const retryAfter = 5 * time.Second
	d := p.directory
	if d.cfg.ReadOnly || p.unsaved.Swap(true) {
		return
	}
	d.background(func(closing context.Context) {
		_ = p.writes.Wait(closing) // and at the end there is no more waiting
		for {
			p.unsaved.Store(false)
			err := p.change(func(*roster) error { return nil })
			if p.roster.Load() == nil {
				return // the file is damaged, and left alone
			}
			if d.cfg.Saved(p, err); err == nil || closing.Err() != nil || p.unsaved.Swap(true) {
				return
			}
			select {
			case <-closing.Done():
			case <-time.After(retryAfter):
			}
		}
	})
}

type seenZone struct {
	zone *time.Location
	at   time.Time
}

// SawZone says how far the therapist's own clock is ahead of UTC, which a server elsewhere cannot know.
func (p *Practice) SawZone(offset time.Duration) {
	p.zone.Store(&seenZone{time.FixedZone("", int(offset.Seconds())), time.Now().Round(0)})
}

// Zone returns the therapist's time zone: that of their console, if one has said lately, and else this machine's.
func (p *Practice) Zone() *time.Location {
	if seen := p.zone.Load(); seen != nil && time.Since(seen.at) < 2*time.Hour {
		return seen.zone
	}
	return hostclock.Zone()
}
