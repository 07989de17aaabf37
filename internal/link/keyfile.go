package link

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"antiphase/internal/core/plan"
	"antiphase/internal/host/held"
	"antiphase/internal/host/typed"
	"antiphase/internal/host/vault"
)

// KeyFileVersion is the newest version of the key file that this release reads.
const KeyFileVersion = 1

const (
	maxKeyFile  = 4 << 10
	pairingFile = "pairing.key"
	roomFile    = "room.key"
)

// KeyFile is what a key file holds.
type KeyFile struct {
	Key  Key
	Zone string // the zone that pairing settled, or empty
	Room bool   // the key is a room's, so other units that hold it are passed over
}

func (f KeyFile) text() []byte {
	text := fmt.Appendf(nil, "# Antiphase link key. Keep it private.\nversion = %d\nkey = %x\n", KeyFileVersion, f.Key[:])
	if f.Zone != "" {
		text = fmt.Appendf(text, "zone = %s\n", f.Zone)
	}
	if f.Room {
		text = append(text, "peer = room\n"...)
	}
	return text
}

// CreateKeyFile writes a new key to a private file, which must not exist yet.
func CreateKeyFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, vault.FileMode)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists and was left as it is: choose another name, or delete it first", path)
	}
	if err != nil {
		return fmt.Errorf("cannot create %s: %w; choose a folder that exists and that you may write", path, vault.Cause(err))
	}
	_, err = file.Write(KeyFile{Key: NewKey()}.text())
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = held.Remove(path)
		return fmt.Errorf("cannot write %s: %w", path, vault.Cause(err))
	}
	return nil
}

// ReadKeyFile reads a key file, however an editor has saved it.
func ReadKeyFile(path string) (KeyFile, error) {
	text, err := typed.ReadFile(path, maxKeyFile)
	if err != nil {
		return KeyFile{}, fmt.Errorf("key file: %w", err)
	}
	f, err := parseKeyFile(string(text))
	if err != nil {
		return KeyFile{}, fmt.Errorf("key file %s: %w", path, err)
	}
	return f, nil
}

// parseKeyFile never quotes the file in an error: any line may hold the secret.
func parseKeyFile(text string) (KeyFile, error) {
	var f KeyFile
	var first error
	seen := map[string]bool{}
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" {
			continue
		}
		name, value, _ := strings.Cut(strings.Replace(line, ":", "=", 1), "=")
		name, value = typed.Word(name), typed.Word(value)
		// A newer file is refused for its version, whatever else is strange in it.
		if n, err := strconv.Atoi(value); name == "version" && err == nil && n > KeyFileVersion {
			return KeyFile{}, fmt.Errorf("it has version %d and this release reads up to version %d: upgrade Antiphase", n, KeyFileVersion)
		}
		err := f.set(name, value)
		if err == nil && seen[name] {
			err = fmt.Errorf("%s is given twice: keep one", name)
		}
		if seen[name] = true; err != nil && first == nil {
			first = fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	switch {
	case first != nil:
		return KeyFile{}, first
	case !seen["key"]:
		return KeyFile{}, errors.New("it holds no key")
	case !seen["version"]:
		return KeyFile{}, errors.New(`its line "version = 1" is missing`)
	}
	return f, nil
}

func (f *KeyFile) set(name, value string) error {
	switch name {
	case "version":
		if n, err := strconv.Atoi(value); err != nil || n < 1 {
			return errors.New("the version must be a whole number from 1 up")
		}
	case "key":
		key, err := hex.DecodeString(strings.Join(strings.Fields(value), ""))
		if err != nil || len(key) != len(f.Key) {
			return errors.New("the key must be 64 hexadecimal digits")
		}
		if f.Key = Key(key); f.Key == pairingKey || f.Key == (Key{}) {
			return errors.New("this key is no secret")
		}
	case "zone":
		if _, ok := plan.ZoneByName(value); !ok {
			return errors.New("the zone must be left, right, left2 or right2")
		}
		f.Zone = value
	case "peer":
		if f.Room = value == "room"; !f.Room && value != "unit" {
			return errors.New("the peer must be room or unit")
		}
	default:
		return errors.New("expected version, key, zone or peer, then = and a value")
	}
	return nil
}

// loadKey returns nil for a unit that has yet to pair.
func (o Options) loadKey() (*KeyFile, error) {
	if o.KeyFile != "" {
		f, err := ReadKeyFile(o.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("%w; copy the file from the other device, or make a new one for both with `antiphase keygen FILE`", err)
		}
		return &f, nil
	}
	if o.DataDir == "" {
		return nil, errors.New("there is no key: give a key file with --key, or a data folder to pair into")
	}
	name, remedy := pairingFile, "`antiphase unpair` forgets it"
	if o.Room {
		name, remedy = roomFile, "delete it, and pair the units again"
	}
	path := filepath.Join(o.DataDir, name)
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if !o.Room {
			return nil, nil
		}
		f := KeyFile{Key: NewKey()}
		return &f, storeKey(o.DataDir, name, f)
	}
	f, err := ReadKeyFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, remedy)
	}
	return &f, nil
}

func storeKey(folder, name string, f KeyFile) error {
	if err := vault.WriteFile(filepath.Join(folder, name), f.text()); err != nil {
		return errStoreKey.With(err)
	}
	return nil
}
