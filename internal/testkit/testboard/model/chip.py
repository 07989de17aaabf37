"""An ESP32-C6's peripherals as MicroPython 1.29's source has them, in ports/esp32. It reports each hazard as an event.

`world` gives it true time in microseconds and takes its events: simulated.py and live.py are the two.
"""

import sys

MOTOR = (18, 19, 20)
BUTTON = 1
BEFORE, AFTER, LETTING_GO = 1, 2, 4  # the steps of arming, as in board.go


class Reset(BaseException):
    pass


class Module:
    def __init__(self, **members):
        for name, value in members.items():
            setattr(self, name, value)


class Chip:
    """All that a reset clears."""

    def __init__(self, world, serial):
        global chip
        chip = self
        self.world, self.serial = world, serial
        self.levels = {BUTTON: 1}
        self.on_press = self.ble = self.air = self.wake_pins = self.watchdog = None
        self.channels, self.released = [], []
        self.bitstream_rmt = True
        self.wifi = False
        self.fed = 0
        self.millivolts = 3900

    def hazard(self, what):
        self.world.say("hazard", what)

    def motor_armed(self):
        return any(c.ends > self.world.now() for c in self.channels)

    def before_wait(self):
        if self.released:
            self.hazard("a released pin is left pulled up")
            self.released = []

    def press(self, down):
        self.levels[BUTTON] = 0 if down else 1
        if down and self.on_press:
            self.on_press(None)

    def power_off(self):
        for channel in self.channels:
            channel.active(False)


chip = None
latched = {}  # pads and the levels that they keep, whatever drives them, and through a reset


class Pin:
    IN, OUT, PULL_UP, IRQ_FALLING = 1, 3, 2, 2

    def __init__(self, number, mode=None, pull=-1, *, value=None, hold=None):
        self.number = number
        if mode == Pin.OUT and pull is None and number in chip.released:
            chip.released.remove(number)
        if mode is not None and any(c.pin == number for c in chip.channels):
            chip.hazard("a pin is taken from its channel")
        if value is not None:
            self.value(value)
        if hold is not None:
            self.latch(hold, [c for c in chip.channels if c.pin == number])

    def latch(self, on, channels):
        if channels and not on:
            chip.world.arming(LETTING_GO)
        chip.world.spend(40)
        if on:
            if any(c.ends > chip.world.now() for c in channels):
                chip.hazard("a pad is latched while its stream runs, perhaps high")
            latched[self.number] = self.value()
        elif latched.pop(self.number, None) is not None:
            for channel in channels:
                channel.reach_pad()

    def value(self, level=None):
        if level is None:
            return latched.get(self.number, chip.levels.get(self.number, 0))
        if level and self.number in MOTOR:
            chip.hazard("software holds a motor pin high")
        chip.levels[self.number] = level
        if self.number == 15:
            chip.world.say("led", 1 - level)

    def irq(self, handler, trigger):
        chip.on_press = handler


class RMT:
    def __init__(self, *, pin, resolution_hz, tx_carrier=None):
        if len(chip.channels) == 2:
            chip.hazard("there is no third channel")
        if tx_carrier and tx_carrier[1] in (0, 100):
            chip.hazard("a carrier's duty of 0 or 100 turns into another")
        assert resolution_hz == 1000000
        self.pin, self.duty = pin.number, tx_carrier[1] if tx_carrier else 100
        self.begins = self.ends = 0
        self.stuck = False
        chip.channels.append(self)
        chip.world.spend(500)

    @staticmethod
    def bitstream_rmt(use):
        chip.bitstream_rmt = use

    def write_pulses(self, lengths, levels):
        world = chip.world
        world.arming(BEFORE)
        if self.ends > world.now():
            chip.hazard("write_pulses blocks until the stream before has ended")
        if len(lengths) > 96 or not all(isinstance(n, int) and 0 < n <= 32767 for n in lengths):
            chip.hazard("a stream does not fit its channel")
        world.spend(120)
        t, wait = world.now(), sum(lengths[: levels.index(1)] if 1 in levels else lengths)
        self.begins, self.ends = t + world.true(wait), t + world.true(sum(lengths))
        if self.pin not in latched:
            self.reach_pad()
        world.spend(30)
        world.arming(AFTER)

    def reach_pad(self):
        self.begins = max(self.begins, min(chip.world.now(), self.ends))
        if self.begins < self.ends:
            if any(c is not self and c.begins < self.ends and self.begins < c.ends for c in chip.channels):
                chip.hazard("both motor pins are high")
            chip.world.say("pulse", self.pin, self.begins, self.ends, self.duty)

    def active(self, on):
        assert not on
        t = chip.world.now()
        if self.ends > t:
            self.ends, self.stuck = t, True  # the count of streams under way is never lowered
            self.begins = min(self.begins, t)
            if self.pin not in latched:
                chip.world.say("abort", self.pin, t)

    def wait_done(self):
        if self.stuck:
            chip.hazard("wait_done is never true after an abort")
        return self.ends <= chip.world.now()

    def deinit(self):
        self.active(False)
        chip.channels.remove(self)
        chip.released.append(self.pin)


