"""What the light says between sets. docs/setup/hardware.md has the table."""

from .pair import Pair

GREEN = b"\x10\0\0"
RED = b"\0\x10\0"
BLUE = b"\0\0\x10"
DARK = b""


def flicker(colour: bytes, ms: int) -> bytes:
    return colour if ms % 200 < 100 else DARK


def searching(colour: bytes, ms: int, twice: bool) -> bytes:
    return colour if ms % 2000 < 100 or (twice and 300 <= ms % 2000 < 400) else DARK


class PairSignals:
    def __init__(self) -> None:
        self._speed, self._until = 1, -1000

    def colour(self, pair: Pair, ms: int) -> bytes | None:
        """A refusal, or a blink for each step of a new speed. None if there is nothing to tell."""
        if pair.speed != self._speed:
            self._speed, self._until = pair.speed, ms + 400 * (pair.speed + 1)
        if ms - pair.refused_at < 1000:
            return flicker(RED, ms)
        if ms < self._until + 400:
            return GREEN if ms < self._until and (self._until - ms - 1) % 400 < 200 else DARK
        return None
