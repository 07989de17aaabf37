package practice

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/typed"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice/backup"
	"antiphase/internal/practice/preset"
	"antiphase/internal/record"
)

// RestoreOptions say how to restore.
type RestoreOptions struct {
	Preview     bool // only say what would happen
	SkipDeleted bool // leave out the clients and records that were deleted
	// InUse, if set, reports whether somebody is being seen in a room.
	InUse func(home string) bool
}

var errInterrupted = problem.Define("restore.interrupted", problem.NotSaved, "the restore did not finish, and overwrote nothing; restore again once this is fixed: %w")

// restoring is one restore.
type restoring struct {
	*Practice
	RestoreOptions
	archive *backup.Archive
	outcome Restored

	ours       shelf
	theirs     *roster
	presets    []preset.Preset // nil if they stay as they are
	presetFile []byte          // as it was, or nil if there was none
}

// Restore adds what a backup holds and the practice lacks. It makes every check before its first write.
func (p *Practice) Restore(archive *backup.Archive, options RestoreOptions) (Restored, error) {
	p.editing.Lock()
	defer p.editing.Unlock()
	if err := p.unlocked(); err != nil {
		return Restored{}, err
	}
	if p.Protection().Keeping == KeepNothing {
		return Restored{}, errKeepNothing
	}
	r := &restoring{Practice: p, RestoreOptions: options, archive: archive}
	r.outcome = Restored{Preview: options.Preview, Made: archive.Made, Unprotected: archive.Protected && !p.Protection().Protected, SetAside: []string{}, Unusable: []string{}}
	for _, step := range []func() error{r.readOurs, r.readTheirs, r.mergePresets, r.try} {
		if err := step(); err != nil {
			return r.outcome, backup.Refuse(err)
		}
	}
	if options.Preview {
		return r.outcome, nil
	}
	if err := r.write(); err != nil {
		return r.outcome, errInterrupted.With(err)
	}
	p.Log(RestoredFrom, "")
	return r.outcome, nil
}

// damaged is vault.Damaged for any file of a practice, the roster among them.
func damaged(err error) bool { return vault.Damaged(err) || errors.Is(err, errUnfit) }

func (r *restoring) readOurs() (err error) {
	var unlisted error
	if r.ours, err = r.find(&unlisted); errors.Is(err, record.ErrAway) {
		r.outcome.FolderAfresh = true
		r.ours.roster, err = cmp.Or(r.roster.Load(), &roster{}), nil
	}
	switch {
	case err != nil:
		return err
	case damaged(unlisted):
		r.outcome.SetAside = append(r.outcome.SetAside, rosterName)
	case unlisted != nil:
		return unlisted
	case len(r.roster.Load().Purge) > 0:
		return errPartly.With(errStillThere)
	}
	r.changing.Lock()
	defer r.changing.Unlock()
	return cmp.Or(r.ours.settled(), r.reach())
}

var errStillThere = problem.Define("restore.purgePending", "", "their files cannot be removed")

func text(content []byte) []byte {
	plain, _ := io.ReadAll(typed.NewReader(bytes.NewReader(content))) // it reads from memory
	return plain
}

// readTheirs goes on without a damaged list, which release 0.2.0 would put into a backup, since the records are worth most.
func (r *restoring) readTheirs() (err error) {
	if r.theirs = (&roster{}); r.archive.Rooms != nil {
		if r.theirs, _, err = parseRoster("the backup's list of clients", text(r.archive.Rooms)); damaged(err) {
			r.theirs, r.outcome.Unusable, err = &roster{}, append(r.outcome.Unusable, rosterName), nil
		}
	}
	return err
}

