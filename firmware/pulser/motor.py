"""The motor. The RMT peripheral holds each wait and pulse, so a frozen interpreter leaves nothing on.

A stream begins whenever the call that arms it happens to run. So the pad is latched low across that call, and let go
only once the clock has shown the stream to be on time. A pause anywhere can then cut a pulse, and never move it.

Streams are timed by the clock: after an abort, RMT.wait_done never says true again.
"""

import esp32
from machine import Pin
from micropython import const

from .ticks import add, diff, now

MIN_PULSE = const(5000)
MAX_PULSE = const(2000000)
# A stream begins low for this long, in which it is checked and its pad let go.
LEAD = const(3000)
_ENTRY = const(32767)
_FIRST = const(20000)  # the entry that is set last, from the clock
_PROMPT = const(400)  # arming that took longer is done again, if there is time


def _low(number: int) -> Pin:
    return Pin(number, Pin.OUT, None, value=0, hold=False)  # a latch outlasts a reset


def _extend(lengths: list[int], levels: list[int], length: int, level: int) -> None:
    while length > 0:
        lengths.append(min(length, _ENTRY))
        levels.append(level)
        length -= _ENTRY


class Motor:
    """One stream at a time, on one pin, so both pins are never high together."""

    def __init__(self, pins: dict[str, int], flip: bool) -> None:
        self._pins = [pins["forward"], pins["reverse"]]
        for number in self._pins:
            _low(number)
        self._flip = flip
        self._channels: list[esp32.RMT | None] = [None, None]
        self._strengths = [0, 0]
        self._way = 0
        self.begins = 0  # the stream is low before this instant,
        self.ends = 0  # and from this one on
        self.let_go = 0  # its pad was free by then

    def _release(self, way: int) -> None:
        channel = self._channels[way]
        if channel:
            channel.deinit()
            _low(self._pins[way])  # the driver may have left it pulled up
            self._channels[way] = None

    def _channel(self, strength: int) -> esp32.RMT:
        way = self._way
        channel = self._channels[way]
        if channel and self._strengths[way] == strength:
            return channel
        self._release(way)
        # The driver takes a duty of 100 for about 5, so full strength has no carrier.
        carrier = (25000, strength, 1) if strength < 100 else None
        channel = esp32.RMT(pin=_low(self._pins[way]), resolution_hz=1000000, tx_carrier=carrier)
        self._channels[way], self._strengths[way] = channel, strength
        return channel

    def arm(self, on: int, off: int, slack: int, strength: int) -> bool:
        """Has the motor on from on to off, late by slack at most. A late start shortens the pulse.

        The stream before must be over, the strength above 0, and on less than a second away.
        """
        channel, pin = self._channel(strength), self._pins[self._way]
        Pin(pin, hold=True)
        armed = self._write(channel, on, off, slack)
        Pin(pin, hold=False)
        self.let_go = now()
        return armed

    def _write(self, channel: esp32.RMT, on: int, off: int, slack: int) -> bool:
        for attempt in range(3):
            t = now()
            wait = max(diff(on, t), LEAD)
            begins = add(t, wait)
            length = min(diff(off, begins), MAX_PULSE)
            if length < MIN_PULSE:
                break
            rest = max(wait - _FIRST, 0)
            lengths, levels = [0], [0]
            _extend(lengths, levels, rest, 0)
            _extend(lengths, levels, length, 1)
            t = now()
            lengths[0] = diff(begins, t) - rest
            if lengths[0] < LEAD // 3:
                continue
            channel.write_pulses(lengths, levels)
            took = diff(now(), t)
            if took <= (min(slack, _PROMPT) if attempt == 0 and rest else slack):
                self.begins, self.ends = begins, add(begins, length + took)
                return True
            channel.active(False)
            if diff(now(), begins) >= 0:
                break  # too late to try again
        return False

    def halt(self) -> None:
        channel = self._channels[self._way]
        if channel:
            channel.active(False)

    def turn(self) -> None:
        """Takes the other direction next, to spread the wear."""
        if self._flip:
            self._way ^= 1

    def close(self) -> None:
        self._release(self._way)
        self._release(self._way ^ 1)
