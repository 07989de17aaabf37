"""Two pulsers alone. Each packet carries its sender's whole state, so a lost one needs only the next.

The leader numbers the sets. Each side plays one only after the other has said that it is in it, and so has
left the one before.
"""

from micropython import const

from .air import Packet
from .partner import IN_SET, LINKED, READY, STALE_MS, Partner
from .player import AHEAD, Player
from .rhythm import PERIODS, Rhythm
from .store import Settings
from .ticks import Uptime, add, diff, now

START = const(1)
FASTER = const(2)

_START_IN = const(600000)


class Pair(Partner):
    def __init__(self, settings: Settings, rank: int, uptime: Uptime, player: Player) -> None:
        super().__init__(settings, rank, uptime)
        self._player = player
        self._rhythm: Rhythm | None = None
        self.leaving = False  # a host wants this pulser, so no set may begin
        self.speed = 1
        self._stops = self._wishes = self._wish = self._set = self._epoch = self._passes = 0
        self._lease = self._wish_until = self._session_ends = 0  # in uptime, as are the rest
        self._peer_until = 0  # it may be playing until then
        self._confirm_by = 0  # for a set that the follower has not joined yet
        self.refused_at = -10000

    def busy(self) -> bool:
        """Whether either side may be playing, or about to."""
        return self._rhythm is not None or self._wish == START or self._uptime.ms < self._peer_until

    def ready(self) -> bool:
        return self._peer is not None and self._fit() and self._peer.flags & READY != 0

    def _fit(self) -> bool:
        return self._synced() and not self.leaving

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
            self._wish, self._wishes, self._wish_until = wish, (self._wishes + 1) & 0xFFFF, ms + STALE_MS
        elif wish == FASTER:
            self.speed = (self.speed + 1) % len(PERIODS)
        else:
            s, period = self._settings, PERIODS[self.speed] // 1000
            if self._session_ends - ms < 1000:
                self._session_ends = ms + s.minutes * 60000
            self._set, self._epoch = (self._set + 1) & 0xFF, add(now(), _START_IN)
            self._passes = (self._session_ends - ms + period - 1) // period
            self._rhythm = Rhythm(s.zone, self._epoch, self.speed, s.duty, self._passes)
            self._confirm_by, self._peer_until = ms + 1500, ms + s.holdover * 1001
        self._send_due = 0

    def _state(self, to: Packet | None, flags: int) -> tuple[int, ...]:
        s = self._settings
        if flags & LINKED:
            flags |= (IN_SET if self._rhythm else 0) | (READY if self._fit() else 0)
        state = (self._epoch, s.zone, flags, self._rank, self._stops, to.stops if to else 0, self._wish, self._set)
        return state + (self.speed, s.duty, s.holdover, self._identity, self._passes, self._wishes)

    def _take(self, p: Packet, old: Packet | None, asked_at: int | None, prompt: bool) -> None:
        if not old:
            self._peer_until, self._set = 0, self._set if self.leads else p.set
        if not old or p.stops != old.stops:  # a stop is never too old
            self._leave()
        if not p.flags & LINKED or p.speed >= len(PERIODS) or not 10 <= p.duty <= 100:
            return
        in_set, rhythm = p.flags & IN_SET, self._rhythm
        wanted = prompt and p.stops_seen == self._stops  # or what it asks for is late, or has crossed with a stop
        unsure = in_set or (self.leads and p.set != self._set and self._peer_until)
        self._peer_until = self._uptime.ms + self._settings.holdover * 1001 if unsure else 0
        if rhythm and not in_set and p.set == self._set and (rhythm.left > 1 or not p.flags & READY):
            self._leave()  # in the last pass it has only finished first
        if not self.leads:
            self._follow(p, wanted and in_set != 0)
        elif old and p.wish and p.wishes != old.wishes and wanted:
            self.ask(p.wish)
        if asked_at is not None and in_set and p.set == self._set:
            self._lease, self._confirm_by = asked_at + min(p.holdover, self._settings.holdover) * 1000, 0

    def _follow(self, p: Packet, join: bool) -> None:
        if p.speed != self.speed:
            self.speed, self._wish = p.speed, 0
        if p.set != self._set:
            self._leave()
            self._set = p.set
            if join and self._fit():
                self._rhythm = Rhythm(self._settings.zone, p.epoch, p.speed, p.duty, p.passes)

    def tick(self) -> None:
        self._listen(self._rhythm is not None)
        ms, p = self._uptime.ms, self._peer
        if self._wish and ms > self._wish_until:
            self._wish, self.refused_at = 0, ms
        if self._rhythm:
            self._play(self._rhythm, ms)
        differs = p is not None and (
            p.set != self._set
            or p.speed != self.speed
            or p.stops_seen != self._stops
            or (self._rhythm is None) == (p.flags & IN_SET != 0)
        )
        self._speak(differs or self._wish != 0)

    def _play(self, rhythm: Rhythm, ms: int) -> None:
        player, bound = self._player, self._bound
        if self._confirm_by:
            if ms > self._confirm_by:
                self.refused_at = ms
                self.stop()
        elif ms >= self._lease or not (self.leads or bound) or not (player.runs or rhythm.left):
            self._leave()
        elif not player.runs and diff(bound.local(rhythm.onset)[1] if bound else rhythm.onset, now()) < AHEAD:
            lease = add(self._uptime.us, (self._lease - ms - 1) * 1000)
            player.replace(rhythm.next(bound, lease, self._settings.intensity))
