package practice

import (
	"cmp"
	"context"
	"path"
	"strings"
	"time"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/vault"
)

// Keeping is the therapist's answer to how records are to be kept.
type Keeping string

// The answers.
const (
	Unasked       Keeping = "unasked" // records are kept unprotected, and a console will ask
	KeepPlain     Keeping = "plain"
	KeepProtected Keeping = "protected"
	KeepNothing   Keeping = "nothing" // stimulation only
)

// The minutes without use after which a protected practice locks.
const (
	DefaultLockMinutes = 15
	MaxLockMinutes     = 8 * 60
)

// private is the records, and any copy of the roster, such as one that was set aside.
var private = vault.Private{Folders: []string{".", "records"}, Is: func(name string) bool {
	return strings.HasPrefix(name, "records/") && !strings.HasPrefix(path.Base(name), ".") || strings.HasPrefix(name, "rooms") && name != rosterName
}}

// Protection says how a practice's records are kept.
type Protection struct {
	Keeping     Keeping `json:"keeping"`
	Protected   bool    `json:"protected"`
	Locked      bool    `json:"locked"`
	LockMinutes int     `json:"lock_minutes"`
	// KeyTrouble says why the key cannot be had, and Unsealed why some files can still be read without it.
	KeyTrouble *problem.Problem `json:"key_trouble,omitempty"`
	Unsealed   *problem.Problem `json:"unsealed,omitempty"`
}

// Protection waits for the disk only the first time.
func (p *Practice) Protection() Protection {
	status, r := p.safe.Status(), cmp.Or(p.roster.Load(), &roster{})
	is := Protection{
		Keeping: cmp.Or(r.Keeping, Unasked), Protected: status.Protected, Locked: status.Locked,
		LockMinutes: cmp.Or(r.LockMinutes, DefaultLockMinutes), Unsealed: p.unsealed.Load(),
	}
	if status.Protected && is.Keeping != KeepNothing {
		is.Keeping = KeepProtected
	}
	if status.Trouble != nil {
		is.KeyTrouble = problem.Of(status.Trouble)
	}
	return is
}

// unlocked is the gate before all that needs the key.
func (p *Practice) unlocked() error {
	_, _ = p.load() // which may know of a key that is lost; whoever needs the list will hear what is wrong with it
	if p.safe.Status().Locked {
		return vault.ErrLocked
	}
	return nil
}

var (
	errKeeping     = problem.Define("keeping.unknown", problem.OutOfRange, `keeping must be "plain", "protected" or "nothing"`).In("keeping")
	errKeepingKey  = problem.Define("keeping.key", problem.OutOfRange, "protecting the records, or taking that away, needs the passphrase").In("keeping")
	errLockMinutes = problem.Define("keeping.minutes", problem.OutOfRange, "the records can lock after 1 to %d minutes").In("lock_minutes").With(MaxLockMinutes)
	errKeepNothing = problem.Define("keeping.nothing", problem.RecordingOff, "this console is set to stimulation only, and stores nothing about people")
)

// KeepingChange gives new values. What it leaves out stays.
type KeepingChange struct {
	Keeping     *Keeping `json:"keeping"`
	LockMinutes *int     `json:"lock_minutes"`
}

// SetKeeping changes how records are kept, as far as that needs no passphrase. It deletes nothing.
func (p *Practice) SetKeeping(change KeepingChange) error {
	return p.change(func(r *roster) error {
		switch k := change.Keeping; {
		case r.locked:
			return vault.ErrLocked
		case k == nil:
		case *k != KeepPlain && *k != KeepProtected && *k != KeepNothing:
			return errKeeping
		case *k != KeepNothing && (*k == KeepProtected) != p.safe.Status().Protected:
			return errKeepingKey
		case *k == KeepProtected:
			r.Keeping = KeepPlain // it is the key that makes them protected
		default:
			r.Keeping = *k
		}
		if m := change.LockMinutes; m != nil {
			if r.LockMinutes = *m; *m < 1 || *m > MaxLockMinutes {
				return errLockMinutes
			}
		}
		return nil
	})
}

