package vault

import (
	"bufio"
	"bytes"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"path"
	"sync"
	"time"
)

// writtenFor is longer than any session, during which its record must take lines while the safe is locked.
const writtenFor = 12 * time.Hour

// written is a sealed file as it was left.
type written struct {
	end
	size int64
	at   time.Time
}

func (s *Safe) lock(name string) (unlock func()) {
	lock := &s.changing[int(crc32.ChecksumIEEE([]byte(name))>>1)%len(s.changing)]
	lock.Lock()
	return lock.Unlock
}

func (s *Safe) remember(name string, w written) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if delete(s.ends, name); w.key.aead != nil && time.Since(w.at) < writtenFor {
		s.ends[name], s.keys[w.key.line] = w, w.key
	}
}

// keyOf opens a key line, once.
func (s *Safe) keyOf(line string) (fileKey, bool) {
	s.mu.Lock()
	key, known := s.keys[line]
	identity := s.state.identity
	s.mu.Unlock()
	if known || identity == nil {
		return key, known
	}
	key, err := openKeyLine(line, identity)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err == nil && s.state.identity != nil {
		s.keys[line] = key
	}
	return key, err == nil
}

// opened is a file's text. One that is sealed under a key which is not here reads as it is on the disk.
type opened struct {
	io.Reader
	io.Closer
	sealed   bool
	unsealer *unsealer
}

func (s *Safe) open(name string) (opened, error) {
	file, err := s.Folder.Open(name)
	if err != nil {
		return opened{}, err
	}
	buffered := bufio.NewReaderSize(file, keyLines)
	start, err := buffered.Peek(keyLines)
	if err != nil && !errors.Is(err, io.EOF) {
		return opened{}, errors.Join(ErrUnreadable.With(s.Path(name), Cause(err)), file.Close())
	}
	o := opened{Reader: buffered, Closer: file, sealed: IsSealed(start)}
	if o.sealed {
		if o.unsealer = newUnsealer(buffered, s.keyOf); o.unsealer != nil {
			o.Reader = o.unsealer
		}
	}
	return o, nil
}

// Open refuses a private file while the safe is locked, even one that is not sealed yet.
func (s *Safe) Open(name string) (io.ReadCloser, error) {
	if !s.private.Is(name) {
		return s.Folder.Open(name)
	}
	switch status := s.Status(); {
	case !status.Protected:
		return s.Folder.Open(name)
	case status.Locked:
		return nil, ErrUnreadable.With(s.Path(name), ErrLocked)
	}
	o, err := s.open(name)
	if err == nil && o.sealed && o.unsealer == nil && s.now().identity == nil { // it has been locked this instant
		return nil, errors.Join(ErrUnreadable.With(s.Path(name), ErrLocked), o.Close())
	}
	return o, err
}

// Replace is as for any Folder.
func (s *Safe) Replace(name string, data []byte) error {
	if !s.private.Is(name) {
		return s.Folder.Replace(name, data)
	}
	defer s.lock(name)()
	return s.replace(name, data, time.Now())
}

func (s *Safe) replace(name string, data []byte, changed time.Time) (err error) {
	w := written{at: changed}
	switch st := s.look(); {
	case !st.protected || st.removing || IsSealed(data):
	case st.recipient == nil:
		return ErrUnsaved.With(s.Path(name), st.trouble)
	default:
		if data, w.end, err = sealFile(data, st.recipient); err != nil {
			return ErrUnsaved.With(s.Path(name), err)
		}
	}
	if w.size, err = int64(len(data)), s.Folder.Replace(name, data); err == nil {
		s.remember(name, w)
	}
	return err
}

// Append is as for any Folder. While the safe is locked it serves only a file that has been written lately.
func (s *Safe) Append(name string, lines []byte, durable bool) error {
	if !s.private.Is(name) {
		return s.Folder.Append(name, lines, durable)
	}
	defer s.lock(name)()
	if !s.Status().Protected {
		return s.Folder.Append(name, lines, durable)
	}
	w, sealed, err := s.endOf(name)
	if err == nil && !sealed && !s.now().removing {
		if err = s.sealLocked(name); err == nil {
			w, sealed, err = s.endOf(name)
		}
	}
	switch {
	case err != nil:
		return err
	case !sealed:
		return s.Folder.Append(name, lines, durable)
	case w.utf16:
		return ErrUnsaved.With(s.Path(name), ErrUTF16)
	case w.midLine:
		lines = append([]byte("\n"), lines...)
	}
	more := w.seal(lines)
	if err := s.Folder.Append(name, more, durable); err != nil {
		return err
	}
	w.size, w.at = w.size+int64(len(more)), time.Now()
	s.remember(name, w)
	return nil
}

