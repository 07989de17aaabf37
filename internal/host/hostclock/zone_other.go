//go:build !windows

package hostclock

import (
	"os"
	"time"
)

// zoneFile is a variable so that a test can travel.
var zoneFile = "/etc/localtime"

// Zone returns the machine's time zone as it is now. time.Local stays what it was when the program started.
func Zone() *time.Location {
	if _, chosen := os.LookupEnv("TZ"); !chosen {
		data, _ := os.ReadFile(zoneFile) // nothing is no zone
		if zone, err := time.LoadLocationFromTZData("Local", data); err == nil {
			return zone
		}
	}
	return time.Local
}
