"""A hand-held buzzer on the ESP32-C6. docs/programmers/pulser-protocol.md has what it says and stores."""
