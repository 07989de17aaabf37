package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/gofrs/flock"

	"antiphase/firmware"
	"antiphase/internal/server/usb"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/judge"
	"antiphase/internal/testkit/testboard"
	"antiphase/internal/testkit/testbrowser"
	"antiphase/internal/testkit/testroom"
)

// usbDesk is a desk whose server offers the ports in a folder.
func usbDesk(t *testing.T) (d *desk, ports string) {
	ports = t.TempDir()
	server := testroom.ServeUnder(t, []string{"env", "ANTIPHASE_PORTS=" + filepath.Join(ports, "*"), testkit.Binary(t)})
	return deskAt(t, testbrowser.StartLight(t), server), ports
}

func deskAt(t *testing.T, browser *testbrowser.Browser, server *testroom.Server) *desk {
	d := &desk{t: t, browser: browser, server: server, room: server.Room()}
	server.Call("PATCH /vault", `{"keeping":"plain"}`)
	d.room.Do("PATCH", "", testroom.Fields{"holdover_seconds": 120})
	return d
}

func (d *desk) openBuzzers() {
	d.t.Helper()
	d.Click(".add-device")
	d.Click(".open-buzzers")
}

// port returns the selector of the row at that place in the list.
func port(place int) string { return fmt.Sprintf("#buzzers .port:nth-child(%d) ", place) }

func (d *desk) install(row, zone, board string) {
	d.t.Helper()
	d.Click(row + ".open-install")
	d.WaitFor(`document.querySelector("#install .begin")?.ariaDisabled === "true"`)
	d.Click("#install label:has([value=" + zone + "])")
	d.Click("#install label:has([value=" + board + "])")
	d.CheckAccessibility("installing")
	d.Screenshot("buzzers-install")
	d.Click("#install .begin")
}

func (d *desk) awaitBuzzers(ready int) {
	d.t.Helper()
	d.WaitFor(fmt.Sprintf(`document.querySelectorAll("#devices [data-kind=pulser][data-tone=good]").length === %d`, ready))
}

func wantTurns(t *testing.T, left, right []judge.Pulse) {
	t.Helper()
	var turns []judge.Turn
	for zone, pulses := range map[string][]judge.Pulse{"left": left, "right": right} {
		if len(pulses) == 0 {
			t.Errorf("the %s gave no pulse", zone)
		}
		for _, p := range pulses {
			turns = append(turns, judge.Turn{Zone: zone, Pulse: p})
		}
	}
	if overlaps := judge.Overlaps(judge.Merge(turns)); len(overlaps) > 0 {
		t.Errorf("zones overlap: %v", overlaps)
	}
}

func TestBuzzersOnUSBFromPluggingInToForgetting(t *testing.T) {
	t.Parallel()
	d, ports := usbDesk(t)
	d.open(d.server.Console, testbrowser.Options{})
	d.Resize(1280, 720)
	d.Click(".add-device")
	left, right := &testboard.Live{Port: filepath.Join(ports, "a"), Serial: 1}, &testboard.Live{Port: filepath.Join(ports, "b"), Serial: 2, Folder: t.TempDir()}
	_, err := usb.InstallInto(right.Folder, d.server.Data, firmware.Choices{Zone: "right"})
	testkit.Check(t, err)
	settings := filepath.Join(right.Folder, firmware.SettingsFile)
	text, err := os.ReadFile(settings)
	testkit.Check(t, err)
	testkit.Check(t, os.WriteFile(settings, buildInSettings.ReplaceAll(text, []byte(`"build":1`)), 0o600))
	left.PlugIn(t)
	right.PlugIn(t)
	d.shows("#add-device", "A board is plugged in")
	d.Screenshot("buzzers-offer")
	d.Click(".open-buzzers")
	d.shows(port(2), "Not in use")
	d.Screenshot("buzzers-offered")

	t.Log("a new board gets the firmware, and the other is left alone")
	d.Eval(`globalThis.percents = new Set(); setInterval(() => percents.add(document.querySelector("progress:not([hidden])")?.value), 20)`, nil)
	d.install(port(1), "left", "reference")
	d.shows(port(1), "installed and verified")
	d.want("the bar was shown", `percents.size > 1`)
	d.shows("#buzzers .device", "battery\u00a075\u00a0%")
	d.shows(port(2), "Not in use")

	t.Log("an older pulser is used, and updated")
	d.Click(port(2) + ".use")
	d.shows(port(2), "from another version")
	d.Screenshot("buzzers-outdated")
	d.Click(port(2) + ".update")
	d.shows(port(2), "installed and verified")
	d.shows(port(2), "Right buzzer")
	d.want("it is up to date", `!buzzers.innerText.includes("another version")`)
	d.awaitBuzzers(2)
	d.CheckAccessibility("the buzzers")
	d.closeDialog()

	d.room.Do("PATCH", "/settings", testroom.Fields{"hz": 2, "passes": 3})
	d.start()
	d.room.AwaitEnd()
	given, _ := left.Pulses()
	other, _ := right.Pulses()
	wantTurns(t, given, other)
	d.shows("#devices [data-kind=pulser]", fmt.Sprint("% · ", len(given), " pulse"))
	d.want("no word is meant for a phone", `!/Phone vibration|older|tap/i.test(devices.innerText + document.querySelector("#set").innerText)`)
	d.wantMainScreenToFit("with buzzers")
	d.Screenshot("buzzers-main")

	t.Log("unplugged, and plugged in again")
	right.Unplug()
	d.Click("#devices .again:not([hidden])")
	d.shows(port(2), "Unplugged")
	d.Screenshot("buzzers-unplugged")
	right.PlugIn(t)
	d.awaitBuzzers(2)

	d.Click(port(2) + ".forget")
	d.shows(port(2), "Not in use")
	d.awaitBuzzers(1)
	d.want("the focus is kept", `document.activeElement.matches(".port")`)
}

func TestInstallingFromTheConsoleNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	d, ports := usbDesk(t)
	(&testboard.Live{Port: filepath.Join(ports, "a"), Machine: "<b>Pico</b> with RP2040"}).PlugIn(t)
	(&testboard.Live{Port: filepath.Join(ports, "b"), Minor: 25}).PlugIn(t)
	busy := flock.New((&testboard.Live{Port: filepath.Join(ports, "c")}).PlugIn(t).Port, flock.SetFlag(os.O_RDWR|syscall.O_NOCTTY))
	testkit.Check(t, busy.Lock())
	defer busy.Close()
	d.openIn("de")
	d.openBuzzers()
	for i, want := range []string{"<b>Pico</b> with RP2040", "MicroPython 1.25", "ist belegt"} {
		d.install(port(i+1), "left", "drv8833")
		d.shows(port(i+1)+".outcome[data-kind=failed]", want)
	}
	d.want("each port keeps what is known of it", `!buzzers.innerText.includes("Anderes Gerät")`)
	d.wantWholeWords("the ports")
	d.CheckAccessibility("the ports")
	d.Screenshot("buzzers-errors")

	testkit.Check(t, busy.Unlock())
	d.install(port(3), "left", "drv8833")
	d.shows(port(3), "installiert und geprüft")
}

var buildInSettings = regexp.MustCompile(`"build": ?\d+`)
