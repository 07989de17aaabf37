package tunnel

import (
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"io/fs"
	"path/filepath"

	"golang.org/x/crypto/ssh"

	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// Format is that of the file in which the choice outlasts a restart.
var Format = stored.Format{Name: "antiphase-tunnel", Version: 1}

const (
	keyName    = "tunnel.key"
	mostPins   = 100
	longestKey = 64 << 10
)

type kept struct {
	Host
	Open bool           `json:"open"`
	Last string         `json:"last_url"`
	Pins map[string]pin `json:"pins"` // by HOST:PORT
}

// pin is the key that a host showed at first.
type pin struct {
	Type        string `json:"type"`
	Fingerprint string `json:"fingerprint"`
}

func (t *Tunnel) path() string { return filepath.Join(t.cfg.Folder, "tunnel.json") }

// change edits what is stored. If the disk refuses, the edit lasts until the program ends.
func (t *Tunnel) change(edit func(*kept)) {
	t.saving.Lock()
	defer t.saving.Unlock()
	if edit(&t.kept); t.unreadable != nil {
		return
	}
	if err := vault.SaveFile(t.path(), Format, t.kept); err != nil {
		t.cfg.Log.Warn("the tunnel's settings will not outlast a restart", "cause", err)
	}
}

func (t *Tunnel) recall(read func(*kept)) {
	t.saving.Lock()
	defer t.saving.Unlock()
	read(&t.kept)
}

// signer reads the given key, or else its own, which it makes at first use.
func (t *Tunnel) signer() (ssh.Signer, *trouble) {
	path, create := t.cfg.KeyFile, (func() (*pem.Block, error))(nil)
	if path == "" {
		path, create = filepath.Join(t.cfg.Folder, keyName), newKey
	}
	text, err := readKey(path, create)
	if errors.Is(err, vault.ErrUnsaved) {
		return nil, fail(BadKeyFile, errKeyNotMade, err)
	} else if err != nil {
		return nil, fail(BadKeyFile, errKeyNotRead, err)
	}
	signer, err := ssh.ParsePrivateKey(text)
	if errors.As(err, new(*ssh.PassphraseMissingError)) {
		return nil, fail(BadKeyFile, errKeyPassphrase, path)
	} else if err != nil {
		return nil, fail(BadKeyFile, errNotKey, path, err)
	}
	return signer, nil
}

func newKey() (*pem.Block, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	return ssh.MarshalPrivateKey(key, "antiphase")
}

// readKey makes one that is absent, unless it has no way to.
func readKey(path string, create func() (*pem.Block, error)) ([]byte, error) {
	text, err := vault.ReadAll(vault.At(filepath.Dir(path)), filepath.Base(path), longestKey)
	if !errors.Is(err, fs.ErrNotExist) || create == nil {
		return text, err
	}
	block, err := create()
	if err != nil {
		return nil, err
	}
	text = pem.EncodeToMemory(block)
	return text, vault.WriteFile(path, text)
}
