"""The button, the lights and the battery."""

import esp32
import machine
from machine import Pin
from micropython import const

DOWN = const(1)
UP = const(2)
_BOUNCE_MS = const(30)

EMPTY_MV = const(3200)
UNKNOWN = const(101)  # in place of a percentage
_READ_EVERY_MS = const(10000)
_SETTLE_MS = const(10)


class Button:
    def __init__(self, number: int) -> None:
        self.pin = Pin(number, Pin.IN, Pin.PULL_UP)
        self.down = not self.pin.value()
        self.since = 0  # when it went down
        self._low_at = 0
        self._fell = False
        self.pin.irq(handler=self._note, trigger=Pin.IRQ_FALLING)

    def _note(self, _pin: Pin) -> None:
        self._fell = True

    def poll(self, ms: int) -> int:
        """DOWN at the first contact, UP once it has stopped bouncing, or 0."""
        # A whole press may have passed while the interpreter stood still.
        low = not self.pin.value() or self._fell
        self._fell = False
        if low:
            self._low_at = ms
            if not self.down:
                self.down, self.since = True, ms
                return DOWN
        elif self.down and ms - self._low_at >= _BOUNCE_MS:
            self.down = False
            return UP
        return 0

    def held(self) -> int:
        return self._low_at - self.since


class Lights:
    """The status LED, and in colour the light of a board that has one."""

    def __init__(self, pins: dict[str, int]) -> None:
        self._led = Pin(pins["led"], Pin.OUT, value=1)
        self._shown = b""
        self._power = None
        if "light" in pins:
            esp32.RMT.bitstream_rmt(False)  # both channels may be the motor's
            self._power = Pin(pins["light_power"], Pin.OUT, value=1)
            self._data = Pin(pins["light"], Pin.OUT, value=0)

    def show(self, colour: bytes) -> None:
        """Takes green, red and blue, or nothing for dark."""
        if colour == self._shown:
            return
        self._shown = colour
        self._led.value(0 if colour else 1)
        if self._power:
            self._power.value(0)
            machine.bitstream(self._data, 0, (400, 850, 800, 450), colour or b"\0\0\0")

    def close(self) -> None:
        self.show(b"")
        if self._power:
            self._power.value(1)


class Battery:
    def __init__(self, pins: dict[str, int]) -> None:
        self.percent = UNKNOWN
        self.millivolts = 0
        self.empty = False
        self.known = "battery" not in pins
        self._enable = None
        self._due = 0
        self._sensing = False
        if not self.known:
            self._enable = Pin(pins["battery_enable"], Pin.OUT, value=0)
            self._adc = machine.ADC(Pin(pins["battery"]), atten=machine.ADC.ATTN_11DB)

    def tick(self, ms: int, loaded: bool) -> None:
        """Reads the cell every 10 s, between pulses, since a motor pulls it down."""
        if not self._enable or ms < self._due or loaded:
            return
        self._sensing = not self._sensing
        if self._sensing:
            self._enable.value(1)
            self._due = ms + _SETTLE_MS
            return
        before = self.millivolts
        self.millivolts = self._adc.read_uv() // 1000 * 133 // 100
        self._enable.value(0)
        self.percent = min(max((self.millivolts - 3000) // 12, 0), 100)
        low = self.millivolts <= EMPTY_MV
        self.empty = self.empty or (low and before <= EMPTY_MV)  # one dip is not an empty cell
        self.known = True
        self._due = ms + (_READ_EVERY_MS // 10 if low else _READ_EVERY_MS)
