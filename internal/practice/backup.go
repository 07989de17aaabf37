package practice

import (
	"cmp"
	"errors"
	"io/fs"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
	"antiphase/internal/practice/backup"
	"antiphase/internal/practice/preset"
)

var errNoBackup = problem.Define("backup.notMade", "", "no backup was made, as it would not be whole: %w")

// Backup returns all that the therapist keeps, and the number of sessions in it. It refuses
// if any of that cannot be read now, so a backup that succeeds restores. It writes nothing.
func (p *Practice) Backup() (contents backup.Contents, sessions int, err error) {
	if err := p.unlocked(); err != nil {
		return contents, 0, err
	}
	contents.Protected = p.Protection().Protected
	s, err := p.find(nil)
	if err == nil {
		p.changing.Lock()
		err = p.reach()
		p.changing.Unlock()
	}
	if err = cmp.Or(err, s.outOfReach()); err == nil {
		contents.Presets, _, err = p.storedPresets()
	}
	if err == nil {
		contents.Rooms, err = Format.Marshal(p.asStored(s.roster))
	}
	if err != nil {
		return contents, 0, errNoBackup.With(err)
	}
	contents.Records = func(take func(name string, content []byte) error) error {
		for _, h := range s.heads {
			err := p.Records.Files(h, take)
			if err != nil {
				return errNoBackup.With(err)
			}
		}
		return nil
	}
	return contents, len(s.heads), nil
}

// storedPresets returns their file and what it holds, or nil if there is none.
func (p *Practice) storedPresets() (content []byte, presets []preset.Preset, err error) {
	content, err = vault.ReadSmall(p.files, preset.FileName)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	} else if err != nil {
		return nil, nil, err
	}
	presets, err = preset.Parse(p.files.Path(preset.FileName), content)
	return content, presets, err
}
