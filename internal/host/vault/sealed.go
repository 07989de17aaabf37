package vault

import (
	"bufio"
	"bytes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"filippo.io/age"
	"golang.org/x/crypto/chacha20poly1305"

	"antiphase/internal/host/stored"
)

// A sealed file is JSON Lines. It begins with its key line, twice, so that no one line's loss costs the rest: an age file
// that holds the file's own key and its first line. Each later line is sealed by itself under that key, with its number.

// SealedFormat is that of a sealed file.
var SealedFormat = stored.Format{Name: "antiphase-sealed", Version: 1}

const (
	keyLineStart = `{"format":"antiphase-sealed","version":1,"key":"`
	// longestFirst is the longest first line that goes into the key line, and keyLines the most that both of those take.
	longestFirst = 2 << 10
	keyLines     = 8 << 10
	// maxSealable is the largest file that is sealed, and longestSealed then the longest line.
	maxSealable   = 64 << 20
	longestSealed = 2 * maxSealable
)

var (
	coding = base64.StdEncoding.Strict()
	// These find what is whole even where a line break has been lost or gained.
	keyLine    = regexp.MustCompile(regexp.QuoteMeta(keyLineStart) + `([^"\n]*)"`)
	sealedLine = regexp.MustCompile(`\{"n":(\d{1,9}),"line":"([^"]*)"`)
)

// IsSealed goes by the start of a file.
func IsSealed(content []byte) bool {
	return bytes.Contains(content[:min(len(content), keyLines)], []byte(`{"format":"`+SealedFormat.Name+`"`))
}

// fileKey is what a key line holds.
type fileKey struct {
	line  string // as it is in the file, without its frame
	aead  cipher.AEAD
	first []byte
}

func fileKeyOf(line string, plain []byte) (fileKey, error) {
	size := min(len(plain), chacha20poly1305.KeySize)
	aead, err := chacha20poly1305.NewX(plain[:size])
	return fileKey{line, aead, plain[size:]}, err
}

func openKeyLine(line string, identity age.Identity) (fileKey, error) {
	wrapped, err := coding.DecodeString(line)
	if err != nil {
		return fileKey{}, err
	}
	plain, err := decrypt(wrapped, identity)
	if err != nil {
		return fileKey{}, err
	}
	return fileKeyOf(line, plain)
}

// end is where a sealed file goes on.
type end struct {
	key     fileKey
	lines   int  // that are sealed by themselves
	midLine bool // the text so far does not end in a line break
	utf16   bool
}

func (e *end) note(text []byte, first bool) {
	if len(text) > 0 {
		e.midLine, e.utf16 = text[len(text)-1] != '\n', e.utf16 || first && text[0] >= 0xFE
	}
}

// seal returns the sealed form of more lines.
func (e *end) seal(lines []byte) (sealed []byte) {
	for line := range bytes.Lines(lines) {
		e.note(line, e.lines == 0 && len(e.key.first) == 0)
		e.lines++
		nonce := make([]byte, chacha20poly1305.NonceSizeX, chacha20poly1305.NonceSizeX+len(line)+chacha20poly1305.Overhead)
		_, _ = rand.Read(nonce) // it never fails
		sealed = fmt.Appendf(sealed, `{"n":%d,"line":"`, e.lines)
		sealed = append(coding.AppendEncode(sealed, e.key.aead.Seal(nonce, nonce, line, []byte(strconv.Itoa(e.lines)))), "\"}\n"...)
	}
	return sealed
}

// sealFile needs only the public half of the folder's key.
func sealFile(content []byte, to age.Recipient) ([]byte, end, error) {
	first := content[:bytes.IndexByte(content, '\n')+1]
	if len(first) > longestFirst {
		first = nil
	}
	plain := make([]byte, chacha20poly1305.KeySize)
	_, _ = rand.Read(plain) // it never fails
	plain = append(plain, first...)
	wrapped, err := encrypt(plain, to)
	if err != nil {
		return nil, end{}, err
	}
	var e end
	if e.key, err = fileKeyOf(coding.EncodeToString(wrapped), plain); err != nil {
		return nil, e, err
	}
	e.note(first, true)
	sealed := append(e.key.twice(), e.seal(content[len(first):])...)
	return sealed, e, nil
}

