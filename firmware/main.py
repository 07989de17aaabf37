"""Starts the pulser. The installer writes this file last, so half an update never runs."""

import gc

import micropython

# Byte 3 on the USB line would end the program. The line protocol has its own way out.
micropython.kbd_intr(-1)

# Compiling leaves a heap full of holes, unless it is collected often meanwhile.
gc.collect()
gc.threshold(4096)
from pulser import app  # noqa: E402

gc.threshold(-1)
app.main()
