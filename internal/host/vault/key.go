package vault

import (
	"bytes"
	"crypto/rand"
	"encoding/base32"
	"errors"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"filippo.io/age"
	"golang.org/x/text/unicode/norm"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
)

// KeyFormat is that of the file which makes a folder protected.
var KeyFormat = stored.Format{Name: "antiphase-vault", Version: 1}

// KeyName is that file's.
const KeyName = "vault.json"

// The limits of a passphrase, in characters.
const (
	MinPassphrase = 8
	MaxPassphrase = 200
)

const (
	// HardestWork is twice what age itself asks of a passphrase. More would be a way to use up the memory.
	HardestWork = 19
	// recoveryWork is low, since nobody can guess 160 random bits.
	recoveryWork = 10
)

// PassphraseWork is the logarithm of scrypt's cost. Only tests lower it.
var PassphraseWork = 18

// ErrPassphrase says that a new passphrase is too short or too long.
var ErrPassphrase = problem.Define("passphrase.length", problem.OutOfRange, "a passphrase must have %d to %d characters").In("passphrase").With(MinPassphrase, MaxPassphrase)

// ErrWrongSecret says that neither wrapping of the key opens.
var ErrWrongSecret = problem.Define("vault.wrong", problem.Forbidden, "that is neither the passphrase nor the recovery key").In("passphrase")

var errOtherKey = problem.Define("vault.otherKey", problem.BadFile, "%s has been altered: its two halves do not belong together. Put back a copy of it")

// CheckPassphrase returns ErrPassphrase or nil.
func CheckPassphrase(passphrase string) error {
	if n := utf8.RuneCountInString(passphrase); n < MinPassphrase || n > MaxPassphrase {
		return ErrPassphrase
	}
	return nil
}

// stretching is held while a key is derived from a passphrase, which takes 256 MB.
var stretching sync.Mutex

// Stretch runs such a derivation, and gives its memory back at once, so that two never take twice as much.
func Stretch(derive func()) {
	stretching.Lock()
	defer stretching.Unlock()
	defer debug.FreeOSMemory()
	derive()
}

// keyFile holds an age identity twice, each time as an age file of its own.
type keyFile struct {
	Recipient    string `json:"recipient"`
	ByPassphrase []byte `json:"by_passphrase"`
	ByRecovery   []byte `json:"by_recovery_key"`
}

// tidy makes the same words the same, from any keyboard or file.
func tidy(passphrase string) string { return norm.NFC.String(strings.TrimSpace(passphrase)) }

func newRecoveryKey() string {
	var groups []string
	var random [20]byte
	_, _ = rand.Read(random[:]) // it never fails
	for group := range slices.Chunk([]byte(base32.StdEncoding.EncodeToString(random[:])), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, "-")
}

// asRecoveryKey returns what somebody has copied from paper without its dashes, or "" if it cannot be one.
func asRecoveryKey(typed string) string {
	const length = 32
	key := strings.Map(func(r rune) rune {
		switch {
		case r >= 'A' && r <= 'Z', r >= '2' && r <= '7':
			return r
		case strings.ContainsRune("018", r):
			return map[rune]rune{'0': 'O', '1': 'I', '8': 'B'}[r]
		}
		return -1
	}, strings.ToUpper(norm.NFKC.String(typed)))
	if len(key) != length {
		return ""
	}
	return key
}

func encrypt(plain []byte, to age.Recipient) ([]byte, error) {
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, to)
	if err != nil {
		return nil, err
	}
	_, err = w.Write(plain)
	err = errors.Join(err, w.Close())
	return sealed.Bytes(), err
}

func decrypt(sealed []byte, with age.Identity) ([]byte, error) {
	r, err := age.Decrypt(bytes.NewReader(sealed), with)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func wrap(identity *age.X25519Identity, secret string, work int) (wrapped []byte, err error) {
	to, err := age.NewScryptRecipient(secret)
	if err != nil {
		return nil, err
	}
	to.SetWorkFactor(work)
	Stretch(func() { wrapped, err = encrypt([]byte(identity.String()+"\n"), to) })
	return wrapped, err
}

func (k *keyFile) setPassphrase(identity *age.X25519Identity, passphrase string) (err error) {
	if err := CheckPassphrase(tidy(passphrase)); err != nil {
		return err
	}
	k.ByPassphrase, err = wrap(identity, tidy(passphrase), PassphraseWork)
	return err
}

func (k *keyFile) setRecoveryKey(identity *age.X25519Identity) (key string, err error) {
	key = newRecoveryKey()
	k.ByRecovery, err = wrap(identity, asRecoveryKey(key), recoveryWork)
	return key, err
}

var errKeyDamaged = problem.Define("vault.keyDamaged", problem.BadFile, "the part of %s that this would open is damaged; use the other of passphrase and recovery key, and then set both anew")

// open takes the passphrase or the recovery key. The path is for messages.
func (k keyFile) open(path, secret string) (*age.X25519Identity, error) {
	refusal := error(ErrWrongSecret)
	for _, try := range []struct {
		wrapped []byte
		secret  string
	}{{k.ByRecovery, asRecoveryKey(secret)}, {k.ByPassphrase, tidy(secret)}} {
		with, err := age.NewScryptIdentity(try.secret)
		if err != nil {
			continue // it is empty
		}
		with.SetMaxWorkFactor(HardestWork)
		var text []byte
		if Stretch(func() { text, err = decrypt(try.wrapped, with) }); errors.As(err, new(*age.NoIdentityMatchError)) {
			continue
		}
		identity, unfit := age.ParseX25519Identity(strings.TrimSpace(string(text)))
		switch {
		case err != nil || unfit != nil:
			refusal = errKeyDamaged.With(path)
		case identity.Recipient().String() != k.Recipient:
			return nil, errOtherKey.With(path)
		default:
			return identity, nil
		}
	}
	return nil, refusal
}
