"""A hand-held buzzer on the ESP32-C6. docs/pulser-protocol.md has what it says and stores."""