// endOf reads a file only if it is not as it was left.
func (s *Safe) endOf(name string) (w written, sealed bool, err error) {
	info, err := s.Stat(name)
	s.mu.Lock()
	w, known := s.ends[name]
	s.mu.Unlock()
	if err != nil || known && w.size == info.Size && s.beginsWith(name, w.key) {
		return w, known, err
	}
	o, err := s.open(name)
	if err != nil {
		return w, false, err
	}
	defer o.Close()
	switch {
	case !o.sealed:
		return w, false, nil
	case o.unsealer == nil && s.now().identity == nil:
		return w, true, ErrUnsaved.With(s.Path(name), ErrLocked)
	case o.unsealer == nil:
		return w, true, ErrNoKey.With(s.Path(name))
	}
	if _, err := io.Copy(io.Discard, o); err != nil {
		return w, true, ErrUnreadable.With(s.Path(name), Cause(err))
	}
	return written{end: o.unsealer.end, size: info.Size}, true, nil
}

// beginsWith tells a file from one of the same size that a sync program has put in its place.
func (s *Safe) beginsWith(name string, key fileKey) bool {
	start, err := s.start(name)
	return err == nil && bytes.HasPrefix(start, key.twice())
}

func (s *Safe) start(name string) ([]byte, error) {
	file, err := s.Folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, keyLines))
}

func (s *Safe) isSealed(name string) (bool, error) {
	start, err := s.start(name)
	return IsSealed(start), err
}

// Remove is as for any Folder.
func (s *Safe) Remove(name string) error {
	defer s.lock(name)() // or sealing it could bring it back
	s.remember(name, written{})
	return s.Folder.Remove(name)
}

// each visits every private file, several at a time, and returns the first error.
func (s *Safe) each(visit func(name string) error) (first error) {
	const atOnce = 8
	var mu sync.Mutex
	var visitors sync.WaitGroup
	note := func(err error) {
		mu.Lock()
		defer mu.Unlock()
		if first == nil && !errors.Is(err, fs.ErrNotExist) {
			first = err
		}
	}
	names := make(chan string)
	for range atOnce {
		visitors.Go(func() {
			for name := range names {
				note(visit(name))
			}
		})
	}
	for _, folder := range s.private.Folders {
		infos, err := s.List(folder)
		note(err)
		for _, info := range infos {
			if name := path.Join(folder, info.Name); s.private.Is(name) {
				names <- name
			}
		}
	}
	close(names)
	visitors.Wait()
	return first
}

// Seal seals each private file that is not, one step a file. It needs no private key, so it can go on after a kill.
func (s *Safe) Seal() error {
	return s.each(func(name string) error {
		defer s.lock(name)()
		return s.sealLocked(name)
	})
}

func (s *Safe) sealLocked(name string) error {
	if sealed, err := s.isSealed(name); sealed || err != nil || s.Status().Recipient == "" {
		return err
	}
	info, err := s.Stat(name)
	if err != nil {
		return err
	}
	content, err := ReadAll(s.Folder, name, maxSealable)
	if err != nil {
		return err
	}
	return s.replace(name, content, info.Changed)
}

// unsealOne leaves a file alone that this key does not open.
func (s *Safe) unsealOne(name string) error {
	defer s.lock(name)()
	if sealed, err := s.isSealed(name); !sealed || err != nil {
		return err
	}
	content, err := ReadAll(s, name, longestSealed)
	if err != nil {
		return err
	}
	return s.replace(name, content, time.Now())
}

// Warm opens every file's key line on all cores, which spares the first list the wait.
func (s *Safe) Warm() {
	_ = s.each(func(name string) error { // reading a file will say what is wrong with it
		o, err := s.open(name)
		if err != nil {
			return err
		}
		return o.Close()
	})
}
