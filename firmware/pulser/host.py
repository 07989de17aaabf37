"""The pulser's side of the line protocol. Any line may be lost, so whatever matters is said until it is answered."""

from micropython import const

from .ble import Ble
from .lines import encode
from .motor import MAX_PULSE
from .player import Player
from .store import Settings
from .ticks import Uptime, add, diff, now
from .usb import Usb

VERSION = const(1)
_SILENT_MS = const(7000)
_RUNS = const(12)
_LONGEST_HOLD = const(200000)


class Host:
    def __init__(self, settings: Settings, boot: int, uptime: Uptime, player: Player) -> None:
        self._settings, self._boot, self._uptime, self._player = settings, boot, uptime, player
        self.carrier: Usb | Ble | None = None  # None until a host has said hello, and once that is silent
        self.running = False  # a set, as far as the host has said
        self.able = False  # to play; until then every list counts as empty
        self.echo_at: int | None = None
        self._echo = (0, 0)
        self._heard_at = 0
        self._out = b""
        self._stops = 0
        self._stopping = False
        self._seq = self._coming_seq = -1
        self._coming: list[list[int]] = []
        self._owes_ack = False
        self._condition = (0, 0, 0)
        self._stop_due = self._report_due = self._results_due = 0
        self._told: tuple[int, int, int] | None = None  # the newest result that has been sent

    def _say(self, kind: str, *numbers: int) -> None:
        if len(self._out) < 256:
            self._out += encode(kind, numbers)

    def stop(self) -> None:
        self._stops += 1
        self._stopping, self._stop_due = True, 0

    def receive(self, carrier: Usb | Ble, kind: str, n: list[int]) -> None:
        if kind == "H":
            s, up = self._settings, self._uptime
            self.carrier, self._seq, self._coming_seq, self._out, self.echo_at = carrier, -1, -1, b"", None
            self._owes_ack, self._stop_due, self._report_due = False, 0, 0
            self._say("h", VERSION, s.identity[0], s.identity[1], self._boot, s.zone, up.wraps, up.us, s.build)
        elif carrier is not self.carrier or (kind == "L" and n[:1] != [self._boot]):
            if not self._player.armed or not carrier.may_stall():
                carrier.send(encode("u", ()))
            return
        elif kind == "P" and len(n) >= 2:
            self._echo, self.echo_at = (n[0], carrier.began), add(carrier.began, min(n[1], _LONGEST_HOLD))
        elif kind == "C" and len(n) >= 12:
            self._take_run(n[0], n[1], n[2:12])
        elif kind == "L" and len(n) >= 3:
            self._take_list(n[1], n[2])
        elif kind == "S" and len(n) >= 2:
            self.running = n[0] != 0
            self._stopping = self._stopping and n[1] != self._stops
        elif kind == "G" and len(n) >= 2:
            self._player.results = [r for r in self._player.results if r[0] != n[0] or r[1] != n[1]]
        elif kind == "B":
            self._player.replace([])
            self.carrier, self.running = None, False
        self._heard_at = self._uptime.ms

    def _take_run(self, seq: int, index: int, run: list[int]) -> None:
        if index == 0:
            self._coming_seq, self._coming = seq, []
        _, slot, step, count, on, on_step, off, off_step, slack, strength = run
        sane = slot < 1000000 and 1 <= step <= 4 and 1 <= count <= 10000 and strength <= 100 and slack <= 20000
        sane = sane and 0 < diff(off, on) <= MAX_PULSE and off_step <= on_step <= 5000000
        if sane and seq == self._coming_seq and index == len(self._coming) < _RUNS:
            self._coming.append(run)

    def _take_list(self, seq: int, count: int) -> None:
        if seq != self._seq:
            if count and (seq != self._coming_seq or count != len(self._coming)):
                return
            self._player.replace(self._coming if count and self.able and not self._stopping else [])
            self._seq, self._coming_seq, self._coming = seq, -1, []
        self._owes_ack = True

    def tick(self, battery: int, empty: bool) -> None:
        carrier, ms, player = self.carrier, self._uptime.ms, self._player
        if not carrier:
            return
        if ms - self._heard_at > _SILENT_MS:
            self.carrier = self.echo_at = None
            return
        if player.armed and carrier.may_stall():
            return  # the button could not end that pulse meanwhile
        if self._stopping and ms >= self._stop_due:
            self._stop_due = ms + 250
            self._say("s", self._stops)
        if self._owes_ack and player.keeps_to_list():
            self._owes_ack = False
            self._say("a", self._seq)
        condition = (int(self.able or empty), battery, int(empty))
        if condition != self._condition or ms >= self._report_due:
            self._condition, self._report_due = condition, ms + 2000
            self._say("r", *condition)
        self._tell_results(ms)
        if self.echo_at is not None and diff(now(), self.echo_at) >= 0:
            self.echo_at, (probe, received) = None, self._echo
            self._out = encode("e", (probe, received, diff(now(), received))) + self._out
        if self._out:
            carrier.send(self._out)
            self._out = b""

    def _tell_results(self, ms: int) -> None:
        results = self._player.results
        if results and (results[-1] is not self._told or ms >= self._results_due):
            for result in results[-1:] if ms < self._results_due else results[:7] + results[7:][-1:]:
                self._say("p", *result)
            if ms >= self._results_due:
                self._results_due = ms + 500
            self._told = results[-1]
