"""Runs main.py, if there is one, in real time on the real standard input and output. Its events go to the file `events`."""

import os
import sys
import time

import chip as model


class World:
    def __init__(self):
        self.log = open("events", "a")

    def now(self):
        return time.time_ns() // 1000

    def true(self, us):
        return us

    def say(self, *words):
        print(*words, file=self.log)
        self.log.flush()

    def spend(self, us):
        pass

    def arming(self, step):
        pass

    def restart(self, why):
        self.say(why)
        sys.exit()


def run(serial, name, minor):
    model.Chip(World(), serial)
    built = model.Module(version=(1, minor, 0, ""), _machine=name)
    sys.modules["sys"] = model.Module(
        implementation=built,
        platform="esp32",
        version="MicroPython on " + name,
        stdin=sys.stdin,
        stdout=sys.stdout,
        print_exception=sys.print_exception,
    )
    sys.path.insert(0, os.getcwd())
    if "main.py" in os.listdir():
        __import__("main")
