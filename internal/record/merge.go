package record

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"unicode/utf8"
)

// A record only ever gains lines, so two copies of one session merge as the union of theirs. Each
// copy keeps its order, and between them the later entry comes later: of two edits to one thing it wins.

// copyOf is one copy of a record, line by line.
type copyOf struct {
	first  []byte // nil if the header is damaged; it is then among the lines
	header Header
	lines  []line
}

type line struct {
	text   string
	nth    int   // among the lines with that text, which each copy has for the same reason
	madeMS int64 // never less than that of the line before
	entry  Entry
	whole  bool
}

type lineKey struct {
	text string
	nth  int
}

func split(content []byte) (c copyOf) {
	text, _ := io.ReadAll(decoded(bytes.NewReader(content))) // a decoder replaces what it cannot read
	seen, madeMS := map[string]int{}, int64(0)
	for raw := range bytes.Lines(text) {
		if raw = bytes.TrimSpace(raw); len(raw) == 0 {
			continue
		}
		if c.first == nil && c.lines == nil {
			if rec, err := parseHeader(raw, ""); err == nil {
				c.first, c.header = raw, rec.Header
				continue
			}
			c.header.salvage(raw)
		}
		l := line{text: string(raw), nth: seen[string(raw)]}
		if l.whole = utf8.Valid(raw) && json.Unmarshal(raw, &l.entry) == nil && l.entry.whole(); l.whole {
			madeMS = max(madeMS, l.entry.madeMS())
		}
		l.madeMS, seen[l.text] = madeMS, l.nth+1
		c.lines = append(c.lines, l)
	}
	return c
}

func join(first []byte, lines []line) (content []byte) {
	if first != nil {
		content = append(slices.Clone(first), '\n')
	}
	for _, l := range lines {
		content = append(append(content, l.text...), '\n')
	}
	return content
}

// merge returns one record with all that two copies of a session hold, and whether that is more than ours.
func merge(ours, theirs []byte) (merged []byte, gained bool) {
	a, b := split(ours), split(theirs)
	first := a.first
	if b.first != nil && outranks(b.header, true, a.header, a.first != nil) {
		first = b.first
	}
	lines := withoutMended(union(a.lines, b.lines), a.first, b.first)
	merged = join(first, lines)
	return merged, !bytes.Equal(merged, join(a.first, a.lines))
}

func union(ours, theirs []line) []line {
	have, rated := map[lineKey]int{}, map[int64]bool{}
	for i, l := range ours {
		have[lineKey{l.text, l.nth}] = i
		if l.entry.Kind == KindSuperseded {
			have[lineKey{l.entry.Line, 0}] = i
		}
		rated[l.entry.AtMS] = rated[l.entry.AtMS] || l.inSession()
	}
	for _, l := range theirs {
		if _, shared := have[lineKey{l.text, l.nth}]; shared && l.inSession() {
			delete(rated, l.entry.AtMS) // so another of theirs with that time is another rating
		}
	}
	all := slices.Clone(ours)
	for _, l := range theirs {
		if _, shared := have[lineKey{l.text, l.nth}]; shared {
			continue
		}
		if l.inSession() && rated[l.entry.AtMS] { // somebody has edited the file by hand, and nothing says when
			kept, _ := json.Marshal(Entry{Kind: KindSuperseded, AtMS: l.entry.AtMS, Line: l.text})
			if _, known := have[lineKey{string(kept), 0}]; known {
				continue
			}
			l.text = string(kept)
		}
		all = append(all, l)
	}
	slices.SortStableFunc(all, func(a, b line) int { return cmp.Compare(a.madeMS, b.madeMS) })
	return all
}

// inSession reports whether a line is a rating that the session's own writer made, so that no other has its time.
func (l line) inSession() bool { return l.whole && l.entry.Kind == KindRating && !l.entry.Late }

// withoutMended drops each damaged line of which a copy has the whole.
func withoutMended(lines []line, headers ...[]byte) []line {
	const mostTried = 100 // each is compared with every whole line
	var wholes []string
	for _, header := range headers {
		wholes = append(wholes, string(header))
	}
	for _, l := range lines {
		if l.whole {
			wholes = append(wholes, l.text)
		}
	}
	tried := 0
	return slices.DeleteFunc(lines, func(l line) bool {
		if l.whole || tried >= mostTried {
			return false
		}
		tried++
		return slices.ContainsFunc(wholes, func(whole string) bool { return mends(whole, l.text) })
	})
}

// mends reports whether a damaged line is the start of a whole one, or differs from it in a few bytes.
func mends(whole, damaged string) bool {
	const few = 2
	if len(damaged) != len(whole) {
		return len(damaged) < len(whole) && whole[:len(damaged)] == damaged
	}
	wrong := 0
	for i := 0; i < len(whole) && wrong <= few; i++ {
		if whole[i] != damaged[i] {
			wrong++
		}
	}
	return wrong <= few
}
