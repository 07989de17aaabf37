"""One set of a pair alone: this side's pulses, each kept inside its window."""

from micropython import const

from .bound import Bound
from .store import random
from .ticks import add, diff

PERIODS = (2000000, 1000000, 666666, 500000)  # 0.5, 1, 1.5 and 2 Hz
_DEAD_TIME = const(1000)
_SLACK = const(1000)  # the least by which arming may be late


class Rhythm:
    def __init__(self, zone: int, epoch: int, speed: int, duty: int, passes: int) -> None:
        self._tag, self._period = -random(), PERIODS[speed]
        share = self._period // 2
        self._length = min(share * duty // 100, share - _DEAD_TIME)
        self._margin = (share - self._length - _DEAD_TIME) // 2 - 1  # a clock's reading is up to 1 us behind
        self.onset = add(epoch, zone * share)  # of the next pulse, on the leader's clock
        self.left = passes
        self._slot = zone

    def next(self, bound: Bound | None, lease: int, strength: int) -> list[list[int]]:
        """The next pulse as a list for the player, which is empty if too little is left. A leader has no bound."""
        on, slot = self.onset, self._slot
        self.onset, self._slot, self.left = add(on, self._period), slot + 2, self.left - 1
        off = add(on, self._length)
        opens, closes = add(on, -self._margin), add(off, self._margin)
        if bound:
            on, off = bound.local(on)[1], bound.local(off)[1]
            opens, closes = bound.local(opens)[2], bound.local(closes)[0]
        if diff(closes, lease) > 0:
            closes = lease
        if diff(on, opens) < 0:
            on = opens
        if diff(closes, off) < _SLACK:
            off = add(closes, -_SLACK)
        if diff(off, on) < 5000:
            return []
        return [[self._tag, slot, 2, 1, on, 0, off, 0, min(diff(closes, off), 20000), strength]]
