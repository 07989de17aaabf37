package typed

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Number reads a number with a decimal point or comma, followed by nothing or
// by one of the units, which are given in lower case.
//
// "1,500" is one and a half to some people and fifteen hundred to others. It is
// refused if the larger reading is at most largest, the greatest value that
// makes sense to the caller. Checking the range is left to the caller.
func Number(text string, largest float64, units ...string) (float64, error) {
	digits, unit := split(text)
	if unit != "" && !slices.Contains(units, unit) {
		if len(units) == 0 {
			return 0, errNotNumber.With(Quote(text))
		}
		return 0, errNotNumberOf.With(Quote(text), units[0])
	}
	return decimal(text, digits, largest)
}

// Whole is Number for a value that has no fraction.
func Whole(text string, largest int, units ...string) (int, error) {
	n, err := Number(text, float64(largest), units...)
	if err != nil {
		return 0, err
	}
	if n != math.Trunc(n) {
		return 0, errNotWhole.With(Quote(text))
	}
	return int(max(min(n, math.MaxInt32), math.MinInt32)), nil
}

// Percent reads a whole percentage, with or without its sign.
func Percent(text string) (int, error) { return Whole(text, 100, "percent", "%") }

// Duration reads a length of time such as "90 s", "1,5 min" or "1m30s". A
// number with no unit counts in bare, and is refused if bare is zero. Largest
// is as for Number.
func Duration(text string, bare, largest time.Duration) (time.Duration, error) {
	digits, name := split(text)
	unit := timeUnit(name)
	switch {
	case digits != "" && name == "" && bare == 0:
		return 0, errNoUnit.With(Quote(text))
	case name == "":
		unit = bare
	case unit == 0:
		d, err := time.ParseDuration(strings.Replace(digits+strings.ReplaceAll(name, " ", ""), "min", "m", 1))
		if err != nil {
			return 0, errNotDuration.With(Quote(text))
		}
		return d, nil
	}
	n, err := decimal(text, digits, float64(largest)/float64(unit))
	const longest = 1 << 62 // out of every caller's range, yet no overflow
	return time.Duration(max(min(math.Round(n*float64(unit)), longest), -longest)), err
}

func timeUnit(name string) time.Duration {
	switch name {
	case "ms", "msec", "millisecond", "milliseconds":
		return time.Millisecond
	case "s", "sec", "secs", "second", "seconds":
		return time.Second
	case "m", "min", "mins", "minute", "minutes":
		return time.Minute
	case "h", "hr", "hour", "hours":
		return time.Hour
	}
	return 0
}

// Word returns text in lower case, without the spaces and quotes around it.
func Word(text string) string {
	return strings.ToLower(strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\"'“”‘’\u200B\uFEFF", r)
	}))
}

// Quote returns what someone typed in a form fit for a message: short, and
// with no control characters.
func Quote(text string) string {
	const longest = 40
	text = strings.TrimSpace(text)
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

// split parts a value into its number and its unit.
func split(text string) (digits, unit string) {
	text = strings.ReplaceAll(Word(text), "−", "-")
	rest := strings.TrimLeft(text, "+-.,0123456789")
	return text[:len(text)-len(rest)], strings.TrimSpace(rest)
}

func decimal(text, digits string, largest float64) (float64, error) {
	if Word(text) == "" {
		return 0, errMissing
	}
	digits = strings.ReplaceAll(digits, ",", ".")
	if strings.Count(digits, ".") > 1 {
		return 0, errNotPlain.With(Quote(text))
	}
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, errNotNumber.With(Quote(text))
	}
	whole, fraction, _ := strings.Cut(strings.TrimLeft(digits, "+-"), ".")
	grouped := len(fraction) == 3 && len(whole) >= 1 && len(whole) <= 3 && whole[0] != '0'
	if grouped && math.Round(math.Abs(n)*1000) <= largest {
		return 0, errAmbiguous.With(Quote(text), n, n*1000)
	}
	return n, nil
}
