"""The Bluetooth carrier: a peripheral with one characteristic each way, which hears only hosts that it knows."""

import hashlib

import bluetooth
from micropython import const

from .lines import Reader, encode
from .store import Settings, State, number, random
from .ticks import Uptime, now

_CONNECT = const(1)
_DISCONNECT = const(2)
_WRITE = const(3)
_MTU = const(21)
_WRITABLE = const(0x000C)
_NOTIFIES = const(0x0010)

_WINDOW_MS = const(30000)
_PROVE_WITHIN_MS = const(10000)
_HOSTS = const(4)


def _uuid(n: int) -> bluetooth.UUID:
    return bluetooth.UUID("a7f1000" + str(n) + "-5c1e-4b8a-9d3e-616e74697068")


class Ble:
    def __init__(self, settings: Settings, state: State, uptime: Uptime) -> None:
        self._identity, self._state, self._uptime = settings.identity, state, uptime
        self._reader = Reader()
        self._chunks: list[tuple[bytes, int]] = []
        self._read = 0  # of the first chunk
        self._central: int | None = None
        self._changed = True
        self._size = 20
        self._challenge = 0
        self._heard_at = 0
        self._open_until = 0
        self._proven = False
        self.began = 0
        radio = self._radio = bluetooth.BLE()
        radio.active(True)
        radio.irq(self._event)
        ((self._rx, self._tx),) = radio.gatts_register_services(
            ((_uuid(1), ((_uuid(2), _WRITABLE), (_uuid(3), _NOTIFIES))),)
        )
        radio.gatts_set_buffer(self._rx, 512, True)
        self._name = ("Antiphase " + ("left", "right")[settings.zone] + " " + str(self._identity[0] % 1000)).encode()

    def open(self) -> None:
        """Lets one new host in."""
        self._open_until = self._uptime.ms + _WINDOW_MS
        self._hang_up()

    def is_open(self) -> bool:
        return self._uptime.ms < self._open_until

    def close(self) -> None:
        self._radio.active(False)

    def _event(self, event: int, data: tuple[int, ...]) -> None:
        if event == _WRITE:
            at = now()
            chunk = self._radio.gatts_read(self._rx)
            if len(self._chunks) < 48:
                self._chunks.append((chunk, at))
        elif event == _MTU:
            self._size = data[1] - 3
        elif event in (_CONNECT, _DISCONNECT):
            self._central = data[0] if event == _CONNECT else None
            self._changed, self._proven, self._size = True, False, 20

    def _hang_up(self) -> None:
        self._proven, self._heard_at = False, self._uptime.ms
        if self._central is not None:
            try:
                self._radio.gap_disconnect(self._central)
            except OSError:
                pass  # it has just left

    def receive(self) -> tuple[str, list[int]] | None:
        if self._changed:
            self._changed, self._proven, self._challenge, self._heard_at = False, False, random(), self._uptime.ms
            if self._central is None:
                self._chunks, self._read = [], 0
                self._radio.gap_advertise(
                    100000,
                    adv_data=b"\x02\x01\x06\x11\x07" + bytes(_uuid(1)),
                    resp_data=bytes([len(self._name) + 1, 9]) + self._name,
                )
        if self._uptime.ms - self._heard_at > _PROVE_WITHIN_MS:
            self._hang_up()  # or a stranger could keep the host out
        while self._chunks:
            chunk, at = self._chunks[0]
            while self._read < len(chunk):
                line = self._reader.take(chunk[self._read], at)
                self._read += 1
                if line and self._proven:
                    self.began, self._heard_at = self._reader.began, self._uptime.ms
                    return line
                if line:
                    self._screen(line[0], line[1])
                    return None
            self._chunks.pop(0)
            self._read = 0
        return None

    def _screen(self, kind: str, numbers: list[int]) -> None:
        hosts = self._state.hosts
        if kind == "N" and len(numbers) == 4 and self.is_open():
            secret = " ".join([str(n) for n in numbers])
            self._state.hosts = [h for h in hosts if h != secret][1 - _HOSTS :] + [secret]
            self._state.save()
            self._open_until, self._proven = 0, True
        elif kind == "A":
            for secret in hosts:
                digest = hashlib.sha256((secret + " " + str(self._challenge)).encode()).digest()
                self._proven = self._proven or numbers == [number(digest), number(digest, 4)]
        elif kind != "N":
            self.send(encode("k", self._identity + (self._challenge, int(self.is_open()))))
            return
        self.send(encode("u" if self._proven else "x", ()))

    def may_stall(self) -> bool:
        return False

    def send(self, data: bytes) -> None:
        central, size = self._central, self._size
        if central is None:
            return
        try:
            for i in range(0, len(data), size):
                self._radio.gatts_notify(central, self._tx, data[i : i + size])
        except OSError:
            pass  # the queue is full or the link has gone; whatever matters is said again

    def proven(self) -> bool:
        return self._proven
