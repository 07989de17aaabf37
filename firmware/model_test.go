package firmware_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"antiphase/firmware"
	"antiphase/internal/testkit"
	"antiphase/internal/testkit/testboard"
)

func TestTheModelFailsOnEachHazard(t *testing.T) {
	const prelude = `import bluetooth, esp32, espnow, machine, micropython, network, sys, time
from machine import Pin
def rmt(pin, carrier=None): return esp32.RMT(pin=Pin(pin), resolution_hz=1000000, tx_carrier=carrier)
def pulse(channel): channel.write_pulses([100, 30000], [0, 1]); return channel
def radio():
    b = bluetooth.BLE(); b.active(True); b.irq(lambda *_: None); b.gap_advertise(1, b"", b""); return b
`
	chip := testboard.NewChip(t, testboard.Options{}, firmware.Choices{})
	for program, want := range map[string]string{
		`pulse(rmt(18)); time.sleep_ms(31); pulse(rmt(19, (25000, 99, 1)))`: "",
		`pulse(rmt(18)); pulse(rmt(19))`:                                    "both motor pins are high",
		`Pin(18, Pin.OUT).value(1)`:                                         "software holds a motor pin high",
		`machine.PWM(Pin(18))`:                                              "PWM runs on",
		`machine.Timer(0)`:                                                  "a timer calls back in software",
		`rmt(18, (25000, 100, 1))`:                                          "duty of 0 or 100",
		`rmt(18, (25000, 0, 1))`:                                            "duty of 0 or 100",
		`rmt(18).write_pulses([32768], [1])`:                                "does not fit",
		`rmt(18).write_pulses([9] * 97, [1] * 97)`:                          "does not fit",
		`pulse(pulse(rmt(18)))`:                                             "write_pulses blocks",
		`c = pulse(rmt(18)); c.active(False); c.wait_done()`:                "wait_done is never true",
		`rmt(18).deinit()`:                                                  "left pulled up",
		`rmt(18); Pin(18, Pin.OUT)`:                                         "taken from its channel",
		`pulse(rmt(18)); Pin(18, hold=True); Pin(18, hold=False)`:           "latched while its stream runs",
		`rmt(18); rmt(19); rmt(20)`:                                         "no third channel",
		`Pin(16, value=0); machine.bitstream(Pin(17), 0, (), b"abc")`:       "borrows a channel",
		`machine.lightsleep()`:                                              "light sleep",
		`esp32.wake_on_ext1((Pin(9),), False); machine.deepsleep()`:         "cannot wake",
		`micropython.kbd_intr(3)`:                                           "byte 3 interrupts",
		`time.sleep_ms(20); pulse(rmt(18)); [sys.stdout.buffer.write(b"a") for _ in "12"]`: "a write stalls",
		`radio(); network.WLAN(0).active(True)`:                                            "both radios",
		`radio()`:                                                                          "cut to its buffer",
		`bluetooth.BLE().gatts_notify(0, 9, bytes(21))`:                                    "longer than the link carries",
		`espnow.ESPNow().send(bytes(6), b"a", False)`:                                      "cannot be sent",
	} {
		chip.Write(firmware.MainFile, []byte(prelude+"micropython.kbd_intr(-1)\n"+program+"\ntime.sleep_ms(100)\n"))
		synctest.Test(t, func(t *testing.T) {
			b := chip.PowerOn(testboard.Config{})
			time.Sleep(10 * ms)
			b.SetRead(false)
			b.Link(true)
			b.Give(testboard.USB, []byte{3})
			b.Give(testboard.Write, make([]byte, 21))
			time.Sleep(time.Second)
			found := b.PowerOff()
			if want == "" && len(found) > 0 || want != "" && !slices.ContainsFunc(found, func(h string) bool { return strings.Contains(h, want) }) {
				t.Errorf("%s: got %q, want %q", program, found, want)
			}
		})
	}
}

// The chip's floats have single precision, which the interpreters here would not show.
func TestTheFirmwareUsesNoFloats(t *testing.T) {
	files, err := firmware.Files(firmware.Choices{}, testboard.Key)
	testkit.Check(t, err)
	words, float := regexp.MustCompile(`(?s)""".*?"""|"[^"\n]*"|#[^\n]*`), regexp.MustCompile(`.*( /=? |\d\.\d|\b\d+e\d|float|math).*`)
	for _, f := range files[1:] {
		if found := float.Find(words.ReplaceAll(f.Data, nil)); found != nil {
			t.Errorf("%s has %s", f.Name, found)
		}
	}
}
