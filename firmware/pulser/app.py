"""The main loop: who commands the player, what a press means, and when to sleep.

A host on USB comes first. Without one the pulser has one radio on, Bluetooth or the pair's.
"""

import sys
import time

import esp32
import machine
import micropython
from micropython import const

from .ble import Ble
from .host import Host
from .motor import Motor
from .pair import FASTER, START, Pair
from .panel import DOWN, UP, Battery, Button, Lights
from .player import Player
from .signals import BLUE, DARK, GREEN, RED, PairSignals, flicker, searching
from .store import Settings, State, random
from .ticks import Uptime, diff, now
from .usb import Usb

_WATCHDOG_MS = const(2000)
_UPDATE_MS = const(60000)  # a watchdog cannot be stopped, only given longer
_IDLE_MS = const(1200000)
# Someone who wants it to stop presses again and again, so the button must rest before it can start anything.
_CALM_MS = const(2000)
_PRESS_MS = const(10)  # anything shorter may be noise, which can stop a set and must not start one
_SPEED_MS = const(1000)
_RADIO_MS = const(3000)
_OFF_MS = const(5000)
_TICK = const(11000)  # the longest that waiting for input can take


class Pulser:
    def __init__(self, settings: Settings, motor: Motor) -> None:
        self._settings, self._motor, pins = settings, motor, settings.pins
        if "antenna" in pins:
            machine.Pin(pins["antenna_enable"], machine.Pin.OUT, value=0)
            machine.Pin(pins["antenna"], machine.Pin.OUT, value=0)
        self._uptime, self._state, self._player = Uptime(), State(), Player(motor)
        self._button, self._lights, self._battery = Button(pins["button"]), Lights(pins), Battery(pins)
        self._usb = Usb()
        self._host = Host(settings, random(), self._uptime, self._player)
        self._pair: Pair | None = None
        self._ble: Ble | None = None
        self._spent = self._waking = self._button.down  # the press in progress can start nothing
        self._calm_at = self._used_at = self._sleep_at = 0
        self._signals = PairSignals()

    def run(self) -> None:
        """Returns when the host asks for the interpreter's prompt."""
        watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        host, usb, up, player, battery = self._host, self._usb, self._uptime, self._player, self._battery
        while True:
            watchdog.feed()
            up.advance()
            self._watch_button(up.ms)
            line = usb.receive()
            if line and line[0] == "Q":
                return
            if line:
                host.receive(usb, line[0], line[1])
            elif self._ble:
                line = self._ble.receive()
                if line and host.carrier is not usb:
                    host.receive(self._ble, line[0], line[1])
                if host.carrier is self._ble and not self._ble.proven():
                    host.carrier = host.echo_at = None
            battery.tick(up.ms, player.armed is not None and diff(self._motor.begins, up.us) < _TICK)
            self._choose_radio()
            if self._pair:
                self._pair.tick()
            player.tick()
            host.able = battery.known and not self._pair and not self._sleep_at
            host.tick(battery.percent, self._sleep_at != 0)
            self._watch_power(up.ms)
            self._lights.show(self._colour(up.ms))
            if not line:
                self._wait()

    def _wait(self) -> None:
        echo_at = self._host.echo_at
        if self._pair and self._uptime.ms < self._pair.eager_until:
            time.sleep_us(200)
        elif echo_at is not None and 0 < diff(echo_at, now()) < _TICK:
            time.sleep_us(max(diff(echo_at, now()), 0))
        else:
            self._usb.wait()

    def _busy(self) -> bool:
        return bool(self._player.runs) or self._host.running or (self._pair is not None and self._pair.busy())

    def _stop(self) -> None:
        hosted = self._host.running or (self._player.runs and not self._pair)
        self._player.replace([])
        if hosted:
            self._host.stop()
        if self._pair:
            self._pair.stop()

    def _watch_button(self, ms: int) -> None:
        button, busy = self._button, self._busy()
        event = button.poll(ms)
        if event == DOWN:
            self._spent, self._waking = ms < self._calm_at, False
            if busy or self._spent:
                self._stop()
        if busy or (self._spent and event and not self._waking):
            self._calm_at, self._spent = ms + _CALM_MS, True
        if busy or button.down or self._host.carrier:
            self._used_at = ms
        if button.down and not self._waking and button.held() >= _OFF_MS:
            self._retire(ms)
        elif event == UP and not self._spent and not self._sleep_at:
            if button.held() >= _RADIO_MS:
                self._switch_radio()
            elif self._pair and button.held() >= _PRESS_MS:
                self._pair.ask(FASTER if button.held() >= _SPEED_MS else START)

    def _switch_radio(self) -> None:
        """Opens the window for a new host, or with that open goes back to being half of a pair."""
        if self._host.carrier is self._usb:
            return
        self._state.bluetooth = not (self._ble and self._ble.is_open())
        self._state.save()
        self._choose_radio()
        if self._ble:
            self._ble.open()

    def _choose_radio(self) -> None:
        host, pair, wanted = self._host, self._pair, self._state.bluetooth
        wired = host.carrier is self._usb
        if self._ble and (wired or not wanted):
            self._ble.close()
            self._ble, host.carrier = None, host.carrier if wired else None
        if pair:
            leaving = wired or wanted or self._sleep_at != 0
            if leaving and not pair.leaving:
                pair.stop()
            pair.leaving = leaving
            if leaving and not pair.busy():  # only then is its partner known to be silent
                pair.close()
                self._pair = None
        if not host.carrier and not self._player.runs:
            host.running = False
        if wired or self._pair or self._ble or self._sleep_at or self._player.armed:
            return
        if wanted:
            self._ble = Ble(self._settings, self._state, self._uptime)
        elif self._battery.known and not self._battery.empty and not self._player.runs and not host.carrier:
            self._pair = Pair(self._settings, self._battery.percent, self._uptime, self._player)

    def _retire(self, ms: int) -> None:
        """Falls silent, and leaves a moment to say so."""
        if not self._sleep_at:
            self._sleep_at = ms + (3000 if self._battery.empty else 300)
            self._player.replace([])

    def _watch_power(self, ms: int) -> None:
        if self._battery.empty or ms - self._used_at > _IDLE_MS:
            self._retire(ms)
        if self._sleep_at and ms >= self._sleep_at and not self._button.down:  # a held button would wake it
            self.close()
            esp32.wake_on_ext1(pins=(self._button.pin,), level=esp32.WAKEUP_ALL_LOW)
            machine.deepsleep()

    def _colour(self, ms: int) -> bytes:
        pair, ble, held = self._pair, self._ble, self._button.held() if self._button.down else 0
        if self._sleep_at:
            return flicker(RED, ms) if self._battery.empty else DARK
        if self._busy():
            return DARK
        if held >= _SPEED_MS and not self._spent:
            return flicker(BLUE, ms) if held >= _RADIO_MS else DARK
        news = self._signals.colour(pair, ms) if pair else flicker(BLUE, ms) if ble and ble.is_open() else None
        if news is not None:
            return news
        colour = RED if self._battery.percent <= 25 else BLUE if ble else GREEN
        return colour if self._host.carrier or (pair and pair.ready()) else searching(colour, ms, ble is not None)

    def close(self) -> None:
        self._motor.close()
        self._lights.close()
        for radio in (self._pair, self._ble):
            if radio:
                radio.close()


def main() -> None:
    motor = None
    try:
        settings = Settings()
        motor = Motor(settings.pins, settings.flip)
        pulser = Pulser(settings, motor)
        pulser.run()
        pulser.close()
        _let_in()
    except Exception as error:
        if motor:
            motor.close()
        _let_in()
        sys.print_exception(error)  # pyright: ignore[reportAttributeAccessIssue]
        time.sleep_ms(2000)  # for an installer to interrupt
        machine.reset()


def _let_in() -> None:
    machine.WDT(timeout=_UPDATE_MS)
    micropython.kbd_intr(3)
