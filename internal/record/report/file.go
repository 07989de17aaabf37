package report

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/record"
)

// Form writes a record in one way, as Language.HTML does.
type Form func(w io.Writer, rec *record.Record) error

// AsCSV returns the Form that writes that dialect.
func AsCSV(dialect Dialect) Form {
	return func(w io.Writer, rec *record.Record) error { return CSV(w, rec, dialect) }
}

// WriteFile saves a report that only its user can read. It never replaces a record.
func (form Form) WriteFile(path string, rec *record.Record) error {
	if holdsRecord(path) {
		return fmt.Errorf("%s is a session record, and the report would replace it; choose another file", path)
	}
	var content bytes.Buffer
	if err := form(&content, rec); err != nil {
		return err
	}
	if err := vault.Export(path, content.Bytes()); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, vault.Cause(err))
	}
	return nil
}

func holdsRecord(path string) bool {
	if !vault.IsFile(path) {
		return false
	}
	_, err := record.ReadFile(path)
	return err == nil || errors.Is(err, stored.ErrNewer) || errors.Is(err, vault.ErrNoKey)
}

// Locate returns the record that a user means: the file itself, or the one begun last
// in a folder of records, in a unit's data folder, or in a therapist's folder.
func Locate(path, therapistFolder string) (string, error) {
	if !vault.IsFolder(path) {
		return path, nil // reading it gives the better message
	}
	var unread error
	for _, store := range []*record.Store{record.StoreAt(path), record.NewStore(path), record.NewStore(therapistFolder)} {
		found, err := store.Find(nil)
		if unread = cmp.Or(unread, err); len(found) > 0 {
			return store.Path(found[0].ID), nil
		}
	}
	return "", cmp.Or(unread, fmt.Errorf("%s is a folder with no session record; name a .jsonl file", path))
}
