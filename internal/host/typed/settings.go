package typed

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"

	"antiphase/internal/core/plan"
)

// SettingNames lists, for messages and help, the names that Setting takes.
const SettingNames = "hz, period, duty, intensity, balance, passes, seconds, end and session"

// ErrUnknownSetting is wrapped by the error for a name that is not in SettingNames.
var ErrUnknownSetting = errors.New("unknown setting")

// Settings reads a line such as "hz = 1,5 Hz duty=25%". An empty line is an
// empty change. Every value in the result is within its range.
func Settings(line string) (plan.Change, error) {
	if Word(line) == "" {
		return plan.Change{}, nil
	}
	name, rest, found := strings.Cut(line, "=")
	if !found || len(strings.Fields(name)) != 1 {
		return plan.Change{}, fmt.Errorf("%s is not of the form name=value, such as hz=1 passes=24", Quote(line))
	}
	var all Collector
	for found {
		var value, next string
		if value, rest, found = strings.Cut(rest, "="); found {
			value, next = cutLastWord(value)
		}
		if err := all.Add(name, strings.TrimRightFunc(value, separates)); err != nil {
			return plan.Change{}, err
		}
		name = next
	}
	return all.Change, nil
}

func separates(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' }

func cutLastWord(text string) (before, word string) {
	text = strings.TrimSpace(text)
	before = strings.TrimRightFunc(text, func(r rune) bool { return !separates(r) })
	return before, text[len(before):]
}

// Collector gathers settings that are given one by one. Its zero value is ready.
type Collector struct {
	Change plan.Change
	setBy  map[plan.Field]string
}

// Add reads one more setting, and refuses one that repeats or contradicts an earlier one.
func (c *Collector) Add(name, value string) error {
	change, err := Setting(name, value)
	if err != nil {
		return err
	}
	name = Word(name)
	switch earlier := c.setBy[change.Fields]; {
	case earlier == name:
		return errTwice.With(name)
	case earlier != "":
		return errSame.With(earlier, name)
	case c.setBy == nil:
		c.setBy = map[plan.Field]string{}
	}
	c.setBy[change.Fields] = name
	c.Change = c.Change.Then(change)
	return nil
}

// Setting reads one name and its value, and checks the range.
func Setting(name, value string) (plan.Change, error) {
	change, err := read(Word(name), value)
	if errors.Is(err, ErrUnknownSetting) {
		return plan.Change{}, fmt.Errorf("%w %s: the settings are %s", err, Quote(name), SettingNames)
	}
	if err == nil {
		err = change.Validate()
	}
	if err != nil {
		return plan.Change{}, errIn.With(Word(name), err)
	}
	return change, nil
}

func read(name, value string) (c plan.Change, err error) {
	switch name {
	case "hz":
		c.Fields = plan.FieldPeriod
		c.To.Period, err = speed(value)
	case "period":
		c.Fields = plan.FieldPeriod
		c.To.Period, err = Duration(value, time.Second, plan.MaxPeriod)
	case "duty":
		c.Fields = plan.FieldDuty
		c.To.Duty, err = Percent(value)
	case "intensity":
		c.Fields = plan.FieldIntensity
		c.To.Intensity, err = Percent(value)
	case "balance":
		c.Fields = plan.FieldBalance
		c.To.Balance, err = Percent(value)
	case "passes", "seconds", "end":
		c.Fields = plan.FieldEnding
		c.To.Ending, err = ending(name, value)
	case "session":
		c.Fields = plan.FieldSession
		c.To.Session, err = Duration(value, 0, plan.MaxSession)
	default:
		err = ErrUnknownSetting
	}
	return c, err
}

func speed(value string) (time.Duration, error) {
	hz, err := Number(value, plan.MaxHz, "hz", "hertz")
	if err != nil {
		return 0, err
	}
	return plan.PeriodOf(hz)
}

// ending refuses a zero, which in a plan would mean a set that ends by hand.
func ending(name, value string) (e plan.Ending, err error) {
	switch {
	case name == "passes":
		if e.Passes, err = Whole(value, plan.MaxPasses, "passes", "pass"); err == nil && e.Passes == 0 {
			err = errEndByHand.With(plan.ErrPasses)
		}
	case name == "seconds":
		if e.Length, err = Duration(value, time.Second, plan.MaxSession); err == nil && e.Length == 0 {
			err = plan.ErrLength
		}
	case Word(value) != "hand":
		err = fmt.Errorf("%s is not a way to end a set: use end=hand, passes=N or seconds=N", Quote(value))
	}
	return e, err
}
