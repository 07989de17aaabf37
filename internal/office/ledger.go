package office

import (
	"net/url"
	"path/filepath"
	"slices"

	"antiphase/internal/core/ledger"
	"antiphase/internal/host/ledgerfile"
	"antiphase/internal/practice"
	"antiphase/internal/room"
)

// past is what a room left on the disk when it was last in use.
type past struct {
	file  *ledgerfile.File
	found bool
	note  ledger.Note
	memo  room.Memo
}

func (p *past) unfinished() bool { return len(p.note.Entries()) > 0 || p.memo.Pending() }

func ledgerOf(dataFolder, id string, warn func(error)) *ledgerfile.File {
	return ledgerfile.New(filepath.Join(dataFolder, "ledgers", url.PathEscape(id)+".json"), warn)
}

func (d *Directory) ledgerOf(id string) *ledgerfile.File {
	return ledgerOf(d.cfg.Folder, id, func(err error) { d.cfg.Log.Warn(err.Error()) })
}

// recall reads a room's ledger. Without one, anything may be playing until a holdover after the server's start.
func (d *Directory) recall(c practice.Client, isNew bool) past {
	p := past{file: d.ledgerOf(c.Home)}
	p.note, p.found = p.file.Recall(c.Holdover())
	if left := c.Holdover() + c.Holdover()/100 - d.cfg.Now().Sub(d.started); !p.found && !isNew && d.crashed && left > 0 {
		p.note = ledgerfile.Anybody(min(left, c.Holdover()))
	}
	p.file.Memo(&p.memo)
	return p
}

// markSilent stores that rooms which have just arrived have no devices, so that the next start need not wait for any.
func markSilent(dataFolder string, arrived []practice.Client) {
	for _, c := range arrived {
		file := ledgerOf(dataFolder, c.Home, func(error) {}) // without it a start waits for one holdover
		if _, found := file.Recall(c.Holdover()); !found {
			file.Save(ledger.Note{}, func() {})
			defer file.Flush()
		}
	}
}

// nameless keeps a device's name, which may be a person's, out of a file that is never sealed.
func nameless(m room.Memo) room.Memo {
	m.Notices = slices.Clone(m.Notices)
	for i := range m.Notices {
		m.Notices[i].Name = ""
	}
	return m
}
