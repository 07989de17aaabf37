package guest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"antiphase/internal/link/ble"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testunit"
)

const blueZStore = "/var/lib/bluetooth"

func TestTheServiceHasTheSameLayoutAtEveryStart(t *testing.T) {
	startBluetooth(t, onlyLE)
	key, stored := testunit.NewKey(t), filepath.Join(blueZStore, addressOf(t, "hci0"), "attributes")
	characteristic := regexp.MustCompile(ble.InboxUUID + "|" + ble.OutboxUUID)
	for start := range 24 { // a Go map would give the other order once in eight
		_ = os.Remove(stored)
		u := bleUnit(t, "hci0", "--key", key, "--zone", "left")
		var layout []string
		testkit.Eventually(t, "BlueZ has stored the service", func() bool {
			text, _ := os.ReadFile(stored)
			layout = characteristic.FindAllString(string(text), -1)
			return len(layout) == 2
		})
		if layout[0] != ble.InboxUUID {
			t.Fatalf("at start %d the outbox came first", start+1)
		}
		u.Signal(syscall.SIGKILL)
		u.Wait()
	}
}

// outboxFirst is what BlueZ has cached of a unit of release 0.1.0, after one start in eight.
var outboxFirst = strings.ReplaceAll(`[Attributes]
0001=2800:0007:00001800*
0002=2803:0003:02:00002a00*
0004=2803:0005:02:00002a01*
0006=2803:0007:02:00002aa6*
0008=2800:0011:00001801*
0009=2803:000a:20:00002a05*
000b=00002902*
000c=2803:000d:0a:00002b29*
000e=2803:000f:02:27f3b7eb17b3ae05800cfde0eb265e1a:00002b2a*
0010=2803:0011:02:00002b3a*
0012=2800:0014:0000180a*
0013=2803:0014:02:00002a50*
0015=2800:001a:`+ble.ServiceUUID+`
0016=2803:0017:10:`+ble.OutboxUUID+`
0018=00002902*
0019=2803:001a:04:`+ble.InboxUUID+`
`, "*", "-0000-1000-8000-00805f9b34fb")

// rejoin restarts BlueZ, as a reboot does, and has a pair play a set with no trouble.
func rejoin(t *testing.T, key string, stopBlueZ *func()) {
	(*stopBlueZ)()
	*stopBlueZ = startBlueZ(t, "")
	powerAll(t)
	left, right := keyedPair(t, key)
	playSet(t, left, right)
	for _, u := range []*testunit.Unit{left, right} {
		if trouble := u.Events("error"); len(trouble) > 0 {
			t.Errorf("a unit met trouble: %v", trouble)
		}
	}
	(*stopBlueZ)()
	for _, u := range []*testunit.Unit{left, right} {
		u.Signal(syscall.SIGKILL)
		u.Wait()
	}
}

func TestUnitsJoinWhateverBlueZHasCachedOfEachOther(t *testing.T) {
	key := testunit.NewKey(t)
	stopBlueZ := startBluetooth(t, onlyLE)
	left, right := addressOf(t, "hci0"), addressOf(t, "hci1")
	caches := []string{filepath.Join(blueZStore, left, "cache", right), filepath.Join(blueZStore, right, "cache", left)}

	t.Log("the service of release 0.1.0, in the other order")
	for _, path := range caches {
		testkit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.Check(t, os.WriteFile(path, []byte(outboxFirst), 0o600))
	}
	rejoin(t, key, &stopBlueZ)

	t.Log("what BlueZ has made of that")
	rejoin(t, key, &stopBlueZ)

	t.Log("the last hash without the service, as when a link ends just after the peer's program")
	for _, path := range caches {
		text, err := os.ReadFile(path)
		testkit.Check(t, err)
		service := regexp.MustCompile(`(?m)^.*` + ble.ServiceUUID).FindIndex(text)
		if service == nil {
			t.Fatalf("the cache lacks the service:\n%s", text)
		}
		testkit.Check(t, os.WriteFile(path, text[:service[0]], 0o600))
	}
	rejoin(t, key, &stopBlueZ)
}
