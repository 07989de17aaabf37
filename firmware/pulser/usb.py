"""The USB carrier: standard input and output."""

import select
import sys
import time

from .lines import Reader
from .ticks import now


class Usb:
    def __init__(self) -> None:
        self._in = sys.stdin.buffer
        self._poll = select.poll()
        self._poll.register(sys.stdin, select.POLLIN)
        self._byte = bytearray(1)
        self._reader = Reader()
        self._ended = False  # only where input is a file or a pipe
        self._answered = False  # the host has spoken since the last write
        self.began = 0

    def wait(self) -> None:
        """Sleeps until input, the button or the system's next tick, 10 ms away at most."""
        if self._ended:
            time.sleep_ms(2)
        else:
            self._poll.poll(1)

    def receive(self) -> tuple[str, list[int]] | None:
        for _ in range(64):  # so that a flood does not keep the loop from the button
            if not self._poll.poll(0):
                break
            try:
                self._ended = not self._in.readinto(self._byte)  # pyright: ignore[reportAttributeAccessIssue]
            except OSError:
                self._ended = True
            if self._ended:
                break
            byte = self._byte[0]
            line = self._reader.take(byte, now() if byte == 58 else 0)
            if line:
                self.began, self._answered = self._reader.began, True
                return line
        return None

    def may_stall(self) -> bool:
        """A second write that nobody reads holds the interpreter for 200 ms."""
        return not self._answered

    def send(self, data: bytes) -> None:
        self._answered = False
        try:
            sys.stdout.buffer.write(data)
        except OSError:
            pass  # whatever matters is said again
