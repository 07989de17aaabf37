"""Microseconds that wrap at 2**30. Nothing here leaves the chip's 31-bit integers, which need no memory."""

import time

from micropython import const

MASK = const(0x3FFFFFFF)
_HALF = const(0x20000000)


def now() -> int:
    return time.ticks_us() & MASK


def diff(a: int, b: int) -> int:
    """a - b, for instants less than 536 s apart."""
    d = (a - b) & MASK
    return d if d < _HALF else d - MASK - 1


def add(t: int, d: int) -> int:
    return (t + d if d < 0 else t - MASK - 1 + d) & MASK


class Uptime:
    """The time at the top of the main loop. Its milliseconds never wrap."""

    def __init__(self) -> None:
        self.us = now()
        self.ms = 0
        self.wraps = 0
        self._spare = 0

    def advance(self) -> None:
        t = now()
        if t < self.us:
            self.wraps += 1
        passed = ((t - self.us) & MASK) + self._spare
        self.us = t
        self.ms += passed // 1000
        self._spare = passed % 1000
