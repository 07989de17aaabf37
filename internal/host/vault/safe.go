package vault

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"sync"
	"time"

	"filippo.io/age"

	"antiphase/internal/host/problem"
)

// The ways in which a protected folder refuses.
var (
	ErrLocked = problem.Define("vault.locked", problem.Locked, "the records are locked; unlock them with the passphrase")
	ErrNoKey  = problem.Define("vault.noKey", problem.BadFile, "%s is protected, and the key that opens it is not here")

	errKeyLost     = problem.Define("vault.keyLost", problem.BadFile, "the records are protected, but their key cannot be read (%w); put back a copy of that file, or move its folder away and restore a backup")
	errProtected   = problem.Define("vault.protected", problem.Stale, "the records are protected already")
	errUnprotected = problem.Define("vault.unprotected", problem.Stale, "the records are not protected")
	errWait        = problem.Define("vault.wait", problem.TooFast, "too many wrong passphrases; try again in %d s")
)

// Safe is a Folder whose private files are sealed once it is protected. It can write them while it is
// locked, and read them only while it is not. Until it is protected it is the folder beneath. It is safe for concurrent use.
type Safe struct {
	Folder
	private Private

	mu       sync.Mutex // never held across a disk access
	state    state
	keys     map[string]fileKey // by key line
	ends     map[string]written // by name
	changing [64]sync.Mutex     // of files, by name

	trying   sync.Mutex // held while the key file is read, opened or changed
	failures int
	retryAt  time.Time
}

// Private says which files are sealed.
type Private struct {
	Folders []string
	Is      func(name string) bool
}

type state struct {
	looked    bool // for the key file
	protected bool
	file      keyFile
	trouble   error                // why there is no key file to go by
	recipient *age.X25519Recipient // nil if there is none
	identity  *age.X25519Identity  // nil while locked
	removing  bool                 // protection is being taken away, so nothing more is sealed
}

// NewSafe touches no file.
func NewSafe(beneath Folder, private Private) *Safe {
	return &Safe{Folder: beneath, private: private, keys: map[string]fileKey{}, ends: map[string]written{}}
}

func (s *Safe) now() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

func (s *Safe) update(change func(*state)) state {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.state)
	return s.state
}

// look reads the key file unless it has been, since a drive or a copy of the file may have come meanwhile.
func (s *Safe) look() state {
	if st := s.now(); st.file.Recipient != "" {
		return st
	}
	var file keyFile
	var recipient *age.X25519Recipient
	err := Load(s.Folder, KeyName, KeyFormat, &file)
	if err == nil {
		recipient, err = age.ParseX25519Recipient(file.Recipient)
	}
	_, absent := s.Stat(KeyName)
	return s.update(func(st *state) {
		switch st.looked = true; {
		case st.file.Recipient != "":
		case err == nil && (st.recipient == nil || st.recipient.String() == file.Recipient):
			st.protected, st.file, st.recipient, st.trouble = true, file, recipient, nil
		case err == nil:
			st.protected, st.trouble = true, errKeyLost.With(errOtherKey.With(s.Path(KeyName)))
		case absent == nil || st.recipient != nil:
			st.protected, st.trouble = true, errKeyLost.With(err)
		case errors.Is(err, fs.ErrNotExist):
			st.protected, st.trouble = false, nil
		default: // the whole folder is out of reach, which its users will be told
			st.looked = false
		}
	})
}

// Expect says for which public key the folder was protected, as another file has it. Should the
// key file be lost or be another's, the folder stays protected and goes on being written.
func (s *Safe) Expect(recipient string) {
	if to, err := age.ParseX25519Recipient(recipient); err == nil {
		s.update(func(st *state) {
			if st.file.Recipient != recipient {
				*st = state{recipient: to}
			}
		})
	}
	s.look()
}

// Status is how a safe stands.
type Status struct {
	Protected, Locked bool
	Recipient         string // "" if nothing is being sealed
	Trouble           error  // with the key file
}

// Status waits for the disk only the first time.
func (s *Safe) Status() Status {
	st := s.now()
	if !st.looked {
		st = s.look()
	}
	status := Status{Protected: st.protected, Locked: st.protected && st.identity == nil, Trouble: st.trouble}
	if st.recipient != nil && !st.removing {
		status.Recipient = st.recipient.String()
	}
	return status
}

// Protect makes the folder's key, and returns the recovery key. Seal must follow. It never replaces a key, even one that is lost.
func (s *Safe) Protect(passphrase string) (recoveryKey string, err error) {
	s.trying.Lock()
	defer s.trying.Unlock()
	if st := s.look(); st.protected {
		return "", cmp.Or(st.trouble, error(errProtected))
	}
	if err := s.each(func(name string) error {
		if sealed, err := s.isSealed(name); err == nil && sealed {
			return ErrNoKey.With(s.Path(name))
		}
		return nil
	}); err != nil {
		return "", err
	}
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return "", err
	}
	file := keyFile{Recipient: identity.Recipient().String()}
	if err = file.setPassphrase(identity, passphrase); err == nil {
		recoveryKey, err = file.setRecoveryKey(identity)
	}
	if err == nil {
		err = Save(s.Folder, KeyName, KeyFormat, file)
	}
	if err != nil {
		return "", err
	}
	s.update(func(st *state) {
		*st = state{looked: true, protected: true, file: file, recipient: identity.Recipient(), identity: identity}
	})
	return recoveryKey, nil
}

