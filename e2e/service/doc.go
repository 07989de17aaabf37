// Package service runs the commands of the packaged systemd unit, and its
// example settings file, with the real binary.
package service
