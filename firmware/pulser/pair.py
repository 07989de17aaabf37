"""Two pulsers alone. Each packet carries its sender's whole state, so a lost one needs only the next.

The leader numbers the sets. Each side plays one only after the other has said that it is in it, and so has
left the one before. A packet counts only if it names this boot and one of its latest packets, and is
newer than the last: a recording is of no use.
"""

from micropython import const

from .air import Air, Packet
from .bound import Bound
from .player import AHEAD, Player
from .rhythm import PERIODS, Rhythm
from .store import Settings, random
from .ticks import Uptime, add, diff, now

START = const(1)
FASTER = const(2)

_LINKED = const(1)  # the sender has taken the addressee as its partner
_IN_SET = const(2)
_READY = const(4)
_ASKS = const(8)  # for an answer

_KEPT = const(16)  # packets whose sending times are remembered
_BURST = const(8)
_BURST_EVERY_MS = const(2000)
_DOWN_MS = const(5000)
_STALE_MS = const(500)
_START_IN = const(600000)
_EAGER_MS = const(12)


class Pair:
    def __init__(self, settings: Settings, rank: int, uptime: Uptime, player: Player) -> None:
        self._settings, self._rank, self._uptime, self._player = settings, rank, uptime, player
        self._air = Air(settings.key)
        self._boot, self._identity = random(), settings.identity[0] & 0xFFFF
        self._seq = self._linked_seq = 0
        self._sent = [(0, 0)] * _KEPT  # microseconds and uptime
        self._peer: Packet | None = None  # its newest
        self._bound: Bound | None = None
        self._rhythm: Rhythm | None = None
        self.leads = False
        self.leaving = False  # a host wants this pulser, so no set may begin
        self.speed = 1
        self._stops = self._wishes = self._wish = self._set = self._epoch = self._passes = self._burst = 0
        self._heard_at = self._send_due = self._burst_due = self._greet_due = self._wish_until = 0
        self._lease = 0  # in uptime, as are these:
        self._peer_until = 0  # it may be playing until then
        self._session_ends = 0
        self._confirm_by = 0  # for a set that the follower has not joined yet
        self.eager_until = 0  # the radio wakes nobody, so the loop looks often while a packet is likely
        self.refused_at = -10000

    def close(self) -> None:
        self._air.close()

    def busy(self) -> bool:
        """Whether either side may be playing, or about to."""
        return self._rhythm is not None or self._wish == START or self._uptime.ms < self._peer_until

    def ready(self) -> bool:
        peer = self._peer
        return peer is not None and self._fit() and peer.flags & _READY != 0

    def _fit(self) -> bool:
        synced = self.leads or (self._bound is not None and self._bound.bursts > 0)
        return synced and not self.leaving and self._uptime.ms - self._heard_at < _DOWN_MS

    def stop(self) -> None:
        self._leave()
        self._stops = (self._stops + 1) & 0xFF

    def _leave(self) -> None:
        self._player.replace([])
        self._rhythm, self._wish, self._send_due, self._confirm_by = None, 0, 0, 0

    def ask(self, wish: int) -> None:
        """Starts a set or steps the speed, between sets."""
        ms = self._uptime.ms
        if self.busy() or not self.ready():
            self.refused_at = ms
        elif not self.leads:
            self._wish, self._wishes, self._wish_until = wish, (self._wishes + 1) & 0xFFFF, ms + _STALE_MS
        elif wish == FASTER:
            self.speed = (self.speed + 1) % len(PERIODS)
        else:
            s, period = self._settings, PERIODS[self.speed] // 1000
            if self._session_ends - ms < 1000:
                self._session_ends = ms + s.minutes * 60000
            self._set, self._epoch = (self._set + 1) & 0xFF, add(now(), _START_IN)
            self._passes = min((self._session_ends - ms + period - 1) // period, 0xFFFF)
            self._rhythm = Rhythm(random(), s.zone, self._epoch, self.speed, s.duty, self._passes)
            self._confirm_by, self._peer_until = ms + 1500, ms + s.holdover * 1001
        self._send_due = 0

    def _send(self, to: Packet | None, flags: int) -> None:
        s, peer, ms = self._settings, self._peer, self._uptime.ms
        if to and to is peer:
            flags |= _LINKED | (_IN_SET if self._rhythm else 0) | (_READY if self._fit() else 0)
            self._send_due, self.eager_until = ms + 100, ms + _EAGER_MS
        self._seq += 1
        boot, heard, heard_at, stops_seen = (to.boot, to.seq, to.at, to.stops) if to else (0, 0, 0, 0)
        state = (self._epoch, s.zone, flags, self._rank, self._stops, stops_seen, self._wish, self._set, self.speed)
        state += (s.duty, s.holdover, self._identity, self._passes, self._wishes)
        t = now()
        self._sent[self._seq % _KEPT] = (t, ms)
        self._air.send((self._boot, boot, self._seq, heard, t, heard_at) + state)

    def _link(self, p: Packet) -> bool:
        """Takes a new partner, or the old one after its reset, which has silenced it."""
        old = self._peer
        if p.heard <= self._linked_seq:
            return False
        if old and old.identity != p.identity and (self.busy() or self._uptime.ms - self._heard_at < _DOWN_MS):
            return False
        self._leave()
        self._peer, self._bound, self._linked_seq, self._peer_until, self._burst_due = p, None, self._seq, 0, 0
        self.leads = (self._rank, p.identity, p.zone) > (p.rank, self._identity, self._settings.zone)
        if not self.leads:
            self._set = p.set
        return True

    def _receive(self, p: Packet) -> None:
        ms, old = self._uptime.ms, self._peer
        if p.zone != 1 - self._settings.zone or p.speed >= len(PERIODS) or not 10 <= p.duty <= 100:
            return
        known = old is not None and p.boot == old.boot
        if known and old and p.seq <= old.seq:
            return
        t3, asked_at = self._sent[p.heard % _KEPT]
        recent = 0 <= self._seq - p.heard < _KEPT and p.heard > 0 and ms - asked_at < _DOWN_MS
        if p.to != self._boot or not (known or (recent and self._link(p))):
            if ms >= self._greet_due and (p.to != self._boot or not old):
                self._greet_due = ms + 200
                self._send(p, 0)
            return
        old = old if known and old else p
        self._peer, self.eager_until = p, ms + _EAGER_MS
        if p.stops != old.stops:  # a stop is never too old
            self._leave()
        if p.flags & _LINKED:
            self._take_state(p, old, recent and diff(p.at, t3) - diff(p.sent, p.heard_at) < _STALE_MS * 1000)
        if recent:
            self._heard_at = ms
            if p.flags & _IN_SET and p.set == self._set:
                self._lease = asked_at + min(p.holdover, self._settings.holdover) * 1000
                self._confirm_by = 0
            if not self.leads:
                self._observe(p, t3)
        if self._burst:
            self._burst -= 1
            if not self._burst and self._bound:
                self._bound.end_burst(p.at)
            self._send(p, _ASKS if self._burst else 0)
        elif p.flags & _ASKS or not known:
            self._send(p, 0)

    def _observe(self, p: Packet, t3: int) -> None:
        bound = self._bound = self._bound or Bound(p.sent, p.at)
        if not bound.observe(p.sent, p.at, t3, p.heard_at):  # a clock has jumped
            self._bound, self._burst_due = None, 0
            self.stop()

    def _take_state(self, p: Packet, old: Packet, prompt: bool) -> None:
        ms, in_set = self._uptime.ms, p.flags & _IN_SET
        current = p.stops_seen == self._stops  # or what it asks for has crossed with a stop
        if in_set or (self.leads and p.set != self._set and self._peer_until):
            self._peer_until = ms + self._settings.holdover * 1001
        else:
            self._peer_until = 0
        rhythm = self._rhythm
        if rhythm and not in_set and p.set == self._set and (rhythm.left > 1 or not p.flags & _READY):
            self._leave()  # in the last pass it has only finished first
        if self.leads:
            if p.wish and p.wishes != old.wishes and prompt and current:
                self.ask(p.wish)
            return
        if p.speed != self.speed or p.set != self._set:
            self.speed, self._wish = p.speed, 0
        if p.set != self._set:
            self._leave()
            self._set = p.set
            if in_set and prompt and current and self._fit():
                self._rhythm = Rhythm(random(), self._settings.zone, p.epoch, p.speed, p.duty, p.passes)

    def tick(self) -> None:
        for _ in range(4):
            packet = self._air.receive()
            if not packet:
                break
            self._receive(packet)
        ms, peer = self._uptime.ms, self._peer
        if self._wish and ms > self._wish_until:
            self._wish, self.refused_at = 0, ms
        if self._rhythm:
            self._play(self._rhythm, ms)
        if ms - self._heard_at > (_DOWN_MS if not self._rhythm else 300000):
            self._bound = None  # before its times wrap
        if not peer:
            if ms >= self._send_due:
                self._send_due = ms + 250
                self._send(None, 0)
        elif not self.leads and ms >= self._burst_due:
            if self._bound and self._burst:
                self._bound.end_burst(now())
            synced = self._bound and self._bound.bursts
            self._burst, self._burst_due = _BURST, ms + (_BURST_EVERY_MS if synced else 500)
            self._send(peer, _ASKS)
        elif ms >= self._send_due and (self._untold(peer) or ms >= self._send_due + _BURST_EVERY_MS):
            self._send(peer, _ASKS)

    def _untold(self, peer: Packet) -> bool:
        """Whether the partner's last word shows that it lacks some of this side's."""
        differs = peer.set != self._set or peer.speed != self.speed or peer.stops_seen != self._stops
        return differs or self._wish != 0 or (self._rhythm is None) == bool(peer.flags & _IN_SET) or not self._send_due

    def _play(self, rhythm: Rhythm, ms: int) -> None:
        player, bound = self._player, None if self.leads else self._bound
        if self._confirm_by:
            if ms > self._confirm_by:
                self.refused_at = ms
                self.stop()
        elif ms >= self._lease or not (self.leads or bound):
            self._leave()
        elif not player.runs and not rhythm.left:
            self._leave()
        elif not player.runs and diff(bound.local(rhythm.onset)[1] if bound else rhythm.onset, now()) < AHEAD:
            lease = add(self._uptime.us, (self._lease - ms - 1) * 1000)
            player.replace(rhythm.next(bound, lease, self._settings.intensity))
