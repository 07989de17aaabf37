"""The line protocol's framing: a colon, a letter, whole numbers, a checksum and a newline."""

from binascii import crc32

from micropython import const

from .ticks import MASK

_LONGEST = const(160)


def encode(kind: str, numbers: tuple[int, ...]) -> bytes:
    body = (kind + "".join([" " + str(n) for n in numbers])).encode()
    return b":" + body + b" " + str(crc32(body) & 0xFFFFFF).encode() + b"\n"


class Reader:
    """Finds lines among any bytes."""

    def __init__(self) -> None:
        self._line = bytearray(_LONGEST)
        self._length = -1  # outside a line
        self.began = 0  # when the newest line's first byte had arrived

    def take(self, byte: int, at: int) -> tuple[str, list[int]] | None:
        n = self._length
        if byte == 58:
            self._length, self.began = 0, at
        elif n >= 0:
            self._length = -1
            if byte in (10, 13):
                return _decode(bytes(self._line[:n]))
            if n < _LONGEST and (65 <= byte <= 90 if n == 0 else byte == 32 or 48 <= byte <= 57):
                self._line[n] = byte
                self._length = n + 1
        return None


def _decode(line: bytes) -> tuple[str, list[int]] | None:
    words = line.split(b" ")
    if len(words) < 2 or len(words[0]) != 1 or b"" in words:
        return None
    numbers = [int(word) for word in words[1:]]
    if max(numbers) > MASK or numbers.pop() != crc32(line[: line.rfind(b" ")]) & 0xFFFFFF:
        return None
    return chr(line[0]), numbers
