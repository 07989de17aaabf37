// Package account knows the therapists of a server and their tokens.
//
// Tokens changes the list on disk, from any process. Gate is a running
// server's view of that list.
package account

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"antiphase/internal/host/datadir"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// MaxTherapists is how many tokens a server can have beside the owner's.
const MaxTherapists = 10000

// Format is that of the file of tokens.
var Format = stored.Format{Name: "antiphase-tokens", Version: 1}

// list is the file of tokens.
type list struct {
	// Owner is in the clear, because serve prints it at every start.
	Owner      string   `json:"owner_token,omitempty"`
	Therapists []Issued `json:"therapists"`
}

// Issued is what is kept of a therapist's token. A token is 130 random bits, so
// a plain hash is as hard to reverse as the token is to guess.
type Issued struct {
	Name   string    `json:"name"`
	SHA256 string    `json:"sha256"`
	Made   time.Time `json:"made"`
}

// ID returns the therapist's ID.
func (i Issued) ID() string { return IDOf(i.Name) }

func hash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hex.EncodeToString(sum[:])
}

// Tokens is the list of tokens in a server's data folder. It has a lock of its
// own, so it can be changed while the server holds the folder.
type Tokens struct{ Folder string }

func (t Tokens) path() string { return filepath.Join(t.Folder, "tokens.json") }

// Check returns an error unless the folder has a list, as every server's has.
func (t Tokens) Check() error {
	_, err := os.Stat(t.path())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s has no tokens, so it is no server's data folder; give the server's own with --data", t.Folder)
	case err != nil:
		return fmt.Errorf("cannot open %s (%w); check --data, and run this as root, or as the user who runs the server", t.path(), vault.Cause(err))
	}
	return nil
}

func (t Tokens) load() (list, error) {
	l := list{Therapists: []Issued{}}
	err := vault.LoadFile(t.path(), Format, &l)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return l, err
}

func (t Tokens) change(edit func(*list) error) error {
	if err := datadir.Make(t.Folder); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	lock := vault.NewLock(filepath.Join(t.Folder, "tokens.lock"))
	if _, err := lock.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		return fmt.Errorf("cannot lock %s (%w); run this as root, or as the user who runs the server", t.path(), vault.Cause(err))
	}
	defer lock.Close()
	l, err := t.load()
	if err != nil {
		return err
	}
	if err := edit(&l); err != nil {
		return err
	}
	if err := vault.SaveFile(t.path(), Format, l); err != nil {
		return err
	}
	if err := vault.CheckOwner(t.path()); err != nil {
		return fmt.Errorf("the change is saved, but has not taken effect: %w", err)
	}
	return nil
}

func named(name string) func(Issued) bool {
	id := IDOf(name)
	return func(i Issued) bool { return i.ID() == id }
}

// List returns the therapists who have a token, oldest first, without the owner.
func (t Tokens) List() ([]Issued, error) {
	if err := t.Check(); err != nil {
		return nil, err
	}
	l, err := t.load()
	return l.Therapists, err
}

// Add makes a therapist's token, which cannot be shown again. A name that had
// a token before gets its rooms, presets and records back.
func (t Tokens) Add(name string) (token string, err error) {
	if name, err = cleanName(name); err != nil {
		return "", err
	}
	token = rand.Text()
	err = t.change(func(l *list) error {
		switch {
		case IDOf(name) == Owner:
			return fmt.Errorf("the name %q is taken by whoever starts the server; choose another", name)
		case slices.ContainsFunc(l.Therapists, named(name)):
			return fmt.Errorf("%q has a token already; to replace it, revoke it first", name)
		case len(l.Therapists) >= MaxTherapists:
			return fmt.Errorf("a server can have %d tokens; revoke one first", MaxTherapists)
		}
		l.Therapists = append(l.Therapists, Issued{Name: name, SHA256: hash(token), Made: time.Now().UTC().Truncate(time.Second)})
		return nil
	})
	if err != nil {
		return "", err
	}
	return token, nil
}

// Revoke ends a token and keeps the therapist's files. The owner gets a new
// token in place of the old.
func (t Tokens) Revoke(name string) error {
	if err := t.Check(); err != nil {
		return err
	}
	return t.change(func(l *list) error {
		switch {
		case IDOf(name) == Owner:
			l.Owner = rand.Text()
		case !slices.ContainsFunc(l.Therapists, named(name)):
			return fmt.Errorf("%q has no token in %s; 'antiphase token list' shows who has", name, t.Folder)
		default:
			l.Therapists = slices.DeleteFunc(l.Therapists, named(name))
		}
		return nil
	})
}

// OwnerToken returns the token of whoever starts the server, making it the first time.
func (t Tokens) OwnerToken() (string, error) {
	l, err := t.load()
	if err != nil || l.Owner != "" {
		return l.Owner, err
	}
	var token string
	err = t.change(func(l *list) error {
		l.Owner = cmp.Or(l.Owner, rand.Text())
		token = l.Owner
		return nil
	})
	if err != nil {
		return "", err
	}
	return token, nil
}