func (k fileKey) twice() []byte { return bytes.Repeat([]byte(keyLineStart+k.line+"\"}\n"), 2) }

// unsealer reads the text of a sealed file. For each line that is damaged, altered, out of place or
// missing it gives one that no reader can take for whole, so that the loss is reported where it is.
type unsealer struct {
	end
	file    *bufio.Scanner
	text    []byte // not yet read
	pending int    // lines found damaged since the last whole one
	inKeys  bool   // the key lines are damaged, which has been reported, and are still being passed over
}

// newUnsealer returns nil if no key line opens.
func newUnsealer(file *bufio.Reader, open func(keyLine string) (fileKey, bool)) *unsealer {
	start, _ := file.Peek(keyLines) // a short file has less
	first, _, _ := bytes.Cut(bytes.TrimPrefix(start, []byte(keyLineStart)), []byte(`"`))
	key, found := open(string(first))
	if !found {
		for _, candidate := range keyLine.FindAllSubmatch(start, 2) {
			if key, found = open(string(candidate[1])); found {
				break
			}
		}
	}
	if !found {
		return nil
	}
	u := &unsealer{end: end{key: key}, file: bufio.NewScanner(file), text: bytes.Clone(key.first)}
	u.file.Buffer(nil, longestSealed)
	u.note(key.first, true)
	whole := key.twice()
	for _, form := range [][]byte{whole, bytes.ReplaceAll(whole, []byte("\n"), []byte("\r\n"))} {
		if bytes.HasPrefix(start, form) {
			_, _ = file.Discard(len(form)) // it has been peeked
			return u
		}
	}
	u.report("its key")
	u.inKeys = true
	return u
}

func (u *unsealer) report(where string) {
	if u.midLine {
		u.text = append(u.text, '\n')
	}
	u.text, u.midLine = fmt.Appendf(u.text, "a sealed line is damaged or missing after %s\n", where), false
}

func (u *unsealer) Read(into []byte) (int, error) {
	for len(u.text) == 0 {
		if !u.file.Scan() {
			if err := u.file.Err(); err != nil {
				return 0, err
			}
			return 0, io.EOF
		}
		u.take(u.file.Bytes())
	}
	n := copy(into, u.text)
	u.text = u.text[n:]
	return n, nil
}

func (u *unsealer) take(line []byte) {
	number, rest, _ := bytes.Cut(bytes.TrimPrefix(line, []byte(`{"n":`)), []byte(`,"line":"`))
	if body, framed := bytes.CutSuffix(rest, []byte(`"}`)); len(line) == 0 || framed && line[0] == '{' && u.open(number, body) {
		return
	}
	for _, found := range sealedLine.FindAllSubmatch(line, -1) {
		u.open(found[1], found[2])
	}
	if !u.inKeys {
		u.pending++
		u.report(strconv.Itoa(u.lines))
	}
}

func (u *unsealer) open(number, body []byte) bool {
	n, _ := strconv.Atoi(string(number))
	sealed, err := coding.AppendDecode(nil, body)
	if err != nil || len(sealed) < chacha20poly1305.NonceSizeX || n <= u.lines {
		return false
	}
	text, err := u.key.aead.Open(nil, sealed[:chacha20poly1305.NonceSizeX], sealed[chacha20poly1305.NonceSizeX:], number)
	if err != nil {
		return false
	}
	if n > u.lines+1+u.pending {
		u.report(strconv.Itoa(u.lines))
	}
	u.note(text, n == 1 && len(u.key.first) == 0)
	u.text, u.lines, u.pending, u.inKeys = append(u.text, text...), n, 0, false
	return true
}
