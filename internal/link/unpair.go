package link

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"antiphase/internal/host/datadir"
	"antiphase/internal/host/held"
	"antiphase/internal/host/vault"
)

// Unpair deletes the key that pairing stored in a data folder or, if that is
// empty, in each default folder of a unit. It returns the folders that had one.
func Unpair(folder string) (forgotten []string, err error) {
	folders := []string{folder}
	if folder == "" {
		folders = defaultUnitFolders()
	} else if _, err := os.Stat(folder); err != nil {
		return nil, fmt.Errorf("cannot open the data folder %s: %w; give the one that the unit is started with", folder, vault.Cause(err))
	}
	for _, folder := range folders {
		switch failure := forget(folder); {
		case failure == nil:
			forgotten = append(forgotten, folder)
		case !errors.Is(failure, fs.ErrNotExist):
			err = errors.Join(err, failure)
		}
	}
	return forgotten, err
}

func defaultUnitFolders() (folders []string) {
	parent, prefix := filepath.Split(datadir.Default("unit"))
	entries, _ := os.ReadDir(parent) // it is missing until something has run
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) && !entry.Type().IsRegular() {
			folders = append(folders, filepath.Join(parent, entry.Name()))
		}
	}
	return folders
}

// forget refuses while a unit runs in the folder: that would go on using the key.
func forget(folder string) error {
	path := filepath.Join(folder, pairingFile)
	if _, err := os.Lstat(path); err != nil {
		return fmt.Errorf("cannot look in %s: %w; give a unit's data folder, as a user who may write it", folder, vault.Cause(err))
	}
	dir, err := datadir.Open(folder)
	if errors.As(err, new(*datadir.BusyError)) {
		return fmt.Errorf("a unit is running in %s and stays paired: stop it, then unpair", folder)
	}
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := held.Remove(path); err != nil {
		return fmt.Errorf("cannot forget the pairing: %w", err)
	}
	return vault.SyncFolder(folder)
}
