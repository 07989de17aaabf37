package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"antiphase/internal/host/held"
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
	if err := writePrivate(path, content.Bytes()); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, vault.Cause(err))
	}
	return nil
}

// writePrivate makes a file that exists private too, before anything is in it. It also serves pipes and devices.
func writePrivate(path string, content []byte) error {
	out, err := held.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, vault.FileMode)
	if err != nil {
		return err
	}
	if info, err := out.Stat(); err == nil && info.Mode().IsRegular() {
		if err := out.Chmod(vault.FileMode); err != nil && !errors.Is(err, errors.ErrUnsupported) {
			return errors.Join(err, out.Close())
		}
	}
	_, err = out.Write(content)
	return errors.Join(err, out.Close())
}

func holdsRecord(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := record.ReadFile(path)
	return err == nil || errors.Is(err, stored.ErrNewer)
}

// Locate returns the record that a user means: the file itself, or the one begun last
// in a folder of records, in a unit's data folder, or in a therapist's folder.
func Locate(path, therapistFolder string) (string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path, nil // reading it gives the better message
	}
	for _, store := range []*record.Store{record.StoreAt(path), record.NewStore(path), record.NewStore(therapistFolder)} {
		if found, _ := store.Find(nil); len(found) > 0 {
			return store.Path(found[0].ID), nil
		}
	}
	return "", fmt.Errorf("%s is a folder with no session record; name a .jsonl file", path)
}
