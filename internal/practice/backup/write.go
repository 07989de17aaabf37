// Package backup puts one therapist's folder into one file, and takes it out again.
//
// The file is a gzipped tar archive, encrypted with a passphrase in the age format.
package backup

import (
	"archive/tar"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"io"
	"time"

	"filippo.io/age"

	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// Format is that of the archive, as its first file states it.
var Format = stored.Format{Name: "antiphase-backup", Version: 1}

// The limits of a backup.
const (
	MaxSize     = 2 << 30 // bytes, encrypted
	MaxUnpacked = 8 << 30
	MaxFiles    = 200_000
)

// The files in an archive, beside records/NAME.
const (
	manifestName = "antiphase-backup.json"
	roomsName    = "rooms.json"
	presetsName  = "presets.json"
	GroupsName   = "groups.json"
	recordsName  = "records/"
)

// Contents is what goes into a backup.
type Contents struct {
	Rooms, Presets, Groups []byte          // nil for none
	Protected              bool            // the folder was; in a backup nothing is sealed a second time
	Tunnel                 json.RawMessage // what the owner's links need beside, or nil
	// Records hands over each record's file.
	Records func(take func(name string, content []byte) error) error
}

// Write writes a backup that Open will take, or fails.
func Write(w io.Writer, contents Contents, passphrase string) error {
	if err := vault.CheckPassphrase(passphrase); err != nil {
		return err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	var sealed io.WriteCloser
	vault.Stretch(func() { sealed, err = age.Encrypt(&capped{w, MaxSize}, recipient) })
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
	about, _ := Format.Marshal(manifest{Tunnel: contents.Tunnel, Protected: contents.Protected, Made: time.Now().Truncate(time.Millisecond)})
	err := cmp.Or(put(manifestName, about), put(roomsName, contents.Rooms), put(presetsName, contents.Presets), put(GroupsName, contents.Groups))
	if err == nil {
		err = contents.Records(func(name string, content []byte) error { return put(recordsName+name, append([]byte{}, content...)) })
	}
	if err != nil {
		return err
	}
	return cmp.Or(archive.Close(), zipped.Close())
}

type manifest struct {
	Made      time.Time       `json:"made"`
	Protected bool            `json:"protected,omitempty"`
	Tunnel    json.RawMessage `json:"tunnel,omitempty"`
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
