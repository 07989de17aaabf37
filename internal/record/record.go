package record

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"antiphase/internal/host/problem"
	"antiphase/internal/host/stored"
	"antiphase/internal/host/vault"
)

// The limits of a record.
const (
	MaxSize    = 32 << 20 // bytes
	MaxLine    = 32 << 10 // bytes
	MaxEntries = 250_000
	maxAge     = 366 * 24 * time.Hour // of an entry; it keeps arithmetic on times far from overflow
)

// Record is a whole session record.
type Record struct {
	Header
	Entries []Entry
	// Unreadable counts the lines that were passed over, such as one torn by a
	// power cut. FirstUnreadable is the number of the first, counted from 1.
	Unreadable, FirstUnreadable int
}

var (
	errOverLimit  = problem.Define("record.overLimit", problem.BadFile, "%s is over the limit for a session record, %d MB or %d entries")
	errEmpty      = problem.Define("record.empty", problem.BadFile, "%s is empty, so it is not a session record")
	errForeign    = problem.Define("record.foreign", problem.BadFile, `%s is not a session record: its first line should hold "format":%q`)
	errHeader     = problem.Define("record.header", problem.BadFile, "the first line of %s is damaged: %w")
	errSource     = problem.Define("record.source", problem.BadFile, `the first line of %s is damaged: "source" must be %q or %q`)
	errHeaderLost = problem.Define("record.headerLost", problem.BadFile, "the first line is damaged, so the date is a guess and the label is lost; %d line(s) in all were left out")
	errLinesLost  = problem.Define("record.linesLost", problem.BadFile, "%d damaged line(s) were left out, starting at line %d")
	errLongEntry  = problem.Define("record.longEntry", problem.OutOfRange, "an entry is over the limit of %d bytes")
)

// ReadFile reads the record at path.
func ReadFile(path string) (*Record, error) {
	return readFile(vault.At(filepath.Dir(path)), filepath.Base(path), path, nil)
}

// readFile calls the file shown in its messages.
func readFile(folder vault.Folder, name, shown string, skip func(line []byte) bool) (*Record, error) {
	file, err := folder.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	record, err := read(file, shown, skip)
	if err == nil && record.Started.IsZero() && record.FirstUnreadable == 1 {
		record.Started = timeInID(idIn(path.Base(name))).Local()
		if info, err := folder.Stat(name); err == nil && record.Started.IsZero() {
			record.Started = info.Changed.Add(-record.Entries[len(record.Entries)-1].At())
		}
	}
	return record, err
}

// Damage says what could not be read, or is nil.
func (r *Record) Damage() *problem.Problem {
	switch {
	case r.Unreadable == 0:
		return nil
	case r.LabelLost():
		return errHeaderLost.With(r.Unreadable)
	}
	return errLinesLost.With(r.Unreadable, r.FirstUnreadable)
}

// LabelLost reports whether the first line is damaged past telling whose session it is.
func (r *Record) LabelLost() bool { return r.FirstUnreadable == 1 && r.Label == "" }

