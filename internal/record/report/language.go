package report

import (
	"cmp"
	"embed"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"time"

	"antiphase/internal/host/problem"
)

// translations holds a file for each language but English, which maps English phrases and formats to its own.
//
//go:embed text/*.json
var translations embed.FS

// Language words the page and the summary. Each has a singular for 1 and a plural for all else.
type Language struct {
	tag          string
	phrases      map[string]string
	decimalComma bool
}

// English is the language of the source.
var English = Language{tag: "en"}

var errLanguage = problem.Define("report.language", problem.OutOfRange, "the language must be en, de or es, not %.40q").In("language")

// LanguageOf returns the language with a tag such as de, es-MX or de_DE.UTF-8. No tag means English.
func LanguageOf(tag string) (Language, error) {
	base, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(tag)), "_", "-"), "-")
	if tag == "" || base == English.tag {
		return English, nil
	}
	content, err := translations.ReadFile("text/" + base + ".json")
	if err != nil {
		return Language{}, errLanguage.With(tag)
	}
	l := Language{tag: base, decimalComma: true}
	err = json.Unmarshal(content, &l.phrases)
	return l, err
}

// say translates a format and fills it in. The test for missing phrases finds only a format that is a literal.
func (l Language) say(format string, args ...any) string {
	return l.sprintf(l.phrase(format), args...)
}

func (l Language) phrase(english string) string { return cmp.Or(l.phrases[english], english) }

// count says one format or the other, each with n as its first argument.
func (l Language) count(n int, one, many string, args ...any) string {
	if n == 1 {
		many = one
	}
	return l.say(many, append([]any{n}, args...)...)
}

// sprintf writes numbers with the language's decimal mark.
func (l Language) sprintf(format string, args ...any) string {
	for i, arg := range args {
		if number, ok := arg.(float64); ok && l.decimalComma {
			args[i] = withComma(number)
		}
	}
	return fmt.Sprintf(format, args...)
}

type withComma float64

func (n withComma) Format(state fmt.State, verb rune) {
	_, _ = fmt.Fprint(state, strings.Replace(fmt.Sprintf(fmt.FormatString(state, verb), float64(n)), ".", ",", 1))
}

// word gives a code from a record in words. One from a later release shows as it is.
func (l Language) word(code string, words map[string]string) string {
	if english, ok := words[code]; ok {
		return l.phrase(english)
	}
	return code
}

func (l Language) words(codes []string, words map[string]string) string {
	var all []string
	for _, code := range codes {
		all = append(all, l.word(code, words))
	}
	return strings.Join(all, ", ")
}

func (l Language) date(t time.Time) string {
	return l.say("%d %s %d, %s", t.Day(), l.phrase(t.Month().String()), t.Year(), t.Format("15:04"))
}

func (l Language) fullDate(t time.Time) string {
	return l.say("%s %s (UTC%s)", l.phrase(t.Weekday().String()), l.date(t), t.Format("-07:00"))
}

// Expired is what a reader is told in place of a report whose address is too old.
func (l Language) Expired() string {
	return l.say("This address has expired. Open the report from the console again.")
}

// name is ours, followed by a user's own text, which a browser's translator must leave alone. Either may be empty.
type name struct{ Words, Own string }

func (n name) String() string { return n.Words + n.Own }

// stockName matches the English names that Antiphase itself gives to devices.
var stockName = regexp.MustCompile(`^(This computer|Android phone|Android tablet|Phone|Tablet|Computer|Windows PC|Linux PC|` +
	`Device|Unit|Pulser left|Pulser right|this device|device|room)( \d+)?$`)

func (l Language) deviceName(stored string) name {
	if parts := stockName.FindStringSubmatch(stored); parts != nil {
		return name{Words: l.phrase(parts[1]) + parts[2]}
	}
	if zone, ok := zoneWords[stored]; ok { // a unit with no name goes by its zone
		return name{Words: l.phrase(zone)}
	}
	return name{Own: stored}
}
