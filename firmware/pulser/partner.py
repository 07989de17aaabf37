"""The other pulser of a pair: finding it, knowing its clock, and telling its packets from recordings.

A packet counts only if it names this boot and is newer than the last. A new partner must also answer a packet
that was sent since the last one was taken.
"""

from micropython import const

from .air import Air, Packet
from .bound import Bound
from .store import Settings, random
from .ticks import Uptime, diff, now

LINKED = const(1)  # the sender has taken the addressee as its partner
IN_SET = const(2)
READY = const(4)
ASKS = const(8)  # for an answer

STALE_MS = const(500)
_DOWN_MS = const(5000)
_KEPT = const(16)  # packets whose sending times are remembered
_BURST = const(8)
_BURST_EVERY_MS = const(2000)
_EAGER_MS = const(40)  # outlasts most round trips; a packet that comes later is stamped up to a tick late


class Partner:
    """The link. Pair adds what the packets say, by the methods that raise here."""

    def __init__(self, settings: Settings, rank: int, uptime: Uptime) -> None:
        self._settings, self._rank, self._uptime = settings, rank, uptime
        self._air = Air(settings.key)
        self._boot, self._identity = random(), settings.identity[0] & 0xFFFF
        self._seq = self._linked_seq = self._burst = 0
        self._sent = [(0, 0)] * _KEPT  # microseconds and uptime
        self._peer: Packet | None = None  # its newest
        self._bound: Bound | None = None
        self._heard_at = self._send_due = self._burst_due = self._greet_due = 0
        self.leads = False
        self.eager_until = 0  # the radio wakes nobody, so the loop looks often while a packet is likely

    def busy(self) -> bool:
        raise NotImplementedError

    def stop(self) -> None:
        raise NotImplementedError

    def _state(self, to: Packet | None, flags: int) -> tuple[int, ...]:
        raise NotImplementedError

    def _take(self, p: Packet, old: Packet | None, asked_at: int | None, prompt: bool) -> None:
        raise NotImplementedError

    def close(self) -> None:
        self._air.close()

    def _synced(self) -> bool:
        known = self.leads or (self._bound is not None and self._bound.bursts > 0)
        return known and self._uptime.ms - self._heard_at < _DOWN_MS

    def _send(self, to: Packet | None, flags: int) -> None:
        ms = self._uptime.ms
        if to and to is self._peer:
            flags |= LINKED
            self._send_due, self.eager_until = ms + 100, ms + _EAGER_MS
        self._seq += 1
        boot, heard, heard_at = (to.boot, to.seq, to.at) if to else (0, 0, 0)
        state, t = self._state(to, flags), now()
        self._sent[self._seq % _KEPT] = (t, ms)
        self._air.send((self._boot, boot, self._seq, heard, t, heard_at) + state)

    def _link(self, p: Packet) -> bool:
        """Takes a new partner, or the old one after its reset, which has silenced it."""
        old = self._peer
        if p.heard <= self._linked_seq:
            return False
        if old and old.identity != p.identity and (self.busy() or self._uptime.ms - self._heard_at < _DOWN_MS):
            return False
        self._bound, self._linked_seq, self._burst_due, self._burst = None, self._seq, 0, 0
        self.leads = (self._rank, p.identity, p.zone) > (p.rank, self._identity, self._settings.zone)
        return True

    def _receive(self, p: Packet) -> None:
        ms, old = self._uptime.ms, self._peer
        if old and old.boot != p.boot:
            old = None
        if p.zone != 1 - self._settings.zone or (old and p.seq <= old.seq):
            return
        t3, asked_at = self._sent[p.heard % _KEPT]
        recent = 0 <= self._seq - p.heard < _KEPT and p.heard > 0 and ms - asked_at < _DOWN_MS
        if p.to != self._boot or not (old or (recent and self._link(p))):
            if ms >= self._greet_due and (p.to != self._boot or not self._peer):
                self._greet_due = ms + 200
                self._send(p, 0)
            return
        self._peer, self.eager_until = p, ms + _EAGER_MS
        if recent:
            self._heard_at = ms
            self._observe(p, t3)
        prompt = recent and diff(p.at, t3) - diff(p.sent, p.heard_at) < STALE_MS * 1000
        self._take(p, old, asked_at if recent else None, prompt)
        if self._burst:
            self._burst -= 1
            if not self._burst and self._bound:
                self._bound.end_burst(p.at)
            self._send(p, ASKS if self._burst else 0)
        elif p.flags & ASKS or not old:
            self._send(p, 0)

    def _observe(self, p: Packet, t3: int) -> None:
        if not self.leads:
            bound = self._bound = self._bound or Bound(p.sent, p.at)
            if not bound.observe(p.sent, p.at, t3, p.heard_at):  # a clock has jumped
                self._bound, self._burst_due = None, 0
                self.stop()

    def _listen(self, playing: bool) -> None:
        for _ in range(4):
            packet = self._air.receive()
            if not packet:
                break
            self._receive(packet)
        if self._uptime.ms - self._heard_at > (300000 if playing else _DOWN_MS):
            self._bound = None  # before its times wrap

    def _speak(self, news: bool) -> None:
        ms, peer = self._uptime.ms, self._peer
        if not peer:
            if ms >= self._send_due:
                self._send_due = ms + 250
                self._send(None, 0)
        elif not self.leads and ms >= self._burst_due:
            if self._bound and self._burst:
                self._bound.end_burst(now())
            self._burst, self._burst_due = _BURST, ms + (_BURST_EVERY_MS if self._synced() else 500)
            self._send(peer, ASKS)
        elif ms >= self._send_due + (0 if news or not self._send_due else _BURST_EVERY_MS):
            self._send(peer, ASKS)
