"""What a follower knows of its leader's clock: a bound that is proven, and a guess inside it.

Offset = follower - leader. A packet arrives after it was sent, so each from the leader proves
offset <= T2 - T1, and each to it offset >= T3 - T4. Proofs widen by 300 ppm of their age.
Offsets are kept relative to a base that follows the guess, so they stay small.
"""

from micropython import const

from .ticks import add, diff

_RESOLUTION = const(4)
_FASTEST = const(5033)  # 300 ppm, in the rate's unit of 2**-24
_MEMORY = const(24)  # bursts
_NONE = const(0x1FFFFFFF)


def _widening(age: int) -> int:
    return abs(age) // 3330 + 1


class Bound:
    def __init__(self, t1: int, t2: int) -> None:
        self._base = add(0, diff(t2, t1))
        self._at = self._high_at = self._low_at = t2
        self._high, self._low = _NONE, -_NONE
        self._rate = 0
        self._down, self._up, self._samples = _NONE, -_NONE, 0  # the quickest of this burst, against the guess
        self.bursts = 0

    def _drift(self, t: int) -> int:
        return (diff(t, self._at) >> 10) * self._rate >> 14

    def _limits(self, t: int) -> tuple[int, int]:
        return self._low - _widening(diff(t, self._low_at)), self._high + _widening(diff(t, self._high_at))

    def observe(self, t1: int, t2: int, t3: int, t4: int) -> bool:
        """Takes one exchange, and returns False if it contradicts the others."""
        down, up = diff(t2, add(t1, self._base)), diff(t3, add(t4, self._base))
        low, high = self._limits(t2)
        if down + _RESOLUTION < high:
            high = self._high = down + _RESOLUTION
            self._high_at = t2
        aged = up - _RESOLUTION - _widening(diff(t2, t3))
        if aged > low:
            low = self._low = aged
            self._low_at = t2
        self._down, self._up = min(self._down, down - self._drift(t2)), max(self._up, up - self._drift(t3))
        self._samples += 1
        return low <= high

    def end_burst(self, t: int) -> None:
        """Moves the guess toward the middle of the quickest packet each way, by least squares over the bursts."""
        miss, width = (self._down + self._up) // 2, self._down - self._up
        enough = self._samples >= 3 and (width < 30000 or self.bursts < 2)
        self._down, self._up, self._samples = _NONE, -_NONE, 0
        since = diff(t, self._at)
        move = self._drift(t)
        if enough:
            n = self.bursts = min(self.bursts + 1, _MEMORY)
            move += miss * (4 * n - 2) // (n * n + n)
            if n > 1:
                turn = (min(max(miss, -5000), 5000) * 6 << 14) // (n * n + n) // max(since >> 10, 2000)
                self._rate = min(max(self._rate + turn, -_FASTEST), _FASTEST)
        self._base, self._at = add(self._base, move), t
        self._low -= move
        self._high -= move

    def local(self, shared: int) -> tuple[int, int, int]:
        """For an instant of the leader's: until when it has surely not come, the guess, and when it surely has."""
        t = add(shared, self._base)
        low, high = self._limits(t)
        spread = _widening(max(abs(low), abs(high)))  # the limits were taken that far from where they are used
        return add(t, low - spread), add(t, min(max(self._drift(t), low), high)), add(t, high + spread)
