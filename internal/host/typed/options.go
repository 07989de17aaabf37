package typed

import (
	"fmt"
	"slices"
	"strings"
)

// Options is the argument of a device, such as "event3,code=28": a subject,
// then any number of name=value.
type Options struct {
	Subject string
	values  map[string]string
	err     error
}

// ReadOptions takes the given names and no others. Check Err after the last look-up.
func ReadOptions(text string, names ...string) *Options {
	o := &Options{values: map[string]string{}}
	parts := strings.Split(text, ",")
	first := slices.IndexFunc(parts, func(part string) bool { return strings.Contains(part, "=") })
	if first < 0 {
		first = len(parts)
	}
	o.Subject = strings.TrimSpace(strings.Join(parts[:first], ","))
	for _, part := range parts[first:] {
		name, value, _ := strings.Cut(part, "=")
		name = Word(name)
		if _, repeated := o.values[name]; repeated {
			o.fail(errTwice.With(name))
		} else if !slices.Contains(names, name) {
			o.fail(fmt.Errorf("unknown option %s: use %s", Quote(name), strings.Join(names, ", ")))
		}
		o.values[name] = value
	}
	return o
}

// Int returns a whole number from least to most, or usual if it was not given.
func (o *Options) Int(name string, usual, least, most int) int {
	value, given := o.values[name]
	if !given {
		return usual
	}
	n, err := Whole(value, most)
	if err != nil {
		o.fail(fmt.Errorf("%s: %w", name, err))
	} else if n < least || n > most {
		o.fail(fmt.Errorf("%s must be from %d to %d", name, least, most))
	}
	return n
}

// Choice returns one of the choices; the first, if none was given.
func (o *Options) Choice(name string, choices ...string) string {
	value, given := o.values[name]
	if !given {
		return choices[0]
	}
	if !slices.Contains(choices, Word(value)) {
		o.fail(fmt.Errorf("%s must be %s", name, strings.Join(choices, " or ")))
	}
	return Word(value)
}

// Err returns the first mistake found so far.
func (o *Options) Err() error { return o.err }

func (o *Options) fail(err error) {
	if o.err == nil {
		o.err = err
	}
}
