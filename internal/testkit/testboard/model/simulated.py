"""Runs main.py in simulated time, in step with board.go. Whenever it waits, it sends its events and gets the time and its input."""

import gc
import os
import sys

import chip as model
from chip import Module, Reset

try:
    from pipe import exchange  # under WebAssembly
except ImportError:

    def exchange(line, out=sys.stdout.write, read=sys.stdin.readline):
        out(line + "\n")
        return read()


class World:
    def __init__(self):
        self.t, self.events = 0, []

    def boot(self, t, ticks, ppm, grain, seed, serial, millivolts, down):
        self.t = self.born = t
        self.ticks, self.ppm, self.grain, self.seed = ticks, ppm, grain, seed
        self.usb, self.taken, self.interrupts, self.read, self.unread = b"", 0, True, True, 0
        self.countdown, self.pause, self.steps = -1, 0, 0
        self.chip = model.Chip(self, serial)
        self.chip.millivolts = millivolts
        self.chip.press(down)

    def now(self):
        return self.t

    def true(self, us):
        return us * 1000000 // (1000000 + self.ppm)

    def say(self, *words):
        self.events.append(" ".join([str(w) for w in words]))

    def spend(self, us):
        self.t += us

    def arming(self, step):
        if self.steps & step:
            self.steps &= ~step
            self.freeze()

    def freeze(self):
        self.wait(self.t + self.pause, "", True)

    def restart(self, why):
        self.chip.power_off()
        self.say(why)
        raise Reset

    def sync(self, word, until):
        self.say(word, until)
        line, self.events = ";".join(self.events), []
        words = exchange(line).split()
        if not words:
            sys.exit()
        self.t = max(self.t, int(words[0]))
        return words

    def wait(self, until, wakers, frozen=False):
        """Lets time pass. Input of the named kinds ends that early. A frozen interpreter runs no callbacks."""
        chip, late = self.chip, []
        if not frozen:
            chip.before_wait()
        bites = chip.fed + chip.watchdog if chip.watchdog else until + 1
        while self.t < until:
            words = self.sync("wait", min(until, bites))
            if self.t >= bites:
                self.restart("watchdog")
            for i in range(1, len(words), 2):
                kind = words[i]
                if frozen and kind in ("write", "link"):
                    late.append((kind, words[i + 1]))
                else:
                    self.take(kind, words[i + 1])
                if kind in wakers:
                    until = self.t
        for kind, value in late:
            self.take(kind, value)

    def take(self, kind, value):
        chip = self.chip
        if kind == "usb":
            data = bytes.fromhex(value)
            self.usb, self.taken = self.usb[self.taken :] + data, 0
            if self.interrupts and b"\3" in data:
                chip.hazard("byte 3 interrupts the program")
        elif kind == "air" and chip.air:
            chip.air.hear(bytes.fromhex(value))
        elif kind == "write" and chip.ble:
            chip.ble.written(bytes.fromhex(value))
        elif kind == "link" and chip.ble:
            chip.ble.link(value == "1")
        elif kind == "button":
            chip.press(value == "1")
        elif kind == "cell":
            chip.millivolts = int(value)
        elif kind == "read":
            self.read, self.unread = value == "1", 0
        elif kind == "freeze":
            where, self.pause = (int(n) for n in value.split(","))
            self.countdown, self.steps = (where, 0) if where > 0 else (-1, -where)
        elif kind == "heap":
            gc.collect()
            self.say("heap", gc.mem_alloc() - own)
        elif kind == "reset":
            self.restart("reset")

    def ticks_us(self):
        self.countdown -= 1
        if not self.countdown:
            self.freeze()
        self.t += 15
        run = self.t - self.born
        return (self.ticks + run + run * self.ppm // 1000000) & 0x3FFFFFFF

    def poll(self, timeout):
        """Only USB and pins wake the interpreter before the system's next tick, which is 10 ms on the chip."""
        if timeout and self.taken == len(self.usb):
            tick = self.grain if self.grain and self.chip.levels[model.BUTTON] else 10000
            until = self.t + timeout * 1000
            self.wait(until + (self.born - until) % tick, ("usb", "button", "air", "write") if self.grain else ("usb", "button"))
        return self.taken < len(self.usb)

    def sleep_us(self, us):
        self.wait(self.t + max(self.true(us) + 1, self.grain // 4), ("air",) if self.grain else ())

    def readinto(self, buffer):
        buffer[0] = self.usb[self.taken]
        self.taken += 1
        self.t += 30
        return 1

    def write(self, data):
        if self.read:
            self.say("usb", self.t, data.hex())
            return
        self.unread += 1
        if self.unread == 2:  # the first fills the FIFO, and after this one the driver stops waiting
            if self.chip.motor_armed():
                self.chip.hazard("a write stalls while the motor is armed")
            self.wait(self.t + 200000, "", True)

    def urandom(self, n):
        self.seed = (self.seed * 1103515245 + 12345) & 0xFFFFFFFF
        return self.seed.to_bytes(n, "big")

    def kbd_intr(self, byte):
        self.interrupts = byte == 3

    def print_exception(self, error):
        self.say("hazard", "it raised", repr(error).replace(";", ","))
        sys.print_exception(error, sys.stderr)


world = World()
stdio = Module(buffer=world)
sys.modules.update(
    time=Module(ticks_us=world.ticks_us, sleep_us=world.sleep_us, sleep_ms=lambda ms: world.sleep_us(ms * 1000)),
    select=Module(POLLIN=1, poll=lambda: Module(register=lambda *_: None, poll=world.poll)),
    micropython=Module(const=lambda n: n, kbd_intr=world.kbd_intr),
    os=Module(urandom=world.urandom, rename=os.rename),
    sys=Module(stdin=stdio, stdout=stdio, print_exception=world.print_exception),
)
own = 0


def run(folder):
    """The firmware's modules hold no state, so they stay loaded through resets."""
    global own
    sys.path.insert(0, folder)
    gc.collect()
    own = gc.mem_alloc()
    while True:
        world.boot(*[int(n) for n in world.sync("off", 0)])
        try:
            sys.modules.pop("main", None)
            __import__("main")
            world.restart("prompt")
        except Reset:
            pass
        except Exception as error:
            world.print_exception(error)
