package hostclock

import (
	"time"

	"golang.org/x/sys/windows"
)

// Zone returns the machine's offset from UTC as it is now. time.Local stays what it was when the program started.
func Zone() *time.Location {
	const daylight = 2 // TIME_ZONE_ID_DAYLIGHT
	var zone windows.Timezoneinformation
	kind, err := windows.GetTimeZoneInformation(&zone)
	if err != nil {
		return time.Local
	}
	minutesWest := zone.Bias + zone.StandardBias
	if kind == daylight {
		minutesWest = zone.Bias + zone.DaylightBias
	}
	return time.FixedZone("", -60*int(minutesWest))
}