// prove needs trying. After three wrong secrets, each further one doubles the wait for the next try.
func (s *Safe) prove(secret string) (state, error) {
	const free, longest = 3, 5 * time.Minute
	st := s.look()
	switch wait := time.Until(s.retryAt); {
	case !st.protected:
		return st, errUnprotected
	case st.trouble != nil:
		return st, st.trouble
	case wait > 0:
		refusal := errWait.With(int(wait.Seconds()) + 1)
		refusal.RetryMS = wait.Milliseconds() + 1
		return st, refusal
	}
	var err error
	if st.identity, err = st.file.open(s.Path(KeyName), secret); err == nil {
		s.failures = 0
	} else if s.failures++; s.failures >= free {
		s.retryAt = time.Now().Add(min(time.Second<<min(s.failures-free, 10), longest))
	}
	return st, err
}

// Unlock takes the passphrase or the recovery key.
func (s *Safe) Unlock(secret string) error {
	s.trying.Lock()
	defer s.trying.Unlock()
	proven, err := s.prove(secret)
	if err == nil {
		s.update(func(st *state) { st.identity = proven.identity })
	}
	return err
}

// Lock forgets the private key, and the key of every file but those that a session may still be writing.
func (s *Safe) Lock() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state.identity, s.keys = nil, map[string]fileKey{}
	maps.DeleteFunc(s.ends, func(_ string, w written) bool { return time.Since(w.at) > writtenFor })
	for _, w := range s.ends {
		s.keys[w.key.line] = w.key
	}
}

func (s *Safe) rewrap(secret string, change func(*keyFile, *age.X25519Identity) error) error {
	s.trying.Lock()
	defer s.trying.Unlock()
	proven, err := s.prove(secret)
	if err == nil {
		err = change(&proven.file, proven.identity)
	}
	if err == nil {
		err = Save(s.Folder, KeyName, KeyFormat, proven.file)
	}
	if err == nil {
		s.update(func(st *state) { st.file = proven.file })
	}
	return err
}

// ChangePassphrase takes the present one or the recovery key, which stays valid.
func (s *Safe) ChangePassphrase(secret, passphrase string) error {
	if err := CheckPassphrase(tidy(passphrase)); err != nil {
		return err
	}
	return s.rewrap(secret, func(k *keyFile, identity *age.X25519Identity) error { return k.setPassphrase(identity, passphrase) })
}

// NewRecoveryKey replaces the one there is.
func (s *Safe) NewRecoveryKey(secret string) (key string, err error) {
	err = s.rewrap(secret, func(k *keyFile, identity *age.X25519Identity) (err error) {
		key, err = k.setRecoveryKey(identity)
		return err
	})
	return key, err
}

// Unprotect needs a safe that is unlocked. It opens every file, has the caller store the rest in plain, and only then
// removes the key. So after a failure or a kill the folder is still protected, and Seal makes it wholly so again.
func (s *Safe) Unprotect(storeRest func() error) error {
	s.trying.Lock()
	defer s.trying.Unlock()
	if s.update(func(st *state) { st.removing = st.identity != nil }).identity == nil {
		return ErrLocked
	}
	for i := range s.changing { // a file that is being sealed this instant must be there to be found
		s.changing[i].Lock()
		s.changing[i].Unlock() //nolint:staticcheck // it only waits
	}
	err := s.each(s.unsealOne)
	if err == nil {
		err = storeRest()
	}
	if err == nil {
		if err = s.Folder.Remove(KeyName); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	s.update(func(st *state) {
		if st.removing = false; err == nil {
			*st = state{looked: true}
			clear(s.keys)
			clear(s.ends)
		}
	})
	return err
}

// SealText seals a short text by itself. It needs a Status with a Recipient.
func (s *Safe) SealText(text []byte) (string, error) {
	st := s.now()
	if st.recipient == nil {
		return "", cmp.Or(st.trouble, error(errUnprotected))
	}
	sealed, err := encrypt(text, st.recipient)
	return coding.EncodeToString(sealed), err
}

// OpenText undoes SealText.
func (s *Safe) OpenText(sealed string) ([]byte, error) {
	identity := s.now().identity
	if identity == nil {
		return nil, ErrLocked
	}
	wrapped, err := coding.DecodeString(sealed)
	if err != nil {
		return nil, err
	}
	return decrypt(wrapped, identity)
}
