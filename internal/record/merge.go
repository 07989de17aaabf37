package record

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strings"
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
	first  bool // it stands where the header should

	inOurs, inTheirs bool // set by union
}

func (l line) key() lineKey { return lineKey{l.text, l.nth} }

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
		l := line{text: string(raw), nth: seen[string(raw)], first: c.first == nil && c.lines == nil}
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
	first := firstLineOf(a, b)
	merged = join(first, withoutMended(union(a.lines, b.lines), first))
	return merged, !bytes.Equal(merged, join(a.first, a.lines))
}

// firstLineOf returns nil if neither copy has a whole one.
func firstLineOf(a, b copyOf) []byte {
	if outranks(b.header, b.first != nil, a.header, a.first != nil) {
		a, b = b, a
	}
	if a.first != nil || b.first == nil {
		return a.first
	}
	if a.header.Owned <= b.header.Owned {
		return b.first
	}
	b.header.Client, b.header.Owned, b.header.Label = a.header.Client, a.header.Owned, a.header.Label
	first, _ := json.Marshal(b.header) // it was read from JSON
	return first
}

func union(ours, theirs []line) []line {
	all, places, filled := slices.Clone(ours), map[lineKey]int{}, map[slot]bool{}
	for i, l := range ours {
		if places[l.key()], all[i].inOurs = i, true; l.entry.Kind == KindSuperseded {
			places[lineKey{l.entry.Line, 0}] = i
		}
		filled[l.slot()] = true
	}
	delete(filled, slot{})
	for _, l := range theirs {
		if i, shared := places[l.key()]; shared {
			if all[i].inTheirs = true; all[i].text == l.text {
				delete(filled, l.slot()) // so another of theirs in that slot is another entry
			}
		}
	}
	for _, l := range theirs {
		if _, shared := places[l.key()]; shared {
			continue
		}
		if l.inTheirs = true; filled[l.slot()] { // somebody has edited the file by hand, and nothing says when
			kept, _ := json.Marshal(Entry{Kind: KindSuperseded, AtMS: l.entry.AtMS, Line: l.text})
			l.text = string(kept)
		}
		all = append(all, l)
	}
	slices.SortStableFunc(all, func(a, b line) int { return cmp.Compare(a.madeMS, b.madeMS) })
	return all
}

// slot is a place that the session's own writer fills only once: the rating at some instant, or a set's start or end.
type slot struct {
	kind Kind
	at   int64
}

// slot returns the zero value for a line of any other kind.
func (l line) slot() slot {
	switch e := l.entry; {
	case l.whole && e.Kind == KindRating && !e.Late:
		return slot{e.Kind, e.AtMS}
	case l.whole && (e.Kind == KindSetStart || e.Kind == KindSetEnd):
		return slot{e.Kind, int64(e.Set)}
	}
	return slot{}
}

// withoutMended drops each damaged line of which the other copy has the whole. A line that both have mends nothing.
func withoutMended(lines []line, first []byte) []line {
	const mostTried = 100 // each is compared with every whole line
	wholes := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return !l.whole || l.inOurs && l.inTheirs })
	tried := 0
	return slices.DeleteFunc(lines, func(l line) bool {
		if l.whole || tried >= mostTried {
			return false
		}
		tried++
		return l.first && mends(string(first), l.text) ||
			slices.ContainsFunc(wholes, func(whole line) bool {
				return (whole.inOurs != l.inOurs || whole.inTheirs != l.inTheirs) && mends(whole.text, l.text)
			})
	})
}

// mends reports whether a damaged line is the start or the end of a whole one, or differs from it in a few bytes.
func mends(whole, damaged string) bool {
	const few = 2
	if len(damaged) != len(whole) {
		return strings.HasPrefix(whole, damaged) || strings.HasSuffix(whole, damaged)
	}
	wrong := 0
	for i := 0; i < len(whole) && wrong <= few; i++ {
		if whole[i] != damaged[i] {
			wrong++
		}
	}
	return wrong <= few
}
