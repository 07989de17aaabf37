"""A board's check of itself, for `antiphase pulser test`. Each line is a verdict, a subject and what was found."""

import gc
import sys
import time

import esp32
from machine import Pin

from .motor import Motor
from .panel import EMPTY_MV, Battery, Lights
from .store import Settings, State
from .ticks import Uptime, add, diff, now


def _pins(s: Settings) -> tuple[bool, str]:
    Motor(s.pins, False)
    high = [name for name in ("forward", "reverse") if Pin(s.pins[name]).value()]
    if high:
        return False, "the " + high[0] + " pin is high though it is driven low"
    led = Pin(s.pins["led"], Pin.OUT, value=0, hold=True)
    led.value(1)
    latched = not led.value()
    Pin(s.pins["led"], hold=False)
    if not latched or not led.value():
        return False, "a pad does not latch, or stays latched"
    button = Pin(s.pins["button"], Pin.IN, Pin.PULL_UP)
    lights = Lights(s.pins)
    lights.show(b"\x10\x10\x10")
    time.sleep_ms(300)
    lights.close()
    if not button.value():
        return False, "the button reads as pressed"
    return True, "both motor pins are low, a pad latches and the button is up; the light was lit once"


def _timing(s: Settings) -> tuple[bool, str]:
    motor, arming, late = Motor(s.pins, s.flip), 0, 0
    try:
        for _ in range(4):
            on = add(now(), 100000)
            off = add(on, 100000)
            if not motor.arm(on, off, 1000, s.intensity or 75):
                return False, "arming a pulse took over 1000 us"
            arming = max(arming, diff(motor.ends, off))
            time.sleep_ms(220)
            motor.turn()
    finally:
        motor.close()
    channel = esp32.RMT(pin=Pin(s.pins["forward"]), resolution_hz=1000000)
    try:
        channel.write_pulses([25000] * 40, [0] * 40)
        began = now()
        while not channel.wait_done() and diff(now(), began) < 2000000:
            time.sleep_us(50)
        late = diff(now(), began) - 1000000
    finally:
        channel.deinit()
        Motor(s.pins, False)
    found = "4 pulses were armed in " + str(arming) + " us at most; a stream of 1 s was off by " + str(late) + " us"
    return abs(late) < 1000, found


def _radio(s: Settings) -> tuple[bool, str]:
    from .air import Air
    from .ble import Ble

    air, heard, began = Air(s.key), 0, now()
    while diff(now(), began) < 2500000:
        heard += air.receive() is not None
        time.sleep_ms(20)
    air.close()
    ble = Ble(s, State(), Uptime())
    ble.receive()
    ble.close()
    return True, "ESP-NOW and Bluetooth start; " + str(heard) + " packets were heard from a partner"


def _memory(_s: Settings) -> tuple[bool, str]:
    __import__("pulser.app")
    began = now()
    gc.collect()
    pause = diff(now(), began)
    used, free = gc.mem_alloc(), gc.mem_free()
    found = str(used) + " bytes are used and " + str(free) + " free; a collection took " + str(pause) + " us"
    return free >= 16000, found


def _battery(s: Settings) -> tuple[bool, str]:
    battery = Battery(s.pins)
    if battery.known:
        return True, "this board cannot read its cell"
    battery.tick(0, False)
    time.sleep_ms(20)
    battery.tick(20, False)
    return EMPTY_MV < battery.millivolts < 4400, str(battery.millivolts) + " mV"


def run() -> None:
    s = Settings()
    print("ok board", s.board + ",", ("left", "right")[s.zone] + ", build", s.build, "on", sys.version)
    for name, check in (
        ("pins", _pins),
        ("timing", _timing),
        ("radio", _radio),
        ("memory", _memory),
        ("battery", _battery),
    ):
        try:
            good, found = check(s)
        except Exception as error:
            good, found = False, repr(error)
        print("ok" if good else "FAIL", name, found)
