package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"antiphase/internal/core/wire"
	"antiphase/internal/record"
)

// absent stands where there is no figure.
const absent = "–"

// clockTime gives a time in the session as 4:05 or 1:04:05.
func clockTime(d time.Duration) string {
	s := int(d.Round(time.Second).Seconds())
	if s >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", s/3600, s/60%60, s%60)
	}
	return fmt.Sprintf("%d:%02d", s/60, s%60)
}

func (l Language) length(seconds int) string {
	if seconds < 120 {
		return l.sprintf("%d s", seconds)
	}
	return l.sprintf("%d min", (seconds+30)/60)
}

func (l Language) millis(microseconds float64) string {
	if math.Abs(microseconds) >= 10_000 {
		return l.sprintf("%.1f ms", microseconds/1000)
	}
	return l.sprintf("%.2f ms", microseconds/1000)
}

// percent never rounds a few up to all or down to none.
func (l Language) percent(fraction float64) string {
	tenths := math.Round(fraction * 1000)
	switch {
	case fraction > 0 && tenths == 0:
		return l.say("under 0.1 %%")
	case fraction < 1 && tenths == 1000:
		return l.say("over 99.9 %%")
	}
	return l.sprintf("%g %%", tenths/10)
}

// settingWords returns a phrase for each setting but the duty, always in the same places.
func (l Language) settingWords(s record.Settings) [5]string {
	balance := l.say("even balance")
	switch {
	case s.Balance < 0:
		balance = l.say("balance %d %% left", -s.Balance)
	case s.Balance > 0:
		balance = l.say("balance %d %% right", s.Balance)
	}
	ending := l.say("until stopped")
	switch {
	case s.Passes > 0:
		ending = l.count(s.Passes, "%d pass", "%d passes")
	case s.Seconds > 0:
		ending = l.sprintf("%g s", s.Seconds)
	}
	return [...]string{
		l.sprintf("%g Hz", s.Hz), l.say("intensity %d %%", s.Intensity),
		balance, l.say("%d zones", s.Zones), ending,
	}
}

// difference names the settings of to that are not those of from.
func (l Language) difference(from, to record.Settings) string {
	var changed []string
	before := l.settingWords(from)
	for i, phrase := range l.settingWords(to) {
		if phrase != before[i] {
			changed = append(changed, phrase)
		}
	}
	return strings.Join(changed, ", ")
}

// describe leaves out an even balance and two zones, which go without saying.
func (l Language) describe(s record.Settings) string {
	return l.difference(record.Settings{Intensity: -1, Zones: 2, Passes: s.Passes + 1}, s)
}

var (
	reasonWords = map[string]string{
		wire.ByPasses.String():     "Reached its last pass",
		wire.ByTime.String():       "Time was up",
		wire.ByHand.String():       "Ended by hand",
		wire.Stopped.String():      "Stopped",
		wire.SessionOver.String():  "Session time was up",
		wire.LinkLost.String():     "Link lost",
		wire.ClockJumped.String():  "A clock jumped",
		wire.Restarted.String():    "A device restarted",
		wire.Slept.String():        "A device slept",
		wire.BatteryEmpty.String(): "Battery empty",
		wire.NoConsole.String():    "Console disconnected",
		wire.ShutDown.String():     "Shut down",
		wire.OutputFault.String():  "An output failed",
		wire.NeverBegan.String():   "Could not begin",
	}
	sourceWords = map[string]string{"self-reported": "self-reported", "simulated": "simulated"}
	eventWords  = map[string]string{
		"init": "starting", "connected": "connected", "synced": "synced", "drift detected": "drift detected", "disconnected": "disconnected",
		"error": "error", "admitted": "admitted", "removed": "removed", "hidden": "hidden", "asleep": "asleep", "no_output": "cannot play",
		"ready": "ready", "a start or change was not confirmed": "a start or change was not confirmed",
	}
)

// reason gives why a set ended.
func (l Language) reason(code string) string {
	return cmp.Or(l.word(code, reasonWords), l.say("Ended"))
}

func (l Language) event(stored string) string {
	if reason, ok := strings.CutPrefix(stored, "left the set: "); ok {
		return l.say("left the set: %s", l.reason(reason))
	}
	return l.word(stored, eventWords)
}
