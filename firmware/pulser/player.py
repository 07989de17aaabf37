"""Plays cues that are given in this chip's own clock.

Cues come in runs, each a list of: tag, slot, slot step, count, on, on step, off, off step, slack, strength.
A tag and a slot name a pulse, which never begins twice. A pair's own have negative tags, and no host hears of them.
"""

from micropython import const

from .motor import Motor
from .ticks import add, diff, now

_TAG = const(0)
_SLOT = const(1)
_STEP = const(2)
_COUNT = const(3)
_ON = const(4)
_ON_STEP = const(5)
_OFF = const(6)
_OFF_STEP = const(7)
_SLACK = const(8)
_STRENGTH = const(9)

_GIVEN = const(0)
_SHORT = const(1)
_MISSED = const(2)
_MUTED = const(3)

AHEAD = const(300000)  # a pause of the interpreter that is shorter than this costs no pulse
_TOO_NEAR = const(20000)  # to arm a pulse anew
_RESULTS = const(64)


def _skip(run: list[int], n: int) -> None:
    run[_SLOT] += n * run[_STEP]
    run[_COUNT] -= n
    run[_ON] = add(run[_ON], n * run[_ON_STEP])
    run[_OFF] = add(run[_OFF], n * run[_OFF_STEP])


class Player:
    def __init__(self, motor: Motor) -> None:
        self._motor = motor
        self.runs: list[list[int]] = []
        self.armed: tuple[int, int, int] | None = None  # tag, slot, and what will have become of it
        self.results: list[tuple[int, int, int]] = []  # the same of past pulses, for whoever takes them
        self._done = (0, -1)

    def replace(self, runs: list[list[int]]) -> None:
        """Takes a new list. A pulse that has begun plays out if that has it too, and otherwise ends at once."""
        self.runs = runs
        if self.armed and (not self._listed() or diff(self._motor.begins, now()) > _TOO_NEAR):
            self._motor.halt()
            if diff(now(), self._motor.begins) >= 0:
                self._finish(self.armed)
            self.armed = None
        self._drop_done()

    def keeps_to_list(self) -> bool:
        """Whether nothing that was armed for an earlier list can be on outside this one."""
        if not self.armed:
            return True
        run, t, motor = self._listed(), now(), self._motor
        return (
            run is not None
            and (diff(motor.begins, run[_ON]) >= 0 or diff(t, run[_ON]) >= 0)
            and diff(motor.ends, run[_OFF]) <= run[_SLACK]
        )

    def _listed(self) -> list[int] | None:
        """The run that has the armed pulse, from there on."""
        for run in self.runs:
            if self.armed and run[_TAG] == self.armed[0]:
                n, between = divmod(self.armed[1] - run[_SLOT], run[_STEP])
                if 0 <= n < run[_COUNT] and not between:
                    _skip(run, n)
                    return run
        return None

    def _drop_done(self) -> None:
        tag, slot = self._done
        for run in self.runs:
            if run[_TAG] == tag and run[_SLOT] <= slot:
                _skip(run, min((slot - run[_SLOT]) // run[_STEP] + 1, run[_COUNT]))
        self.runs = [run for run in self.runs if run[_COUNT] > 0]

    def _finish(self, result: tuple[int, int, int]) -> None:
        if self.armed:
            self._motor.turn()
        self.armed, self._done = None, (result[0], result[1])
        if result[0] >= 0:
            self.results = self.results[1 - _RESULTS :] + [result]
        self._drop_done()

    def tick(self) -> None:
        if self.armed:
            if diff(now(), self._motor.ends) < 0:
                return
            self._finish(self.armed)
        if not self.runs:
            return
        run = self.runs[0]
        for other in self.runs:
            if diff(other[_ON], run[_ON]) < 0:
                run = other
        on, off = run[_ON], run[_OFF]
        wait = diff(on, now())
        if wait > (AHEAD if run[_STRENGTH] else 0):
            return
        if not run[_STRENGTH]:
            self._finish((run[_TAG], run[_SLOT], _MUTED))
        elif self._motor.arm(on, off, run[_SLACK], run[_STRENGTH]):
            lost, length = max(diff(self._motor.begins, on), diff(self._motor.let_go, on)), diff(off, on)
            result = _MISSED if lost >= length else _SHORT if lost > length // 5 else _GIVEN
            self.armed = (run[_TAG], run[_SLOT], result)
        elif diff(on, now()) <= 0:
            self._finish((run[_TAG], run[_SLOT], _MISSED))
