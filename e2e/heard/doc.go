// Package heard judges the pages by what a sound server mixes and a display server shows, in Chromium, Firefox and
// WebKit. docs/programmers/heard.md has the method.
package heard
