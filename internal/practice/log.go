package practice

import (
	"errors"
	"io/fs"
	"slices"
	"time"

	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// LogFormat is that of the file which says when a protected practice's records were got at.
var LogFormat = stored.Format{Name: "antiphase-access", Version: 1}

const (
	logName = "access.json"
	// MaxLog is how many entries are kept.
	MaxLog = 500
)

// Event is what was done.
type Event string

// The events.
const (
	Protected      Event = "protected"
	Unprotected    Event = "unprotected"
	Unlocked       Event = "unlocked"
	Refused        Event = "refused" // a wrong passphrase
	NewPassphrase  Event = "new_passphrase"
	NewRecoveryKey Event = "new_recovery_key"
	Exported       Event = "exported"
	BackedUp       Event = "backed_up"
	RestoredFrom   Event = "restored"
	DeletedRecord  Event = "deleted_record"
	DeletedClient  Event = "deleted_client"
)

// Access is one entry. It names no person.
type Access struct {
	At     time.Time `json:"at"` // of the last time
	Event  Event     `json:"event"`
	Record string    `json:"record,omitempty"`
	Times  int       `json:"times"` // in a row, each within ten minutes of the one before
}

type logFile struct {
	Entries []Access `json:"entries"`
}

// Log notes an event if the practice is protected. A disk that refuses must not keep anybody from their records, so the entry then waits in memory.
func (p *Practice) Log(event Event, record string) {
	if p.safe.Status().Protected {
		p.note(event, record)
	}
}

func (p *Practice) note(event Event, record string) {
	p.logging.Lock()
	defer p.logging.Unlock()
	p.unlogged = withAccess(p.unlogged, Access{time.Now().In(p.Zone()).Truncate(time.Second), event, record, 1})
	entries, err := p.readLog()
	if vault.Damaged(err) {
		_, err = vault.SetAside(p.files, logName)
	}
	if err == nil && vault.Save(p.files, logName, LogFormat, logFile{entries}) == nil {
		p.unlogged = nil
	}
}

func withAccess(entries []Access, a Access) []Access {
	if n := len(entries) - 1; n >= 0 && entries[n].Event == a.Event && entries[n].Record == a.Record && a.At.Sub(entries[n].At).Abs() < 10*time.Minute {
		a.Times, entries = a.Times+entries[n].Times, entries[:n]
	}
	return append(entries[max(len(entries)+1-MaxLog, 0):], a)
}

// readLog needs logging.
func (p *Practice) readLog() ([]Access, error) {
	file := logFile{[]Access{}}
	err := vault.Load(p.files, logName, LogFormat, &file)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	for _, a := range p.unlogged {
		file.Entries = withAccess(file.Entries, a)
	}
	return file.Entries, err
}

// AccessLog returns the log, newest first.
func (p *Practice) AccessLog() ([]Access, error) {
	if err := p.unlocked(); err != nil {
		return nil, err
	}
	p.logging.Lock()
	defer p.logging.Unlock()
	entries, err := p.readLog()
	slices.Reverse(entries)
	return entries, err
}
