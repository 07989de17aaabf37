package server_test

import (
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"antiphase/internal/host/problem"
	"antiphase/internal/testkit"
	"antiphase/web"
)

func TestEveryErrorHasWordsInEachOfTheConsolesLanguages(t *testing.T) {
	var (
		onlyToPrograms = []string{"message", "join", "body", "query"}
		entry          = regexp.MustCompile(`"error\.([\w.]+)":\s+(.*)`)
		verb           = regexp.MustCompile(`%[\d.]*[a-z]`)
		placeholder    = regexp.MustCompile(`\{(?:zone)?(\d)\}`)
	)
	for _, language := range []string{"de", "es"} {
		name := "shared/text/console-errors." + language + ".js"
		source, err := fs.ReadFile(web.Files, name)
		testkit.Check(t, err)
		words := map[string]string{}
		for _, found := range entry.FindAllStringSubmatch(string(source), -1) {
			words[found[1]] = found[2]
		}
		for _, p := range problem.Defined() {
			text, known := words[p.Key]
			if area, _, _ := strings.Cut(p.Key, "."); !known && !slices.Contains(onlyToPrograms, area) {
				t.Errorf("web/%s lacks \"error.%s\": %q", name, p.Key, p.Message)
			}
			delete(words, p.Key)
			used := map[int]bool{}
			for _, found := range placeholder.FindAllStringSubmatch(text, -1) {
				n, _ := strconv.Atoi(found[1])
				used[n] = true
			}
			if args := len(verb.FindAllString(strings.ReplaceAll(p.Message, "%%", ""), -1)); known && (len(used) != args || used[0] || used[args+1]) {
				t.Errorf("web/%s: error.%s should use {1} to {%d}, as in %q", name, p.Key, args, p.Message)
			}
		}
		for key := range words {
			t.Errorf("web/%s has error.%s, which the server does not", name, key)
		}
	}
}
