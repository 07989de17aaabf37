package record

import (
	"crypto/rand"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

const extension = ".jsonl"

const idTime = "20060102-150405.000"

// newID sorts by time, for people who look in the folder.
func newID(started time.Time) string {
	stamp := strings.Replace(started.UTC().Format(idTime), ".", "-", 1)
	return stamp + strings.ToLower(rand.Text()[:6])
}

// timeInID returns the zero time for an ID that newID did not make.
func timeInID(id string) (started time.Time) {
	if len(id) == len(idTime)+6 {
		started, _ = time.Parse(idTime, id[:15]+"."+id[16:len(idTime)])
	}
	return started
}

// oddName begins the ID of a file that was copied in by hand, with an ending in capitals or a name that is not UTF-8.
const oddName = "~"

// idOf returns "" for a file that is no record, or is hidden.
func idOf(name string) string {
	id, plain := strings.CutSuffix(name, extension)
	switch {
	case strings.HasPrefix(name, ".") || !strings.EqualFold(filepath.Ext(name), extension):
		return ""
	case plain && utf8.ValidString(id) && !strings.HasPrefix(id, oddName) && !strings.ContainsFunc(id, unicode.IsControl):
		return id
	}
	return oddName + url.QueryEscape(name)
}

func nameOf(id string) string {
	if escaped, odd := strings.CutPrefix(id, oddName); odd {
		name, _ := url.QueryUnescape(escaped) // validID refuses the empty name
		return name
	}
	return id + extension
}

// validID keeps an ID from a request inside the folder.
func validID(id string) bool {
	const longest = 255 * 4 // a name's bytes on any file system
	name := nameOf(id)
	return id != "" && idOf(name) == id && len(name) <= longest && filepath.IsLocal(name) && filepath.Base(name) == name && !strings.Contains(name, "\x00")
}

// IsName reports whether a record's file could have that name.
func IsName(name string) bool {
	return validID(idOf(name)) && !strings.Contains(name, `\`) && len(name) <= 255
}

var madeID = regexp.MustCompile(`\d{8}-\d{6}-\d{3}[a-z0-9]{6}`)

// idIn returns the ID that newID gave a record, from a name that a sync program or a person may have added to. It is "" if there is none.
func idIn(name string) string { return madeID.FindString(name) }

// namedAfter reports whether one file's name is another's with something added, as a copy's is.
func namedAfter(copied, original string) bool {
	rest, found := strings.CutPrefix(copied, strings.TrimSuffix(original, filepath.Ext(original)))
	next, _ := utf8.DecodeRuneInString(rest)
	return found && !unicode.IsLetter(next) && !unicode.IsDigit(next)
}
