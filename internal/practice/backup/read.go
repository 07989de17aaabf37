package backup

import (
	"archive/tar"
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"filippo.io/age"
	"filippo.io/age/armor"
	"golang.org/x/text/unicode/norm"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
	"antiphase/internal/record"
)

// ErrRefused is behind every complaint about a backup. Its field says what is wrong: passphrase, format, content, size, path or version.
var ErrRefused = problem.Define("backup.refused", problem.BadFile, "%w; nothing was restored")

var (
	errWrongPassphrase = problem.Define("backup.wrongPassphrase", "", "the passphrase is wrong").In("passphrase")
	errTooLarge        = problem.Define("backup.tooLarge", "", "a backup can have %d GB, and hold %d GB in %d files").In("size").With(MaxSize>>30, MaxUnpacked>>30, MaxFiles)
	errLargeFile       = problem.Define("backup.largeFile", "", "the backup's %.100q is too large: a file can have %d MB").In("size")
	errNoFile          = problem.Define("backup.noFile", "", "the backup must be an ordinary file")
	errNotAge          = problem.Define("backup.notAge", "", "this is not a backup, or its beginning is damaged (%.80q)").In("format")
	errForeign         = problem.Define("backup.foreign", "", "this is not a backup of Antiphase: it holds no %s").In("format")
	errDamaged         = problem.Define("backup.damaged", "", "the backup is damaged or cut short (%w)").In("content")
	errTwice           = problem.Define("backup.twice", "", "the backup holds %.100q twice").In("content")
	errPath            = problem.Define("backup.path", "", "the backup holds %.100q, which is a link, or a path that is outside a therapist's files").In("path")
)

// Refuse says that a backup was not restored for that cause.
func Refuse(cause error) error {
	if errors.Is(cause, stored.ErrNewer) {
		return ErrRefused.In("version").With(cause)
	}
	return ErrRefused.With(cause)
}

// Archive is a backup that has been read to its end and found whole.
type Archive struct {
	Contents
	Made time.Time
}

// Open checks a backup, and writes nothing. The error wraps ErrRefused.
func Open(file io.ReadSeeker, passphrase string) (*Archive, error) {
	key := &fileKey{passphrase: passphrase}
	return Unpack(func() (io.Reader, error) { return decrypt(file, key) })
}

// Unpack is Open for a backup without its encryption. Each call of plain begins it anew.
func Unpack(plain func() (io.Reader, error)) (*Archive, error) {
	walk := func(take func(name string, content []byte) error) error {
		from, err := plain()
		if err != nil {
			return err
		}
		return unpack(from, take)
	}
	a := &Archive{}
	a.Records = func(take func(name string, content []byte) error) error {
		return walk(func(name string, content []byte) error {
			if name, isRecord := strings.CutPrefix(name, recordsName); isRecord {
				return take(name, content)
			}
			return nil
		})
	}
	if err := walk(func(name string, content []byte) error {
		switch name {
		case roomsName:
			a.Rooms = content
		case presetsName:
			a.Presets = content
		case GroupsName:
			a.Groups = content
		case manifestName:
			var about manifest
			_ = json.Unmarshal(content, &about) // one that was packed by hand may have no date
			a.Made, a.Protected, a.Tunnel = about.Made, about.Protected, about.Tunnel
		}
		return nil
	}); err != nil {
		return nil, Refuse(err)
	}
	return a, nil
}

func decrypt(file io.ReadSeeker, key age.Identity) (io.Reader, error) {
	size, err := file.Seek(0, io.SeekEnd)
	if size > MaxSize {
		return nil, errTooLarge
	}
	if _, rewound := file.Seek(0, io.SeekStart); err != nil || rewound != nil {
		return nil, errNoFile
	}
	in := bufio.NewReader(file)
	sealed := io.Reader(in)
	if start, _ := in.Peek(len(armor.Header)); string(start) == armor.Header {
		sealed = armor.NewReader(in)
	}
	plain, err := age.Decrypt(sealed, key)
	if errors.As(err, new(*age.NoIdentityMatchError)) {
		return nil, errWrongPassphrase
	} else if err != nil {
		return nil, errNotAge.With(err.Error())
	}
	return plain, nil
}

// fileKey is an age identity that derives a backup's key once, however often the backup is read.
type fileKey struct {
	passphrase string
	key        []byte
}

// spellings returns what the same words may have been when the backup was made. Two keyboards may give an accent
// in two ways, and release 0.2.0 kept the space that Windows' echo puts at the end of a file's line.
func spellings(passphrase string) (all []string) {
	trimmed := strings.TrimRight(passphrase, " \t")
	for _, words := range []string{trimmed, passphrase, trimmed + " "} {
		for _, form := range []string{words, norm.NFC.String(words), norm.NFD.String(words)} {
			if form != "" && !slices.Contains(all, form) {
				all = append(all, form)
			}
		}
	}
	return all
}

func (k *fileKey) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	err := age.ErrIncorrectIdentity
	for _, spelling := range spellings(k.passphrase) {
		if k.key != nil || !errors.Is(err, age.ErrIncorrectIdentity) {
			break
		}
		identity, _ := age.NewScryptIdentity(spelling) // it is not empty
		identity.SetMaxWorkFactor(vault.HardestWork)
		vault.Stretch(func() { k.key, err = identity.Unwrap(stanzas) })
	}
	if k.key != nil {
		return k.key, nil
	}
	return nil, err
}

func unpack(plain io.Reader, take func(name string, content []byte) error) error {
	unzipped, err := gzip.NewReader(plain)
	if err != nil {
		return errDamaged.With(err)
	}
	limited := &io.LimitedReader{R: unzipped, N: MaxUnpacked + 1}
	archive, seen := tar.NewReader(limited), map[string]bool{}
	for files := 0; ; files++ {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, limited) // only its very end shows that it is whole
			header = nil
		}
		switch {
		case limited.N == 0 || files > MaxFiles:
			return errTooLarge
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return errDamaged.With(err)
		case header == nil && !seen[manifestName]:
			return errForeign.With(manifestName)
		case header == nil:
			return nil
		}
		name := strings.TrimPrefix(header.Name, "./")
		if header.Typeflag == tar.TypeDir && (name == "" || name == recordsName) {
			continue
		}
		if err := check(name, header, seen[name]); err != nil {
			return err
		}
		content, err := io.ReadAll(archive)
		if seen[name] = true; err != nil {
			return errDamaged.With(err)
		}
		if name == manifestName {
			err = Format.Unmarshal("the backup", content, new(stored.Format))
		}
		if err == nil {
			err = take(name, content)
		}
		if err != nil {
			return err
		}
	}
}

func check(name string, header *tar.Header, repeated bool) error {
	inner, isRecord := strings.CutPrefix(name, recordsName)
	switch known := name == manifestName || name == roomsName || name == presetsName || name == GroupsName || isRecord && record.IsName(inner); {
	case !known || header.Typeflag != tar.TypeReg:
		return errPath.With(header.Name)
	case repeated:
		return errTwice.With(name)
	case header.Size > record.MaxSize:
		return errLargeFile.With(name, record.MaxSize>>20)
	}
	return nil
}
