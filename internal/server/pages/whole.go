package pages

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"
)

// The client's page comes whole, in one answer, since anything that it fetched before opening its socket would cost
// a new connection and a request: two round trips. Its policy allows what is written into it by hash, and nothing else.

var (
	scriptLink = regexp.MustCompile(`<script (type="module" )?src="([^"]+)"></script>\s*`)
	written    = regexp.MustCompile(`(?s)<(script|style)(?: type="module")?>(.*?)</(?:script|style)>`)
)

// whole writes a page's sheet and scripts into it. A module goes last, so that the words are there before it.
func whole(files fs.FS, markup, sheet []byte) ([]byte, error) {
	var (
		modules []byte
		err     error
	)
	markup = scriptLink.ReplaceAllFunc(markup, func(link []byte) []byte {
		parts := scriptLink.FindSubmatch(link)
		name := string(parts[2])
		if parts[1] == nil { // it must stay ES5
			script, unread := fs.ReadFile(files, name)
			err = errors.Join(err, unread)
			return slices.Concat([]byte("<script>"), script, []byte("</script>"))
		}
		script, unbuilt := bundled(files, name, true)
		modules, err = slices.Concat(modules, []byte(`<script type="module">`), script, []byte("</script>")), errors.Join(err, unbuilt)
		return nil
	})
	markup = bytes.Replace(markup, []byte("</body>"), append(modules, "</body>"...), 1)
	return replaceSheets(markup, slices.Concat([]byte("<style>"), sheet, []byte("</style>"))), err
}

// allowing returns what adds the scripts and styles that are written into a page to its Content-Security-Policy.
func allowing(markup []byte) *strings.Replacer {
	sources := map[string]string{}
	for _, element := range written.FindAllSubmatch(markup, -1) {
		sum := sha256.Sum256(bytes.ReplaceAll(element[2], []byte("\r\n"), []byte("\n"))) // as a browser reads it
		sources[string(element[1])] += " 'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return strings.NewReplacer("script-src", "script-src"+sources["script"], "style-src", "style-src"+sources["style"])
}
