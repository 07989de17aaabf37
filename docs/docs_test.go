// Package docs_test keeps the manual's references true.
package docs_test

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// pages returns the text of the README and of each page, by path.
func pages(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("*/*.md")
	texts := map[string]string{}
	for _, path := range append(paths, "../README.md", "../CONTRIBUTING.md") {
		texts[path] = read(t, path)
	}
	return texts
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func captures(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestEveryTestThatTheManualNamesExists(t *testing.T) {
	var defined []string
	for _, root := range []string{"../cmd", "../e2e", "../internal"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, "_test.go") {
				defined = append(defined, captures(`(?m)^func (\w+)\(`, read(t, path))...)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	for path, text := range pages(t) {
		for _, name := range captures("`((?:Test|Benchmark|Fuzz)[A-Z]\\w+)`", text) {
			if !slices.Contains(defined, name) {
				t.Errorf("%s names %s, which does not exist", path, name)
			}
		}
	}
}

func TestEveryLinkLeadsToAFileAndItsHeading(t *testing.T) {
	punctuation := regexp.MustCompile(`[^\pL\pN -]`)
	for path, text := range pages(t) {
		for _, link := range append(captures(`\]\(([^):]+)\)`, text), captures(`<img src="([^"]+)"`, text)...) {
			file, anchor, _ := strings.Cut(link, "#")
			target := filepath.Join(filepath.Dir(path), file)
			if file == "" {
				target = path
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", path, link)
			} else if anchor != "" && !slices.ContainsFunc(captures(`(?m)^#+ (.+)$`, read(t, target)), func(heading string) bool {
				return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading), ""), " ", "-") == anchor
			}) {
				t.Errorf("%s links to %s, which has no such heading", path, link)
			}
		}
	}
}

func TestEveryPathThatTheManualNamesExists(t *testing.T) {
	for path, text := range pages(t) {
		for _, named := range captures(`[ \x60](?:\./)?((?:cmd|docs|e2e|internal|web)/[\w/.-]*\w)`, text) {
			if _, err := os.Stat("../" + named); err != nil {
				t.Errorf("%s names %s, which does not exist", path, named)
			}
		}
	}
}

// A manual that nobody finishes helps nobody. Words are counted as wc does.
func TestTheManualStaysShort(t *testing.T) {
	const limit = 29_500
	words := 0
	for _, text := range pages(t) {
		words += len(strings.Fields(text))
	}
	if words > limit {
		t.Errorf("the manual has %d words, and may have %d", words, limit)
	}
}

func TestEveryPictureIsShown(t *testing.T) {
	all := strings.Join(slices.Collect(maps.Values(pages(t))), "")
	pictures, _ := filepath.Glob("*/images/*")
	for _, path := range pictures {
		if !strings.Contains(all, "images/"+filepath.Base(path)+")") {
			t.Errorf("no page shows %s", path)
		}
	}
}

// Bold words are the screen's own, unless they are a sentence or lead a list's item.
func TestTheTherapistsPagesNameOnlyButtonsThatExist(t *testing.T) {
	texts, _ := filepath.Glob("../web/shared/text/*.en.js")
	var screens string
	for _, path := range texts {
		screens += strings.ReplaceAll(read(t, path), "’", "'")
	}
	windows := []string{"Windows Security", "Firewall & network protection", "Allow an app through firewall", "Change settings"}
	number := regexp.MustCompile(`^(\+?)[1-9]`)
	paths, _ := filepath.Glob("therapists/*.md")
	for _, path := range paths {
		text := regexp.MustCompile(`(?m)^- \*\*.*?\*\*`).ReplaceAllString(read(t, path), "")
		for _, name := range captures(`\*\*(.*?)\*\*`, text) {
			isWords := strings.HasSuffix(name, ".") || strings.Contains(name, ",") || slices.Contains(windows, name)
			if !isWords && !strings.Contains(screens, `"`+number.ReplaceAllString(name, "$1{count}")+`"`) {
				t.Errorf("%s names %q, which is on no screen", path, name)
			}
		}
	}
}

func TestTheMapOfFoldersNamesEveryPackage(t *testing.T) {
	_, folders, _ := strings.Cut(read(t, "programmers/architecture.md"), "## The folders")
	top, _ := filepath.Glob("../internal/*/*.go")
	below, _ := filepath.Glob("../internal/*/*/*.go")
	for _, file := range append(top, below...) {
		if name := filepath.Base(filepath.Dir(file)); !regexp.MustCompile(`\x60` + name + `/?\x60`).MatchString(folders) {
			t.Fatalf("the map lacks %s", filepath.Dir(file))
		}
	}
}
