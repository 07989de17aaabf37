// Package problem has errors that carry a key and arguments. They are put into words at the
// edge: here into English, for scripts and logs, and by each page into its own language.
package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Problem is an error as the API gives it. One that has been made is never changed by the methods here.
type Problem struct {
	Code    Code   `json:"code"`
	Message string `json:"message"`
	Key     string `json:"key,omitempty"`
	Args    []any  `json:"args,omitempty"` // texts, numbers and other problems

	Field   string   `json:"field,omitempty"`
	Zones   []string `json:"zones,omitempty"`
	Devices []string `json:"devices,omitempty"`
	RetryMS int64    `json:"retry_ms,omitempty"`
	MaxHz   float64  `json:"max_hz,omitempty"`
	Ended   bool     `json:"ended,omitempty"` // a device is removed because its session is over

	format string
	causes []error
}

// defined is written only while packages are initialised.
var defined = map[string]*Problem{}

// Define names a problem, in a package-level variable. The format is its English, as for fmt.Errorf.
// With no code it takes that of its cause.
func Define(key string, code Code, format string) *Problem {
	if defined[key] != nil {
		panic("two problems have the key " + key)
	}
	defined[key] = &Problem{Code: code, Key: key, Message: format, format: format}
	return defined[key]
}

// plain has the errors that DefineFor has given a key. It is written as defined is.
var plain = map[string]error{}

// DefineFor names a problem in the words of a plain error, such as one of the core's. Of gives that error its key.
func DefineFor(key string, code Code, err error) *Problem {
	plain[key] = err
	return Define(key, code, strings.ReplaceAll(err.Error(), "%", "%%")).With()
}

// Defined returns every problem of the packages that are linked in, by key. Each message is still a format.
func Defined() []*Problem {
	return slices.SortedFunc(maps.Values(defined), func(a, b *Problem) int { return cmp.Compare(a.Key, b.Key) })
}

var verb = regexp.MustCompile(`%[\d.]*[a-z%]`)

// With returns the problem with its arguments. Those that are errors are its causes.
func (p *Problem) With(args ...any) *Problem {
	q := *p
	q.Message, q.Args, q.causes = fmt.Errorf(p.format, args...).Error(), nil, nil
	verbs := slices.DeleteFunc(verb.FindAllString(p.format, -1), func(v string) bool { return v == "%%" })
	for i, arg := range args[:min(len(args), len(verbs))] {
		if cause, ok := arg.(error); ok {
			inner := Of(cause)
			q.Args, q.causes = append(q.Args, inner), append(q.causes, cause)
			q.Code, q.Field = cmp.Or(q.Code, inner.Code), cmp.Or(q.Field, inner.Field)
		} else {
			q.Args = append(q.Args, shown(verbs[i], arg))
		}
	}
	return &q
}

// shown returns an argument as the message has it: cut short, quoted or rounded. A number stays one.
func shown(verb string, arg any) any {
	text := fmt.Sprintf(verb, arg)
	if number, err := strconv.ParseFloat(text, 64); err == nil && strings.ContainsAny(verb, "dfg") && !math.IsInf(number, 0) && !math.IsNaN(number) {
		return number
	}
	return text
}

// In returns the problem as one with that member of a request.
func (p *Problem) In(field string) *Problem {
	q := *p
	q.Field = field
	return &q
}

// Under returns the problem under another code.
func (p *Problem) Under(code Code) *Problem {
	q := *p
	q.Code = code
	return &q
}

func (p *Problem) Error() string { return p.Message }

// Is goes by the key, whatever the arguments.
func (p *Problem) Is(target error) bool {
	other, ok := target.(*Problem)
	return ok && p.Key != "" && p.Key == other.Key
}

func (p *Problem) Unwrap() []error { return p.causes }

// Of returns any error as a problem. One that is unknown has only its message.
func Of(err error) *Problem {
	known, ok := errors.AsType[*Problem](err)
	if !ok {
		known = ofSystem(err)
	}
	if error(known) == err { //nolint:errorlint // this very one, not a wrapper
		return known
	}
	q := *known
	if ok && err.Error() != known.Message { // a translation would lose what was said around it
		q.Key, q.Args = "", nil
	}
	for key, named := range plain {
		if named == err { //nolint:errorlint // as above
			q.Key = key
		}
	}
	q.Message, q.causes = err.Error(), []error{err}
	return &q
}
