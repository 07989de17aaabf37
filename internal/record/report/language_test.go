package report

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"antiphase/internal/record"
)

var samples = []string{"record-v1.jsonl", "simulated-v1.jsonl", "played-v1.jsonl"}

func languageOf(t *testing.T, tag string) Language {
	t.Helper()
	l, err := LanguageOf(tag)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// phrasesInSource returns the formats that the Go source passes to say and count.
func phrasesInSource(t *testing.T) (found []string) {
	t.Helper()
	files, _ := filepath.Glob("*.go") // the pattern is well formed
	for _, path := range slices.DeleteFunc(files, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			call, ok := node.(*ast.CallExpr)
			if !ok {
				continue
			}
			if method, ok := call.Fun.(*ast.SelectorExpr); !ok || method.Sel.Name != "say" && method.Sel.Name != "count" {
				continue
			}
			for _, arg := range call.Args {
				if literal, ok := arg.(*ast.BasicLit); ok && literal.Kind == token.STRING {
					text, _ := strconv.Unquote(literal.Value) // it has been parsed
					found = append(found, text)
				}
			}
		}
	}
	return found
}

func englishPhrases(t *testing.T) []string {
	t.Helper()
	all := phrasesInSource(t)
	for _, match := range regexp.MustCompile(`\bsay "([^"]*)"`).FindAllStringSubmatch(pageSource, -1) {
		all = append(all, match[1])
	}
	for _, words := range []map[string]string{zoneWords, outputWords, causeWords, stimulationWords, reasonWords, sourceWords, eventWords, phaseWords, pathWords, taskWords} {
		all = slices.AppendSeq(all, maps.Values(words))
	}
	for i := range 12 {
		all = append(all, time.Month(i+1).String(), time.Weekday(i%7).String())
	}
	names, _, _ := strings.Cut(strings.TrimPrefix(stockName.String(), "^("), ")")
	return slices.Compact(slices.Sorted(slices.Values(append(all, strings.Split(names, "|")...))))
}

var verbs = regexp.MustCompile(`%[\d.]*.?`)

func TestEachLanguageHasEveryPhraseWithItsVerbsAndNoOther(t *testing.T) {
	english := englishPhrases(t)
	for _, tag := range []string{"de", "es"} {
		phrases := languageOf(t, tag).phrases
		for _, phrase := range english {
			if phrases[phrase] == "" {
				t.Errorf("text/%s.json lacks %q", tag, phrase)
			}
		}
		for phrase, translation := range phrases {
			if !slices.Contains(english, phrase) {
				t.Errorf("text/%s.json has %q, which is no longer said", tag, phrase)
			}
			if want := verbs.FindAllString(phrase, -1); !slices.Equal(verbs.FindAllString(translation, -1), want) {
				t.Errorf("text/%s.json: %q needs the verbs %v", tag, translation, want)
			}
		}
	}
}

// In a language with no letters, whatever has not passed through it stands out.
func TestNoEnglishBypassesTheLanguage(t *testing.T) {
	blank := Language{phrases: map[string]string{}}
	for _, phrase := range englishPhrases(t) {
		blank.phrases[phrase] = "· " + strings.Join(verbs.FindAllString(phrase, -1), " ")
	}
	for _, name := range samples {
		rec := sample(t, name)
		rec.Label, rec.Unreadable, rec.FirstUnreadable = "", 2, 1
		for i := range rec.Entries {
			if e := &rec.Entries[i]; e.Device != "" || e.Note != "" {
				e.Device, e.Note = "Phone 2", ""
			}
		}
		for _, word := range regexp.MustCompile(`\pL+`).FindAllString(pageText(t, blank, rec)+render(t, blank.Summary(nil), rec), -1) {
			if !slices.Contains([]string{"Hz", "s", "ms", "min", "ppm", "SUD", "VoC"}, word) {
				t.Errorf("%s: %q is not translated", name, word)
			}
		}
	}
}

func TestThePageAndTheSummaryComeInGermanAndSpanish(t *testing.T) {
	rec := sample(t, "record-v1.jsonl")
	for tag, want := range map[string][]string{
		"de_DE.UTF-8": {"Montag, 5. Januar 2026, 10:00 (UTC+01:00) · Room 2", "0,5 Hz, Stärke 60 %", "Gestoppt Android-Handy (links)", "1,80 ms; 1,80 ms 98 12,5 ppm", "3 Einträge"},
		"ES-mx":       {"lunes, 5 de enero de 2026, 10:00", "24 pasadas", "0,60 ms menos de 5 ms (cumplido)", "Teléfono Android (izquierda): desconectado"},
	} {
		showsIn(t, languageOf(t, tag), rec, want...)
	}
	if summary := render(t, languageOf(t, "de").Summary(nil), rec); !strings.Contains(summary, "Thema 1 (nicht abgeschlossen)\nDurchgänge: 2\nBelastung (SUD): 8 → 0 (8, 5, 0)\n") {
		t.Errorf("the summary is\n%s", summary)
	}
	if page := render(t, languageOf(t, "es").HTML, rec); !strings.Contains(page, `<html lang="es">`) || !strings.Contains(page, `<bdi translate="no">Room 2`) {
		t.Errorf("the page does not name its language, or leaves the label to a translator:\n%s", page)
	}
	for _, tag := range []string{"fr", "-", "../text/de", "de.json"} {
		if _, err := LanguageOf(tag); err == nil || !strings.Contains(err.Error(), "en, de or es") {
			t.Errorf("%q gives %v", tag, err)
		}
	}
}

func TestAPassCountsOnceItsLastPulseWasDue(t *testing.T) {
	for right, want := range []string{"Passes planned 0", "Passes planned 1"} {
		rec := sample(t, "played-v1.jsonl")
		rec.Entries = rec.Entries[:3]
		rec.Entries[1].Passes = 0 // stopped before the time of the first pass was over
		pulses := map[string]int{"left": 1, "right": right}
		rec.Entries[2].Played = &record.Played{Planned: pulses, Played: pulses}
		shows(t, rec, want, "0:24 "+strconv.Itoa(right)+" ", "left 1 of 1")
	}
}