// decoded undoes the byte-order mark or the UTF-16 that an editor or a shell's redirection may have given a record.
func decoded(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// Read reads a record; name is for messages. A damaged line costs only itself.
// A newer version gives stored.ErrNewer.
func Read(r io.Reader, name string) (*Record, error) { return read(r, name, nil) }

func read(r io.Reader, name string, skip func(line []byte) bool) (*Record, error) {
	limited := &io.LimitedReader{R: r, N: MaxSize + 1}
	lines := bufio.NewReaderSize(decoded(limited), MaxLine)
	var record *Record
	var headless error // it stands unless entries follow
	for number := 1; ; number++ {
		line, err := nextLine(lines)
		switch {
		case limited.N == 0 || record != nil && len(record.Entries) > MaxEntries:
			return nil, errOverLimit.With(name, MaxSize>>20, MaxEntries)
		case errors.Is(err, io.EOF) && record == nil:
			return nil, errEmpty.With(name)
		case errors.Is(err, io.EOF) && headless != nil && !slices.ContainsFunc(record.Entries, Entry.telling):
			return nil, headless
		case errors.Is(err, io.EOF):
			return record, nil
		case err != nil:
			return nil, vault.ErrUnreadable.With(name, vault.Cause(err))
		case len(line) == 0:
		case record == nil:
			if record, headless = parseHeader(line, name); errors.Is(headless, stored.ErrNewer) {
				return nil, headless
			} else if headless != nil {
				record = &Record{Header: Header{Format: Format, Source: SelfReported}}
				record.salvage(line)
				record.parseEntry(line, 1) // the header may have been cut off whole
				record.Unreadable, record.FirstUnreadable = 1, 1
			}
		case number == 2 && headless != nil: // the bad byte may be a line break
			record.salvage(line)
			record.parseEntry(line, number)
		case skip == nil || !skip(line):
			record.parseEntry(line, number)
		}
	}
}

// nextLine returns a line without the space around it. In place of one over
// MaxLine it returns a stub that is not JSON.
func nextLine(lines *bufio.Reader) ([]byte, error) {
	line, err := lines.ReadSlice('\n')
	for errors.Is(err, bufio.ErrBufferFull) {
		line = []byte("too long")
		_, err = lines.ReadSlice('\n')
	}
	if errors.Is(err, io.EOF) && len(line) > 0 {
		err = nil
	}
	return bytes.TrimSpace(line), err
}

func parseHeader(line []byte, name string) (*Record, error) {
	var found stored.Format // alone at first: a newer header may not fit Header
	if vault.IsSealed(line) {
		if json.Unmarshal(line, &found) == nil && found.Version > vault.SealedFormat.Version {
			return nil, vault.SealedFormat.Accept(name, found)
		}
		return nil, vault.ErrNoKey.With(name)
	}
	if json.Unmarshal(line, &found) != nil || found.Name != Format.Name {
		return nil, errForeign.With(name, Format.Name)
	}
	if err := Format.Accept(name, found); err != nil {
		return nil, err
	}
	var record Record
	if err := json.Unmarshal(line, &record.Header); err != nil {
		return nil, errHeader.With(name, err)
	}
	if record.Source != SelfReported && record.Source != Simulated {
		return nil, errSource.With(name, SelfReported, Simulated)
	}
	return &record, nil
}

// headerMember finds what is still whole in a damaged first line.
var headerMember = regexp.MustCompile(`"(?:started|origin|label|room|client)":"(?:[^"\\]|\\.)*"[,}]|"owned":\d+[,}]`)

func (h *Header) salvage(line []byte) {
	for _, member := range headerMember.FindAll(line, -1) {
		if mended := *h; utf8.Valid(member) && json.Unmarshal(slices.Concat([]byte("{"), bytes.TrimRight(member, ",}"), []byte("}")), &mended) == nil {
			*h = mended
		}
	}
}

func (r *Record) parseEntry(line []byte, number int) {
	var e Entry
	// Unmarshal alone would silently garble a note that an editor saved in a code page.
	if utf8.Valid(line) && json.Unmarshal(line, &e) == nil && e.whole() {
		r.Entries = append(r.Entries, e)
		return
	}
	if r.Unreadable++; r.Unreadable == 1 {
		r.FirstUnreadable = number
	}
}

// whole reports whether e has what its kind promises, so that users of a Record need not check.
func (e Entry) whole() bool {
	if e.AtMS < 0 || e.AtMS > maxAge.Milliseconds() || e.LeadMS < 0 || e.LeadMS > int(maxLead.Milliseconds()) {
		return false
	}
	switch e.Kind {
	case KindSetStart, KindChange:
		return e.Settings != nil
	case KindSync:
		return e.Sync != nil
	case KindActivation:
		return e.Activation != nil
	case KindTruth:
		return e.Truth != nil
	case KindPlayed:
		return e.Played != nil && e.Played.whole()
	case KindRating:
		return e.Validate() == nil
	case KindCorrection:
		return e.Of != nil && (e.Rating == Rating{} || e.Validate() == nil)
	case KindTarget:
		return e.About != nil && e.About.Validate() == nil
	case KindMove:
		return e.Move != nil && e.Target != "" && e.About != nil && e.About.Validate() == nil && (!e.Move.Whole() || e.Move.From != "" && e.Move.From != e.Target)
	}
	return e.Kind != ""
}

// telling reports whether only a session record would hold e.
func (e Entry) telling() bool {
	return e.Kind == KindSetStart || e.Kind == KindRating || e.Kind == KindSessionEnd
}

// WriteFile saves a record that was made in memory, as the simulator's is.
func (r *Record) WriteFile(path string) error {
	r.Format = Format
	data, err := encodeLine(r.Header)
	for i := 0; err == nil && i < len(r.Entries); i++ {
		var line []byte
		line, err = encodeLine(r.Entries[i])
		data = append(data, line...)
	}
	if err != nil {
		return vault.ErrUnsaved.With(path, err)
	}
	return vault.WriteFile(path, data)
}

func encodeLine(value any) ([]byte, error) {
	line, err := json.Marshal(value)
	if len(line) >= MaxLine {
		return nil, errLongEntry.With(MaxLine)
	}
	return append(line, '\n'), err
}
