package testunit

import (
	"path/filepath"
	"strings"

	"antiphase/internal/link"
	"antiphase/internal/testwait"
)

// NewKey returns the path of a new key file.
func NewKey(t testwait.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "key")
	check(t, link.CreateKeyFile(path))
	return path
}

// AwaitMessage waits until the unit has printed those words.
func (u *Unit) AwaitMessage(words string) {
	u.t.Helper()
	u.Until("the message: "+words, func() bool { return strings.Contains(u.Log(), words) })
}
