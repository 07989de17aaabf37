"""Starts the pulser. The installer writes this file last, so half an update never runs."""

import micropython

# Byte 3 on the USB line would end the program. The line protocol has its own way out.
micropython.kbd_intr(-1)

from pulser import app  # noqa: E402

app.main()