// Protect makes the key, seals what is there, and returns the recovery key. Once the key is on the disk it does not
// fail: what cannot be sealed yet is named in Protection, and is sealed as soon as it can be.
func (p *Practice) Protect(passphrase string) (recoveryKey string, err error) {
	p.editing.Lock()
	defer p.editing.Unlock()
	if err := p.change(func(*roster) error { return nil }); err != nil { // so that the folder is there, and is the right one
		return "", err
	}
	if recoveryKey, err = p.safe.Protect(passphrase); err != nil {
		return "", err
	}
	_, _ = p.suppose(func(r *roster) { r.Keeping = KeepPlain }) // the list has been read
	p.Log(Protected, "")
	if p.seal() != nil {
		p.sealSoon()
	}
	return recoveryKey, nil
}

var errUnsealed = problem.Define("keeping.unsealed", problem.NotSaved, "some records are not protected yet, and will be once this is fixed: %w")

func (p *Practice) seal() error {
	err := p.safe.Seal()
	if p.roster.Load() != nil && !p.rosterSealed.Load() {
		err = cmp.Or(p.change(func(*roster) error { return nil }), err)
	}
	if p.unsealed.Store(nil); err != nil && p.safe.Status().Protected {
		p.unsealed.Store(errUnsealed.With(err))
	}
	return err
}

// sealSoon finishes what a kill or a full disk has left, and seals what has been copied in.
func (p *Practice) sealSoon() {
	const retryAfter = 4 * time.Second
	if p.directory.cfg.ReadOnly || p.sealing.Swap(true) {
		return
	}
	p.directory.background(func(closing context.Context) {
		defer p.sealing.Store(false)
		for p.safe.Status().Protected && p.seal() != nil {
			select {
			case <-closing.Done():
				return
			case <-time.After(retryAfter):
			}
		}
	})
}

// proving notes a wrong passphrase in the log.
func (p *Practice) proving(event Event, prove func() error) error {
	_ = p.unlocked() // for its look at the list
	err := prove()
	switch {
	case err == nil:
		p.Log(event, "")
	case vault.ErrWrongSecret.Is(err):
		p.Log(Refused, "")
	}
	return err
}

// Unlock takes the passphrase or the recovery key.
func (p *Practice) Unlock(secret string) error {
	if err := p.proving(Unlocked, func() error { return p.safe.Unlock(secret) }); err != nil {
		return err
	}
	return p.learnLabels()
}

// TryUnlock is Unlock for a passphrase that was given for something else, so that its being wrong is not worth the log.
func (p *Practice) TryUnlock(secret string) bool {
	if p.safe.Unlock(secret) != nil {
		return false
	}
	p.Log(Unlocked, "")
	return p.learnLabels() == nil
}

func (p *Practice) learnLabels() error {
	p.changing.Lock()
	err := p.refit()
	p.changing.Unlock()
	// The therapist has their console back while the records' keys are opened for the first list.
	p.directory.background(func(context.Context) {
		p.safe.Warm()
		_, _ = p.Records.Find(nil) // a list will say what is wrong
	})
	return err
}

// Lock forgets every label and the key. It waits for an edit or a restore that is under way.
func (p *Practice) Lock() {
	p.editing.Lock()
	defer p.editing.Unlock()
	p.changing.Lock()
	defer p.changing.Unlock()
	p.safe.Lock()
	_ = p.refit() // whoever could unlock has the public key, which is all that this needs
	p.Records.Forget()
}

// ChangePassphrase takes the present one or the recovery key.
func (p *Practice) ChangePassphrase(secret, passphrase string) error {
	return p.proving(NewPassphrase, func() error { return p.safe.ChangePassphrase(secret, passphrase) })
}

// NewRecoveryKey replaces the one there is.
func (p *Practice) NewRecoveryKey(secret string) (key string, err error) {
	err = p.proving(NewRecoveryKey, func() error { key, err = p.safe.NewRecoveryKey(secret); return err })
	return key, err
}

// Unprotect stores everything in plain again. If it fails, everything stays protected.
func (p *Practice) Unprotect(secret string) error {
	if err := p.Unlock(secret); err != nil {
		return err
	}
	p.editing.Lock()
	defer p.editing.Unlock()
	err := p.safe.Unprotect(func() error { return p.change(func(*roster) error { return nil }) })
	if err != nil {
		p.rosterSealed.Store(false)
		if p.seal() != nil {
			p.sealSoon()
		}
		return err
	}
	p.unsealed.Store(nil)
	p.note(Unprotected, "")
	return nil
}
