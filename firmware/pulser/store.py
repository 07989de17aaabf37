"""The two files beside the firmware: what the installer chose, and what the pulser remembers."""

import binascii
import hashlib
import json
import os

import machine

from .ticks import MASK

_FOLDER = __file__.rsplit("/", 1)[0] + "/"


def number(data: bytes, at: int = 0) -> int:
    """Four of the bytes as a small integer."""
    return int.from_bytes(data[at : at + 4], "big") & MASK


def random() -> int:
    return number(os.urandom(4)) or 1


class Settings:
    """settings.json. A board is its pins, of which it may lack some."""

    def __init__(self) -> None:
        with open(_FOLDER + "settings.json") as file:
            s = json.load(file)
        self.board: str = s["board"]
        self.pins: dict[str, int] = s["pins"]
        self.flip: bool = s["flip"]
        self.zone = 1 if s["zone"] == "right" else 0
        self.key = binascii.unhexlify(s["key"])
        self.build: int = s["build"]
        self.duty: int = s["duty"]
        self.intensity: int = s["intensity"]
        self.minutes: int = s["minutes"]
        self.holdover: int = s["holdover"]
        digest = hashlib.sha256(machine.unique_id() + bytes([self.zone])).digest()
        self.identity = (number(digest), number(digest, 4))


class State:
    """state.json. Without it the pulser is half of a pair, and knows no host."""

    def __init__(self) -> None:
        self.bluetooth = False
        self.hosts: list[str] = []
        try:
            with open(_FOLDER + "state.json") as file:
                s = json.load(file)
            self.bluetooth, self.hosts = s["radio"] == "bluetooth", [str(h) for h in s["hosts"]]
        except (OSError, ValueError, KeyError, TypeError):
            pass

    def save(self) -> None:
        radio = "bluetooth" if self.bluetooth else "pair"
        try:
            with open(_FOLDER + "state.new", "w") as file:
                json.dump({"version": 1, "radio": radio, "hosts": self.hosts}, file)
            os.rename(_FOLDER + "state.new", _FOLDER + "state.json")
        except OSError:
            pass  # it holds until the next sleep, and a long press mends that
