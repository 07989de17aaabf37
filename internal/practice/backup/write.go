// Package backup puts one therapist's folder into one file, and takes it out again.
//
// The file is a gzipped tar archive, encrypted with a passphrase in the age format.
package backup

import (
	"archive/tar"
	"cmp"
	"compress/gzip"
	"io"
	"runtime/debug"
	"sync"
	"time"
	"unicode/utf8"

	"filippo.io/age"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// Format is that of the archive, as its first file states it.
var Format = stored.Format{Name: "antiphase-backup", Version: 1}

// The limits of a backup.
const (
	MaxSize       = 2 << 30 // bytes, encrypted
	MaxUnpacked   = 8 << 30
	MaxFiles      = 200_000
	MinPassphrase = 8 // characters
	MaxPassphrase = 200
)

// The files in an archive, beside records/NAME.
const (
	manifestName = "antiphase-backup.json"
	roomsName    = "rooms.json"
	presetsName  = "presets.json"
	recordsName  = "records/"
)

// ErrPassphrase says that a new passphrase is too short or too long.
var ErrPassphrase = problem.Define("backup.passphrase", problem.OutOfRange, "a passphrase must have %d to %d characters").In("passphrase").With(MinPassphrase, MaxPassphrase)

// stretching is held while a key is derived from a passphrase, which takes 256 MB.
var stretching sync.Mutex

// stretch gives that memory back at once, so that two keys never take twice as much.
func stretch(derive func()) {
	stretching.Lock()
	defer stretching.Unlock()
	defer debug.FreeOSMemory()
	derive()
}

// CheckPassphrase returns ErrPassphrase or nil.
func CheckPassphrase(passphrase string) error {
	if n := utf8.RuneCountInString(passphrase); n < MinPassphrase || n > MaxPassphrase {
		return ErrPassphrase
	}
	return nil
}

// Contents is what goes into a backup.
type Contents struct {
	Rooms, Presets []byte // nil for none
	// Records hands over each record's file.
	Records func(take func(name string, content []byte) error) error
}

// Write writes a backup that Open will take, or fails.
func Write(w io.Writer, contents Contents, passphrase string) error {
	if err := CheckPassphrase(passphrase); err != nil {
		return err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	var sealed io.WriteCloser
	stretch(func() { sealed, err = age.Encrypt(&capped{w, MaxSize}, recipient) })
	if err != nil {
		return err
	}
	if err := Pack(sealed, contents); err != nil {
		return err // and without its last chunk, nothing takes it for whole
	}
	return sealed.Close()
}

// Pack writes a backup without its encryption.
func Pack(w io.Writer, contents Contents) error {
	zipped := gzip.NewWriter(w)
	archive, files := tar.NewWriter(&capped{zipped, MaxUnpacked}), 0
	put := func(name string, content []byte) error {
		if files++; files > MaxFiles {
			return errTooLarge
		}
		if content == nil {
			return nil
		}
		return cmp.Or(check(name, &tar.Header{Name: name, Typeflag: tar.TypeReg, Size: int64(len(content))}, false), add(archive, name, content))
	}
	about, _ := Format.Marshal(manifest{Made: time.Now().Truncate(time.Millisecond)})
	err := cmp.Or(put(manifestName, about), put(roomsName, contents.Rooms), put(presetsName, contents.Presets))
	if err == nil {
		err = contents.Records(func(name string, content []byte) error { return put(recordsName+name, append([]byte{}, content...)) })
	}
	if err != nil {
		return err
	}
	return cmp.Or(archive.Close(), zipped.Close())
}

type manifest struct {
	Made time.Time `json:"made"`
}

func add(archive *tar.Writer, name string, content []byte) error {
	err := archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content)), Mode: int64(vault.FileMode), ModTime: time.Now()})
	if err == nil {
		_, err = archive.Write(content)
	}
	return err
}

// capped keeps a backup within what can be restored.
type capped struct {
	w    io.Writer
	left int64
}

func (c *capped) Write(p []byte) (int, error) {
	if c.left -= int64(len(p)); c.left < 0 {
		return 0, errTooLarge
	}
	return c.w.Write(p)
}