func (r *restoring) mergePresets() (err error) {
	var theirs []preset.Preset
	if r.archive.Presets != nil {
		theirs, err = preset.Parse("the backup's list of presets", text(r.archive.Presets))
	}
	if damaged(err) {
		r.outcome.Unusable = append(r.outcome.Unusable, preset.FileName)
	} else if err != nil {
		return err
	}
	var ours []preset.Preset
	if r.presetFile, ours, err = r.storedPresets(); damaged(err) {
		r.outcome.SetAside = append(r.outcome.SetAside, preset.FileName)
	} else if theirs == nil {
		return nil // and ours need not be readable
	} else if err != nil {
		return err
	}
	r.presets, r.outcome.PresetsBeside, err = preset.Merge(ours, theirs)
	if r.presets == nil && slices.Contains(r.outcome.SetAside, preset.FileName) {
		r.presets = []preset.Preset{}
	}
	return err
}

// try goes through the whole restore in memory.
func (r *restoring) try() error {
	var heads []record.Head
	if err := r.takeRecords(r.Records.Intake(r.ours.heads, true), func(h record.Head) { heads = append(heads, h) }); err != nil {
		return err
	}
	r.theirs.claim(heads)
	return r.mergeClients(r.ours.clone())
}

func (r *restoring) takeRecords(in *record.Intake, see func(record.Head)) error {
	here, gone, deleted := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, h := range r.ours.heads {
		here[h.Original()] = true
	}
	for _, d := range r.ours.Deleted {
		gone[d] = true
	}
	err := r.archive.Records(func(name string, content []byte) error {
		h := record.HeadOf(name, content)
		see(h)
		if id := h.Original(); gone[digest(id)] && !here[id] {
			if deleted[id] = true; r.SkipDeleted {
				return nil
			}
		}
		return in.Take(name, content)
	})
	o := &r.outcome
	o.Records, o.RecordsPresent, o.RecordsDeleted = in.Count(record.Added), in.Count(record.Present), len(deleted)
	o.RecordsExtended, o.RecordsBeside = in.Count(record.Extended), in.Count(record.Beside)
	return err
}

// write puts the clients last, so that one never shows with a part of their history. If it fails it takes back what it can.
func (r *restoring) write() error {
	pin := r.Records.Pin()
	if r.outcome.FolderAfresh {
		r.Records.Afresh()
	}
	in := r.Records.Intake(r.ours.heads, false)
	err := r.takeRecords(in, func(record.Head) {})
	if err == nil {
		err = r.writePresets(r.writeClients)
	}
	if err != nil {
		in.Undo()
		r.Records.Expect(pin)
		return err
	}
	for _, a := range r.outcome.Arrivals {
		if !a.Added {
			continue
		}
		if _, had := r.setups.LoadAndDelete(a.Room); had { // the settings of the room for anybody that is now theirs
			r.saveSoon()
		}
	}
	_, _ = r.Records.Find(nil) // so that it knows where they are
	return nil
}

// writePresets takes them back if what follows fails.
func (r *restoring) writePresets(then func() error) error {
	if r.presets == nil {
		return then()
	}
	return r.settingAside(preset.FileName, func() error {
		if err := r.Presets.Replace(r.presets); err != nil {
			return err
		}
		err := then()
		if err != nil && r.presetFile == nil {
			_ = r.files.Remove(preset.FileName)
		} else if err != nil {
			_ = r.files.Replace(preset.FileName, r.presetFile)
		}
		return err
	})
}

func (r *restoring) writeClients() error {
	if !slices.Contains(r.outcome.SetAside, rosterName) {
		return r.change(r.mergeClients)
	}
	r.changing.Lock() // so that nobody takes the missing file for an empty list
	defer r.changing.Unlock()
	return r.settingAside(rosterName, func() error { return r.succeed(cmp.Or(r.roster.Load(), &roster{}), r.mergeClients) })
}

// settingAside runs write with a file out of the way if it is damaged, and puts that back if write fails.
func (r *restoring) settingAside(name string, write func() error) error {
	if !slices.Contains(r.outcome.SetAside, name) {
		return write()
	}
	aside, err := vault.SetAside(r.files, name)
	if err != nil {
		return err
	}
	if err = write(); err != nil {
		_ = r.files.Rename(aside, name)
	}
	return err
}