class WDT:
    def __init__(self, timeout):
        chip.watchdog = timeout * 1000
        self.feed()

    def feed(self):
        chip.fed = chip.world.now()


class ADC:
    ATTN_11DB = 3

    def __init__(self, pin, atten):
        assert pin.number == 2

    def read_uv(self):
        return (chip.millivolts * 100 // 133 + 1) * 1000 if chip.levels.get(21) else 0


def bitstream(pin, encoding, timing, data):
    if chip.bitstream_rmt:
        chip.hazard("the light borrows a channel")
    if not chip.levels[16]:
        chip.world.say("light", data.hex())


def wake_on_ext1(pins, level):
    chip.wake_pins = [pin.number for pin in pins]


def deepsleep():
    if not chip.wake_pins or max(chip.wake_pins) > 7 or not chip.levels[BUTTON]:
        chip.hazard("it sleeps so that it cannot wake, or wakes at once")
    chip.world.restart("sleep")


def one_radio():
    if chip.wifi and chip.ble:
        chip.hazard("both radios are on")


class WLAN:
    def __init__(self, interface):
        pass

    def active(self, on):
        chip.wifi = on
        one_radio()


class ESPNow:
    def __init__(self):
        self.peers, self.packets = [], []

    def active(self, on):
        chip.air = self if on else None

    def add_peer(self, address):
        self.peers.append(address)

    def send(self, address, data, sync=True):
        if not chip.wifi or chip.air is not self or address not in self.peers or len(data) > 250 or sync:
            chip.hazard("a packet cannot be sent, or waits for its answer")
        chip.world.say("air", chip.world.now(), data.hex())

    def recv(self, timeout):
        assert timeout == 0
        return [b"\2" * 6, self.packets.pop(0)] if self.packets else (None, None)

    def hear(self, data):
        if sum(len(p) + 13 for p in self.packets) + len(data) + 13 <= 526:
            self.packets.append(data)


class BLE:
    def __init__(self):
        self.size, self.appends, self.value, self.connected, self.advertising = 20, False, b"", False, False

    def active(self, on):
        if not on and self.connected:
            chip.world.say("hangup")
        chip.ble = self if on else None
        one_radio()

    def irq(self, handler):
        self.handler = handler

    def gatts_register_services(self, services):
        return ((7, 9),)

    def gatts_set_buffer(self, handle, size, append=False):
        self.size, self.appends = size, append

    def gap_advertise(self, interval, adv_data, resp_data):
        assert max(len(adv_data), len(resp_data)) <= 31
        self.advertising = True

    def gatts_read(self, handle):
        value, self.value = self.value, b"" if self.appends else self.value
        return value

    def gatts_notify(self, central, handle, data):
        if len(data) > 20:
            chip.hazard("a notification is longer than the link carries")
        chip.world.say("notify", chip.world.now(), data.hex())

    def gap_disconnect(self, central):
        chip.world.say("hangup")
        self.link(False)

    def link(self, up):
        if up != self.connected and (self.advertising or not up):
            self.connected, self.advertising = up, False
            self.handler(1 if up else 2, (0, 0, b""))
        if up and self.connected:
            chip.world.say("linked")

    def written(self, data):
        if len(data) > self.size:
            chip.hazard("a value is cut to its buffer")
        if self.connected:
            self.value = ((self.value if self.appends else b"") + data)[: self.size]
            self.handler(3, (0, 7))


def uuid(text):
    return bytes(reversed(bytes.fromhex(text.replace("-", ""))))


def forbidden(what):
    return lambda *args, **named: chip.hazard(what)


sys.modules.update(
    machine=Module(
        Pin=Pin,
        WDT=WDT,
        ADC=ADC,
        bitstream=bitstream,
        deepsleep=deepsleep,
        reset=lambda: chip.world.restart("reset"),
        unique_id=lambda: chip.serial.to_bytes(6, "big"),
        PWM=forbidden("PWM runs on after an exception"),
        Timer=forbidden("a timer calls back in software"),
        lightsleep=forbidden("light sleep may hang"),
    ),
    esp32=Module(RMT=RMT, wake_on_ext1=wake_on_ext1, WAKEUP_ALL_LOW=False),
    network=Module(WLAN=WLAN, STA_IF=0),
    espnow=Module(ESPNow=ESPNow),
    bluetooth=Module(BLE=BLE, UUID=uuid),
)
