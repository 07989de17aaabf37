package pages

import (
	"path"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func TestEveryAddressInHelpLeadsToSomethingThatIsServed(t *testing.T) {
	served := func(name string) string {
		load := assets()[name]
		if load == nil {
			return ""
		}
		a, _ := load() // another test reports a file that does not build
		return string(a.plain)
	}
	contents := served("help/index.html")
	if contents == "" {
		t.Fatal("Help has no first page")
	}
	for name := range assets() {
		if folder, base := path.Split(name); folder != "help/" || path.Ext(base) != ".html" {
			continue
		} else if base != "index.html" && !strings.Contains(contents, `href="`+base+`"`) {
			t.Errorf("the first page does not list %s", base)
		}
		page := served(name)
		if strings.Contains(page, "raw HTML omitted") || strings.Contains(page, "|--") {
			t.Errorf("%s has HTML or a table in its Markdown, which Help does not show", name)
		}
		for _, found := range regexp.MustCompile(`(?:href|src)="([^"#]*)#?([^"]*)"`).FindAllStringSubmatch(page, -1) {
			target := page
			if found[1] != "" {
				target = served(path.Join("help", found[1]))
			}
			if path.IsAbs(found[1]) || target == "" || found[2] != "" && !strings.Contains(target, `id="`+found[2]+`"`) {
				t.Errorf("%s has the dead address %s", name, found[0])
			}
		}
	}
}

func TestALinkOutOfHelpKeepsItsWordsAndAFaultIsNamed(t *testing.T) {
	files := fstest.MapFS{
		"a.md":        {Data: []byte("# A & B\n\nSee [the **other** part](../setup/b.md#c), [this](b.md#c) and [all](README.md).")},
		"untitled.md": {Data: []byte("Words")}, "gone.md": {Data: []byte("# A\n![a](gone.png)")},
	}
	page, err := helpFile(files, "a.md")
	for _, want := range []string{"<title>A &amp; B ·", `See the <strong>other</strong> part, <a href="b.html#c">this</a> and <a href="index.html">all</a>.`} {
		if !strings.Contains(string(page), want) {
			t.Errorf("no %q in %s (%v)", want, page, err)
		}
	}
	for name, want := range map[string]string{"untitled.md": "heading", "gone.md": "gone.png"} {
		if _, err := helpFile(files, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
