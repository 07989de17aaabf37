"""ESP-NOW packets between two pulsers: who sent one, when, and the proof that it holds the pair's key."""

import hashlib
import struct

import espnow
import network
from micropython import const

from .ticks import MASK, now

_EVERYONE = b"\xff" * 6
_LAYOUT = "<2sB7I10B3H"
_SIZE = const(47)
_TAG = const(16)
_VERSION = const(1)


class Packet:
    def __init__(self, fields: tuple[int, ...], at: int) -> None:
        self.at = at
        self.boot, self.to, self.seq, self.heard, self.sent, self.heard_at, self.epoch = fields[:7]
        self.zone, self.flags, self.rank, self.stops, self.stops_seen, self.wish, self.set = fields[7:14]
        self.speed, self.duty, self.holdover, self.identity, self.passes, self.wishes = fields[14:]


class Air:
    def __init__(self, key: bytes) -> None:
        key += bytes(64 - len(key))
        self._inner, self._outer = bytes([b ^ 0x36 for b in key]), bytes([b ^ 0x5C for b in key])
        self._wlan = network.WLAN(network.STA_IF)
        self._wlan.active(True)
        self._radio = espnow.ESPNow()
        self._radio.active(True)
        self._radio.add_peer(_EVERYONE)

    def close(self) -> None:
        self._radio.active(False)
        self._wlan.active(False)

    def _hmac(self, body: bytes) -> bytes:
        return hashlib.sha256(self._outer + hashlib.sha256(self._inner + body).digest()).digest()[:_TAG]

    def send(self, fields: tuple[int, ...]) -> None:
        body = struct.pack(_LAYOUT, b"Ap", _VERSION, *fields)
        try:
            self._radio.send(_EVERYONE, body + self._hmac(body), False)
        except OSError:
            pass  # it is as if lost on the air

    def receive(self) -> Packet | None:
        for _ in range(4):  # so that strangers do not keep the loop from the button
            data = self._radio.recv(0)[1]
            if not data:
                break
            at = now()  # the radio's own stamps are whole milliseconds
            if len(data) == _SIZE + _TAG and data[:3] == b"Ap\x01":
                body, wrong = bytes(data[:_SIZE]), 0
                for i, b in enumerate(self._hmac(body)):
                    wrong |= b ^ data[_SIZE + i]
                fields = struct.unpack(_LAYOUT, body)[2:]
                if not wrong and max(fields) <= MASK:
                    return Packet(fields, at)
        return None
