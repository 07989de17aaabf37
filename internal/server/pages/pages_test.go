package pages

import (
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func TestEveryFileBuildsAndAPageNeedsOneScriptAndOneSheet(t *testing.T) {
	for name, load := range assets() {
		a, err := load()
		switch text := string(a.plain); {
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case entrances[name] != "" && strings.Count(text, `rel="stylesheet"`) != 1:
			t.Errorf("%s does not have one sheet", name)
		case entryPoint.MatchString(name) && regexp.MustCompile(`(from|import)"\.`).MatchString(text):
			t.Errorf("%s still imports", name)
		}
	}
}

func TestSheetsKeepTheirOrderAndAFaultIsNamed(t *testing.T) {
	files := fstest.MapFS{
		"a/index.html": {Data: []byte(`<link rel="stylesheet" href="z.css" /> <link rel="stylesheet" href="a/b.css">`)},
		"z.css":        {Data: []byte("p { top: 1px }")}, "a/b.css": {Data: []byte("p { top: 2px }")},
		"a/main.js": {Data: []byte(`import "../gone.js";`)},
	}
	if sheet, err := built(files, "a/all.css"); string(sheet) != "p{top:1px}p{top:2px}\n" {
		t.Errorf("%s, %v", sheet, err)
	}
	if _, err := built(files, "a/main.js"); err == nil || !strings.Contains(err.Error(), "gone.js") {
		t.Error(err)
	}
}
