package hostclock

import (
	"os"
	"testing"
	"time"
)

func TestTheZoneFollowsALaptopThatTravels(t *testing.T) {
	t.Setenv("TZ", "")
	os.Unsetenv("TZ")
	defer func(was string) { zoneFile = was }(zoneFile)
	for place, want := range map[string]int{"Asia/Tokyo": 9, "Pacific/Honolulu": -10} {
		zoneFile = "/usr/share/zoneinfo/" + place
		if _, offset := time.Now().In(Zone()).Zone(); offset != want*3600 {
			t.Errorf("%s is %d s ahead", place, offset)
		}
	}
}
