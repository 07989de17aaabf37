package tunnel

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"time"

	"antiphase/internal/host/vault"
)

// carried is what a backup holds of a tunnel, so that links keep their address on another computer.
type carried struct {
	Keys map[string][]byte `json:"keys"` // by their files' names
	Host Host              `json:"host"`
	Pins map[string]pin    `json:"pins"`
	Last string            `json:"last_url"`
}

var carriedKeys = []string{keyName, accountKeyName}

// Export returns that, or nil for a tunnel that has never been used.
func (t *Tunnel) Export() (json.RawMessage, error) {
	c := carried{Keys: map[string][]byte{}}
	for _, name := range carriedKeys {
		if key, err := vault.ReadAll(vault.At(t.cfg.Folder), name, longestKey); err == nil {
			c.Keys[name] = key
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	if len(c.Keys) == 0 {
		return nil, nil
	}
	t.saving.Lock()
	defer t.saving.Unlock()
	c.Host, c.Pins, c.Last = t.kept.Host, t.kept.Pins, t.kept.Last
	return json.Marshal(c)
}

// Imported says what became of a backup's tunnel.
type Imported string

// The outcomes.
const (
	Unchanged Imported = ""      // it has none, or the same
	Taken     Imported = "taken" // so links have their old address once the tunnel is on
	Left      Imported = "left"  // this computer has a key of its own, whose links are in use
)

// Import takes what Export gave. It sets this computer's own keys aside only if nobody has been sent a link by them. It opens no tunnel that is off.
func (t *Tunnel) Import(exported json.RawMessage, unused, preview bool) (Imported, error) {
	var c carried
	if json.Unmarshal(exported, &c) != nil {
		return Unchanged, nil
	}
	files := vault.At(t.cfg.Folder)
	var differing []string
	for _, name := range carriedKeys {
		ours, err := vault.ReadAll(files, name, longestKey)
		switch theirs := c.Keys[name]; {
		case err != nil && !errors.Is(err, fs.ErrNotExist):
			return Unchanged, err
		case theirs == nil || len(theirs) > longestKey || bytes.Equal(ours, theirs):
		case err == nil && !unused:
			return Left, nil
		default:
			differing = append(differing, name)
		}
	}
	if differing == nil {
		return Unchanged, nil
	}
	if preview {
		return Taken, nil
	}
	for _, name := range differing {
		if err := files.Rename(name, name+time.Now().Format(".before-20060102-150405")); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return Unchanged, err
		}
		if err := files.Replace(name, c.Keys[name]); err != nil {
			return Unchanged, err
		}
	}
	t.adopt(c)
	return Taken, nil
}

func (t *Tunnel) adopt(c carried) {
	host, unfit := c.Host.Tidy()
	now := t.Status()
	t.names.Clear()
	t.change(func(s *kept) {
		for address, key := range c.Pins {
			if _, known := s.Pins[address]; !known && len(s.Pins) < mostPins {
				s.Pins[address] = key
			}
		}
		if s.Last = c.Last; unfit == nil && now.State == Off {
			s.Host = host
		}
	})
	if now.State != Off {
		t.Use(now.Chosen)
	} else if unfit == nil {
		t.update(func(s *Status) { s.Chosen = host })
	}
}
