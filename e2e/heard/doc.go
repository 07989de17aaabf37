// Package heard judges the pages by what a sound server mixes and a display server shows, in Chromium, Firefox and
// WebKit. docs/programmers/heard.md has the figures.
//
// Each browser is a separate process with the real device page, tapped ready by a real click. It reaches the real
// server through a relay of its own. None of the browser's interfaces is replaced.
//
// Both play into one null sink of a private PulseAudio, whose monitor is recorded at 48 kHz, so left and right share
// a sample clock. A tone lasts from its first to its last sample above −80 dB. The phase error is by how much the time
// from an onset to the other side's next misses half a pass.
//
// Two Snapcast clients, with their default timing, play the same tones over the same seconds into a second such sink,
// through relays of the same model. All get 10 s to learn their clocks. The services that Debian's Snapcast packages
// start are not used.
//
// For the dot, the browser draws into Xvfb, whose frame buffer is read every millisecond. The dot is at its side
// halfway between two crossings of the middle. Tones are put on that clock by when the sink hands over each block.
// A real screen adds a delay of its own, for which the page draws the dot 12 ms ahead.
package heard
